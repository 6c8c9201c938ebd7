"""The simulated years of a book: those of its forecast, and further ones for lines and plans."""

import math

import numpy as np

from ..core.cache import NO_CACHE, Cache, cached
from ..core.progress import SILENT, Progress
from ..maths.capital.stresses import with_volume
from ..maths.capital.yearly_sums import Span, YearlySums
from ..maths.forecast.book import Book
from ..maths.forecast.risk_measures import RiskMeasures, risk_measures
from ..maths.forecast.simulation import precise_years, simulate_years
from ..maths.forecast.years import SimulatedYears
from ..maths.reinsurance.settlement import CachedYears

MOST_YEARS = 1 << 20
_AT_ONCE = 1 << 18  # years whose claims are held together


@cached
def forecast_years(
    book: Book,
    levels: tuple[float, ...],
    paths: int | None = None,
    seed: int = 1,
    *,
    cache: Cache = NO_CACHE,
    progress: Progress = SILENT,
) -> tuple[SimulatedYears, RiskMeasures]:
    """The years from which every headline figure is read, and their mean, VaR and TVaR.

    Args:
        book: The model of next year's claims.
        levels: The probability levels of the VaR and the TVaR.
        paths: The number of years; by default, as many as bring each VaR's standard error well under 1%.
        seed: The same seed gives the same years.

    >>> from ..maths.aggregate.counts import Poisson
    >>> from ..maths.laws.families.exponential import Exponential
    >>> years, measures = forecast_years(Book(Poisson(4), (Exponential(250),)), (0.995,), paths=16384)
    >>> len(years), round(measures.mean.value, -2)
    (16384, 1000.0)
    """
    if paths is None:
        return precise_years(book, levels, seed, progress)
    years = simulate_years(book, paths, seed, progress)
    return years, risk_measures(years.total, levels, book.has_finite_mean)


@cached
def sums_of(years: SimulatedYears, spans: tuple[Span, ...], cache: Cache = NO_CACHE) -> YearlySums:
    """The totals of these years, and their losses to each of the `spans` of a claim."""
    return YearlySums.of(CachedYears(years, cache), spans)


@cached
def line_sums(
    book: Book,
    count: int,
    seed: tuple[int, int],
    spans: tuple[Span, ...],
    ahead: int = 0,
    volume: float = 1.0,
    *,
    cache: Cache = NO_CACHE,
    progress: Progress = SILENT,
) -> YearlySums:
    """`count` further years of a book, as their totals and their losses to the `spans`.

    `seed` is the study's seed and the line's position. The years lie `ahead` years after next year, on the same paths,
    with `volume` times as many claims.
    """
    parts = (
        _line_years(book, min(count, _AT_ONCE), (*seed, part), ahead, volume, cache, progress.quiet())
        for part in range(-(-count // _AT_ONCE))
    )
    return YearlySums.pooled([YearlySums.of(part, spans) for part in parts])


@cached
def _line_years(
    book: Book, count: int, seed: tuple[int, ...], ahead: int, volume: float, cache: Cache, progress: Progress
) -> SimulatedYears:
    stream = int(np.random.SeedSequence(seed).generate_state(1)[0])
    return simulate_years(with_volume(book, volume), count, stream, progress, ahead)


def power_of_two(count: float, least: int = 1024, most: int = MOST_YEARS) -> int:
    """The next number of years up. Of any two such counts one divides the other, so years can be reused evenly."""
    return min(max(1 << math.ceil(math.log2(max(count, 1))), least), most)
