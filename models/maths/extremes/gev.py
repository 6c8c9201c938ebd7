"""The generalised extreme value law, G(x) = exp(−(1 + ξ(x − μ)/σ)^(−1/ξ)), by maximum likelihood.

With z the maxima rescaled to [0, 1], ln(1 + θz)/θ follows a Gumbel law for the right θ. Searching over τ = ln(1 + θ)
keeps every maximum inside the support. Coles (2001), "An Introduction to Statistical Modeling of Extreme Values",
chapter 3.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ..numerics.newton import Peak, error_moves, maximise
from .errors import TooFewMaxima

_HALF_CHI_SQUARE = 1.920729410347062  # 95%, one degree of freedom
_LOW, _HIGH = np.array([-20.0, -50.0, -20.0]), np.array([40.0, 50.0, 20.0])
_LARGEST_XI = 4.0  # beyond the number of maxima less one, the likelihood has no maximum


@dataclass(frozen=True)
class Gev:
    """The generalised extreme value law of a block's maximum, of shape ξ, scale σ and location μ."""

    xi: float
    sigma: float
    mu: float

    def level(self, variate: ArrayLike) -> Floats:
        """The amount whose Gumbel variate, −ln(−ln G), is given."""
        return self.mu + self.sigma * np.expm1(self.xi * floats(variate)) / self.xi


class _Likelihood:
    """A point is ln(1 + θ), then the Gumbel law's place and log width in standard deviations of its sample."""

    def __init__(self, maxima: Floats, capped: NDArray[np.bool_]) -> None:
        self.origin, self.range = float(maxima.min()), float(np.ptp(maxima))
        self.z = (maxima - self.origin) / self.range
        self.capped = capped

    def gumbel(self, point: Floats) -> tuple[float, Floats, float, float]:
        """θ, the transformed maxima, and their Gumbel place and width."""
        theta = math.expm1(point[0] or 1e-12)
        y = np.log1p(theta * self.z) / theta
        centre = float(y.sum()) / len(y)
        deviation = math.sqrt((y - centre) @ (y - centre) / len(y))
        width = min(deviation * math.exp(point[2]), (_LARGEST_XI if theta > 0 else -1) / theta)
        return theta, y, centre + deviation * point[1], width

    def law(self, point: Floats) -> Gev:
        theta, _, place, width = self.gumbel(point)
        mu = self.origin + self.range * math.expm1(theta * place) / theta
        return Gev(theta * width, self.range * width * math.exp(theta * place), mu)

    def __call__(self, point: Floats) -> float:
        """The log-likelihood for each maximum."""
        theta, y, place, width = self.gumbel(point)
        variate = (y - place) / width
        rate = np.exp(-variate)
        terms = np.where(self.capped, np.log(-np.expm1(-rate)), -variate - rate - theta * y - math.log(width))
        mean = float(terms.sum()) / len(y)
        return mean if math.isfinite(mean) else -math.inf


@dataclass(frozen=True, eq=False)
class GevFit:
    """The maximum-likelihood fit to block maxima, with its standard errors and intervals of return levels."""

    _likelihood: _Likelihood
    _peak: Peak

    @cached_property
    def law(self) -> Gev:
        """The fitted law of a block's maximum."""
        return self._likelihood.law(self._peak.point)

    @property
    def loglik(self) -> float:
        """The maximised log-likelihood, with the maxima in their own currency."""
        likelihood = self._likelihood
        return self._peak.value * len(likelihood.z) - int(np.sum(~likelihood.capped)) * math.log(likelihood.range)

    @cached_property
    def errors(self) -> tuple[float, float, float] | None:
        """The standard errors of ξ, σ and μ; None where the fit is not regular."""
        if not -0.5 < self.law.xi < 0.999 * _LARGEST_XI or not self._peak.settled:
            return None

        def parameters(point: Floats) -> Floats:
            law = self._likelihood.law(point)
            return floats([law.xi, law.sigma, law.mu])

        with np.errstate(all="ignore"):
            moves = error_moves(self._likelihood, self._peak, len(self._likelihood.z), parameters)
        if moves is None:
            return None
        xi, sigma, mu = np.hypot.reduce(moves, axis=0).tolist()
        return xi, sigma, mu

    def interval(self, variate: float, progress: Progress) -> tuple[float | None, float | None]:
        """The 95% profile-likelihood interval of a level: its extremes over the laws that are likely enough.

        An end is None where the likelihood does not bound it.
        """
        if self.errors is None:
            return None, None
        return self._end(variate, -1, progress), self._end(variate, 1, progress)

    def _end(self, variate: float, side: int, progress: Progress) -> float | None:
        likelihood, peak, count = self._likelihood, self._peak, len(self._likelihood.z)
        with np.errstate(all="ignore"):
            axes = np.array(error_moves(likelihood, peak, count, lambda point: point))

            def point(moves: Floats) -> Floats:
                return np.clip(peak.point + moves @ axes, _LOW, _HIGH)

            def level(moves: Floats) -> float:
                return float(likelihood.law(point(moves)).level(variate))

            def height(moves: Floats) -> float:
                return side * math.asinh((level(moves) - self.law.mu) / self.law.sigma)

            def slack(moves: Floats) -> float:
                progress.check()
                return max(count * (likelihood(point(moves)) - peak.value), -1e3) + _HALF_CHI_SQUARE

            slope = optimize.approx_fprime(np.zeros(3), height)
            steepness = float(np.linalg.norm(slope))
            found = optimize.minimize(
                lambda moves: -height(moves) / steepness,
                slope / steepness,
                method="SLSQP",
                bounds=[(-12, 12)] * 3,
                constraints={"type": "ineq", "fun": slack},
                options={"ftol": 1e-9},
            )
            is_bounded = np.abs(found.x).max() < 11.9 and likelihood.law(point(found.x)).xi < 0.999 * _LARGEST_XI
            return max(level(found.x), 0.0) if found.success and is_bounded else None


def fit_gev(maxima: Floats, capped: NDArray[np.bool_], progress: Progress) -> GevFit:
    """The generalised extreme value law of block maxima, by maximum likelihood.

    A capped maximum counts by its survival probability. A regular peak is preferred to a higher spike.
    """
    full = np.unique(maxima[~capped])
    if len(full) < 3 or full[-1] <= full[0] * (1 + 1e-7):
        raise TooFewMaxima
    likelihood = _Likelihood(maxima, capped)
    skewed = -math.log(np.median(likelihood.z[likelihood.z > 0]))
    fits = []
    with np.errstate(all="ignore"):
        for tau in (-1.5, 0.5, skewed + 1):
            progress.check()
            peak = maximise(likelihood, np.array([tau, -0.45, -0.25]), _LOW, _HIGH, np.full(3, 3e-4))
            fits.append((-0.999 < likelihood.law(peak.point).xi < 0.999 * _LARGEST_XI, peak))
    return GevFit(likelihood, max(fits, key=lambda fit: (fit[0], fit[1].value))[1])
