"""Laws of the number of claims in a year.

Klugman, Panjer and Willmot (2012), "Loss Models: From Data to Decisions", chapters 6 and 7.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats, floats

Numbers = NDArray[Any]  # real or complex
_LOST = 40.0  # expm1 of anything below minus this is −1


@dataclass(frozen=True)
class Recursion:
    """A member of Panjer's class, P(N = k) = (a + b/k) P(N = k − 1), that holds in a share `weight` of the years."""

    weight: float
    a: float
    b: float
    counts: "CountLaw"


class CountLaw(ABC):
    """The frequency of the collective model: the law of the number N of claims in a year."""

    @property
    @abstractmethod
    def cumulants(self) -> tuple[float, float, float]:
        """The mean, the variance and the third central moment."""

    @abstractmethod
    def log_pgf(self, w: Numbers) -> Numbers:
        """The log of the probability generating function, ln E (1 + w)^N.

        Taking w rather than 1 + w keeps the digits that a large count multiplies.
        """

    def log_pgf_above(self, w: Numbers, floor: float) -> Numbers:
        """`log_pgf` for |1 + w| < 1, except that a value whose real part is under `floor` may be any such value."""
        return self.log_pgf(w)

    @abstractmethod
    def pmf(self, k: Floats) -> Floats:
        """The probability of exactly `k` claims, P(N = k)."""
        ...

    @abstractmethod
    def sample(self, rng: np.random.Generator, size: int) -> NDArray[np.int64]:
        """The claim counts of `size` independent simulated years."""
        ...

    @abstractmethod
    def scaled(self, factor: float) -> "CountLaw":
        """The same family with `factor` times as many claims, as far as it allows."""

    @property
    @abstractmethod
    def recursions(self) -> tuple[Recursion, ...]:
        """The law as a mixture of members of Panjer's class; empty where it is none."""

    @property
    def mean(self) -> float:
        """The expected number of claims in a year, E N."""
        return self.cumulants[0]

    @property
    def upper(self) -> float:
        """The largest possible count."""
        return math.inf

    def likely_range(self) -> tuple[int, int]:
        """Counts outside of which lies a probability under 1e-17, by Chernoff's bound."""
        s = np.geomspace(1e-18, 30, 300)
        with np.errstate(all="ignore"):
            least = np.nanmax(-(40 + self.log_pgf(np.expm1(-s))) / s)
            most = np.nanmin((40 + self.log_pgf(np.expm1(s))) / s)
        return max(math.floor(least), 0), math.ceil(min(most, self.upper))


def _scaled_log1p(factor: float, w: Numbers) -> Numbers:
    """factor · ln(1 + w), kept finite at w = −1 so that complex products stay defined."""
    with np.errstate(all="ignore"):
        logs = np.asarray(special.log1p(w))
    logs.real[np.isneginf(logs.real)] = -745.0
    return factor * logs


@dataclass(frozen=True)
class Poisson(CountLaw):
    """Poisson counts, whose mean and variance both equal `rate`."""

    rate: float

    @property
    def cumulants(self) -> tuple[float, float, float]:
        return self.rate, self.rate, self.rate

    def log_pgf(self, w: Numbers) -> Numbers:
        return self.rate * w

    def pmf(self, k: Floats) -> Floats:
        return np.exp(special.xlogy(k, self.rate) - self.rate - special.gammaln(k + 1))

    def sample(self, rng: np.random.Generator, size: int) -> NDArray[np.int64]:
        return rng.poisson(self.rate, size)

    def scaled(self, factor: float) -> "Poisson":
        return Poisson(self.rate * factor)

    @property
    def recursions(self) -> tuple[Recursion, ...]:
        return (Recursion(1.0, 0.0, self.rate, self),)


@dataclass(frozen=True)
class NegativeBinomial(CountLaw):
    """Overdispersed counts: Poisson at a gamma rate, of mean `rate` and variance rate + rate²/size.

    A size of 1 gives the geometric law.
    """

    rate: float
    size: float

    @property
    def cumulants(self) -> tuple[float, float, float]:
        odds = self.rate / self.size
        return self.rate, self.rate * (1 + odds), self.rate * (1 + odds) * (1 + 2 * odds)

    def log_pgf(self, w: Numbers) -> Numbers:
        return _scaled_log1p(-self.size, -self.rate / self.size * w)

    def pmf(self, k: Floats) -> Floats:
        ways = -special.betaln(self.size, k + 1) - np.log(self.size + k)
        odds = self.rate / self.size
        return np.exp(ways + special.xlogy(k, odds) - (self.size + k) * math.log1p(odds))

    def sample(self, rng: np.random.Generator, size: int) -> NDArray[np.int64]:
        return rng.poisson(rng.gamma(self.size, self.rate / self.size, size))

    def scaled(self, factor: float) -> "NegativeBinomial":
        return replace(self, rate=self.rate * factor)

    @property
    def recursions(self) -> tuple[Recursion, ...]:
        a = self.rate / (self.rate + self.size)
        return (Recursion(1.0, a, (self.size - 1) * a, self),)


