"""The adjustment coefficient, and the Esscher parameter that makes ruin typical within a horizon.

Both come from κ(θ) = λ(M(θ) − 1) − cθ, where M is the moment generating function of a claim.

Asmussen and Albrecher (2010), Ruin Probabilities, 2nd edition, chapters IV and V.
"""

import math

from scipy import optimize

from ..numerics.roots import find_root
from .surplus import Surplus


def cumulant(surplus: Surplus, tilt: float) -> float:
    """κ(θ) = λ(M(θ) − 1) − cθ, the yearly cumulant function of claims less premium."""
    return surplus.rate * surplus.law.mgf_less_one(tilt) - surplus.premium * tilt


def adjustment_coefficient(surplus: Surplus) -> float | None:
    """The positive root R of κ. There is none for a heavy tail, or without a margin in the premium."""
    law = surplus.law
    if law.mgf_limit == 0 or not surplus.is_profitable:
        return None

    def excess(tilt: float) -> float:
        growth = law.mgf_less_one(tilt) / (tilt * law.mean) if tilt else 1.0
        return (math.log(growth) if growth < 1e300 else 700.0) - math.log1p(surplus.loading)

    # Two terms of the series of M already bound the root from above.
    high = min(2.000001 * surplus.loading * law.mean / law.moment(2), law.mgf_limit)
    while excess(high) < 0:
        high *= 2
    return find_root(excess, 0.0, high, xtol=1e-300, rtol=1e-14, maxiter=500)


def horizon_tilt(surplus: Surplus, capital: float, horizon: float) -> float:
    """The tilt θ ≥ 0 under which the surplus is expected to reach zero at the horizon: κ′(θ) = u/T."""
    if surplus.expected_claims >= surplus.premium + capital / horizon:
        return 0.0

    def exponent(tilt: float) -> float:
        value = horizon * cumulant(surplus, tilt) - tilt * capital
        return math.asinh(value) if value < 1e300 else 700.0

    high = min(1 / surplus.typical_claim, surplus.law.mgf_limit)
    while exponent(high) < 0:
        high = min(2 * high, surplus.law.mgf_limit)
    while exponent(high / 2) > 0:
        high /= 2
    found = optimize.minimize_scalar(
        lambda share: exponent(share * high), bounds=(0, 1), method="bounded", options={"xatol": 1e-7}
    )
    return float(found.x * high)
