"""Simulation of ruin for ever through the record lows of the surplus, so that no path is cut short.

The number of records is geometric, and each deepens the last by a ladder height of tail E(X − x)₊/μ.
"""

import math

import numpy as np

from ....core.arrays import Floats
from ....core.progress import Progress
from ..surplus import SMALLEST, Surplus
from .tally import Simulator, Tally
from .walk import CLAIMS_AT_ONCE

_TABLE_SIZE = 1 << 13
_COST_OF_A_LOOKUP = 3  # in claims drawn


class _Heights:
    """Ladder heights by inversion of a table. One past the capital is cut there, and still ruins."""

    def __init__(self, surplus: Surplus, capital: float, progress: Progress) -> None:
        law, self._progress = surplus.law, progress
        last = min(1.001 * max(capital, 1e-9 * surplus.typical_claim), law.upper * (1 - 1e-9))
        self._amounts = np.append(0.0, np.geomspace(1e-4 * min(surplus.typical_claim, last), last, _TABLE_SIZE))
        self._levels = np.maximum.accumulate(-np.log(np.maximum(law.stop_loss(self._amounts) / law.mean, 1e-300)))

    def sums(self, rng: np.random.Generator, counts: np.ndarray) -> tuple[Floats, Floats]:
        """For each count, the sum of that many heights, and the tail probability of the largest."""
        totals, deepest, left = np.zeros(len(counts)), np.zeros(len(counts)), counts.copy()
        while (going := np.flatnonzero(left)).size:
            self._progress.check()
            taken = np.minimum(left[going], 4 * CLAIMS_AT_ONCE)
            starts = np.cumsum(taken) - taken
            levels = rng.standard_exponential(int(taken.sum()))
            totals[going] += np.add.reduceat(np.interp(levels, self._levels, self._amounts), starts)
            deepest[going] = np.maximum(deepest[going], np.maximum.reduceat(levels, starts))
            left[going] -= taken
        return totals, np.exp(-deepest)


def crude_for_ever(surplus: Surplus, capital: float, progress: Progress) -> Simulator:
    heights, share = _Heights(surplus, capital, progress), surplus.expected_claims / surplus.premium

    def work(rng: np.random.Generator, paths: int) -> tuple[Tally, ...]:
        totals, _ = heights.sums(rng, rng.geometric(1 - share, paths) - 1)
        return (Tally.of_hits(int(np.count_nonzero(totals > capital)), paths),)

    return Simulator("record_lows", work, 1 + _COST_OF_A_LOOKUP * share / (1 - share))


def conditional(surplus: Surplus, capital: float, progress: Progress) -> Simulator:
    """Asmussen and Kroese: all heights but the largest are drawn, and its chance of ruining is computed."""
    law, heights = surplus.law, _Heights(surplus, capital, progress)
    share = surplus.expected_claims / surplus.premium
    unit = max(float(law.stop_loss(capital)) / law.mean, math.sqrt(SMALLEST))

    def work(rng: np.random.Generator, paths: int) -> tuple[Tally, ...]:
        counts = rng.geometric(1 - share, paths)
        totals, rarest = heights.sums(rng, counts - 1)
        chances = np.minimum(rarest, law.stop_loss(np.maximum(capital - totals, 0)) / law.mean)
        return (Tally.of_weights(counts * chances / unit, paths, share * unit),)

    return Simulator("conditional", work, _COST_OF_A_LOOKUP / (1 - share))