@dataclass(frozen=True)
class Binomial(CountLaw):
    """The number of claims from `n` risks, each of which has one with the probability `p`.

    With p = 1 the count is fixed.
    """

    n: int
    p: float

    @property
    def cumulants(self) -> tuple[float, float, float]:
        variance = self.n * self.p * (1 - self.p)
        return self.n * self.p, variance, variance * (1 - 2 * self.p)

    def log_pgf(self, w: Numbers) -> Numbers:
        return _scaled_log1p(self.n, self.p * w)

    def pmf(self, k: Floats) -> Floats:
        hits = np.minimum(k, self.n)
        ways = -special.betaln(self.n - hits + 1, hits + 1) - math.log(self.n + 1)
        return np.exp(ways + special.xlogy(hits, self.p) + special.xlog1py(self.n - hits, -self.p)) * (k <= self.n)

    def sample(self, rng: np.random.Generator, size: int) -> NDArray[np.int64]:
        return rng.binomial(self.n, self.p, size)

    def scaled(self, factor: float) -> "Binomial":
        return self if self.p == 1 else replace(self, p=min(self.p * factor, 1.0))

    @property
    def recursions(self) -> tuple[Recursion, ...]:
        if self.p == 1:
            return ()
        odds = self.p / (1 - self.p)
        return (Recursion(1.0, -odds, (self.n + 1) * odds, self),)

    @property
    def upper(self) -> float:
        return self.n


@dataclass(frozen=True)
class MixedPoisson(CountLaw):
    """Poisson at one of several `rates`, drawn once a year with positive `weights` that sum to 1."""

    rates: tuple[float, ...]
    weights: tuple[float, ...]

    @property
    def cumulants(self) -> tuple[float, float, float]:
        mean = float(np.dot(self.rates, self.weights))
        second, third = (float(np.dot((floats(self.rates) - mean) ** order, self.weights)) for order in (2, 3))
        return mean, mean + second, mean + 3 * second + third

    def log_pgf(self, w: Numbers) -> Numbers:
        # Factoring out the largest term keeps the others from overflowing, and expm1 keeps small values exact.
        leading = np.where(np.real(w) > 0, max(self.rates), min(self.rates))
        others = sum(p * special.expm1((rate - leading) * w) for rate, p in zip(self.rates, self.weights, strict=True))
        return leading * w + _scaled_log1p(1.0, np.asarray(others))

    def log_pgf_above(self, w: Numbers, floor: float) -> Numbers:
        # Inside the unit circle no term exceeds that of the lowest rate, and with many claims most are negligible.
        lowest = min(self.rates)
        values = lowest * w
        at = np.flatnonzero(values.real >= floor)
        at = at[np.argsort(-w.real[at])]
        points, depths = w[at], -w.real[at]
        others, dropped = np.zeros_like(points), np.zeros(len(at) + 1)
        for rate, p in zip(self.rates, self.weights, strict=True):
            if rate > lowest:
                live = np.searchsorted(depths, _LOST / (rate - lowest))
                others[:live] += p * special.expm1((rate - lowest) * points[:live])
                dropped[live] += p
        values[at] += _scaled_log1p(1.0, others - np.cumsum(dropped)[:-1])
        return values

    def pmf(self, k: Floats) -> Floats:
        return floats(sum(part.weight * part.counts.pmf(k) for part in self.recursions))

    def sample(self, rng: np.random.Generator, size: int) -> NDArray[np.int64]:
        return rng.poisson(rng.choice(self.rates, size, p=self.weights))

    def scaled(self, factor: float) -> "MixedPoisson":
        return replace(self, rates=tuple(rate * factor for rate in self.rates))

    @property
    def recursions(self) -> tuple[Recursion, ...]:
        return tuple(Recursion(p, 0.0, rate, Poisson(rate)) for rate, p in zip(self.rates, self.weights, strict=True))
