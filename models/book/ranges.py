"""How far other samples of claims, and other models that the claims do not reject, would move the figures."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..core.cache import Cache, cached
from ..core.claims import Claims
from ..core.progress import SILENT, Progress
from ..maths.capital.plan import ruin_within
from ..maths.extremes.ordered import ordered
from ..maths.extremes.splicing import TailSettings, automatic
from ..maths.extremes.threshold_rules import reasonable_thresholds
from ..maths.fitting.errors import EstimationError
from ..maths.fitting.goodness_of_fit import tail_miss
from ..maths.fitting.kaplan_meier import observed_of
from ..maths.fitting.ranking import fit_as_asked
from .fitting import FittedBook, as_paid
from .plan import Plan
from .sensitivities import SWING_MULTIPLES
from .settings import BookSettings, SizeModel
from .variants import NET, CapitalFigures, Variants, Variation

COVERAGE = 0.9
FEWEST_RESAMPLES = 20
_FAMILIES = ("gamma", "weibull", "lognormal", "loglogistic", "lomax", "burr")
_MOST_FAMILIES = 2
_YEARS_FOR_SWINGS = 5  # with fewer, the yearly swings are mostly assumed
_CLAIMS_RESAMPLED = 4_000_000  # in all the resamples together

Ends = tuple[float, float] | None


class OtherModel(NamedTuple):
    """A model that the claims do not reject: another claim size, other swings or, with neither, no trend."""

    figures: CapitalFigures
    sizes: SizeModel | None = None
    swings: float | None = None  # a multiple of those in use


@dataclass(frozen=True, eq=False)
class CredibleRanges:
    """The figures of the model in use, of other samples of claims and of other models."""

    base: CapitalFigures
    samples: Sequence[CapitalFigures] = ()
    models: Sequence[OtherModel] = ()

    def ends(self, figure: Callable[[CapitalFigures], float]) -> tuple[Ends, Ends]:
        """The central `COVERAGE` of a figure over the samples, and its extremes over the models. Both hold the base."""
        base, parameter, model = figure(self.base), None, None
        if self.samples:
            tails = [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2]
            parameter = _ends([base, *np.quantile(list(map(figure, self.samples)), tails, method="weibull")])
        if self.models:
            model = _ends([base, *(figure(other.figures) for other in self.models)])
        return parameter, model

    def ruin_ends(self, plan: Plan, held: float) -> tuple[Ends, Ends]:
        """The same for ruin within the plan, whose paths are shifted and stretched to each variant's mean and VaR."""
        base = self.base

        def ruin(other: CapitalFigures) -> float:
            if other is base:
                return plan.net.ruin[-1].value
            spreads = [float(figures.var[NET] - figures.mean[NET]) for figures in (other, base)]
            if not all(0 < spread < np.inf for spread in spreads):
                return np.nan
            # It is quicker to shrink the money by the stretch than to widen every path.
            stretch = spreads[0] / spreads[1]
            shift = (other.mean[NET] / stretch - base.mean[NET]) / (1 + plan.settings.interest)
            premiums = (other.premium_kept[NET] / stretch - shift) * plan.volumes
            return ruin_within(plan.losses, premiums, plan.settings.interest, held / stretch)

        return self.ends(ruin)


def _ends(values: Sequence[float]) -> Ends:
    return (float(min(values)), float(max(values))) if np.isfinite(values).all() else None


def credible_ranges(variants: Variants, resamples: int = 40, progress: Progress = SILENT) -> CredibleRanges:
    """Refit the company's lines to `resamples` of their claims, or fewer in a large file, and under other models.

    Lines that are taken as known have no range.
    """
    fitted = [line for line in variants.company.lines if line.settings.is_fitted]
    if not fitted or (claims := fitted[0].claims) is None:
        return CredibleRanges(variants.base)
    samples = _samples(
        variants, min(resamples, max(_CLAIMS_RESAMPLED // len(claims), FEWEST_RESAMPLES)), progress.part(0, 0.75)
    )
    return CredibleRanges(variants.base, samples, list(_models(variants, claims, progress.part(0.75, 1))))


def _samples(variants: Variants, count: int, progress: Progress) -> list[CapitalFigures]:
    """Resampling repeats claims and adds noise to the years, which shifts every refit: they are set by their median."""
    if count < FEWEST_RESAMPLES:
        return []
    found = []
    for at in range(count):
        progress(at / count)
        if (measured := variants.resampled(at)) is not None:
            found.append(measured)
    if len(found) < 0.75 * count:
        return []
    middle = np.median(found, axis=0)
    return [variants.figures(measured, middle) for measured in found]


def _models(variants: Variants, claims: Claims, progress: Progress) -> Iterator[OtherModel]:
    lines = variants.company.lines
    if (
        len(lines) == 1
        and _trends_may_be_chance(lines[0])
        and (level := variants.refitted(partial(replace, trend=False), precise=True))
    ):
        yield OtherModel(level)
    has_swings = any(line.book.size_factor.swing or line.book.count_factor.swing for line in lines)
    if has_swings and (claims.years or 1) < _YEARS_FOR_SWINGS:
        yield from (OtherModel(variants.varied(Variation(swings=one)), swings=one) for one in SWING_MULTIPLES)
    in_use = [(model, line.book.limit) for line in lines if (model := line.settings.size_model)]
    if not in_use:
        return
    models, limit = _credible(claims, variants.cache, progress.quiet()), max(limit for _, limit in in_use)
    if any((model.source, model.tail) != ("tail", TailSettings()) for model, _ in in_use):
        models = (SizeModel(), *models)
    for at, model in enumerate(models):
        progress(at / len(models))
        if figures := variants.refitted(partial(_with_sizes, model, limit)):
            yield OtherModel(figures, model)


def _trends_may_be_chance(line: FittedBook) -> bool:
    trends, past = [trend for trend in (line.count_trend, line.size_trend) if trend], line.timed_past
    is_followed = line.settings.trend and past is not None and past.years is not None and bool(trends)
    return is_followed and all(abs(trend.drift) < 2 * trend.drift_error for trend in trends)


@cached
def _credible(claims: Claims, cache: Cache, progress: Progress) -> tuple[SizeModel, ...]:
    """The lowest and highest reasonable thresholds, and the best families by AIC that explain the large claims."""
    claims, models, fits = as_paid(claims), [], []
    with suppress(EstimationError):
        thresholds = reasonable_thresholds(ordered(claims), automatic(claims).threshold).tolist()
        for threshold in sorted({thresholds[0], thresholds[-1]}) if len(thresholds) > 1 else ():
            models.append(SizeModel(tail=TailSettings("fixed", threshold)))
    for family in _FAMILIES:
        with suppress(EstimationError):
            fit = fit_as_asked(family, claims, "likelihood", cache=cache, progress=progress)
            if not fit.at_boundary and tail_miss(fit.claim_law, observed_of(claims)) is None:
                fits.append((fit.aic, family))
    return (*models, *(SizeModel("severity", families=(family,)) for _, family in sorted(fits)[:_MOST_FAMILIES]))


def _with_sizes(model: SizeModel, limit: float, settings: BookSettings) -> BookSettings:
    """The largest possible claim stays, as it is an assumption of its own."""
    return replace(settings, sizes=model, limit=settings.limit or limit) if settings.size_model else settings
