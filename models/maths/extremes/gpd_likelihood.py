"""The generalised Pareto law by maximum likelihood, through its profile in θ = ξ/σ.

With A = Σ ln(1 + θy) over all the excesses y, and B the same over the d that are not capped, the log-likelihood is −d
ln σ − A/ξ − B, and at a given θ its best shape is A/d. Excesses are in units of the largest, and the search is over τ =
ln(1 + θ), which spans the whole real line. Below ξ = −1 the likelihood has no bound, so ξ stops there.

Grimshaw (1993), "Computing maximum likelihood estimates for the generalized Pareto distribution". Smith (1985),
"Maximum likelihood estimation in a class of nonregular cases", for the standard errors, which need ξ > −0.5.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray
from scipy import optimize

from ...core.arrays import Floats, weighted_sums
from ..laws.families.gpd import Gpd
from ..numerics.roots import find_root
from .binned_sums import binned_shares
from .errors import TooFewExceedances
from .ordered import Ordered

FEWEST_EXCEEDANCES = 5
FEWEST_AMOUNTS = 3
IRREGULAR_SHAPE = -0.5
_LOWEST_TAU = -27.0
_NEGATIVE_TAUS = np.concatenate([np.arange(_LOWEST_TAU, -8, 2), np.arange(-7.75, 0, 0.5)])
_CURVATURE_SERIES = [(-1) ** j * (j + 1) * (j + 2) / (j + 3) for j in range(7)]


def tau_grid(smallest_share: float) -> Floats:
    """A grid, clear of zero, that spans every maximum: at one, θ times the smallest excess is below ξ."""
    return np.concatenate([_NEGATIVE_TAUS, np.arange(0.25, 6 - math.log(smallest_share), 0.5)])


def theta_of(tau: Floats | float) -> Floats:
    """θ, kept off zero so that ln(1 + θy)/θ needs no special case."""
    return np.expm1(tau) + 1e-100


@dataclass(frozen=True, eq=False)
class Excesses:
    """The claims above a threshold as weighted nodes, with their likelihood and its maximum, `law`."""

    threshold: float
    unit: float  # the largest excess
    nodes: Floats
    weights: Floats
    complete: Floats  # the weights of the claims that are not capped
    events: float  # their number

    def sums(self, terms: Floats) -> tuple[Floats, Floats]:
        """The sums of each row of `terms`, one for each node: over all the excesses, and over those not capped."""
        of_all = weighted_sums(terms, self.weights)
        return of_all, of_all if self.complete is self.weights else weighted_sums(terms, self.complete)

    def profile(self, taus: Floats | float) -> tuple[Floats, Floats]:
        """The log-likelihood at each tau, and A/(dθ): the best scale if the shape were free to pass −1."""
        theta = theta_of(taus)
        of_all, of_complete = self.sums(np.log1p(np.multiply.outer(theta, self.nodes)))
        free = of_all / (self.events * theta)
        scale = free / np.maximum(-free * theta, 1.0)
        return -self.events * (np.log(scale) + free / scale) - of_complete, free

    def _score(self, tau: float) -> float:
        """The derivative of the profile in θ."""
        theta = math.expm1(tau)
        if abs(theta) < 1e-8:
            ratio = self.nodes**2 @ self.weights / (2 * self.nodes @ self.weights)
            return float(self.events * ratio - self.nodes @ self.complete)
        scaled = theta * self.nodes
        slopes = self.nodes / (1 + scaled)
        total, slope = np.log1p(scaled) @ self.weights, slopes @ self.weights
        return float(self.events / theta - slope / max(total / self.events, -1.0) - slopes @ self.complete)

    @cached_property
    def scan(self) -> tuple[Floats, Floats]:
        """A grid of τ that spans every maximum, and the profile log-likelihood at each."""
        taus = tau_grid(float(self.nodes.min()))
        return taus, self.profile(taus)[0]

    @cached_property
    def best_tau(self) -> float:
        """The τ = ln(1 + θ) at which the profile log-likelihood is highest."""
        taus, values = self.scan
        peaks = np.flatnonzero((values[1:-1] >= values[:-2]) & (values[1:-1] > values[2:])) + 1
        found = [self._local_maximum(*taus[at - 1 : at + 2]) for at in peaks]
        found += [float(taus[end]) for end, inner in ((0, 1), (-1, -2)) if values[end] >= values[inner]]
        return found[0] if len(found) == 1 else found[int(self.profile(np.array(found))[0].argmax())]

    def _local_maximum(self, left: float, middle: float, right: float) -> float:
        try:
            return find_root(self._score, left, right, xtol=1e-10)
        except ValueError:  # a dip shares the bracket with the peak
            search = optimize.minimize_scalar(lambda tau: -self.profile(tau)[0], (left, middle, right), tol=1e-10)
            return float(search.x)

    @cached_property
    def law(self) -> Gpd:
        """The maximum-likelihood generalised Pareto law above the threshold, with ξ held at −1 or above."""
        theta = float(theta_of(self.best_tau))
        xi = max(float(np.log1p(theta * self.nodes) @ self.weights) / self.events, -1.0)
        return Gpd(xi, xi / theta * self.unit, self.threshold)

    def covariance(self, law: Gpd) -> Floats | None:
        """The covariance matrix of ξ and ln σ, from the observed information; None where the fit is not regular."""
        z = self.nodes * (self.unit / law.sigma)
        w = law.xi * z
        if law.xi <= IRREGULAR_SHAPE or w.min() <= -1:
            return None
        small = np.abs(w) < 0.01
        safe = np.where(small, 1.0, w)
        ratio = safe / (1 + safe)
        # The second derivative of ln(1 + w)/w.
        curvature = np.where(small, polynomial.polyval(w * small, _CURVATURE_SERIES), 0.0)
        curvature += ~small * (2 * (np.log1p(safe) - ratio) - ratio**2) / safe**3
        damped = z / (1 + w) ** 2
        shape = z**3 * curvature @ self.weights - z * damped @ self.complete
        cross = z * damped @ self.weights - damped @ self.complete
        scale = damped @ (self.weights + law.xi * self.complete)
        determinant = shape * scale - cross**2
        if not (determinant > 0 and scale > 0):
            return None
        return np.array([[scale, -cross], [-cross, shape]]) / determinant


def leaves_a_tail(data: Ordered) -> NDArray[np.bool_]:
    """Whether a tail can be fitted above each value."""
    return (data.complete_above >= FEWEST_EXCEEDANCES) & (data.amounts_above >= FEWEST_AMOUNTS)


def can_fit(data: Ordered, threshold: float) -> bool:
    """Whether enough uncapped claims, of enough different amounts, exceed the threshold to fit a tail."""
    complete = data.complete[data.first_above(threshold) :]
    return bool(complete.sum() >= FEWEST_EXCEEDANCES and np.count_nonzero(complete) >= FEWEST_AMOUNTS)


def excesses_over(data: Ordered, threshold: float) -> Excesses:
    """The peaks over a threshold, ready for a generalised Pareto fit. Raises `TooFewExceedances` unless `can_fit`."""
    if not can_fit(data, threshold):
        raise TooFewExceedances(threshold, float(data.values[-1]), not can_fit(data, 0.0))
    first = data.first_above(threshold)
    unit = float(data.values[-1]) - threshold
    shares = (data.values[first:] - threshold) / unit
    nodes, complete = binned_shares(shares, data.complete[first:])
    weights = complete
    if data.any_capped:
        capped_nodes, capped = binned_shares(shares, data.capped[first:])
        nodes, weights = np.append(nodes, capped_nodes), np.append(complete, capped)
        complete = np.append(complete, np.zeros(len(capped)))
    return Excesses(threshold, unit, nodes, weights, complete, float(data.complete[first:].sum()))
