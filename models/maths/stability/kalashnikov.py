"""Kalashnikov's strong stability bound on the change in ultimate ruin when claims are taken as exponential.

For a weight 0 < ε < (c − λμ)/(cμ), with ρ = λ/((λ + cε)(1 − εμ)) and the weighted variation distance d between the two
claim-size laws, |ψ(u) − ψ_exp(u)| ≤ Γ = d/((1 − ρ)((1 − ρ)² − d)) wherever d < (1 − ρ)².

Kalashnikov (2000), The stability concept for stochastic risk models, working paper 166, University of Copenhagen.
Touazi, Benouaret, Adjabi and Aïssani, Estimation non paramétrique dans l'étude de stabilité forte d'un modèle de
risque, University of Bejaia.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from ..laws.law import Law
from .distance import WeightedVariation

_ABOVE_ANY_LOG_BOUND = 200.0


@dataclass(frozen=True)
class BoundAtEpsilon:
    """The terms of the bound at one ε."""

    epsilon: float
    log_distance: float
    margin: float  # 1 − ρ

    @property
    def distance(self) -> float:
        """The weighted distance d between the two models, with any change of rate or premium included."""
        return math.exp(self.log_distance) if self.log_distance < 700 else math.inf

    @property
    def allowed(self) -> float:
        """(1 − ρ)², which the distance must be below for a bound to hold."""
        return self.margin**2

    @property
    def bound(self) -> float | None:
        """Γ = d/((1 − ρ)((1 − ρ)² − d)), the most by which ultimate ruin can differ; None if d is too large."""
        room = self.allowed - self.distance
        return self.distance / (self.margin * room) if room > 0 else None


@dataclass(frozen=True)
class Perturbation:
    """The rate and premium of the exponential model, and those of the model that it replaces."""

    rate: float
    premium: float
    changed_rate: float
    changed_premium: float

    @property
    def change(self) -> float:
        """The distance |ln(λc′/λ′c)| between the two models' ratios of claim rate to premium."""
        return abs(math.log(self.rate / self.changed_rate * (self.changed_premium / self.premium)))

    def epsilon_max(self, mean: float) -> float | None:
        """The upper limit of the weight ε, (c − λμ)/(cμ), for claims of this `mean`.

        None if the premium does not exceed the expected claims by more than rounding.
        """
        share = self.rate * mean / self.premium
        return (1 - share) / mean if share < 1 - 1e-13 else None

    def bound(self, law: Law) -> "KalashnikovBound | None":
        """Kalashnikov's bound for taking `law` as exponential; None for a heavy tail, or if no ε is possible."""
        epsilon_max = self.epsilon_max(law.mean)
        return (
            KalashnikovBound(WeightedVariation(law), self, epsilon_max) if epsilon_max and law.mgf_limit > 0 else None
        )


@dataclass(frozen=True, eq=False)
class KalashnikovBound:
    """The strong stability bound on ultimate ruin for one claim-size law, as a function of the weight ε."""

    distance: WeightedVariation
    perturbation: Perturbation
    epsilon_max: float

    @property
    def reach(self) -> float:
        """The end of the range of ε, which the law's own tail may bring forward."""
        return min(self.epsilon_max, self.distance.law.mgf_limit)

    def point(self, epsilon: float | None) -> BoundAtEpsilon | None:
        """The terms of the bound at `epsilon`, or at the best ε if that is None; None outside the range."""
        if epsilon is None:
            return self.best()
        return self.at(epsilon) if epsilon < self.epsilon_max else None

    def at(self, epsilon: float) -> BoundAtEpsilon:
        """The terms of the bound at an ε between zero and `epsilon_max`."""
        mean = self.distance.law.mean
        tilt = epsilon * mean
        log_distance = self.distance.log(epsilon)
        if self.perturbation.change:
            log_distance = float(np.logaddexp(log_distance, math.log(2 * self.perturbation.change / (1 - tilt))))
        # 1 − ρ in factors, as ρ itself is too near 1 at both ends of the range.
        share, room = self.perturbation.rate * mean / self.perturbation.premium, mean * (self.epsilon_max - epsilon)
        margin = tilt * room / ((share + tilt) * (share + room))
        return BoundAtEpsilon(epsilon, log_distance, margin)

    def best(self) -> BoundAtEpsilon:
        """The ε of the least bound or, where there is none, the ε that comes nearest to giving one."""

        # Both branches are convex and the second rises away from the first, so there is one minimum.
        def score(share: float) -> float:
            point = self.at(float(share) * self.reach)
            if point.bound is None:
                return _ABOVE_ANY_LOG_BOUND + point.log_distance - 2 * math.log(point.margin)
            return math.log(point.bound) if point.bound else -point.margin

        found = minimize_scalar(score, bounds=(0, 1), method="bounded", options={"xatol": 1e-9})
        return self.at(float(found.x) * self.reach)
