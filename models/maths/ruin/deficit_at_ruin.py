"""The deficit at ruin: how far below zero the claim that ruins takes the surplus.

The probability of ruin with a deficit above y solves the renewal equation of ψ, with the tail of the last ladder
height moved by y.

Gerber, Goovaerts and Kaas (1987), On the probability and severity of ruin, ASTIN Bulletin 17.
"""

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from .mixed_poisson import StructureLaw
from .pollaczek_khinchine import RenewalEquation
from .ruin_curve import ruin_curve
from .seal_negative_drift import SealNegativeDrift
from .surplus import Surplus

_CELLS = 256
_MOST_POINTS = 60
_MIXED_LEVELS = np.array([1 / 6, 1 / 2, 5 / 6])
_LEAST_SHARE = 2e-3


def deficit_at_ruin(
    surplus: Surplus, capital: float, horizon: float | None, progress: Progress
) -> tuple[Floats, Floats]:
    """The severity of ruin: the survival function of the deficit, given that ruin occurs.

    Ascending amounts, and the share of ruins that are deeper than each, to two or three digits.
    """
    if horizon is not None and surplus.mixing:
        return _mixed_deficit(surplus, surplus.mixing, capital, horizon, progress)
    # A surplus with a steep negative drift crosses zero in the same way whenever it does.
    horizon = None if SealNegativeDrift.of(surplus, horizon, progress) else horizon
    renewal = RenewalEquation(surplus, horizon, progress, rough=True)
    end = max(capital, 1e-5 * surplus.typical_claim)
    contour, cells = renewal.contour(end), renewal.cells(end, _CELLS)
    weights = renewal.weights(contour)[:1]

    def deeper_than(amount: float) -> float:
        return float(renewal.solve(cells, contour, weights, renewal.cells(end, _CELLS, amount))[0][0, -1])

    whole = deeper_than(0.0)
    if not whole > 0:
        return np.empty(0), np.empty(0)
    amounts, shares = [surplus.typical_claim / 30], [deeper_than(surplus.typical_claim / 30) / whole]
    growth = 1.5
    while shares[-1] > _LEAST_SHARE and len(amounts) < _MOST_POINTS:
        amounts.append(amounts[-1] * growth)
        shares.append(deeper_than(amounts[-1]) / whole)
        # Steps aim at an even fall, so that a narrow law and one of many decades both draw smoothly.
        growth = min(
            max(growth ** min(0.04 / max(shares[-2] - shares[-1], 1e-9), 1.5), 1.05), 1.3 + 3 * shares[-1] ** 20
        )
        growth = max(growth, 1.7) if amounts[-1] > 30 * surplus.typical_claim else growth
    return floats(amounts), np.minimum.accumulate(np.clip(shares, 0, 1))


def _mixed_deficit(
    surplus: Surplus, mixing: StructureLaw, capital: float, horizon: float, progress: Progress
) -> tuple[Floats, Floats]:
    """The deficit changes slowly with the rate, so it is averaged over three quantiles of Θ given ruin."""
    ruin = mixing.expectation(lambda factor: ruin_curve(surplus.at_factor(factor), [capital], horizon, progress), 0.3)
    positions = np.searchsorted(np.cumsum(ruin.shares), _MIXED_LEVELS).clip(max=len(ruin.factors) - 1)
    factors, counts = np.unique(ruin.factors[positions], return_counts=True)
    curves = [deficit_at_ruin(surplus.at_factor(factor), capital, horizon, progress) for factor in factors.tolist()]
    if not all(amounts.size for amounts, _ in curves):
        return np.empty(0), np.empty(0)
    amounts = max((amounts for amounts, _ in curves), key=lambda amounts: amounts[-1])
    shares = [np.interp(np.log(amounts), np.log(own), deeper, right=0.0) for own, deeper in curves]
    return amounts, np.average(shares, axis=0, weights=counts)
