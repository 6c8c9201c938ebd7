"""Count models: Poisson new claims, some of which recur the next year with a new exponential size."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.notices import Refusal
from ...core.options import option
from ...core.progress import Progress
from ...core.text import tr
from .process import Process, premium_option, scale_option

_CHUNK = 1 << 13


@dataclass(frozen=True)
class Counted(Process):
    rate: float = option(
        1.0, tr("New claims a year"), tr("The mean of the Poisson number of new claims."), minimum=1e-9, maximum=1e9
    )
    scale: float = scale_option(tr("Mean claim"), tr("The mean size of a claim, which is exponential."))
    premium: float = premium_option(180.0)
    a: float = option(
        0.3, tr("Recurrence a"), tr("The probability that a claim recurs the next year."), minimum=0, maximum=1
    )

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
class PoissonAr1(Counted):
    family = "poisson_ar1"
    title = tr("Poisson AR(1) counts")

    def check(self) -> None:
        if self.a > 1 - 1e-6:
            raise Refusal(tr("The model is not stationary if every claim recurs for ever: give less than 1."), "a")

    def coefficient(self) -> float:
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
class PoissonMa1(Counted):
    family = "poisson_ma1"
    title = tr("Poisson MA(1) counts")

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
