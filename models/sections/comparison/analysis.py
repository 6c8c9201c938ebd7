"""Fits the models on the early years and scores them on the rest."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...core.text import tr, trn
from ...maths.fitting.kaplan_meier import observed_of
from ...maths.fitting.scores import Holdout, Score
from ..contract import Inputs, NamedLaw
from ..kernel.options import KernelOptions
from ..tail.options import TailOptions
from .options import MODELS, ComparisonOptions
from .refitting import early_law
from .split import Split, split_claims

_EXCESS_LEVEL = 0.9  # of the early claims: the amount above which mean excesses are compared
_LEVEL_KEYS = {
    "quantiles": "quantile",
    "pinball": "pinball",
    "exceedances": "exceedances",
    "expected": "expected",
    "p_values": "p_value",
}
_KS_ONE_PERCENT = 1.63


@dataclass(frozen=True, eq=False)
class ComparisonResult:
    """The claim-size models fitted to the early years, with their scores on the later claims."""

    options: ComparisonOptions
    split: Split
    holdout: Holdout
    excess_above: float
    laws: Mapping[str, NamedLaw]
    scores: Mapping[str, Score]
    failures: Mapping[str, Refusal]
    has_typed_settings: bool

    @property
    def mean_excess(self) -> float | None:
        """The later claims' own mean excess above `excess_above`; None if none exceeds it."""
        return self.holdout.mean_excess_at(self.holdout.law, self.excess_above)

    def figures(self) -> Mapping[str, object]:
        """The split of the years and each model's scores, as a study prints them."""
        return {
            "test_from": self.split.test_from,
            "fit_claims": len(self.split.early),
            "test_claims": len(self.split.later),
            "mean_excess_above": self.excess_above,
            "mean_excess": self.mean_excess,
            "models": {name: self._model_figures(name) for name in self.options.models},
        }

    def _model_figures(self, name: str) -> dict[str, object]:
        if name in self.failures:
            return dict.fromkeys(("ks", "mean_excess", *_LEVEL_KEYS))
        score = self.scores[name]
        by_level = {key: [getattr(one, field) for one in score.levels] for key, field in _LEVEL_KEYS.items()}
        return {"ks": score.ks, "mean_excess": score.mean_excess, **by_level}

    @cached_property
    def notices(self) -> list[Notice]:
        """The fits that failed, what weakens the test, and the notices of each early fit."""
        notices = [
            Notice("fit_failed", tr("{law} is left out. {why}", law=MODELS[name], why=refusal.message))
            for name, refusal in self.failures.items()
        ]
        notices += self._claims_notices()
        if self.has_typed_settings:
            message = tr(
                "A typed threshold, bandwidth or transformation is kept as it is: if you chose it by looking at "
                "all the years, the test flatters that model."
            )
            notices.append(Notice("typed_settings", message, warning=False))
        # The remedies of a refit would edit the study for a fault that only the early years have.
        for name, named in self.laws.items():
            for notice in named.notices:
                if notice.code == "capped_claims":  # the scores allow for the cap
                    continue
                message = tr("On the early years: {message}", message=notice.message)
                if name in ("kernel", "tail"):
                    message = tr("{model}, on the early years: {message}", model=MODELS[name], message=notice.message)
                notices.append(Notice(notice.code, message, warning=False))
        return notices

    def _claims_notices(self) -> list[Notice]:
        notices, split = [], self.split
        if (gap := self._drift()) > _KS_ONE_PERCENT * math.sqrt(1 / len(split.early) + 1 / len(split.later)):
            message = tr(
                "The later claims differ from the early ones by more than chance (KS distance {gap}), which "
                "counts against every model: check for inflation or a change of cover.",
                gap=gap,
            )
            notices.append(Notice("claims_drifted", message))
        if thin := tuple(level for level in self.options.levels if len(split.later) * (1 - level) < 3):
            message = tr(
                "Fewer than three later claims are expected above the quantile at {levels:percent}, so the scores"
                " there are mostly chance.",
                levels=thin,
            )
            notices.append(Notice("few_test_claims", message, warning=False))
        if self.mean_excess is None or any(score.mean_excess is None for score in self.scores.values()):
            message = tr("A mean excess is missing where no claim exceeds {amount:amount}.", amount=self.excess_above)
            notices.append(Notice("no_exceedances", message, warning=False))
        if split.undated:
            message = trn(
                "{n:count} claim has no date and is left out.",
                "{n:count} claims have no date and are left out.",
                n=split.undated,
            )
            notices.append(Notice("undated_claims", message))
        if self.holdout.observed.has_capped:
            message = tr(
                "Some later claims are capped: scores use the Kaplan-Meier estimate, and stop at the largest "
                "claim if it is capped."
            )
            notices.append(Notice("capped_test_claims", message, warning=False))
        return notices

    def _drift(self) -> float:
        """The two-sample Kolmogorov-Smirnov distance."""
        early, later = observed_of(self.split.early), self.holdout.observed
        amounts = np.concatenate([early.amounts, later.amounts])
        amounts = amounts[amounts <= min(early.known_to, later.known_to)]
        return float(np.abs(early.sf(amounts) - later.sf(amounts)).max(initial=0.0))


def run(inputs: Inputs, options: ComparisonOptions, progress: Progress) -> ComparisonResult:
    """Fit each model to the early claims and score it on the later ones. A model that fails is left out."""
    claims = inputs.claims
    split = split_claims(claims, options.test_from)
    holdout = Holdout(observed_of(split.later))
    if not holdout.observed.amounts.size:
        raise Refusal(tr("Every later claim is capped: choose an earlier first test year."), "comparison.test_from")
    excess_above = float(np.quantile(split.early.ascending, _EXCESS_LEVEL, method="inverted_cdf"))
    models = list(dict.fromkeys(options.models))
    laws, scores, failures = {}, {}, {}
    for at, name in enumerate(models):
        progress(at / len(models))
        try:
            laws[name] = early_law(name, split.early, inputs, progress.quiet())
        except Refusal as refusal:
            failures[name] = refusal
        else:
            scores[name] = holdout.score(laws[name].law, options.levels, excess_above, progress)
    if not laws:
        message = tr("On the early years: {message}", message=failures[models[0]].message)
        raise Refusal(message, failures[models[0]].key or "comparison.models")
    return ComparisonResult(options, split, holdout, excess_above, laws, scores, failures, _has_typed_settings(inputs))


def _has_typed_settings(inputs: Inputs) -> bool:
    tail, kernel = inputs.find(TailOptions), inputs.find(KernelOptions)
    if tail and tail.method == "fixed":
        return True
    return bool(kernel and (not isinstance(kernel.bandwidth, str) or kernel.transform != type(kernel.transform)()))
