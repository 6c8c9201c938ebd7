"""Weighted samples, and the binning and windows that make sums over them quick."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ..numerics.binning import distinct, run_starts, two_point_rule
from .errors import BandwidthTooNarrow

_ROWS = 256
MOST_STEPS = 1_500_000


@dataclass(frozen=True, eq=False)
class WeightedSample:
    """Ascending values, and the number of claims that each stands for."""

    values: Floats
    counts: Floats

    @classmethod
    def of(cls, ascending: Floats) -> "WeightedSample":
        """The distinct values of ascending claims, each weighted by how often it occurs."""
        return cls(*distinct(ascending))

    @cached_property
    def size(self) -> int:
        """The number of claims that the values stand for."""
        return round(float(self.counts.sum()))

    def average(self, terms: Floats) -> float:
        """The mean over the claims of `terms`, which has one for each value."""
        return float(terms @ self.counts) / self.size

    @cached_property
    def mean(self) -> float:
        """The sample mean of the claims."""
        return self.average(self.values)

    @cached_property
    def deviation(self) -> float:
        """The standard deviation of the claims, with the divisor n."""
        return float(np.sqrt(self.average((self.values - self.mean) ** 2)))

    @cached_property
    def ranks(self) -> Floats:
        """The number of claims at or below each value."""
        return np.cumsum(self.counts)

    def quantile(self, level: float) -> float:
        """The empirical quantile: the least value with a share `level` of the claims at or below it."""
        return float(self.values[np.searchsorted(self.ranks, level * self.size)])

    @cached_property
    def spread(self) -> float:
        """The standard deviation, or the one that the quartiles imply where a heavy tail inflates it."""
        from_quartiles = (self.quantile(0.75) - self.quantile(0.25)) / 1.349
        return min(self.deviation, from_quartiles) or self.deviation

    def binned(self, position: Floats) -> "WeightedSample":
        """A smaller sample, in which two values stand for all those in each unit step of `position`."""
        starts = run_starts(np.floor(position))
        if 2 * len(starts) >= len(self.values):
            return self
        return WeightedSample(*two_point_rule(self.values, self.counts, starts))

    def windows(self, low: Floats, high: Floats) -> Iterator[tuple[NDArray[np.intp], Floats, Floats]]:
        """Blocks of (rows, values, counts), where each row holds at least the values from its `low` to its `high`.

        Rows with no value in their range are left out.
        """
        first = np.searchsorted(self.values, low)
        lengths = np.searchsorted(self.values, high, side="right") - first
        filled = np.flatnonzero(lengths > 0)
        for start in range(0, len(filled), _ROWS):
            rows = filled[start : start + _ROWS]
            width = lengths[rows].max()
            picked = np.minimum(first[rows], len(self.values) - width)[:, None] + np.arange(width)
            yield rows, self.values[picked], self.counts[picked]


def covering(ascending: Floats, reach: float, step: float) -> Floats:
    """The multiples of `step` that span everything within `reach` of a point, skipping the gaps between."""
    breaks = np.flatnonzero(np.diff(ascending) > 2 * (reach + step))
    first = np.floor((ascending[np.append(0, breaks + 1)] - reach) / step)
    last = np.ceil((ascending[np.append(breaks, -1)] + reach) / step)
    if np.sum(last - first) > MOST_STEPS:
        raise BandwidthTooNarrow
    lengths = (last - first + 1).astype(np.intp)
    return (np.repeat(first - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())) * step
