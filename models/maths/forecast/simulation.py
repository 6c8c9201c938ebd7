"""Simulates the years of a book at a cost that does not grow with its number of claims.

Claims are points of a Poisson (or binomial) process on the scale of their survival probability. A year's largest
claim is then the first point, which is drawn by itself so that the years can be stratified on it. The other large
claims follow one by one, and the small ones are counted in bands.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats
from ...core.progress import SILENT, Progress
from ..laws.law import Law
from ..numerics.chunks import seeded_chunks
from ..numerics.kronecker import evenly_spread
from .book import Book, YearlyFactor
from .claim_process import claim_process
from .quantile_table import QuantileTable
from .risk_measures import RiskMeasures, risk_measures
from .size_bands import SizeBands, size_bands
from .years import BATCHES, SimulatedYears

USUAL_YEARS = 1 << 17
MOST_YEARS = 1 << 19
YEARS_BEYOND = 256  # the simulated years that a VaR needs above it
# The standard error sought for a VaR, as a share of it. Parameter error leaves a fitted book fewer digits to find.
_KNOWN_TARGET, _FITTED_TARGET = 0.003, 0.006
_LARGE_A_YEAR = 12
_YEARS_FOR_THREADS = 1 << 18  # for fewer, threads cost more processor time than they save


class _Batch(NamedTuple):
    large: Floats
    large_counts: NDArray[np.int64]
    band_counts: NDArray[np.integer[Any]]
    size_factors: Floats


def simulate_years(
    book: Book,
    years: int = USUAL_YEARS,
    seed: int = 1,
    progress: Progress = SILENT,
    ahead: int = 0,
    threads: int | None = None,
) -> SimulatedYears:
    """Simulate next year many times.

    `years`, rounded up to a multiple of the number of batches, whatever the number of threads.

    With the same seed and `years`, the calls for `ahead` = 0, 1, 2… give the successive years of the same paths: each
    path keeps its law and its errors of level, and draws its swings and its claims again.
    """
    return _years_of(book, *_batches(book, years, seed, progress, ahead, threads))


def precise_years(
    book: Book, levels: Sequence[float], seed: int = 1, progress: Progress = SILENT
) -> tuple[SimulatedYears, RiskMeasures]:
    """Enough years, up to `MOST_YEARS`, to bring the standard error of each VaR within its target."""
    count = min(max(USUAL_YEARS, math.ceil(YEARS_BEYOND / (1 - max(levels, default=0.0)))), MOST_YEARS)
    bands, batches = _batches(book, count, seed, progress.part(0, 0.5))
    years = _years_of(book, bands, batches)
    measures, first = risk_measures(years.total, levels, book.has_finite_mean), len(years)
    excess = relative_error(measures) / (_KNOWN_TARGET if book.is_known else _FITTED_TARGET)
    if not (excess > 1 and first < MOST_YEARS):
        return years, measures
    more = min(round(1.5 * count * excess**2), MOST_YEARS) - first
    _, further = _batches(book, more, [seed, 1], progress.part(0.5, 1))
    years = _years_of(book, bands, [batch for pair in zip(batches, further, strict=True) for batch in pair])
    years = replace(years, runs=(first, len(years) - first))
    return years, risk_measures(years.total, levels, book.has_finite_mean)


def _batches(
    book: Book, years: int, seed: int | list[int], progress: Progress, ahead: int = 0, threads: int | None = None
) -> tuple[SizeBands, list[_Batch]]:
    length = -(-years // BATCHES)
    simulator, threads = _Simulator(book, ahead, length), threads or (1 if years <= _YEARS_FOR_THREADS else None)
    return simulator.bands, list(seeded_chunks(simulator.batch, BATCHES * length, length, seed, progress, threads))


def _years_of(book: Book, bands: SizeBands, batches: Sequence[_Batch]) -> SimulatedYears:
    large, counts, band_counts, factors = (np.concatenate(parts, axis=-1) for parts in zip(*batches, strict=True))
    return SimulatedYears(large, np.cumsum(counts), bands, band_counts, factors, book.limit)


def relative_error(measures: RiskMeasures) -> float:
    """The largest standard error of a VaR, as a share of it, or of the mean for a VaR below the mean."""
    floor = measures.mean.value if math.isfinite(measures.mean.value) else 0.0
    return max((var.error / max(var.value, floor) for var in measures.var if var.value > 0), default=0.0)


def layer_bias(book: Book, years: int, retention: float, top: float) -> float:
    """About how much a layer's simulated mean gains from the rarest claim of each batch being set at its mean."""
    size = years / BATCHES
    if not _sets_rarest_at_mean(book, size) or size * book.expected_claims <= 1:
        return 0.0
    law, factor, survival = book.pooled_law, book.size_factor.mean, 1 / (size * book.expected_claims)

    def gain_below(end: float) -> float:
        end = min(end, book.limit) / factor
        return min(_mean_beyond(law, survival, book.limit / factor), end) - _mean_beyond(law, survival, end)

    return factor * (gain_below(top) - gain_below(retention)) / size


