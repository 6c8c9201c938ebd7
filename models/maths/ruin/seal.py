"""Seal's formula for ruin within a horizon, for claims that are all multiples of one amount.

ψ(u, T) = P(S(T) > u + cT) + c∫₀ᵀ φ(T − s)·f(s, u + cs) ds, where f(s, ·) is the density of S(s) and
φ(t) = E(ct − S(t))₊/(ct) is the probability of survival from no capital. Claims on a lattice put kinks in ψ that slow
any grid; but the integral is then a finite sum of positive terms.

Seal (1974), The numerical calculation of U(w, t), the probability of non-ruin in an interval (0, t), Scandinavian
Actuarial Journal.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ..laws.law import Law
from ..numerics.roots import find_root
from .bounded_value import BoundedValue
from .surplus import SMALLEST, Surplus

_MOST_STEPS = 3000
_MOST_ENTRIES = 500_000
_MOST_WORK = 2e8
_ROUNDING = 1e-9


def lattice_step(law: Law, least: float) -> float:
    """The largest step from `least` up of which every claim is a multiple, by Euclid's algorithm; else zero."""
    values, masses = law.atoms
    if masses.sum() < 1 - 1e-13:
        return 0.0
    values = values[values > 0]
    step = float(values[0])
    while step >= least:
        snapped = float(values[-1] / np.round(values[-1] / step))
        if np.all(np.abs(values - snapped * np.round(values / snapped)) <= 1e-12 * values[-1]):
            return snapped
        remainders = np.abs(values - step * np.round(values / step))
        step = float(remainders[remainders > 1e-6 * step].min(initial=step / 2))
    return 0.0


@dataclass(frozen=True, eq=False)
class SealLattice:
    """Ruin within a horizon by Seal's formula, as a finite sum for claims on a lattice.

    Amounts are in steps and times in horizons. `totals[k, j]` is the chance that k claims add up to j.
    """

    step: float
    claims: float
    premium: float
    totals: Floats  # the last column holds all that is larger

    @classmethod
    def of(cls, surplus: Surplus, most_capital: float, horizon: float | None) -> "SealLattice | None":
        """Seal's sum for capitals up to `most_capital`, where every claim is a multiple of one amount.

        None for other claims, for ultimate ruin, and where the sum would be long.
        """
        if horizon is None:
            return None
        reach = most_capital + surplus.premium * horizon
        if not (step := lattice_step(surplus.law, reach / _MOST_STEPS)):
            return None
        values, masses = surplus.law.atoms
        size, paying = math.floor(reach / step) + 2, values > 0
        claims = surplus.rate * horizon * float(masses[paying].sum())
        one = np.bincount(np.minimum(np.round(values[paying] / step), size).astype(int), masses[paying])
        count = min(size, math.ceil(claims + 40 * math.sqrt(claims) + 200)) + 1
        if count * size > _MOST_ENTRIES or count * size * len(one) > _MOST_WORK:
            return None
        totals = np.zeros((count, size + 1))
        totals[0, 0] = 1
        for k in range(1, count):
            added = np.convolve(totals[k - 1], one / one.sum())
            totals[k] = np.append(added[:size], added[size:].sum())
            totals[k, totals[k] < 1e-300] = 0
        return cls(step, claims, surplus.premium * horizon / step, totals)

    def probability(self, capital: float) -> BoundedValue:
        """The probability of ruin within the horizon, exact but for rounding."""
        value = self._value(capital / self.step)
        return BoundedValue(value, value * (1 - _ROUNDING), min(value * (1 + _ROUNDING), 1.0))

    def capital(self, target: float, most: float) -> BoundedValue | None:
        """The capital whose probability of ruin is `target`; None if it is not between zero and `most`."""

        def excess(steps: float, level: float) -> float:
            return math.log(max(self._value(steps), SMALLEST) / level)

        # ψ can be flat to rounding between two multiples, so the bounds are solved for too.
        levels, last = (target, target * (1 + _ROUNDING), target * (1 - _ROUNDING)), most / self.step
        if not excess(0.0, levels[1]) > 0 > excess(last, levels[2]):
            return None
        found, lower, upper = (
            self.step * find_root(partial(excess, level=level), 0.0, last, xtol=1e-300, rtol=1e-12, maxiter=300)
            for level in levels
        )
        return BoundedValue(found, min(lower, found), max(upper, found), upper - lower)

    def _value(self, capital: float) -> float:
        last = math.floor(capital + self.premium)
        deficit = self._counts(np.ones(1))[:, 0] @ self.totals[:, last + 1 :].sum(axis=1)
        deficit += special.pdtrc(len(self.totals) - 1, self.claims)
        # The surplus can climb back through zero only when the capital and the premium so far make a whole number.
        levels = np.arange(math.floor(capital) + 1, last + 1)
        times = (levels - capital) / self.premium
        returns = np.sum(self._counts(times) * self.totals[:, levels], axis=0)
        return min(float(deficit + returns @ self._survival_from_zero(np.maximum(1 - times, 0))), 1.0)

    def _survival_from_zero(self, times: Floats) -> Floats:
        """E(ct − S_t)₊/(ct)."""
        earned = np.maximum(self.premium * times, 1e-300)
        whole = np.floor(earned).astype(int)
        totals = self.totals[:, : whole.max(initial=0) + 1]
        below = np.cumsum(totals, axis=1)[:, whole]
        paid = np.cumsum(totals * np.arange(totals.shape[1]), axis=1)[:, whole]
        return np.sum(self._counts(times) * (below - paid / earned), axis=0)

    def _counts(self, times: Floats) -> Floats:
        """The Poisson probabilities: a row for each number of claims, a column for each time."""
        k, means = np.arange(len(self.totals))[:, None], self.claims * times
        return np.exp(k * np.log(np.maximum(means, 1e-300)) - means - special.gammaln(k + 1))
