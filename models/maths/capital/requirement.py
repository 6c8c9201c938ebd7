"""The capital that one year requires."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...core.arrays import Floats, floats
from ..forecast.risk_measures import CONFIDENCE, STANDARD_ERRORS, Simulated, average, quantiles, risk_measures
from ..reinsurance.cover import NO_COVER, Cover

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


def required_capital(risk: Simulated, income: Simulated, cover: Cover = NO_COVER) -> Simulated:
    """The cover's required capital with its error. A simulated income errs with the risk, so the error is generous."""
    value = cover.required_capital(risk.value, income.value)
    below, above = (math.hypot(end - risk.value, STANDARD_ERRORS * income.error) for end in risk.bounds)
    return Simulated(value, math.hypot(risk.error, income.error), value - below, value + above)


def chance(happens: np.ndarray) -> Simulated:
    """The share of the simulated years in which something happens. Never seen, it still has an upper limit."""
    share, unseen = average(floats(happens)), -math.log((1 - CONFIDENCE) / 2) / len(happens)
    lower, upper = min(share.lower, 1 - unseen), max(share.upper, unseen)
    return Simulated(share.value, share.error, max(lower, 0.0), min(upper, 1.0))


def measure_curve(ascending: Floats, levels: Floats, measure: Measure) -> Floats:
    """The VaR or TVaR at many levels, without errors. `ascending` may hold one sorted row for each batch."""
    var = quantiles(ascending.T, levels).T
    if measure == "var":
        return var
    excess = [np.maximum(ascending - var[..., at, None], 0.0).mean(axis=-1) for at in range(len(levels))]
    return var + np.stack(excess, axis=-1) / (1 - levels)
