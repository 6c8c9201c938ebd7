"""The claims' own survival function: the Kaplan-Meier estimate, which is the empirical one if none is capped."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats
from ...core.claims import Claims, of_the_claims
from .weighted_samples import exact_sample


@dataclass(frozen=True, eq=False)
class Observed:
    """The claims' own survival function, as steps at the uncapped amounts: Kaplan-Meier's, or the empirical one."""

    amounts: Floats  # distinct, ascending and not capped
    survival: Floats  # P(X > amount)
    at_risk: Floats  # the claims known to reach the amount
    count: int
    known_to: float  # the largest claim if it is capped: nothing is known beyond
    has_capped: bool

    @cached_property
    def reaching(self) -> Floats:
        """P(X ≥ amount)."""
        return np.append(1.0, self.survival)[:-1]

    @cached_property
    def middle(self) -> Floats:
        """The survival probability half way down each step: the plotting position."""
        return (self.reaching + self.survival) / 2

    def sf(self, x: ArrayLike) -> Floats:
        """The estimate of P(X > x)."""
        return np.append(1.0, self.survival)[np.searchsorted(self.amounts, floats(x), side="right")]

    def quantile(self, p: ArrayLike) -> Floats:
        """The least amount that reaches each level; NaN where capped claims hide it."""
        position = np.searchsorted(-self.survival, (floats(p) - 1) * (1 + 1e-9))
        return np.append(self.amounts, math.nan)[position]


def kaplan_meier(amounts: Floats, weights: Floats, capped: Floats, capped_weights: Floats) -> Observed:
    """The product-limit estimate S(x) = Π (1 − dᵢ/rᵢ) over the uncapped amounts xᵢ ≤ x.

    dᵢ claims equal xᵢ and rᵢ are known to reach it. Both sets of amounts are distinct and ascending, with their counts
    as weights. Kaplan and Meier (1958), "Nonparametric estimation from incomplete observations".
    """
    count = weights.sum() + capped_weights.sum()
    at_risk = count - np.cumsum(weights) + weights
    if not capped.size:
        return Observed(amounts, (at_risk - weights) / count, at_risk, round(count), math.inf, has_capped=False)
    at_risk -= np.append(0.0, np.cumsum(capped_weights))[np.searchsorted(capped, amounts)]
    known_to = float(capped[-1]) if not amounts.size or capped[-1] >= amounts[-1] else math.inf
    return Observed(amounts, np.cumprod(1 - weights / at_risk), at_risk, round(count), known_to, has_capped=True)


@of_the_claims
def observed_of(claims: Claims) -> Observed:
    """The Kaplan-Meier estimate of these claims."""
    exact = exact_sample(claims)
    return kaplan_meier(exact.amounts, exact.weights, exact.capped, exact.capped_weights)
