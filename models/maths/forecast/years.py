"""Simulated years: the large claims one by one, and the small ones by band of size."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from .size_bands import SizeBands

# The years come as this many independent batches of equal length, end to end. Inside a batch they are stratified,
# so a standard error must be taken from the differences between batches.
BATCHES = 16
_BLOCK = 1 << 13  # years whose claims fit in the processor's cache


@dataclass(frozen=True, eq=False)
class SimulatedYears:
    """Equally likely years. Any per-claim layer can be read from them, however low it reaches."""

    large: Floats  # the large claims, year after year, limit applied
    ends: NDArray[np.int64]  # where each year's end among them
    bands: SizeBands
    band_counts: NDArray[Any]  # a row for each band, a column for each year
    size_factors: Floats  # by which each year's small claims are multiplied
    limit: float
    runs: tuple[int, ...] = ()  # the years of each simulation, where every batch joins several

    def __len__(self) -> int:
        return len(self.size_factors)

    @cached_property
    def total(self) -> Floats:
        """Each year's gross loss."""
        return self._by_year(self.large) + self._small_up_to(math.inf)

    @cached_property
    def small_top(self) -> float:
        """The most that a small claim can cost. Every claim above this amount is in `large`."""
        return min(float(self.bands.edges[-1] * self.size_factors.max()), self.limit)

    def sum_between(self, low: float, high: float = math.inf) -> Floats:
        """Each year's Σ min((X − low)₊, high − low): its losses to a layer, before any annual term."""
        sums = np.empty(len(self))
        for first in range(0, len(self), _BLOCK):
            ends = self.ends[first : first + _BLOCK]
            claims = slice(self.ends[first - 1] if first else 0, ends[-1])
            hit = np.flatnonzero(self.large[claims] > low)
            losses = np.minimum(self.large[claims].take(hit), high) - low
            sums[first : first + _BLOCK] = np.bincount(self._year_in_block[claims].take(hit), losses, len(ends))
        if low < self.small_top:
            sums += np.maximum(self._small_up_to(high) - self._small_up_to(low), 0.0)
        return sums

    @cached_property
    def _year_in_block(self) -> NDArray[np.uint16]:
        return np.resize(np.arange(_BLOCK, dtype=np.uint16), len(self)).repeat(np.diff(self.ends, prepend=0))

    def _by_year(self, values: Floats) -> Floats:
        """The sum in each year of one value for each large claim."""
        starts, sums = np.append(0, self.ends[:-1]), np.zeros(len(self))
        has_any = starts < self.ends
        sums[has_any] = np.add.reduceat(values, starts[has_any])
        return sums

    def _small_up_to(self, amount: float) -> Floats:
        return self.size_factors * self.bands.limited_sums(
            self.band_counts, min(amount, self.limit) / self.size_factors
        )