def _sets_rarest_at_mean(book: Book, size: float) -> bool:
    """Unless the limit is near, the rarest stratum of a batch of `size` years has no upper end."""
    reaching = book.expected_claims * float(book.pooled_law.sf(book.limit / book.size_factor.mean))
    return book.has_finite_mean and reaching * size < 4


class _Simulator:
    def __init__(self, book: Book, ahead: int, size: int) -> None:
        self._book, self._ahead = book, ahead
        large_share = _LARGE_A_YEAR / max(book.expected_claims, 1.0)
        self.bands = size_bands(book.laws[len(book.laws) // 2], book.pooled_law, large_share)
        survival = book.mixture.each_sf(self.bands.edges).T
        # A row for the large claims, then one for each band; a column for each law.
        self._shares = np.vstack([survival[-1], np.maximum(-np.diff(survival, axis=0), 0.0)])
        self._quantiles = QuantileTable(book.mixture, float(self._shares[0].max()))
        self._rarest_at_mean = _sets_rarest_at_mean(book, size)

    def batch(self, paths: np.random.Generator, size: int) -> _Batch:
        """`paths` draws what the years of a path share; `rng` what belongs to this year alone."""
        book = self._book
        ranks = paths.permutation(size)
        spread = evenly_spread(ranks, 6, paths)
        rng = np.random.default_rng([int(paths.integers(1 << 62)), self._ahead])
        splits = paths.standard_normal((2, size)) if self._ahead else spread[:2]  # not read in the first year
        fresh = rng.standard_normal((2, size)) if self._ahead else (None, None)
        if self._ahead:
            ranks, spread[5] = rng.permutation(size), rng.random(size)
        law = (spread[0] * len(book.laws)).astype(np.intp)
        count_factors = _factors(book.count_factor, spread[1], spread[3], splits[0], fresh[0])
        size_factors = _factors(book.size_factor, spread[2], spread[4], splits[1], fresh[1])
        shares = self._shares.take(law, axis=1)
        large_share = shares[0].copy()
        process = claim_process(book.counts, count_factors, spread[5])
        first = process.first((ranks + 1 - rng.random(size)) / size)
        has_large = first < large_share
        first = np.minimum(first, large_share)
        shares[0] -= first
        drawn = process.counts(rng, first, has_large, shares)
        counts = drawn[0].astype(np.int64) + has_large
        starts = np.cumsum(counts) - counts
        survival = np.repeat(large_share - first, counts) * rng.random(counts.sum())
        survival[starts[has_large]] = 0.0
        survival += np.repeat(first, counts)
        large = self._quantiles(np.repeat(law, counts), survival) * np.repeat(size_factors, counts)
        # Set at its mean, the rarest stratum leaves sums unbiased and their errors trustworthy.
        top = int(ranks.argmin())
        edge = float(process.first(np.full(size, 1 / size))[top])
        if edge < large_share[top] and self._rarest_at_mean:
            factor = size_factors[top]
            large[starts[top]] = factor * _mean_beyond(book.laws[law[top]], edge, book.limit / factor)
        band_counts = drawn[1:].astype(np.min_scalar_type(drawn.max(initial=0)))
        return _Batch(np.minimum(large, book.limit, out=large), counts, band_counts, size_factors)


def _factors(factor: YearlyFactor, level: Floats, component: Floats, split: Floats, fresh: Floats | None) -> Floats:
    """`level` places the first year's factor in its component; `split` parts it into error and swing."""
    if factor.is_constant:
        return np.full(len(level), math.exp(factor.centre))
    at, normal = factor.component_at(component), special.ndtri(level)
    if fresh is None:
        return np.exp(factor.centres[at] + factor.deviations[at] * normal)
    error, swing = factor.errors[at], factor.swings[at]
    lasting = error * (error * normal + swing * split) / np.maximum(factor.deviations[at], 1e-300)
    return np.exp(factor.centres[at] + lasting + swing * fresh)


def _mean_beyond(law: Law, survival: float, limit: float) -> float:
    """The mean of the limited claim over the top `survival` of its law."""
    start = min(float(law.isf(survival)), limit)
    if math.isinf(limit):
        return start + float(law.stop_loss(start)) / survival
    return start + max(float(np.diff(law.limited_mean([start, limit]))[0]), 0.0) / survival
