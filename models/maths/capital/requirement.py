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
_REACH = 0.4


@dataclass(frozen=True)
class Risk:
    """A year's loss at one level."""

    mean: Simulated
    var: Simulated
    tvar: Simulated

    @classmethod
    def of(cls, losses: Floats, level: float, finite_mean: bool = True, ascending: Floats | None = None) -> "Risk":
        """Measure one loss a year at the `level`. `ascending` spares a sort."""
        measures = risk_measures(losses, [level], finite_mean, ascending)
        return cls(measures.mean, measures.var[0], measures.tvar[0])

    def by(self, measure: Measure) -> Simulated:
        """The VaR or the TVaR."""
        return self.var if measure == "var" else self.tvar


def around(value: float, error: float) -> Simulated:
    """A simulated figure, from its value and its standard error."""
    return Simulated(value, error, value - STANDARD_ERRORS * error, value + STANDARD_ERRORS * error)


def added(figures: Sequence[Simulated]) -> Simulated:
    """The sum of figures whose errors are independent."""
    return around(sum(figure.value for figure in figures), math.hypot(*(figure.error for figure in figures)))


def required_capital(risk: Simulated, income: Simulated, placement: Placement = NO_REINSURANCE) -> Simulated:
    """The required capital with its error. A simulated income errs with the risk, so the error is generous."""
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


def smoothed_measure(ascending: Floats, weights: Floats, level: float, measure: Measure) -> Floats:
    """The TVaR of each sorted row of weighted years, or its VaR as a weighted mean of the quantiles around it.

    The VaR's weights are a raised cosine that reaches 40% of 1 − level to each side. The figure then moves smoothly
    with the years, which a ratio of two needs.
    """
    beyond = np.cumsum(weights[..., ::-1], axis=-1) / (weights.sum(axis=-1, keepdims=True) * (1 - level))
    reached = int((beyond < 1 + _REACH).sum(axis=-1).max()) + 1
    beyond, descending = beyond[..., :reached], ascending[..., ::-1][..., :reached]
    if measure == "tvar":
        passed = np.minimum(beyond, 1.0)
    else:
        position = np.clip((beyond - 1) / _REACH, -1.0, 1.0)
        passed = (1 + position + np.sin(np.pi * position) / np.pi) / 2
    return floats((descending * np.diff(passed, prepend=0.0, axis=-1)).sum(axis=-1))
