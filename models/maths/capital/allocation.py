"""Euler's shares of a risk measure: Tasche (2008), "Capital allocation to business units and sub-portfolios"."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ..forecast.risk_measures import Simulated, quantiles
from ..forecast.years import BATCHES
from .requirement import around

_WINDOW = 0.25  # on each side of the VaR, as a share of the years beyond it


class EulerShare(NamedTuple):
    """A line's part of the VaR and of the TVaR of the total."""

    var: Simulated
    tvar: Simulated


def euler_shares(parts: Iterable[Floats], total: Floats, level: float, var_error: float = 0.0) -> Iterator[EulerShare]:
    """E[Sᵢ | S = VaR] and E[Sᵢ | S > VaR] of each part Sᵢ of the total S. They add up to its VaR and its TVaR.

    Years that equal the VaR make up the tail's probability where it is an atom. The share of the VaR is the part's
    proportion of the years around it, and bears that proportion of `var_error` besides its own.
    """
    reach = _WINDOW * (1 - level)
    low, var, high = quantiles(np.sort(total), [level - reach, level, level + reach]).tolist()
    near, tail = np.flatnonzero((total >= low) & (total <= high)), np.flatnonzero(total >= var)
    is_beyond, size = total[tail] > var, len(total) * (1 - level)
    weights = np.where(is_beyond, 1.0, (size - is_beyond.sum()) / (~is_beyond).sum()) / size
    near_sum, length = float(total[near].sum()) or 1.0, len(total) // BATCHES

    def error(years: np.ndarray, terms: Floats) -> float:
        return math.sqrt(BATCHES) * float(np.bincount(years // length, terms, BATCHES).std(ddof=1))

    for part in parts:
        proportion = float(part[near].sum()) / near_sum
        noise = var * error(near, part[near] - proportion * total[near]) / near_sum
        # A batch with more years beyond the VaR would have had a higher one, and lost years like those around it.
        tail_noise = error(tail, weights * (part[tail] - proportion * var))
        yield EulerShare(
            around(proportion * var, math.hypot(noise, proportion * var_error)),
            around(float(weights @ part[tail]), tail_noise),
        )
