"""The other claim-size models that an analyst could have chosen, and the range of the figures over them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...core.notices import Refusal
from ...core.progress import Progress
from ...core.text import Text, tr
from ...maths.extremes.goodness_of_fit import AD_CRITICAL_1, anderson_darling
from ...maths.fitting.goodness_of_fit import tail_miss
from ...maths.fitting.kaplan_meier import observed_of
from ...maths.laws.families.registry import FITTED
from ...maths.laws.law import Law
from ..law_spec import SOURCES, LawSpec
from ..severity.analysis import SeverityResult
from ..severity.assessment import Assessment, assess
from ..severity.options import SeverityOptions
from ..tail import analysis as extremes
from ..tail.options import TailOptions
from .chain import Chain
from .figures import Figures, Interval


class ModelChoice(NamedTuple):
    """A claim-size model as a study names it: its source, with its family or its threshold."""

    source: str
    family: str | None = None  # for a tail, its body
    threshold: float | None = None


@dataclass(frozen=True, eq=False)
class Candidate:
    """A claim-size model that could have been chosen, with its figures and any `objection` that rules it out."""

    choice: ModelChoice
    title: Text
    law: Law
    objection: Text | None  # why the claims reject it
    used_by: tuple[str, ...] = ()
    figures: Figures | None = None  # None if they could not be computed

    @property
    def counts(self) -> bool:
        """Whether it is in the model range."""
        return self.objection is None and self.figures is not None

    def to_json(self) -> dict[str, object]:
        """The model, whether it is in use or rejected, and its figures, as a study prints them."""
        named = dict(zip(("from", "family", "threshold"), self.choice, strict=True))
        verdict = {"used_by": self.used_by, "rejected": self.objection is not None}
        return named | verdict | (self.figures or Figures()).to_json()


def candidates(chain: Chain, progress: Progress) -> list[Candidate]:
    """The rival claim-size models, each with its figures in every section whose law comes from the claims."""
    if not chain.specs:
        return []
    in_use = {name: _choice_of(chain, spec) for name, spec in chain.specs.items()}
    wanted = set(in_use.values())
    found = [*_tails(chain, wanted), *_families(chain, wanted, progress.part(0, 0.5)), *_without_tail(chain, wanted)]
    for at, one in enumerate(found):
        progress(0.5 + 0.5 * at / len(found))
        figures = chain.attempt(partial(chain.with_laws, partial(_law_instead, chain, one)))
        used_by = tuple(name for name, choice in in_use.items() if choice == one.choice)
        found[at] = replace(one, used_by=used_by, figures=figures and figures.only(chain.specs))
    return found


def model_range(found: Sequence[Candidate]) -> Interval:
    """The least and the greatest of each figure over the credible models; empty with fewer than two."""
    credible = [one.figures for one in found if one.counts and one.figures]
    if len(credible) < 2:
        return Interval()
    rows = Figures.stacked(credible)
    return Interval(*(Figures(*(extreme(values, axis=0) for values in rows)) for extreme in (np.min, np.max)))


def _law_instead(chain: Chain, candidate: Candidate, spec: LawSpec) -> Law | None:
    return None if _choice_of(chain, spec) == candidate.choice else candidate.law


def _choice_of(chain: Chain, spec: LawSpec) -> ModelChoice:
    if spec.source == "tail":
        tail = chain.inputs.get(extremes.TailResult)
        return ModelChoice("tail", tail.options.body, tail.threshold)
    if spec.source == "severity":
        return ModelChoice("severity", spec.family or chain.inputs.get(SeverityResult).best)
    return ModelChoice(str(spec.source))


def _objection(chain: Chain, law: Law) -> Text | None:
    miss = tail_miss(law, observed_of(chain.inputs.claims))
    # A law that ends at the largest claim gives no probability beyond it, which is no evidence against it.
    if miss is None or (miss.seen == 1 and miss.amount >= law.upper * (1 - 1e-9)):
        return None
    return tr("tail too light") if miss.is_too_light else tr("tail too heavy")


def _tails(chain: Chain, in_use: set[ModelChoice]) -> Iterator[Candidate]:
    """The study's body at each threshold; and the claims themselves as a body, if that is another."""
    try:
        tail = chain.inputs.find(extremes.TailResult) or extremes.run(chain.inputs, TailOptions(), chain.progress)
        defensible = extremes.defensible_thresholds(tail.claims).tolist()
    except Refusal:
        return
    for threshold in sorted({*defensible, *(choice.threshold for choice in in_use if choice.threshold is not None)}):
        chain.progress.check()
        with suppress(Refusal):  # a fitted body may not suit every threshold
            law = tail.law_at(threshold)
            objection = _objection(chain, law)
            if threshold not in defensible and anderson_darling(tail.data, law.tail) > AD_CRITICAL_1:
                objection = objection or tr("poor fit of the tail")
            title = tr("Tail above {threshold:amount}", threshold=threshold)
            yield Candidate(ModelChoice("tail", tail.options.body, threshold), title, law, objection)
    if tail.options.body != "empirical":
        law = extremes.run(chain.inputs, TailOptions(), chain.progress).law
        title = tr("Claims, automatic tail")
        yield Candidate(ModelChoice("tail", "empirical", law.threshold), title, law, _objection(chain, law))


def _families(chain: Chain, in_use: set[ModelChoice], progress: Progress) -> Iterator[Candidate]:
    """By rising AIC. A fit at an edge, or the twin of another, is left out unless it is in use."""
    options = chain.inputs.find(SeverityOptions) or SeverityOptions()
    fits: dict[str, Assessment] = {}
    for at, family in enumerate(sorted(FITTED, key=lambda family: ModelChoice("severity", family) not in in_use)):
        progress(at / len(FITTED))
        with suppress(Refusal):
            fit = assess(family, chain.inputs.claims, options.champernowne, chain.inputs.cache, progress.quiet())
            is_twin = any(
                math.isclose(fit.fit.loglik, other.fit.loglik, abs_tol=1e-4, rel_tol=0) for other in fits.values()
            )
            if ModelChoice("severity", family) in in_use or not (fit.fit.at_boundary or is_twin):
                fits[family] = fit
    for family, fit in sorted(fits.items(), key=lambda item: item[1].fit.aic):
        yield Candidate(
            ModelChoice("severity", family), fit.title, fit.fit.claim_law, _objection(chain, fit.fit.claim_law)
        )


def _without_tail(chain: Chain, in_use: set[ModelChoice]) -> Iterator[Candidate]:
    """These say little beyond the largest claim, so they enter only where the study uses them."""
    for source in ("kernel", "claims"):
        if ModelChoice(source) in in_use:
            law = chain.inputs.law(LawSpec(source), "").law
            yield Candidate(
                ModelChoice(source), SOURCES[source], law, _objection(chain, law) if source == "kernel" else None
            )
