"""The steps from the textbook VaR of the average past year to the forecast's."""

from dataclasses import replace
from typing import NamedTuple

from ..core.cache import NO_CACHE, Cache, cached
from ..core.progress import SILENT, Progress
from ..maths.aggregate.counts import Poisson
from ..maths.forecast.book import Book, YearlyFactor
from ..maths.forecast.risk_measures import Simulated, risk_measures
from ..maths.forecast.simulation import simulate_years
from .claim_sizes import fit_claim_sizes
from .fitting import FittedBook, as_paid
from .settings import HEADLINE_LEVEL

_YEARS = 1 << 15


class Bridge(NamedTuple):
    """The VaR as each allowance is added to those before."""

    textbook: Simulated
    with_trend: Simulated
    with_swings: Simulated
    forecast: Simulated


@cached
def bridge(
    fitted: FittedBook, var: Simulated, seed: int = 1, *, cache: Cache = NO_CACHE, progress: Progress = SILENT
) -> Bridge:
    """The VaR at the headline's level as trends, swings and parameter error are added, up to the forecast's `var`.

    Every step has the forecast's largest claim and its random numbers, so the steps differ by their models.
    """
    book = fitted.book
    swinging = replace(
        book,
        laws=(fitted.sizes.best,),
        count_factor=_same_mean(book.count_factor.without_error(), book.count_factor),
        size_factor=_same_mean(book.size_factor.without_error(), book.size_factor),
    )
    trending = replace(swinging, count_factor=YearlyFactor(), size_factor=YearlyFactor().times(book.size_factor.mean))
    counts, law = book.counts, fitted.sizes.best
    if (claims := fitted.claims) is not None:
        if fitted.settings.counts is None:
            counts = Poisson(claims.rate or 0.0)
        if model := fitted.settings.size_model:
            law = fit_claim_sizes(as_paid(claims), model, 1.0, cache, progress.quiet(), quick=True, known=True).best
    steps = []
    for at, step in enumerate((Book(counts, (law,), limit=book.limit), trending, swinging)):
        years = simulate_years(step, _YEARS, seed, progress.part(at / 3, (at + 1) / 3))
        steps.append(risk_measures(years.total, [HEADLINE_LEVEL], finite_mean=False).var[0])
    return Bridge(steps[0], steps[1], steps[2], var)


def _same_mean(factor: YearlyFactor, model: YearlyFactor) -> YearlyFactor:
    return factor.times(model.mean / factor.mean)
