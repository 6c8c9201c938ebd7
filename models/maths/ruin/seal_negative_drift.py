"""Seal's formula for a surplus with a negative drift, where the premium falls short over very many claims.

The time of ruin is then too sharp for Laplace inversion. The formula adds to the deficit at the horizon the paths that
were ruined and then recovered: ψ(u, T) = P(S(T) > u + cT) + c∫₀ᵀ φ(T − s)·f(s, u + cs) ds, as in `seal`. Here φ falls
so fast that only recoveries shortly before the horizon count, and a Gauss rule with the weight φ sums them.

Seal (1974), The numerical calculation of U(w, t), the probability of non-ruin in an interval (0, t), Scandinavian
Actuarial Journal. Golub and Welsch (1969), Calculation of Gauss quadrature rules, Mathematics of Computation 23.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from scipy import linalg, special

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ..numerics.roots import find_root
from .bounded_value import BoundedValue
from .laplace_inversion import LundbergEquation
from .surplus import LARGEST, SMALLEST, Surplus
from .terminal_deficit import TerminalDeficit, terminal_deficit

_LEAST_CLAIMS = 5000
_LEAST_DELAYS = 150  # in a horizon
_POINTS = 4
_ROUGH, _PRECISE = 1e-3, 3e-5


class SealValue(NamedTuple):
    """The probability of ruin by Seal's formula, its error, and its first term: the deficit at the horizon."""

    probability: float
    error: float
    terminal: TerminalDeficit


@dataclass(frozen=True, eq=False)
class SealNegativeDrift:
    """Ruin within a horizon where the premium falls short: the deficit at the horizon, plus the late recoveries."""

    surplus: Surplus
    horizon: float
    mean_maximum: float  # the mean of the most that the surplus ever rises
    delay: float  # the mean time from a recovery to the horizon
    moments: Floats  # of that time over its mean
    progress: Progress

    @classmethod
    def of(cls, surplus: Surplus, horizon: float | None, progress: Progress) -> "SealNegativeDrift | None":
        """Seal's formula for an unprofitable surplus with very many claims within the horizon.

        None for any other, and where recoveries are not brief beside the horizon.
        """
        if horizon is None or surplus.is_profitable or surplus.rate * horizon < _LEAST_CLAIMS:
            return None
        equation = LundbergEquation(surplus, surplus.premium * horizon, 1.1)
        root = equation.real_root(0.0)
        delays = root * equation.slope(root) * horizon if root else 0.0
        if delays < _LEAST_DELAYS:
            return None
        return cls(surplus, horizon, 1 / root, horizon / delays, _delay_moments(equation, root), progress)

    def value(self, capital: float, precise: bool = False) -> SealValue:
        """The probability of ruin within the horizon, to three digits unless `precise`."""
        tolerance = _PRECISE if precise else _ROUGH
        last = terminal_deficit(self.surplus, capital, self.horizon, self.progress, tolerance)
        if last.smoothed in (0, 1):
            return SealValue(last.smoothed, last.error, last)

        def recovered(points: int) -> float:
            delays, weights = _gauss_rule(self.moments, points)
            times = self.horizon - self.delay * delays
            found = [terminal_deficit(self.surplus, capital, time, self.progress, 4 * tolerance) for time in times]
            return self.mean_maximum * float(weights @ [terminal.density for terminal in found])

        best = recovered(_POINTS if precise else 2)
        error = last.error + (abs(best - recovered(_POINTS - 1)) / 2 if precise else 0.0)
        # Claims on a lattice make steps in the deficit, which brief recoveries do not even out.
        error += last.density * last.lattice * min(0.5, last.lattice / self.mean_maximum / 12)
        return SealValue(min(last.smoothed + best, 1.0), error, last)

    def probability(self, capital: float) -> BoundedValue:
        """The precise probability of ruin within the horizon, with its bounds."""
        value, error, _ = self.value(capital, precise=True)
        return BoundedValue(value, min(self._lower(capital), value), max(self._upper(capital), value), error)

    def rough_capital(self, target: float) -> float:
        """The capital at which the three-digit probability of ruin is `target`; infinite if out of reach."""

        def excess(capital: float) -> float:
            return math.log(max(self.value(capital).probability, SMALLEST) / target)

        low, high = 0.0, self.mean_maximum * self.horizon / self.delay
        while excess(high) > 0:
            low, high = high, high * max(1.3, math.sqrt(high / self.surplus.premium / self.horizon) / 10)
            if high > LARGEST:
                return math.inf
        return find_root(excess, low, high, xtol=self.mean_maximum / 100, rtol=1e-7, maxiter=300)

    def capital(self, target: float) -> BoundedValue:
        """The capital whose probability of ruin is `target`, with its bounds: one Newton step from the rough one."""
        capital = self.rough_capital(target)
        if math.isinf(capital):
            return BoundedValue(capital, LARGEST, capital)
        value, error, terminal = self.value(capital, precise=True)
        scale = terminal.smoothed / terminal.density if terminal.density else 0.0
        step = scale * math.log(value / target) if 1e-3 < target / value < 1e3 else 0.0
        capital += step
        width = max(2 * self.mean_maximum, 1e-4 * capital)
        while self._upper(capital + width) > target or self._lower(capital - width) < target:
            width *= 2
            if width > capital:
                return BoundedValue(capital, 0.0, math.inf, capital)
        return BoundedValue(capital, capital - width, capital + width, scale * error / value + abs(step) / 10)

    def _terminal(self, capital: float) -> TerminalDeficit:
        if capital < 0:
            return TerminalDeficit(1.0)
        return terminal_deficit(self.surplus, capital, self.horizon, self.progress, 4 * _PRECISE)

    def _lower(self, capital: float) -> float:
        terminal = self._terminal(capital)
        return max(terminal.probability - 3 * terminal.error, 0.0)

    def _upper(self, capital: float) -> float:
        """After ruin, the surplus climbs by more than k times `mean_maximum` with a chance of exp(−k) at most."""
        terminal = self._terminal(capital)
        multiple = math.log1p(min(terminal.probability / max(terminal.density * self.mean_maximum, SMALLEST), 1e9) + 1)
        deeper = self._terminal(capital - multiple * self.mean_maximum)
        return min((deeper.probability + 3 * deeper.error) / -math.expm1(-multiple), 1.0)


