"""Independent lines of business, pooled into one surplus or standing alone."""

import math
from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats, floats
from ..laws.mixture import Mixture
from .surplus import Surplus


def any_of(probabilities: Floats) -> Floats:
    """1 − Π(1 − p): the probability of at least one of independent events, one to a row."""
    with np.errstate(divide="ignore"):
        return 0.0 - np.expm1(np.log1p(-np.minimum(probabilities, 1.0)).sum(axis=0))


def pool(surpluses: Sequence[Surplus]) -> Surplus:
    """The sum of independent surpluses: rates and premiums add, and the claim-size law is the mixture by rate.

    Bowers, Gerber, Hickman, Jones and Nesbitt (1997), Actuarial Mathematics, 2nd edition, chapter 12.
    """
    if len(surpluses) == 1:
        return surpluses[0]
    rates = [surplus.rate for surplus in surpluses]
    law = Mixture([surplus.law for surplus in surpluses], rates)
    return Surplus(sum(rates), law, sum(surplus.premium for surplus in surpluses))


def capital_shares(surpluses: Sequence[Surplus], needs: Sequence[float]) -> Floats:
    """Shares in proportion to the required capitals, or to the premiums where those are all nil or not all finite."""
    weights = floats(needs if 0 < sum(needs) < math.inf else [surplus.premium for surplus in surpluses])
    return weights / weights.sum()
