"""The premium and reserve risk of Solvency II's standard formula.

Delegated Regulation (EU) 2015/35, Articles 115 to 117 and Annexes II and IV, as amended by Regulation 2019/981.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats

SEGMENTS = 12
PREMIUM_DEVIATIONS = (0.10, 0.08, 0.15, 0.08, 0.14, 0.19, 0.083, 0.064, 0.13, 0.17, 0.17, 0.17)
RESERVE_DEVIATIONS = (0.09, 0.08, 0.11, 0.10, 0.11, 0.172, 0.055, 0.22, 0.20, 0.20, 0.20, 0.20)
# The correlations of each segment with those before it, in quarters.
_QUARTERS = (
    (),
    (2,),
    (2, 1),
    (1, 1, 1),
    (2, 1, 1, 1),
    (1, 1, 1, 1, 2),
    (2, 2, 1, 1, 2, 2),
    (1, 2, 2, 2, 1, 1, 1),
    (2, 2, 2, 2, 2, 2, 2, 2),
    (1, 1, 1, 1, 2, 2, 2, 1, 1),
    (1, 1, 2, 2, 1, 1, 1, 1, 2, 1),
    (1, 1, 1, 2, 1, 1, 1, 2, 1, 1, 1),
)


class Volumes(NamedTuple):
    """The premium and reserve volumes of one segment."""

    segment: int  # 1 to 12
    premium: float
    reserve: float
    np_factor: float | None = None  # the adjustment for non-proportional reinsurance, where not the regulation's


@dataclass(frozen=True, eq=False)
class PremiumAndReserveRisk:
    """The standard formula's charge, and each segment's part in it."""

    charge: float
    premium_charge: float  # with no reserves: the part that compares with the risk of next year's claims
    by_segment: dict[int, float]  # each segment's charge alone


def usual_np_factor(segment: int) -> float:
    """The regulation's adjustment for non-proportional reinsurance in a segment."""
    return 0.8 if segment in (1, 4, 5) else 1.0


def correlations() -> Floats:
    """The regulation's matrix of correlations between segments."""
    lower = np.array([(*row, *[0] * (SEGMENTS - len(row))) for row in _QUARTERS]) / 4
    return lower + lower.T + np.eye(SEGMENTS)


def premium_and_reserve_risk(rows: Sequence[Volumes]) -> PremiumAndReserveRisk:
    """3·√(Σ corr_st·D_s·D_t), before geographical diversification. Rows of one segment are added up.

    D_s = √(a² + ab + b²), where a = σ_premium·NP·premium and b = σ_reserve·reserve.
    """
    a, b = np.zeros((2, SEGMENTS))
    for segment, premium, reserve, np_factor in rows:
        factor = usual_np_factor(segment) if np_factor is None else np_factor
        a[segment - 1] += PREMIUM_DEVIATIONS[segment - 1] * factor * premium
        b[segment - 1] += RESERVE_DEVIATIONS[segment - 1] * reserve
    deviations, matrix = np.sqrt(a * a + a * b + b * b), correlations()
    charge, premium_charge = (3 * math.sqrt(parts @ matrix @ parts) for parts in (deviations, a))
    segments = sorted({row.segment for row in rows})
    return PremiumAndReserveRisk(charge, premium_charge, {s: 3 * float(deviations[s - 1]) for s in segments})
