"""The largest difference between the probabilities of ultimate ruin of two models."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from ..ruin.exact import ruin_probability
from ..ruin.ruin_curve import ruin_curve
from ..ruin.surplus import Surplus


@dataclass(frozen=True, eq=False)
class RuinDeviation:
    """The widest gap between ultimate ruin with the actual claims and with exponential ones, and the two curves."""

    value: float
    error: float
    capital: float  # where the gap is widest
    capitals: Floats
    actual: Floats
    ideal: Floats


def true_gap(actual: Surplus, ideal: Surplus, progress: Progress) -> RuinDeviation:
    """The largest |ψ(u) − ψ_exp(u)| over all capitals u. `ideal` has exponential claims."""
    mean = ideal.law.mean
    # Once the exponential curve has vanished, the gap is the other curve, which only falls.
    reach = 16 * mean * (1 + 1 / ideal.loading) if ideal.is_profitable else 1000 * mean
    corners = actual.jumps[(actual.jumps > 0.02 * mean) & (actual.jumps < reach)]
    capitals = np.union1d(np.append(0.0, corners), np.geomspace(0.02 * mean, reach, 1200))
    curves = ruin_curve(actual, capitals, None, progress), ruin_curve(ideal, capitals)
    if actual.is_profitable != ideal.is_profitable:
        return RuinDeviation(1.0, 0.0, math.inf, capitals, *curves)
    progress(0.5)
    widest = int(np.argmax(np.abs(curves[0] - curves[1])))
    found = ruin_probability(actual, float(capitals[widest]), None, progress)
    return RuinDeviation(
        abs(found.value - float(curves[1][widest])), found.error, float(capitals[widest]), capitals, *curves
    )
