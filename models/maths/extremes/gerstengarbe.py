"""Gerstengarbe's plot: the sequential Mann-Kendall test on the gaps between the ascending claims.

With tᵢ the number of rising pairs among the first i gaps, one curve is

    Uᵢ = (tᵢ − i(i − 1)/4)/√(i(i − 1)(2i + 5)/72),

and the other is the same from the largest claim down, negated. The threshold is the claim where they cross.
Gerstengarbe and Werner (1989), "A method for the statistical definition of extreme-value regions and their application
to meteorological time series".
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, floats
from ...core.claims import Claims, of_the_claims
from .errors import NoCrossing
from .gpd_likelihood import leaves_a_tail
from .ordered import ordered


@dataclass(frozen=True, eq=False)
class Gerstengarbe:
    """The forward and backward Mann-Kendall curves of the gaps between claims, and the amounts where they cross."""

    amounts: Floats  # the lower claim of each gap
    forward: Floats
    backward: Floats
    crossings: Floats  # those that leave a tail to fit, the most significant first
    heights: Floats
    ties_halved: bool


@of_the_claims
def gerstengarbe(claims: Claims) -> Gerstengarbe:
    """Gerstengarbe's plot of these claims, whose crossings are candidates for the threshold."""
    ranks = _gap_ranks(claims.ascending)
    sizes = np.bincount(ranks)
    smaller = np.cumsum(sizes) - sizes
    before = floats(smaller_before(ranks))
    after = smaller[ranks] - before
    curves = _crossed(claims, before, after, ties_halved=False)
    if curves.crossings.size or sizes.max(initial=0) < 2:
        return curves
    # Equal gaps count as falls in both directions, and enough of them push the two curves apart for good.
    equal_before = np.argsort(np.argsort(ranks, kind="stable")) - smaller[ranks]
    equal_after = sizes[ranks] - 1 - equal_before
    return _crossed(claims, before + equal_before / 2, after + equal_after / 2, ties_halved=True)


def crossing(claims: Claims) -> float:
    """Gerstengarbe's threshold: the claim at the most significant crossing. Raises `NoCrossing` if there is none."""
    found = gerstengarbe(claims).crossings
    if not found.size:
        raise NoCrossing
    return float(found[0])


def smaller_before(ranks: NDArray[np.intp]) -> NDArray[np.intp]:
    """For each rank, how many of the earlier ones are smaller: one stable partition for each bit, from the highest."""
    count = len(ranks)
    places = np.arange(count)
    order, smaller = places, np.zeros(count, dtype=np.intp)
    for bit in reversed(range(int(ranks.max(initial=0)).bit_length())):
        ones = (ranks >> bit) & 1 == 1
        zeros_before = np.cumsum(~ones) - ~ones
        # Ranks with the same higher bits stand together, in their first order.
        opens = np.diff(ranks >> (bit + 1), prepend=-1) != 0
        smaller += ones * (zeros_before - np.maximum.accumulate(zeros_before * opens))
        moved = np.concatenate([places[~ones], places[ones]])
        ranks, order, smaller = ranks[moved], order[moved], smaller[moved]
    result = np.empty(count, dtype=np.intp)
    result[order] = smaller
    return result


def _gap_ranks(ascending: Floats) -> NDArray[np.intp]:
    """Gaps that differ only by rounding share a rank, or the currency unit would decide their order."""
    gaps = np.diff(ascending)
    order = np.argsort(gaps)
    noise = 1e-15 * ascending[1:][order]
    ranks = np.zeros(len(gaps), dtype=np.intp)
    ranks[order[1:]] = np.cumsum(np.diff(gaps[order]) > noise[1:] + noise[:-1])
    return ranks


def _standardised(smaller: Floats) -> Floats:
    i = np.arange(1.0, len(smaller) + 1)
    return (np.cumsum(smaller) - i * (i - 1) / 4) / np.sqrt(np.maximum(i * (i - 1), 1) * (2 * i + 5) / 72)


def _crossed(claims: Claims, before: Floats, after: Floats, ties_halved: bool) -> Gerstengarbe:
    data, amounts = ordered(claims), claims.ascending[:-1]
    forward, backward = _standardised(before), -_standardised(after[::-1])[::-1]
    crossed = np.flatnonzero(np.diff(forward > backward)) + 1
    crossed = crossed[leaves_a_tail(data)[np.searchsorted(data.values, amounts[crossed])]]
    crossed = crossed[np.argsort(-forward[crossed], kind="stable")]
    return Gerstengarbe(amounts, forward, backward, amounts[crossed], forward[crossed], ties_halved)
