"""Laplace inversion in time, from E exp(−δτ) for the time of ruin τ to ψ(u, T).

The Bromwich integral is summed by the trapezoidal rule at δₖ = (a + iπk)/T, which gives
ψ(u, T) ≈ exp(a)·Σ′ (−1)ᵏ Re[E exp(−δₖτ)/(a + iπk)], with the first term halved.

Abate and Whitt (1995), Numerical inversion of Laplace transforms of probability distributions, ORSA Journal on
Computing 7. Gerber and Shiu (1998), On the time value of ruin, North American Actuarial Journal 2.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ..numerics.roots import find_root
from .quadrature import LinearSurvival, Numbers, geometric_edges
from .surplus import Surplus

FIRST_TERMS = 32
_BODY_LEVELS = -np.logaddexp(0, np.arange(-12, 12.5, 0.75))


@dataclass(frozen=True, eq=False)
class BromwichContour:
    """Discount rates δ = (damping + iπk)/horizon, through the roots ρ of Lundberg's equation at each.

    `ladder_mass` is the total mass of the discounted ladder height, a defective law, and `defects` is 1 less that.
    """

    roots: Numbers
    ladder_mass: Numbers
    defects: Numbers
    damping: float = 0.0

    def weights(self, shares: Floats, terms: int | None = None) -> Numbers:
        """Rows that turn the transforms into exp(−damping)·ψ at these shares of the horizon."""
        terms = terms or len(self.roots)
        k = np.arange(len(self.roots))
        # A smooth cut-off sums the alternating series as Euler's method does, and confines the Gibbs effect.
        width = max(3.0, terms / 10)
        window = special.erfc((k - terms) / width + 4.3) / 2 * np.where(k == 0, 0.5, 1)
        exponents = self.damping + 1j * math.pi * k
        return np.exp(shares[:, None] * exponents - self.damping) * window / exponents

    def checked_weights(self, shares: Floats) -> Numbers:
        """`weights`, then the same with fewer terms: the gap between the two results is the error."""
        return np.vstack([self.weights(shares), self.weights(shares, max(26, len(self.roots) * 2 // 3))])


class LundbergEquation:
    """Lundberg's fundamental equation ρ(c − λ∫exp(−ρx)S(x)dx) = δ, for claims up to `reach`."""

    def __init__(self, surplus: Surplus, reach: float, ratio: float) -> None:
        self.surplus, self.reach, self.ratio = surplus, reach, ratio

    @cached_property
    def edges(self) -> Floats:
        """Amounts where pieces should end, so that no narrow feature of the law is smoothed away."""
        if self.ratio > 1.2:
            return self.surplus.jumps
        return np.concatenate([self.surplus.jumps, self.surplus.law.from_logsf(_BODY_LEVELS)])

    @cached_property
    def _pieces(self) -> LinearSurvival:
        last = min(self.reach, self.surplus.law.upper)
        first = 3e-3 * min(self.surplus.typical_claim, self.surplus.premium / self.surplus.rate, last / 100)
        pieces = LinearSurvival.of(self.surplus.law, geometric_edges(first, last, self.ratio, self.edges))
        return pieces.first(int(np.flatnonzero(pieces.area >= 1e-18 * pieces.area.max())[-1]) + 1)

    def ladder_mass(self, roots: Numbers) -> Numbers:
        """The total mass of the discounted ladder height, (λ/c)∫exp(−ρx)S(x)dx, at each root ρ."""
        return self.surplus.rate / self.surplus.premium * self._pieces.discounted(roots)

    def discount(self, roots: Numbers) -> Numbers:
        """The force of interest δ at which each ρ solves the equation."""
        return self.surplus.premium * roots * (1 - self.ladder_mass(roots))

    def slope(self, root: float) -> float:
        """The derivative of δ in ρ at a real root, by a central difference."""
        low, high = self.discount(root * np.array([1 - 1e-4, 1 + 1e-4]))
        return float(high - low) / (2e-4 * root)

    def real_root(self, discount: float) -> float:
        """The largest real root ρ at the force of interest `discount`.

        Without discount it is positive only where the premium falls short.
        """
        surplus = self.surplus
        low, high = max(discount / surplus.premium, 1 / self.reach), (discount + surplus.rate) / surplus.premium

        def excess(log_root: float) -> float:
            root = math.exp(log_root)
            return 1 - float(self.ladder_mass(np.array([root]))[0]) - discount / (surplus.premium * root)

        if low >= high or excess(math.log(low)) >= 0:
            return discount / surplus.premium
        return math.exp(find_root(excess, math.log(low), math.log(high) + 1e-6, xtol=1e-14))

    def contour(self, horizon: float, damping: float, terms: int) -> BromwichContour:
        """The roots at the first `terms` discount rates of the Laplace inversion for this horizon."""
        discounts: Numbers = np.array([damping / horizon])
        roots: Numbers = np.array([self.real_root(damping / horizon)])
        if terms > 1:
            discounts = (damping + 1j * math.pi * np.arange(terms)) / horizon
            roots = self._complex_roots(discounts, float(roots[0]))
        return BromwichContour(roots, self.ladder_mass(roots), discounts / (self.surplus.premium * roots), damping)

    def _complex_roots(self, discounts: Numbers, real: float) -> Numbers:
        """The secant method, from the roots of the parabola that touches the equation at the real root."""
        premium, slope, base = self.surplus.premium, self.slope(real), discounts[0].real
        curvature = max(slope - base / real, 0.0) / real
        rise = discounts - base
        spread = np.sqrt(slope**2 + 4 * curvature * rise)
        roots, slopes = real + 2 * rise / (slope + spread), spread
        gaps = self.discount(roots) - discounts
        active = np.flatnonzero(rise)
        for attempt in range(400):
            steps = gaps[active] / slopes[active]
            moved = roots[active] - steps
            moved = np.maximum(moved.real, real) + 1j * moved.imag
            going = np.abs(steps) > 1e-11 * np.abs(moved)
            if attempt > 10:
                going &= np.abs(gaps[active]) > 1e-14 * premium * np.abs(moved)
            roots[active[~going]] = moved[~going]
            active, moved = active[going], moved[going]
            if not active.size:
                break
            new_gaps = self.discount(moved) - discounts[active]
            better = np.abs(new_gaps) < np.abs(gaps[active])
            # A step with the premium as slope is a contraction, so it is safe where the secant strays.
            secants = (new_gaps - gaps[active]) / np.where(better, moved - roots[active], 1)
            slopes[active] = np.where(better, secants, premium)
            roots[active], gaps[active] = moved, new_gaps
        return roots
