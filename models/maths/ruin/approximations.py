"""Lundberg's inequality and the classical approximations of ultimate ruin, under the net profit condition."""

import math

import numpy as np

from ...core.arrays import Floats
from .adjustment_coefficient import cumulant
from .surplus import Surplus


def lundberg_bound(coefficient: float, capitals: Floats) -> Floats:
    """exp(−Ru), an upper bound on ψ(u).

    Lundberg (1926), Försäkringsteknisk riskutjämning.
    """
    return np.exp(-coefficient * capitals)


def cramer_lundberg(surplus: Surplus, coefficient: float, capitals: Floats) -> Floats | None:
    """C·exp(−Ru) with C = (c − λμ)/κ′(R), which ψ(u) approaches for a light tail; None if κ′(R) is infinite.

    Cramér (1930), On the Mathematical Theory of Risk.
    """
    step = 1e-4 * min(coefficient, surplus.law.mgf_limit - coefficient)
    rise = cumulant(surplus, coefficient + step) - cumulant(surplus, coefficient - step)
    if not 0 < rise < math.inf:
        return None
    return (surplus.premium - surplus.expected_claims) * 2 * step / rise * np.exp(-coefficient * capitals)


def de_vylder(surplus: Surplus, capitals: Floats) -> Floats | None:
    """Ruin of the surplus with exponential claims that has the same first three moments; None without them.

    With the claim's moments m₁, m₂, m₃, it has the mean μ′ = m₃/3m₂ and the loading θ′ = 2θm₁m₃/3m₂², so that
    ψ(u) ≈ exp(−θ′u/((1 + θ′)μ′))/(1 + θ′).

    De Vylder (1978), A practical solution to the problem of ultimate ruin probability, Scandinavian Actuarial Journal.
    """
    law = surplus.law
    second, third = law.moment(2), law.moment(3)
    if not 0 < third < math.inf:
        return None
    mean = third / (3 * second)
    loading = 2 * surplus.loading * mean * law.mean / second
    return np.exp(-loading / (1 + loading) * capitals / mean) / (1 + loading)


def embrechts_veraverbeke(surplus: Surplus, capitals: Floats) -> Floats:
    """E(X − u)₊/(loading·μ), which ψ approaches for a subexponential law.

    Embrechts and Veraverbeke (1982), Estimates for the probability of ruin with special emphasis on the possibility
    of large claims, Insurance: Mathematics and Economics 1.
    """
    return surplus.law.stop_loss(capitals) / (surplus.loading * surplus.law.mean)
