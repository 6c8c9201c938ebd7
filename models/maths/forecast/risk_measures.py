"""The mean, VaR and TVaR of simulated years, with their simulation errors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats, floats
from .years import BATCHES

CONFIDENCE = 0.999
STANDARD_ERRORS = float(special.stdtrit(BATCHES - 1, (1 + CONFIDENCE) / 2))


@dataclass(frozen=True)
class Simulated:
    """A figure read from simulated years, its standard error and its confidence limits at `CONFIDENCE`."""

    value: float
    error: float
    lower: float
    upper: float

    @property
    def bounds(self) -> tuple[float, float]:
        return self.lower, self.upper


INFINITE = Simulated(math.inf, 0.0, math.inf, math.inf)


@dataclass(frozen=True)
class RiskMeasures:
    """The mean, the standard deviation, the VaR and the TVaR of a yearly loss."""

    mean: Simulated
    deviation: float
    var: tuple[Simulated, ...]  # one for each level
    tvar: tuple[Simulated, ...]


def average(values: Floats) -> Simulated:
    """The mean of one value a year, in the order of the simulated years."""
    return _from_batches(values.reshape(BATCHES, -1).mean(axis=1))


def _from_batches(means: Floats) -> Simulated:
    mean, error = float(means.mean()), float(means.std(ddof=1)) / math.sqrt(BATCHES)
    return Simulated(mean, error, mean - STANDARD_ERRORS * error, mean + STANDARD_ERRORS * error)


def quantiles(ascending: Floats, levels: Sequence[float] | Floats) -> Floats:
    """The least amounts that the given shares of the years do not exceed."""
    ranks = np.ceil(floats(levels) * len(ascending) - 1e-9).astype(np.intp) - 1
    return ascending[np.clip(ranks, 0, len(ascending) - 1)]


def risk_measures(
    losses: Floats, levels: Sequence[float], finite_mean: bool = True, ascending: Floats | None = None
) -> RiskMeasures:
    """The mean, VaR and TVaR of one loss a year, in the order of the simulated years.

    TVaR = VaR + E(S − VaR)₊/(1 − level). The VaR's limits are the quantiles at the confidence limits of its level
    (Woodruff, 1952, "Confidence intervals for medians and other position measures"). `ascending` spares a sort.
    """
    ascending = np.sort(losses) if ascending is None else ascending
    values, size = quantiles(ascending, levels), len(losses) // BATCHES
    # Only the years from the lowest VaR up are read again.
    worst = np.flatnonzero(losses >= values.min(initial=math.inf))
    tail, starts = losses[worst], np.searchsorted(worst, size * np.arange(BATCHES + 1))

    def batch_means(of_tail: Floats | NDArray[np.bool_]) -> Floats:
        return floats([of_tail[start:end].sum() for start, end in pairwise(starts)]) / size

    var, tvar = [], []
    for level, value in zip(levels, values.tolist(), strict=True):
        # With atoms the two differ. The floor is for batches so well stratified that all count the same years.
        errors = (_from_batches(batch_means(beyond)).error for beyond in (tail > value, tail >= value))
        reach = max(*errors, 1 / len(losses)) * np.array([-STANDARD_ERRORS, -2, 2, STANDARD_ERRORS])
        lower, low, high, upper = quantiles(ascending, level + reach).tolist()
        var.append(Simulated(value, (high - low) / 4, lower, upper))
        if finite_mean:
            tvar.append(_from_batches(value + batch_means(np.maximum(tail - value, 0.0)) / (1 - level)))
    if not finite_mean:
        return RiskMeasures(INFINITE, math.inf, tuple(var), (INFINITE,) * len(var))
    return RiskMeasures(average(losses), float(losses.std()), tuple(var), tuple(tvar))
