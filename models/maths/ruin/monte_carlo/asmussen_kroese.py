"""Simulation of ultimate ruin through the ladder heights of the surplus, so that no path is cut short.

The number of ladder heights is geometric, and each has the tail E(X − x)₊/μ.
"""

import math

import numpy as np

from ....core.arrays import Floats
from ....core.progress import Progress
from ..surplus import SMALLEST, Surplus
from .claim_surplus import CLAIMS_AT_ONCE
from .sample_mean import SampleMean, Simulator

_TABLE_SIZE = 1 << 13
_COST_OF_A_LOOKUP = 3  # in claims drawn


class _LadderHeights:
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


def crude_ultimate(surplus: Surplus, capital: float, progress: Progress) -> Simulator:
    """Crude Monte Carlo for ultimate ruin: the share of geometric sums of ladder heights that exceed the capital."""
    heights, share = _LadderHeights(surplus, capital, progress), surplus.expected_claims / surplus.premium

    def work(rng: np.random.Generator, paths: int) -> tuple[SampleMean, ...]:
        totals, _ = heights.sums(rng, rng.geometric(1 - share, paths) - 1)
        return (SampleMean.of_hits(int(np.count_nonzero(totals > capital)), paths),)

    return Simulator("record_lows", work, 1 + _COST_OF_A_LOOKUP * share / (1 - share))


def asmussen_kroese(surplus: Surplus, capital: float, progress: Progress) -> Simulator:
    """Asmussen and Kroese's conditional Monte Carlo estimator of ultimate ruin.

    The mean of N·H̄(max(m, u − s)), where N − 1 ladder heights of tail H̄ have the sum s and the maximum m.

    It is efficient where one large claim causes the ruin, and misses ruin by many moderate ones.

    Asmussen and Kroese (2006), Improved algorithms for rare event simulation with heavy tails, Advances in Applied
    Probability 38.
    """
    law, heights = surplus.law, _LadderHeights(surplus, capital, progress)
    share = surplus.expected_claims / surplus.premium
    unit = max(float(law.stop_loss(capital)) / law.mean, math.sqrt(SMALLEST))

    def work(rng: np.random.Generator, paths: int) -> tuple[SampleMean, ...]:
        counts = rng.geometric(1 - share, paths)
        totals, rarest = heights.sums(rng, counts - 1)
        chances = np.minimum(rarest, law.stop_loss(np.maximum(capital - totals, 0)) / law.mean)
        return (SampleMean.of_weights(counts * chances / unit, paths, share * unit),)

    return Simulator("conditional", work, _COST_OF_A_LOOKUP / (1 - share))
