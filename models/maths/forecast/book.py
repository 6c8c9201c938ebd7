"""The one model of a book of business: next year's claim count and claim size, with all that is uncertain in them."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats, weighted_sums
from ..aggregate.counts import CountLaw, MixedPoisson, Poisson
from ..laws.law import Law
from ..laws.layered import Slice, layered
from ..laws.mixture import Mixture
from ..laws.spliced_mixture import equal_mixture

_POOLED_LAWS = 16
_MOST_VALUES, _LEFT_OUT = 256, 1e-7


@dataclass(frozen=True, eq=False)
class YearlyFactor:
    """A random factor, shared by all of a year's claims. Its logarithm is a mixture of normal laws.

    In each component ln F = centre + error · Z + swing · Z′. The error is that of the fitted level and trend, and
    stays with a path from year to year; the swing is drawn again each year. The default is the constant 1.
    """

    weights: Floats = field(default_factory=lambda: np.ones(1))
    centres: Floats = field(default_factory=lambda: np.zeros(1))
    errors: Floats = field(default_factory=lambda: np.zeros(1))
    swings: Floats = field(default_factory=lambda: np.zeros(1))

    @property
    def deviations(self) -> Floats:
        return np.hypot(self.errors, self.swings)

    @property
    def mean(self) -> float:
        return float(self.weights @ np.exp(self.centres + self.deviations**2 / 2))

    @property
    def centre(self) -> float:
        """E ln F."""
        return float(self.weights @ self.centres)

    @property
    def error(self) -> float:
        """The standard deviation of the part of ln F that lasts."""
        return math.sqrt(self.weights @ (self.errors**2 + (self.centres - self.centre) ** 2))

    @property
    def swing(self) -> float:
        """The standard deviation of the part of ln F that changes each year."""
        return math.sqrt(self.weights @ self.swings**2)

    @property
    def is_constant(self) -> bool:
        return len(self.weights) == 1 and not self.deviations.any()

    def component_at(self, uniform: Floats) -> NDArray[np.intp]:
        """The component of the mixture that each uniform number draws."""
        return np.minimum(np.searchsorted(np.cumsum(self.weights), uniform), len(self.weights) - 1)

    def times(self, factor: float) -> "YearlyFactor":
        """The factor multiplied by a number."""
        return replace(self, centres=self.centres + math.log(factor))

    def without_error(self) -> "YearlyFactor":
        """The factor with its swings alone, as if its level were known."""
        return replace(self, centres=np.full_like(self.centres, self.centre), errors=np.zeros_like(self.errors))

    def constant(self) -> "YearlyFactor":
        """The factor with neither error nor swings."""
        return YearlyFactor(centres=np.array([self.centre]))

    def discretised(self, step: float = math.inf) -> tuple[Floats, Floats]:
        """Values of F, with its mean, and their probabilities. Their logarithms are about `step` apart, or closer."""
        deviation = math.hypot(self.error, self.swing)
        if deviation < 1e-9:
            return np.array([self.mean]), np.ones(1)
        reach = self.deviations * -special.ndtri(np.minimum(_LEFT_OUT / self.weights, 0.5))
        low, high = float((self.centres - reach).min()), float((self.centres + reach).max())
        count = min(math.ceil((high - low) / min(step, deviation / 2)) + 1, _MOST_VALUES)
        logs, step = np.linspace(low, high, count, retstep=True)
        # Rounding to the grid adds step²/12 to the variance (Sheppard's correction).
        narrowed = np.sqrt(np.maximum(self.deviations**2 - step**2 / 12, 1e-18))
        above = weighted_sums(special.ndtr((self.centres - logs[1:, None] + step / 2) / narrowed), self.weights)
        weights = -np.diff(above, prepend=1.0, append=0.0)
        values, weights = np.exp(logs[weights > 0]), weights[weights > 0] / weights[weights > 0].sum()
        return values * self.mean / (values @ weights), weights


@dataclass(frozen=True, eq=False)
class Book:
    """The model of next year's claims.

    A year draws one of the `laws`, a count factor and a size factor. Its claims are then independent.

    Each claim is min(size factor · X, limit), with X from the law drawn. The count factor multiplies the rate of
    `counts`; it does not apply to binomial counts.
    """

    counts: CountLaw
    laws: tuple[Law, ...]  # equally likely, from the lightest tail to the heaviest
    count_factor: YearlyFactor = field(default_factory=YearlyFactor)
    size_factor: YearlyFactor = field(default_factory=YearlyFactor)
    limit: float = math.inf  # the largest possible claim

    @property
    def expected_claims(self) -> float:
        """The expected number of claims next year."""
        return self.counts.mean * self.count_factor.mean

    @property
    def is_known(self) -> bool:
        """Whether nothing is uncertain but the claims themselves: `count_law` and `claim_law` then say it all."""
        return len(self.laws) == 1 and self.count_factor.is_constant and self.size_factor.is_constant

    @property
    def tail_index(self) -> float:
        """The order from which the moments of the yearly loss are infinite."""
        is_bounded = math.isfinite(self.limit) or self.counts.mean == 0
        return math.inf if is_bounded else min(law.tail_index for law in self.laws)

    @property
    def has_finite_mean(self) -> bool:
        return self.tail_index > 1

    @cached_property
    def mixture(self) -> Mixture:
        """All the `laws`, to be evaluated together."""
        return equal_mixture(self.laws)

    @cached_property
    def pooled_law(self) -> Law:
        """The average of the `laws`, from evenly spaced ones, before the size factor and the limit."""
        count = min(len(self.laws), _POOLED_LAWS)
        picked = [self.laws[int((at + 0.5) * len(self.laws) / count)] for at in range(count)]
        return picked[0] if count == 1 else equal_mixture(picked)

    @cached_property
    def count_law(self) -> CountLaw:
        """The law of next year's number of claims. Only a Poisson count keeps the spread of the count factor."""
        if self.count_factor.is_constant or not isinstance(self.counts, Poisson):
            return self.counts.scaled(self.count_factor.mean)
        # Rates further apart than the Poisson noise would make a comb of the law.
        factors, weights = self.count_factor.discretised(1.5 / math.sqrt(max(self.counts.mean, 1.0)))
        return MixedPoisson(tuple((self.counts.mean * factors).tolist()), tuple(weights.tolist()))

    @cached_property
    def claim_law(self) -> Law:
        """The law of one of next year's claims: the pooled law at the mean size factor, up to the limit."""
        law, factor = self.pooled_law, self.size_factor.mean
        if factor == 1 and self.limit >= law.upper:
            return law
        return layered(law, [Slice(0.0, self.limit / factor, factor)])

    def with_more_claims(self, factor: float) -> "Book":
        """The book with `factor` times as many claims."""
        return replace(self, counts=self.counts.scaled(factor))

    def with_larger_claims(self, factor: float) -> "Book":
        """The book with every claim multiplied by `factor`. The limit stays where it is."""
        return replace(self, size_factor=self.size_factor.times(factor))
