"""Years of a book and of its variants on the same random numbers, so that each year moves smoothly with the model.

A year is its few largest claims, placed by their arrival times on the scale of survival probability, and the sum of the
others, drawn from its mean and variance. More claims, larger ones, a heavier tail or a higher limit then raise every
year. Bad years are drawn more often than they occur and weighed back (Owen and Zhou, 2000, "Safe and effective
importance sampling"), and each year has a twin with the opposite swings, whose noise cancels its own.

These years serve to compare books. A book's own figures come from `forecast.simulation`.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ...core.arrays import Floats, weighted_sums
from ..forecast.book import Book, YearlyFactor
from ..forecast.claim_process import BinomialProcess, claim_process
from ..forecast.quantile_table import QuantileTable
from ..forecast.size_bands import size_bands
from ..forecast.years import BATCHES, SimulatedYears
from ..numerics.kronecker import evenly_spread

_LISTED = 12  # claims of a year
# The rows of the normal numbers. The last two are the swings.
_LAW, _COUNT_COMPONENT, _SIZE_COMPONENT, _SMALL_CLAIMS, _LISTED_CLAIMS, _MIXING = range(6)
_COUNT_ERROR, _SIZE_ERROR, _COUNT_SWING, _SIZE_SWING = range(6, 10)
_NORMALS = 10
_NORMAL_ROWS = slice(1, 1 + _NORMALS)  # among all of a year's numbers
# The shares of the years that are drawn as they occur, with a rare largest claim, and with bad normal numbers.
_SHARES = np.array([2, 3, 3]) / 8
_RARE = 0.15  # the chance of the largest claims that are drawn more often
_PILOT_YEARS, _FEWEST_BAD_YEARS = 2048, 100


@dataclass(frozen=True, eq=False)
class Draws:
    """The random numbers of some years, a column for each, in `BATCHES` batches."""

    gaps: Floats  # standard exponential: a row for each listed claim, from the largest
    normals: Floats
    weights: Floats  # they add up to 1

    @cached_property
    def uniforms(self) -> Floats:
        """The normal numbers that pick a law, a component or a rate, as probabilities."""
        return np.minimum(special.ndtr(self.normals[:_COUNT_ERROR]), 1 - 1e-15)


class PairedSimulator:
    """Turns draws into years of a book, or of any variant of it that has the same claim-size laws."""

    def __init__(self, book: Book) -> None:
        self._quantiles = QuantileTable(book.mixture, 1.0)
        typical = book.laws[len(book.laws) // 2]
        self._bands = size_bands(typical, book.pooled_law, 0.5 / max(book.expected_claims, 0.5))
        # The top band takes any claim that is too large for it and yet not listed.
        self._above = book.mixture.each_sf(self._bands.edges).T
        self._above[-1] = 0.0

    def years(self, book: Book, draws: Draws, tail_shift: float = 0.0) -> SimulatedYears:
        """The book's years on these draws.

        `tail_shift` is added to the tail's shape ξ: a claim that is reached once in T years grows by T^shift.

        Claims that come every year stay as they are. With under two claims a year, T counts from the median claim.
        """
        normals, uniforms, count = draws.normals, draws.uniforms, len(draws.weights)
        law = (uniforms[_LAW] * len(book.laws)).astype(np.intp)
        count_factors = _factors(
            book.count_factor, uniforms[_COUNT_COMPONENT], normals[_COUNT_ERROR], normals[_COUNT_SWING]
        )
        size_factors = _factors(book.size_factor, uniforms[_SIZE_COMPONENT], normals[_SIZE_ERROR], normals[_SIZE_SWING])
        process = claim_process(book.counts, count_factors, uniforms[_MIXING])
        survival = np.clip(process.largest(draws.gaps).T, 1e-300, 1.0)
        claims = self._quantiles(law.repeat(_LISTED), survival.ravel()).reshape(survival.shape) * size_factors[:, None]
        claims[survival >= 1] = 0.0
        if tail_shift:
            claims *= _return_periods(claims, draws.weights, min(book.expected_claims / 2, 1.0)) ** tail_shift
        large = np.minimum(claims, book.limit).ravel()
        last = survival[:, -1]
        above = self._above.take(law, axis=1)
        np.maximum(above, last, out=above)
        counts = above[:-1] - above[1:]
        counts *= process.density_after(_LISTED, last)
        mean, square = (np.einsum("b,by->y", self._bands.means**power, counts) for power in (1, 2))
        variance = square / np.maximum(mean * mean, 1e-300)  # relative to the mean
        if isinstance(process, BinomialProcess):
            variance -= 1 / max(process.risks - _LISTED, 1)
        spread = np.sqrt(np.log1p(np.maximum(variance, 0.0)))
        counts *= np.exp(spread * (normals[_SMALL_CLAIMS] - spread / 2))
        ends = _LISTED * np.arange(1, count + 1)
        return SimulatedYears(large, ends, self._bands, counts.astype(np.float32), size_factors, book.limit)


def draws_for(
    book: Book, simulator: PairedSimulator, level: float, count: int, seed: list[int], nodes: int = 1
) -> Draws:
    """The draws of `count` years, a multiple of 256 times `nodes`, many of which lie near the book's VaR at `level`.

    Pilot runs find the mean of the normal numbers in the bad years (Rubinstein, 1997, "Optimization of computer
    simulation models with rare events"). With several `nodes`, the years that have a rare largest claim come in sets
    that differ by that claim alone, which integrates it out, and resolves the slight effect of the swings beside it.
    """
    rng, shift = np.random.default_rng(seed), np.zeros(_NORMALS)
    power = max(math.log(_RARE / (1 - level)), 4.0)
    for _ in range(2 if level < 0.999 else 3):
        pilot = _draws(rng, _PILOT_YEARS, shift, power, 1)
        worst = np.argsort(-simulator.years(book, pilot).total)
        worst = worst[: max(int(np.searchsorted(np.cumsum(pilot.weights[worst]), 1 - level)), _FEWEST_BAD_YEARS)]
        shift = np.average(pilot.normals[:, worst], axis=1, weights=pilot.weights[worst])
    return _draws(rng, count, shift, power, nodes)


def _draws(rng: np.random.Generator, count: int, shift: Floats, power: float, nodes: int) -> Draws:
    """The largest claim's chance is `_RARE` times a uniform number to this `power`, in the years that favour it."""
    plain, large, shifted = (round(share * count / 2) for share in _SHARES)
    groups = [_numbers(rng, plain, 1), _numbers(rng, large, nodes), _numbers(rng, shifted, 1)]
    groups[1][0] = np.maximum(_RARE * groups[1][0] ** power, 1e-100)
    groups[2][_NORMAL_ROWS] += shift[:, None]
    numbers = np.concatenate([group.reshape(len(group), BATCHES, -1) for group in groups], axis=2)
    numbers = numbers.reshape(len(numbers), -1).repeat(2, axis=1)
    chance, normals, gaps = np.split(numbers, [_NORMAL_ROWS.start, _NORMAL_ROWS.stop])
    normals[_COUNT_SWING:, 1::2] *= -1
    # One normal number sets the sum of the later gaps, so that a year of many large claims can be favoured too.
    gaps *= _gamma_quantiles(_LISTED - 1, -normals[_LISTED_CLAIMS]) / gaps.sum(axis=0)
    of_rare = np.where(chance[0] < _RARE, (chance[0] / _RARE) ** (1 / power) / (power * chance[0]), 0.0)
    of_shifted = np.exp(weighted_sums(normals.T, shift) - shift @ shift / 2)
    of_shifted = of_shifted.reshape(-1, 2).mean(axis=1).repeat(2)  # a year may be shifted, or the twin of one
    weights = 1 / (_SHARES[0] + _SHARES[1] * of_rare + _SHARES[2] * of_shifted)
    return Draws(np.vstack([-np.log1p(-chance), gaps]), normals, weights / weights.sum())


def _numbers(rng: np.random.Generator, count: int, nodes: int) -> Floats:
    """A column for each year: the chance of its largest claim, the normal numbers and the gaps."""
    spread = evenly_spread(np.arange(count // nodes), _NORMAL_ROWS.stop, rng)
    spread[_NORMAL_ROWS] = special.ndtri(spread[_NORMAL_ROWS])
    numbers = np.vstack([spread, rng.standard_exponential((_LISTED - 1, count // nodes))]).repeat(nodes, axis=1)
    numbers[0] = np.minimum((numbers[0] + np.arange(count) % nodes) / nodes, 1 - 1e-15)
    return numbers


def _return_periods(claims: Floats, weights: Floats, most: float) -> Floats:
    """How much rarer each claim is than one that comes `most` times a year; 1 for those that come as often."""
    order = np.argsort(-claims, axis=None)
    descending, each = claims.ravel()[order], weights[order // _LISTED]
    reaching = (np.cumsum(each) - each / 2)[np.searchsorted(-descending, -descending, side="right") - 1]
    periods = np.empty(claims.size)
    periods[order] = np.maximum(most / reaching, 1.0)
    return periods.reshape(claims.shape)


def _gamma_quantiles(shape: float, normals: Floats) -> Floats:
    nodes = np.linspace(-8, 8, 161)
    return np.interp(normals, nodes, special.gammainccinv(shape, special.ndtr(-nodes)))


def _factors(factor: YearlyFactor, component: Floats, error: Floats, swing: Floats) -> Floats:
    at = factor.component_at(component)
    return np.exp(factor.centres[at] + factor.errors[at] * error + factor.swings[at] * swing)
