"""Finds the first or last years whose count of claims is too low for chance, trend or yearly swings."""

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats

_TREND_YEARS = 5
_ENOUGH_CLAIMS = 40  # the neighbouring years are pooled until they hold this many
_USUAL_SWING, _USUAL_SWING_WEIGHT = 0.1, 2.0  # the prior deviation of a year's rate, and its worth in years
# A year is short below either share of its expected count, if chance gives so few claims this rarely.
_SHORT = ((0.5, 0.01), (0.7, 0.0005))
_SHORT_OF_ONE_YEAR = 0.35  # a single other year shows neither trend nor swings


def short_years(counts: Floats, weights: Floats, observed: Floats) -> NDArray[np.bool_]:
    """Which years are plainly short. `weights` are exposure × fraction observed × share reported.

    Late reports can thin out the last two years, so those are also tested together.
    """
    short = np.zeros(len(counts), dtype=bool)
    if len(counts) < 2:
        return short
    rates = counts / weights
    whole = observed > 0.9
    if len(counts) > 4 and rates[-1] < 0.7 * rates[-2] and _ends_short(counts[:-1], weights[:-1], whole[-2]):
        short[-2:] = True
    else:
        short[-1] = _ends_short(counts, weights, whole[-1])
    rest = np.flatnonzero(~short)[::-1]
    if len(rest) > 1:
        short[0] = _ends_short(counts[rest], weights[rest], whole[0])
    return short


def _ends_short(counts: Floats, weights: Floats, whole: bool) -> bool:
    """Whether the last count is far below what the years before it lead one to expect, with or without their trend."""
    others = slice(int(len(counts) > 3), -1)  # the other end may be short too
    count, weight, counts, weights = counts[-1], weights[-1], counts[others], weights[others]
    pooled = min(len(counts), int(np.searchsorted(np.cumsum(counts[::-1]), _ENOUGH_CLAIMS)) + 1)
    seen = counts[-pooled:].sum()
    if not seen:
        return False
    logs = np.log((counts + 0.5) / weights)
    rate = min(seen / weights[-pooled:].sum(), counts.sum() / weights.sum() if _is_spike(logs) else np.inf)
    recent = slice(-max(_TREND_YEARS, pooled), None)
    if len(counts) > 1:
        slope = np.polyfit(np.arange(len(logs[recent])), logs[recent], 1, w=np.sqrt(weights[recent]))[0]
        rate *= np.exp(min(slope, 0) * (pooled + 1) / 2)
    expected = rate * weight
    rules = ((_SHORT_OF_ONE_YEAR, _SHORT[0][1]),) if len(counts) == 1 else _SHORT if whole else _SHORT[:1]
    if count >= rules[-1][0] * expected:
        return False
    from scipy.special import betainc

    # The negative binomial's distribution function, with the variance of a swing and of the estimated rate.
    size = 1 / (_swing_variance(logs, counts) * (1 + 1 / pooled) + 1 / seen)
    chance = betainc(size, count + 1, size / (size + expected))
    return any(count < share * expected and chance < rarely for share, rarely in rules)


def _is_spike(logs: Floats) -> bool:
    """Whether the latest year leaps above the earlier ones, as after a storm, so that it is no yardstick."""
    return len(logs) > 1 and logs[-1] - logs[:-1][-_TREND_YEARS:].max() > np.log(1.4)


def _swing_variance(logs: Floats, counts: Floats) -> float:
    """The variance of a year's log rate beyond its trend and Poisson noise, from the steps between years."""
    steps, noise = np.diff(logs), 1 / (counts + 1)
    freedom = max(len(steps) - 1, 0)
    excess = max(steps.var(ddof=1) / 2 - noise.mean(), 0) if freedom else 0
    return float((_USUAL_SWING_WEIGHT * _USUAL_SWING**2 + freedom * excess) / (_USUAL_SWING_WEIGHT + freedom))
