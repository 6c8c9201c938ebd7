"""Lundberg's bound and the classical approximations of ruin for ever, for a surplus with a margin."""

import math

import numpy as np

from ...core.arrays import Floats
from .adjustment_coefficient import cumulant
from .surplus import Surplus


def lundberg_bound(coefficient: float, capitals: Floats) -> Floats:
    return np.exp(-coefficient * capitals)


def cramer_lundberg(surplus: Surplus, coefficient: float, capitals: Floats) -> Floats | None:
    """C·exp(−Ru) with C = (c − λμ)/κ′(R)."""
    step = 1e-4 * min(coefficient, surplus.law.mgf_limit - coefficient)
    rise = cumulant(surplus, coefficient + step) - cumulant(surplus, coefficient - step)
    if not 0 < rise < math.inf:
        return None
    return (surplus.premium - surplus.expected_claims) * 2 * step / rise * np.exp(-coefficient * capitals)


def de_vylder(surplus: Surplus, capitals: Floats) -> Floats | None:
    """Ruin of the surplus with exponential claims that has the same first three moments."""
    law = surplus.law
    second, third = law.moment(2), law.moment(3)
    if not 0 < third < math.inf:
        return None
    mean = third / (3 * second)
    loading = 2 * surplus.loading * mean * law.mean / second
    return np.exp(-loading / (1 + loading) * capitals / mean) / (1 + loading)


def one_large_claim(surplus: Surplus, capitals: Floats) -> Floats:
    """E(X − u)₊/(loading·μ), which ψ approaches for a subexponential law (Embrechts and Veraverbeke)."""
    return surplus.law.stop_loss(capitals) / (surplus.loading * surplus.law.mean)
