"""Simulates the years of a book at a cost that does not grow with its number of claims.

Claims are points of a Poisson (or binomial) process on the scale of their survival probability. A year's largest
claim is then the first point, which is drawn by itself so that the years can be stratified on it. The other large
claims follow one by one, and the small ones are counted in bands.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats, floats
from ...core.progress import SILENT, Progress
from ..aggregate.counts import Binomial, CountLaw, MixedPoisson, NegativeBinomial
from ..laws.atomic import AtomicShaped
from ..laws.law import Law
from ..numerics.chunks import seeded_chunks
from .book import Book, YearlyFactor
from .risk_measures import RiskMeasures, risk_measures
from .size_bands import size_bands
from .years import BATCHES, SimulatedYears

USUAL_YEARS = 1 << 17
MOST_YEARS = 1 << 19
# The standard error sought for a VaR, as a share of it. Parameter error leaves a fitted book fewer digits to find.
_KNOWN_TARGET, _FITTED_TARGET = 0.003, 0.006
_LARGE_A_YEAR = 12
_MANY_CLAIMS = 25
_YEARS_BEYOND = 256  # simulated years above the highest VaR
_LOGITS = (-12.0, 28.0)
# Multiples of these, modulo 1, spread evenly over the unit cube however few are taken (a Kronecker sequence).
_STRIDES = np.sqrt([2.0, 3.0, 7.0, 5.0, 11.0, 13.0])[:, None] % 1


class _Batch(NamedTuple):
    large: Floats
    large_counts: NDArray[np.int64]
    band_counts: NDArray[np.int32]
    size_factors: Floats


def simulate_years(
    book: Book,
    years: int = USUAL_YEARS,
    seed: int = 1,
    progress: Progress = SILENT,
    ahead: int = 0,
    threads: int | None = None,
) -> SimulatedYears:
    """`years`, rounded up to a multiple of the number of batches, whatever the number of threads.

    With the same seed and `years`, the calls for `ahead` = 0, 1, 2… give the successive years of the same paths:
    each path keeps its law and its errors of level, and draws its swings and its claims again.
    """
    length = -(-years // BATCHES)
    simulator = _Simulator(book, ahead, length)
    batches = list(seeded_chunks(simulator.batch, BATCHES * length, length, seed, progress, threads))
    large, counts, band_counts, factors = (np.concatenate(parts, axis=-1) for parts in zip(*batches, strict=True))
    year_of = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    return SimulatedYears(large, year_of, simulator.bands, band_counts, factors, book.limit)


def precise_years(
    book: Book, levels: Sequence[float], seed: int = 1, progress: Progress = SILENT
) -> tuple[SimulatedYears, RiskMeasures]:
    """Enough years, up to `MOST_YEARS`, to bring the standard error of each VaR within its target."""
    count = min(max(USUAL_YEARS, math.ceil(_YEARS_BEYOND / (1 - max(levels, default=0.0)))), MOST_YEARS)
    years = simulate_years(book, count, seed, progress.part(0, 0.7))
    measures = risk_measures(years.total, levels, book.has_finite_mean)
    excess = relative_error(measures) / (_KNOWN_TARGET if book.is_known else _FITTED_TARGET)
    if excess > 1 and count < MOST_YEARS:
        del years
        years = simulate_years(book, min(round(1.5 * count * excess**2), MOST_YEARS), seed, progress.part(0.7, 1))
        measures = risk_measures(years.total, levels, book.has_finite_mean)
    return years, measures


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
        survival = np.array([law.sf(self.bands.edges) for law in book.laws]).T
        self._band_shares, self._large_shares = np.maximum(-np.diff(survival, axis=0), 0.0), survival[-1]
        self._quantiles = _QuantileTable(book.laws, float(self._large_shares.max()))
        self._rarest_at_mean = _sets_rarest_at_mean(book, size)

    def batch(self, paths: np.random.Generator, size: int) -> _Batch:
        """`paths` draws what the years of a path share; `rng` what belongs to this year alone."""
        book = self._book
        ranks = paths.permutation(size)
        spread = np.clip((ranks * _STRIDES + paths.random((len(_STRIDES), 1))) % 1, 1e-15, 1 - 1e-15)
        splits = paths.standard_normal((2, size))
        rng = np.random.default_rng([int(paths.integers(1 << 62)), self._ahead])
        fresh = rng.standard_normal((2, size)) if self._ahead else (None, None)
        if self._ahead:
            ranks, spread[5] = rng.permutation(size), rng.random(size)
        law = (spread[0] * len(book.laws)).astype(np.intp)
        count_factors = _factors(book.count_factor, spread[1], spread[3], splits[0], fresh[0])
        size_factors = _factors(book.size_factor, spread[2], spread[4], splits[1], fresh[1])
        large_share = self._large_shares[law]
        process = _process(book.counts, count_factors, spread[5])
        first = process.first((ranks + 1 - rng.random(size)) / size)
        has_large = first < large_share
        first = np.minimum(first, large_share)
        drawn = process.counts(rng, first, has_large, np.vstack([large_share - first, self._band_shares[:, law]]))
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
        return _Batch(np.minimum(large, book.limit, out=large), counts, drawn[1:], size_factors)


def _factors(factor: YearlyFactor, level: Floats, component: Floats, split: Floats, fresh: Floats | None) -> Floats:
    """`level` places the first year's factor in its component; `split` parts it into error and swing."""
    at = np.minimum(np.searchsorted(np.cumsum(factor.weights), component), len(factor.weights) - 1)
    error, swing, deviation = factor.errors[at], factor.swings[at], factor.deviations[at]
    normal = special.ndtri(level)
    if fresh is None:
        return np.exp(factor.centres[at] + deviation * normal)
    lasting = error * (error * normal + swing * split) / np.maximum(deviation, 1e-300)
    return np.exp(factor.centres[at] + lasting + swing * fresh)


