"""The steps from the textbook VaR of the average past year to the forecast's."""

from dataclasses import replace
from typing import NamedTuple

from ...core.progress import Progress
from ...maths.aggregate.counts import Poisson
from ...maths.forecast.book import Book, YearlyFactor
from ...maths.forecast.risk_measures import Simulated, risk_measures
from ...maths.forecast.simulation import simulate_years
from ..contract import Inputs
from .fitting import FittedBook, as_paid, fit_as_if_sizes
from .options import ForecastOptions

_YEARS = 1 << 15


class Bridge(NamedTuple):
    """The VaR as each allowance is added to those before."""

    textbook: Simulated
    with_trend: Simulated
    with_swings: Simulated
    forecast: Simulated


def bridge(
    inputs: Inputs, options: ForecastOptions, fitted: FittedBook, level: float, var: Simulated, progress: Progress
) -> Bridge:
    """Every step has the forecast's largest claim and its random numbers, so the steps differ by their models."""
    book = fitted.book
    swinging = replace(
        book,
        laws=(fitted.sizes.best,),
        count_factor=_same_mean(book.count_factor.without_error(), book.count_factor),
        size_factor=_same_mean(book.size_factor.without_error(), book.size_factor),
    )
    trending = replace(swinging, count_factor=YearlyFactor(), size_factor=YearlyFactor().times(book.size_factor.mean))
    counts, law = book.counts, fitted.sizes.best
    if options.forecasts_counts:
        counts = Poisson(inputs.rate("forecast.frequency.mean"))
    if options.forecasts_sizes:
        known, claims = replace(options, parameter_error=False), as_paid(inputs.claims)
        law = fit_as_if_sizes(inputs, known, claims, progress.quiet(), quick=True, key="forecast").best
    steps = []
    for at, step in enumerate((Book(counts, (law,), limit=book.limit), trending, swinging)):
        years = simulate_years(step, _YEARS, options.seed, progress.part(at / 3, (at + 1) / 3))
        steps.append(risk_measures(years.total, [level], finite_mean=False).var[0])
    return Bridge(steps[0], steps[1], steps[2], var)


def _same_mean(factor: YearlyFactor, model: YearlyFactor) -> YearlyFactor:
    return factor.times(model.mean / factor.mean)
