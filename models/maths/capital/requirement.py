"""The capital that one year requires."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...core.arrays import Floats, floats
from ..forecast.risk_measures import CONFIDENCE, STANDARD_ERRORS, Simulated, average, quantiles, risk_measures
from ..reinsurance.settlement import NO_REINSURANCE, Placement

Measure = Literal["var", "tvar"]


@dataclass(frozen=True)
class Risk:
    """A year's loss at one level."""

    mean: Simulated
    var: Simulated
    tvar: Simulated

    @classmethod
    def of(cls, losses: Floats, level: float, finite_mean: bool = True) -> "Risk":
        measures = risk_measures(losses, [level], finite_mean)
        return cls(measures.mean, measures.var[0], measures.tvar[0])

    def by(self, measure: Measure) -> Simulated:
        return self.var if measure == "var" else self.tvar


def around(value: float, error: float) -> Simulated:
    return Simulated(value, error, value - STANDARD_ERRORS * error, value + STANDARD_ERRORS * error)


def added(figures: Sequence[Simulated]) -> Simulated:
    """The sum of figures whose errors are independent."""
    return around(sum(figure.value for figure in figures), math.hypot(*(figure.error for figure in figures)))


def required_capital(risk: Simulated, income: Simulated, placement: Placement = NO_REINSURANCE) -> Simulated:
    """The cover's required capital with its error. A simulated income errs with the risk, so the error is generous."""
    value = placement.required_capital(risk.value, income.value)
    below, above = (math.hypot(end - risk.value, STANDARD_ERRORS * income.error) for end in risk.bounds)
    return Simulated(value, math.hypot(risk.error, income.error), value - below, value + above)


def chance(happens: np.ndarray) -> Simulated:
    """The share of the simulated years in which something happens. Never seen, it still has an upper limit."""
    share, unseen = average(floats(happens)), -math.log((1 - CONFIDENCE) / 2) / len(happens)
    lower, upper = min(share.lower, 1 - unseen), max(share.upper, unseen)
    return Simulated(share.value, share.error, max(lower, 0.0), min(upper, 1.0))


def measure_curve(ascending: Floats, levels: Floats, measure: Measure) -> Floats:
    """The VaR or TVaR at many levels, without errors."""
    var = quantiles(ascending, levels)
    if measure == "var":
        return var
    excess = [(ascending[np.searchsorted(ascending, value) :] - value).sum() for value in var]
    return var + floats(excess) / len(ascending) / (1 - levels)


def mean_between(ascending: Floats, low: float, high: float) -> Floats:
    """The mean of the quantiles between two levels, for each sorted row. With `high` = 1 it is the TVaR."""
    count = ascending.shape[-1]
    first, last = math.floor(low * count), math.ceil(high * count)
    weights = np.diff(np.clip(np.arange(first, last + 1), low * count, high * count))
    return ascending[..., first:last] @ weights / weights.sum()