def _delay_moments(equation: LundbergEquation, root: float) -> Floats:
    """The delay has the Laplace transform ρ(0)/ρ(δ), whose series comes from reverting that of δ(ρ)."""
    count, radius = 2 * _POINTS, 0.4
    on_circle = equation.discount(root * (1 + radius * np.exp(2j * np.pi * np.arange(32) / 32)))
    series = np.fft.fft(on_circle).real[1 : count + 1] / radius ** np.arange(1, count + 1)
    series /= series[0]
    # Lagrange's formula: with δ = x·g(x), k times the kth term of 1/(1 + x) is a term of −1/((1 + x)²·gᵏ).
    by_g = linalg.toeplitz(series, np.zeros(count))
    quotient, terms = polynomial.polyder((-1.0) ** np.arange(count + 1)), [1.0]
    for k in range(1, count):
        quotient = linalg.solve_triangular(by_g, quotient, lower=True)
        terms.append(quotient[k - 1] / k)
    return np.abs(floats(terms)) * special.factorial(np.arange(count))


def _gauss_rule(moments: Floats, points: int) -> tuple[Floats, Floats]:
    """The nodes and weights that reproduce the first 2·points moments."""
    plain, shifted = (
        linalg.hankel(moments[k : k + points], moments[k + points - 1 : k + 2 * points - 1]) for k in (0, 1)
    )
    nodes, vectors = linalg.eigh(shifted, plain)
    return nodes, (moments[:points] @ vectors) ** 2
