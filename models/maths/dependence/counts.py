"""Yearly results with Poisson AR(1) or MA(1) claim counts, by binomial thinning.

New claims are Poisson of mean λ, and some recur the next year with a new exponential size, of generating function M.
The yearly premium is π.

Cossette, Marceau and Maume-Deschamps (2009), Coefficient d'ajustement pour des processus de risque dans des contextes
de dépendance, 41èmes Journées de Statistique.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.progress import Progress
from .process import ResultProcess

_CHUNK = 1 << 13


@dataclass(frozen=True)
class CountProcess(ResultProcess):
    """Yearly claims less premium, where claims are exponential and some of them recur the next year."""

    rate: float  # of new claims
    scale: float  # the mean claim
    premium: float
    a: float  # the probability that a claim recurs the next year

    @abstractmethod
    def _runs(self, years: int) -> Floats:
        """The mean numbers of claims that are paid 1, 2, ... times within consecutive years."""

    @abstractmethod
    def _counts(self, rng: np.random.Generator, length: int, progress: Progress) -> NDArray[np.int64]: ...

    @property
    def is_invertible_arma(self) -> bool:
        return self.a == 0

    @property
    def mean(self) -> float:
        return float(self._runs(1)[0]) * self.scale - self.premium

    def domain(self, years: int | None = None) -> float:
        return 1 / self.scale

    def cumulant(self, r: float, years: int) -> float:
        runs = self._runs(years)
        exponents = -math.log1p(-r * self.scale) * np.arange(1, len(runs) + 1)
        return float(runs @ np.expm1(np.minimum(exponents, 600))) - r * self.premium * years

    def simulate(self, rng: np.random.Generator, length: int, progress: Progress) -> Floats:
        return rng.gamma(self._counts(rng, length, progress), self.scale) - self.premium


@dataclass(frozen=True)
class PoissonAr1Process(CountProcess):
    """Poisson AR(1) counts: any of last year's claims may recur, with a < 1. c(r) = λ(M(r) − 1)/(1 − aM(r)) − πr."""

    def coefficient(self) -> float:
        """The adjustment coefficient (1 − a)/μ − λ/π, with μ the mean claim."""
        return (1 - self.a) / self.scale - self.rate / self.premium

    def _runs(self, years: int) -> Floats:
        earlier = np.arange(years)
        at_least = self.rate * self.a**earlier * (1 / (1 - self.a) + years - 1 - earlier)
        return -np.diff(at_least, append=0.0)

    def _counts(self, rng: np.random.Generator, length: int, progress: Progress) -> NDArray[np.int64]:
        counts = rng.poisson(self.rate, length)
        last, thin, share = int(rng.poisson(self.rate / (1 - self.a))), rng.binomial, self.a
        for start in range(0, length, _CHUNK):
            part = counts[start : start + _CHUNK]
            part[:] = [last := new + (thin(last, share) if last else 0) for new in part.tolist()]
            progress(start / length)
        return counts


@dataclass(frozen=True)
class PoissonMa1Process(CountProcess):
    """Poisson MA(1) counts: only last year's new claims may recur. c(r) = λ((1 − a)M(r) + aM(r)² − 1) − πr."""

    def coefficient(self) -> float:
        # The equation is a quadratic in 1 − r × scale.
        ratio = self.premium / (self.rate * self.scale)
        return (1 - (1 + math.sqrt(1 + 4 * self.a * ratio)) / (2 * ratio)) / self.scale

    def _runs(self, years: int) -> Floats:
        twice = self.a * (years - 1)
        return self.rate * np.array([years * (1 + self.a) - 2 * twice, twice])

    def _counts(self, rng: np.random.Generator, length: int, progress: Progress) -> NDArray[np.int64]:
        new = rng.poisson(self.rate, length + 1)
        progress(0.5)
        return new[1:] + rng.binomial(new[:-1], self.a)
