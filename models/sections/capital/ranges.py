"""How far other samples of claims, and other models that the claims do not reject, would move the figures."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.claims import Claims
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Spread
from ...maths.extremes.ordered import ordered
from ...maths.extremes.threshold_rules import automatic_tail, reasonable_thresholds
from ...maths.fitting.errors import EstimationError
from ...maths.fitting.goodness_of_fit import tail_miss
from ...maths.fitting.kaplan_meier import observed_of
from ...maths.fitting.maximum_likelihood import fit_family
from ...maths.laws.families.registry import FAMILIES
from ..contract import Inputs
from ..forecast.fitting import as_paid
from ..forecast.options import ForecastOptions
from ..forecast.result import ForecastResult
from ..law_spec import LawSpec
from ..tail.options import TailOptions
from .options import FEWEST_RESAMPLES
from .stresses import SWING_MULTIPLES, wider_swings
from .variants import GROSS, Outlook, Variants

COVERAGE = 0.9
_FAMILIES = ("gamma", "weibull", "lognormal", "loglogistic", "lomax", "burr")
_MOST_FAMILIES = 2
_YEARS_FOR_SWINGS = 5  # with fewer, the yearly swings are mostly assumed
_CLAIMS_RESAMPLED = 4_000_000  # in all the resamples together


class OtherModel(NamedTuple):
    title: Text
    outlook: Outlook


@dataclass(frozen=True, eq=False)
class Ranges:
    base: Outlook
    samples: Sequence[Outlook] = ()
    models: Sequence[OtherModel] = ()

    def spread(self, figure: Callable[[Outlook], float]) -> Spread:
        """The central `COVERAGE` of the samples, and the extremes of the models. Both hold the figure in use."""
        base, parameter, model = figure(self.base), None, None
        if self.samples:
            tails = [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2]
            parameter = _ends([base, *np.quantile(list(map(figure, self.samples)), tails, method="weibull")])
        if self.models:
            model = _ends([base, *(figure(other.outlook) for other in self.models)])
        return Spread(parameter, model)


def _ends(values: Sequence[float]) -> tuple[float, float] | None:
    return (float(min(values)), float(max(values))) if np.isfinite(values).all() else None


def ranges_of(variants: Variants, forecast: ForecastResult | None, progress: Progress) -> Ranges:
    if not variants.is_fitted or "data" not in variants.inputs.results:
        return Ranges(variants.base)
    samples = _samples(variants, progress.part(0, 0.75))
    return Ranges(variants.base, samples, list(_models(variants, forecast, progress.part(0.75, 1))))


def _samples(variants: Variants, progress: Progress) -> list[Outlook]:
    """Resampling repeats claims and adds noise to the years, which shifts every refit: they are set by their median."""
    inputs, options = variants.inputs, variants.positions[GROSS].options
    count = min(options.resamples, max(_CLAIMS_RESAMPLED // len(inputs.claims), FEWEST_RESAMPLES))
    if count < FEWEST_RESAMPLES:
        return []

    def resampled(at: int) -> Inputs:
        rng, size = np.random.default_rng([options.seed, at]), len(inputs.claims)
        return inputs.with_claims(inputs.claims.take(rng.integers(size, size=max(rng.poisson(size), 1))))

    readings: list[Floats] = []
    for at in range(count):
        progress(at / count)
        reading = variants.refitted(("sample", options.seed, at), partial(resampled, at), rough=True)
        readings += [] if reading is None else [reading]
    if len(readings) < 0.75 * count:
        return []
    middle = np.median(readings, axis=0)
    return [variants.outlook(reading, middle) for reading in readings]


class _Choice(NamedTuple):
    title: Text
    family: str | None = None
    threshold: float | None = None  # with neither, the automatic tail


def _models(variants: Variants, forecast: ForecastResult | None, progress: Progress) -> Iterator[OtherModel]:
    inputs = variants.inputs
    if forecast and _trends_may_be_chance(forecast):
        reading = variants.refitted(("trend", False), options=lambda options: replace(options, trend=False))
        if reading is not None:
            yield OtherModel(tr("No trend"), variants.outlook(reading))
    if (inputs.claims.years or 1) < _YEARS_FOR_SWINGS and any(
        line.book.size_factor.swing or line.book.count_factor.swing for line in variants.in_use
    ):
        for multiple in SWING_MULTIPLES:
            title = tr("Yearly swings × {multiple}", multiple=multiple)
            yield OtherModel(title, variants.outlook(wider_swings(variants, multiple)))
    sizes = [line.options.severity for line in variants.in_use if line.options.forecasts_sizes]
    if not sizes:
        return
    choices = inputs.claims.remember("capital.models", lambda: _credible(as_paid(inputs.claims), progress.quiet()))
    tail = inputs.find(TailOptions) or TailOptions()
    if any(size.source != "tail" for size in sizes) or (tail.method, tail.body) != ("auto", "empirical"):
        choices = [_Choice(tr("Automatic tail")), *choices]
    limit = max(line.book.limit for line in variants.in_use if line.options.forecasts_sizes)
    for at, choice in enumerate(choices):
        progress(at / len(choices))
        reading = variants.refitted(
            choice, partial(_with_threshold, inputs, choice), partial(_with_sizes, choice, limit)
        )
        if reading is not None:
            yield OtherModel(choice.title, variants.outlook(reading))


def _trends_may_be_chance(forecast: ForecastResult) -> bool:
    trends = [trend for trend in (forecast.fitted.count_trend, forecast.fitted.size_trend) if trend]
    is_followed = forecast.options.trend and forecast.year is not None and bool(trends)
    return is_followed and all(abs(trend.drift) < 2 * trend.drift_error for trend in trends)


def _credible(claims: Claims, progress: Progress) -> list[_Choice]:
    """The lowest and highest reasonable thresholds, and the best families by AIC that explain the large claims."""
    choices, fits = [], []
    with suppress(EstimationError):
        data = ordered(claims)
        thresholds = reasonable_thresholds(data, automatic_tail(data).threshold).tolist()
        for threshold in sorted({thresholds[0], thresholds[-1]}) if len(thresholds) > 1 else ():
            choices.append(_Choice(tr("Tail above {threshold:amount}", threshold=threshold), threshold=threshold))
    for family in _FAMILIES:
        with suppress(EstimationError):
            fit = fit_family(family, claims, progress)
            if not fit.at_boundary and tail_miss(fit.claim_law, observed_of(claims)) is None:
                fits.append((fit.aic, family))
    return choices + [_Choice(FAMILIES[family].title, family) for _, family in sorted(fits)[:_MOST_FAMILIES]]


def _with_threshold(inputs: Inputs, choice: _Choice) -> Inputs:
    tail = TailOptions() if choice.threshold is None else TailOptions("fixed", choice.threshold)
    return replace(inputs, options={"tail": tail}).with_claims(inputs.claims)


def _with_sizes(choice: _Choice, limit: float, options: ForecastOptions) -> ForecastOptions:
    """The largest possible claim stays, as it is an assumption of its own."""
    if not options.forecasts_sizes:
        return options
    source = "severity" if choice.family else "tail"
    return replace(options, severity=LawSpec(source, choice.family, limit=options.severity.limit or limit))
