"""Approximations of a total S from its mean m, standard deviation σ and skewness γ.

Thérond (2004), "Assurance non-vie : le modèle collectif", section 6; Kaas, Goovaerts, Dhaene and Denuit (2008),
"Modern Actuarial Risk Theory", section 2.5.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...core.arrays import Floats, floats
from .portfolio import Moments

Obstacle = Literal["infinite_variance", "no_variance", "infinite_third_moment", "no_positive_skew"]


@dataclass(frozen=True)
class Approximation(ABC):
    """A law that stands for the total S, given only its moments.

    Subclasses work on the standardised total, (S − mean)/sd.
    """

    moments: Moments

    @classmethod
    def obstacle(cls, moments: Moments) -> Obstacle | None:
        """Why the approximation cannot be used with these moments; None where it can."""
        if not math.isfinite(moments.sd):
            return "infinite_variance"
        if moments.sd == 0:
            return "no_variance"
        return None

    @abstractmethod
    def _sf(self, y: Floats) -> Floats: ...

    @abstractmethod
    def _isf(self, q: Floats) -> Floats: ...

    @abstractmethod
    def _stop_loss(self, y: Floats) -> Floats: ...

    def sf(self, x: ArrayLike) -> Floats:
        """The exceedance probability P(S > x)."""
        return np.clip(self._sf(self._standard(x)), 0.0, 1.0)

    def isf(self, q: ArrayLike) -> Floats:
        """The total that is exceeded with the probability `q`: the VaR at the level 1 − q."""
        return self.moments.mean + self.moments.sd * self._isf(floats(q))

    def stop_loss(self, x: ArrayLike) -> Floats:
        """The stop-loss premium E(S − x)₊."""
        return self.moments.sd * np.maximum(self._stop_loss(self._standard(x)), 0.0)

    def limited_mean(self, x: ArrayLike) -> Floats:
        """The limited mean E min(S, x), with a negative total counted as zero."""
        return self.stop_loss(0.0) - self.stop_loss(x)

    def _standard(self, x: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum((floats(x) - self.moments.mean) / self.moments.sd, 1e60)


def _normal_density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def _gamma_density(shape: float, z: Floats) -> Floats:
    return np.exp(special.xlogy(shape - 1, z) - z - special.gammaln(shape))


def _gamma_stop_loss(shape: float, z: Floats) -> Floats:
    positive = np.maximum(z, 0.0)
    return shape * special.gammaincc(shape + 1, positive) - z * special.gammaincc(shape, positive)


class Normal(Approximation):
    """P(S ≤ x) = Φ((x − m)/σ), by the central limit theorem."""

    def _sf(self, y: Floats) -> Floats:
        return special.ndtr(-y)

    def _isf(self, q: Floats) -> Floats:
        return -special.ndtri(q)

    def _stop_loss(self, y: Floats) -> Floats:
        return _normal_density(y) - y * special.ndtr(-y)


class _Skewed(Approximation):
    least_skewness = 1e-6

    @classmethod
    def obstacle(cls, moments: Moments) -> Obstacle | None:
        if reason := super().obstacle(moments):
            return reason
        if not moments.skewness < 1e50:
            return "infinite_third_moment"
        return "no_positive_skew" if moments.skewness < cls.least_skewness else None


class NormalPower(_Skewed):
    """The normal power approximation: the standardised total is y = z + γ(z² − 1)/6 for a normal z.

    Below the parabola's vertex, y is held at its least value.
    """

    def _normal(self, y: Floats) -> tuple[Floats, Floats]:
        """The z of each y, and whether the parabola reaches that y."""
        skew = self.moments.skewness
        square = 1 + 2 * skew * y / 3 + skew**2 / 9
        return np.where(square > 0, (2 * y + skew / 3) / (1 + np.sqrt(np.abs(square))), -3 / skew), square >= 0

    def _sf(self, y: Floats) -> Floats:
        z, reached = self._normal(y)
        return np.where(reached, special.ndtr(-z), 1.0)

    def _isf(self, q: Floats) -> Floats:
        z = np.maximum(-special.ndtri(q), -3 / self.moments.skewness)
        return z + self.moments.skewness * (z**2 - 1) / 6

    def _stop_loss(self, y: Floats) -> Floats:
        z, _ = self._normal(y)
        inside = np.maximum(y, self._isf(np.ones(())))
        return _normal_density(z) * (1 + self.moments.skewness * z / 6) - inside * special.ndtr(-z) + inside - y


class TranslatedGamma(_Skewed):
    """S = m − 2σ/γ + a gamma variable of shape 4/γ² and scale σγ/2, which matches three moments."""

    @property
    def _root(self) -> float:
        """The square root of the shape."""
        return 2 / self.moments.skewness

    def _sf(self, y: Floats) -> Floats:
        return special.gammaincc(self._root**2, np.maximum(self._root * (self._root + y), 0.0))

    def _isf(self, q: Floats) -> Floats:
        return special.gammainccinv(self._root**2, q) / self._root - self._root

    def _stop_loss(self, y: Floats) -> Floats:
        return _gamma_stop_loss(self._root**2, self._root * (self._root + y)) / self._root


class Bowers(_Skewed):
    """The gamma law of the same mean and variance, with a Laguerre term for the third moment.

    With ν = m²/σ², y = mx/σ² and μ₃ the third central moment of y,
    P(S ≤ x) = P(ν, y) − (μ₃ − 2ν)/6 · e^(−y) y^ν (y²/Γ(ν + 3) − 2y/Γ(ν + 2) + 1/Γ(ν + 1)).
    Bowers (1966), "Expansion of probability density functions as a sum of gamma densities with applications in
    risk theory".
    """

    least_skewness = -math.inf

    @property
    def _terms(self) -> tuple[float, float, float]:
        """√ν, ν and the weight of the correction."""
        root = self.moments.mean / self.moments.sd
        return root, root**2, (self.moments.skewness * root**3 - 2 * root**2) / 6

    def _sf(self, y: Floats) -> Floats:
        root, shape, weight = self._terms
        z = np.maximum(root * (root + y), 0.0)
        # z²/((ν+1)(ν+2)) − 2z/(ν+1) + 1, in a form that does not cancel when ν is large.
        polynomial = ((z - shape - 2) ** 2 - shape - 2) / ((shape + 1) * (shape + 2))
        return special.gammaincc(shape, z) + weight * _gamma_density(shape + 1, z) * polynomial

    def _isf(self, q: Floats) -> Floats:
        # The correction can make the curve rise and fall, so scan for the first crossing before bisecting.
        root, shape, _ = self._terms
        logits = np.linspace(-40, 60, 400)
        scan = np.union1d(
            [0.0, *special.gammainccinv(shape, special.expit(-logits))],
            special.gammainccinv(shape + 3, special.expit(-logits)),
        )
        scan = scan / root - root
        found = np.searchsorted(-np.minimum.accumulate(self._sf(scan)), -q).clip(1, len(scan) - 1)
        low, high = scan[found - 1], scan[found]
        for _ in range(50):
            middle = (low + high) / 2
            reached = self._sf(middle) <= q
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return high

    def _stop_loss(self, y: Floats) -> Floats:
        root, shape, weight = self._terms
        z = np.maximum(root * (root + y), 0.0)
        correction = weight * _gamma_density(shape + 2, z) * (z / (shape + 2) - 1)
        return (_gamma_stop_loss(shape, z) + correction) / root


APPROXIMATIONS: dict[str, type[Approximation]] = {
    "normal": Normal,
    "normal_power": NormalPower,
    "translated_gamma": TranslatedGamma,
    "bowers": Bowers,
}