def _mean_beyond(law: Law, survival: float, limit: float) -> float:
    """The mean of the limited claim over the top `survival` of its law."""
    start = min(float(law.isf(survival)), limit)
    if math.isinf(limit):
        return start + float(law.stop_loss(start)) / survival
    return start + max(float(np.diff(law.limited_mean([start, limit]))[0]), 0.0) / survival


class _PoissonProcess(NamedTuple):
    rates: Floats

    def first(self, uniform: Floats) -> Floats:
        """The survival probability of the largest claim; 1 or more if there is no claim."""
        with np.errstate(divide="ignore"):
            return -np.log1p(-uniform) / self.rates

    def counts(
        self, rng: np.random.Generator, first: Floats, taken: NDArray[np.bool_], shares: Floats
    ) -> NDArray[np.int32]:
        """The numbers of further claims in successive `shares` of the law, which start at `first`."""
        expected = self.rates * shares
        many = expected.min(axis=1) >= _MANY_CLAIMS
        counts = np.empty(shares.shape, dtype=np.int32)
        counts[~many] = rng.poisson(expected[~many])
        # Cornish and Fisher's expansion has the Poisson law's first three moments, at a quarter of its cost. The
        # rounding and the squared term add 1/12 and 1/18 to the variance.
        means = expected[many]
        normal = rng.standard_normal(means.shape, dtype=np.float32)
        counts[many] = np.maximum(means + np.sqrt(means - 5 / 36) * normal + (normal * normal + 2) / 6, 0.0)
        return counts


class _BinomialProcess(NamedTuple):
    risks: int
    probability: float

    def first(self, uniform: Floats) -> Floats:
        if self.risks * self.probability == 0:
            return np.full(len(uniform), math.inf)
        with np.errstate(divide="ignore"):
            return -np.expm1(np.log1p(-uniform) / self.risks) / self.probability

    def counts(
        self, rng: np.random.Generator, first: Floats, taken: NDArray[np.bool_], shares: Floats
    ) -> NDArray[np.int32]:
        left, room = self.risks - taken.astype(np.int64), 1 - self.probability * first
        counts = []
        for share in shares:
            chance = self.probability * share
            counts.append(rng.binomial(left, np.clip(chance / np.maximum(room, 1e-300), 0.0, 1.0)))
            left, room = left - counts[-1], room - chance
        return np.array(counts, dtype=np.int32)


def _process(counts: CountLaw, factors: Floats, mixing: Floats) -> _PoissonProcess | _BinomialProcess:
    if isinstance(counts, Binomial):
        return _BinomialProcess(counts.n, counts.p)
    if isinstance(counts, NegativeBinomial):
        return _PoissonProcess(factors * counts.rate * special.gammaincinv(counts.size, mixing) / counts.size)
    if isinstance(counts, MixedPoisson):
        at = np.minimum(np.searchsorted(np.cumsum(counts.weights), mixing), len(counts.rates) - 1)
        return _PoissonProcess(factors * floats(counts.rates)[at])
    return _PoissonProcess(factors * counts.mean)


class _QuantileTable:
    """The quantiles of many laws at once. The logarithm of a claim is nearly linear in the logit of its rank."""

    def __init__(self, laws: Sequence[Law], large_share: float) -> None:
        # Interpolation would put claims between the atoms.
        self._exact = laws if all(isinstance(law, AtomicShaped) for law in laws) else ()
        self._points = max(256, 4096 // len(laws))
        self._start = float(np.clip(-special.logit(large_share), _LOGITS[0], _LOGITS[1] - 4))
        logits, self._step = np.linspace(self._start, _LOGITS[1], self._points, retstep=True)
        levels = special.log_expit(-logits)
        amounts = np.array([law.from_logsf(levels) for law in (() if self._exact else laws)]).ravel()
        self._logs = np.log(np.clip(amounts, 1e-300, 1e290))
        self._slopes = np.diff(self._logs)

    def __call__(self, law: NDArray[np.intp], survival: Floats) -> Floats:
        if self._exact:
            order = np.argsort(law.astype(np.int16), kind="stable")
            groups = np.split(order, np.cumsum(np.bincount(law, minlength=len(self._exact)))[:-1])
            claims = np.empty(len(survival))
            for atomic, group in zip(self._exact, groups, strict=True):
                claims[group] = atomic.isf(survival[group])
            return claims
        with np.errstate(divide="ignore"):
            position = (np.log(np.maximum(1 / survival - 1, 0.0)) - self._start) / self._step
        np.clip(position, 0.0, self._points - 1.000001, out=position)
        node = position.astype(np.intp)
        position -= node
        node += law * self._points
        return np.exp(self._logs[node] + position * self._slopes[node])
