"""A year's claims as points on the scale of their survival probability, where the largest claim comes first."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats, floats
from ..aggregate.counts import Binomial, CountLaw, MixedPoisson, NegativeBinomial
from ..numerics.poisson import poisson_variates


class PoissonProcess(NamedTuple):
    """Claims that arrive at one of the `rates` in each year."""

    rates: Floats

    def first(self, uniform: Floats) -> Floats:
        """The survival probability of the largest claim; 1 or more if there is no claim."""
        with np.errstate(divide="ignore"):
            return -np.log1p(-uniform) / self.rates

    def largest(self, gaps: Floats) -> Floats:
        """The same for the largest few claims, a row for each, from as many rows of standard exponential `gaps`."""
        with np.errstate(divide="ignore"):
            return floats(np.cumsum(gaps, axis=0) / self.rates)

    def density_after(self, count: int, last: Floats) -> Floats:
        """The expected claims for each unit of survival probability, after `count` claims that end at `last`."""
        return self.rates

    def counts(
        self, rng: np.random.Generator, first: Floats, taken: NDArray[np.bool_], shares: Floats
    ) -> NDArray[np.int32]:
        """The numbers of further claims in successive `shares` of the law, which start at `first`."""
        return poisson_variates(rng, np.multiply(shares, self.rates, out=shares))


class BinomialProcess(NamedTuple):
    """Claims from a fixed number of `risks`, each with the same `probability` of one. See `PoissonProcess`."""

    risks: int
    probability: float

    def first(self, uniform: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return self.largest(-np.log1p(-uniform)[None])[0]

    def largest(self, gaps: Floats) -> Floats:
        """By Rényi's representation of order statistics."""
        left = self.risks - np.arange(len(gaps))[:, None]
        if self.probability == 0:
            return np.full(gaps.shape, math.inf)
        survivals = -np.expm1(-np.cumsum(gaps / np.maximum(left, 1), axis=0)) / self.probability
        return np.where(left > 0, survivals, math.inf)

    def density_after(self, count: int, last: Floats) -> Floats:
        room = np.maximum(1 - self.probability * np.minimum(last, 1.0), 1e-300)
        return max(self.risks - count, 0) * self.probability / room

    def counts(
        self, rng: np.random.Generator, first: Floats, taken: NDArray[np.bool_], shares: Floats
    ) -> NDArray[np.int32]:
        left, room = self.risks - taken.astype(np.int64), 1 - self.probability * first
        counts = []
        for share in shares:
            chance = self.probability * share
            counts.append(rng.binomial(left, np.clip(chance / np.maximum(room, 1e-300), 0.0, 1.0)))
            left, room = left - counts[-1], room - chance
        return np.array(counts, dtype=np.int32)


def claim_process(counts: CountLaw, factors: Floats, mixing: Floats) -> PoissonProcess | BinomialProcess:
    """The process of years with these count `factors`. The uniform `mixing` draws a random rate, if there is one."""
    if isinstance(counts, Binomial):
        return BinomialProcess(counts.n, counts.p)
    if isinstance(counts, NegativeBinomial):
        return PoissonProcess(factors * counts.rate * special.gammaincinv(counts.size, mixing) / counts.size)
    if isinstance(counts, MixedPoisson):
        order = np.argsort(counts.rates)
        at = np.minimum(np.searchsorted(np.cumsum(floats(counts.weights)[order]), mixing), len(order) - 1)
        return PoissonProcess(factors * floats(counts.rates)[order][at])
    return PoissonProcess(factors * counts.mean)
