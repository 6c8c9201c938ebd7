"""The automatic threshold, and the range of thresholds that an analyst could defend.

`tests/studies/threshold_rules.py` compares the rule with others.
"""

import math

import numpy as np

from ...core.arrays import Floats
from .goodness_of_fit import AD_CRITICAL_1, AD_CRITICAL_5, anderson_darling
from .gpd_likelihood import Excesses, can_fit, excesses_over, leaves_a_tail
from .ordered import Ordered

ENOUGH_EXCEEDANCES = 25
_COUNT_RATIO = math.sqrt(2)


def automatic_tail(data: Ordered) -> Excesses:
    """The tail above the lowest threshold that passes a 5% test, from the 5√n largest claims up."""
    return lowest_accepted_tail(data, min(5 * math.sqrt(data.size), data.size / 2), AD_CRITICAL_5)


def lowest_accepted_tail(data: Ordered, count: float, tolerance: float) -> Excesses:
    """The first tail whose Anderson-Darling distance is at most `tolerance`, or else that of the least distance.

    The threshold starts below the `count` largest claims, and each step leaves √2 times fewer. Choulakian and Stephens
    (2001), "Goodness-of-fit tests for the generalized Pareto distribution".
    """
    steps = 1 + max(int(math.log(count / ENOUGH_EXCEEDANCES, _COUNT_RATIO)), 0)
    tried = []
    for threshold in data.thresholds_leaving(count / _COUNT_RATIO ** np.arange(steps)).tolist():
        if not can_fit(data, threshold):
            break
        excesses = excesses_over(data, threshold)
        tried.append((anderson_darling(data, excesses.law), excesses))
        if tried[-1][0] <= tolerance:
            break
    if tried:
        return min(tried, key=lambda attempt: attempt[0])[1]
    possible = np.flatnonzero(leaves_a_tail(data))
    return excesses_over(data, float(data.midpoints(possible[-1])) if possible.size else data.floor)


def reasonable_thresholds(data: Ordered, automatic: float) -> Floats:
    """From twice to a quarter of the automatic threshold's exceedances, where the tail is not clearly rejected."""
    counts = data.complete_count_above(automatic) * _COUNT_RATIO ** np.array([2.0, 1, -1, -2, -3, -4])
    kept = [
        threshold
        for threshold in data.thresholds_leaving(counts[counts >= 0.6 * ENOUGH_EXCEEDANCES]).tolist()
        if can_fit(data, threshold) and anderson_darling(data, excesses_over(data, threshold).law) <= AD_CRITICAL_1
    ]
    return np.union1d(kept, [automatic])
