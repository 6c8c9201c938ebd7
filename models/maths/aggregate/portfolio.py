"""Independent groups of claims, and what is known of their total without a grid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats
from ..laws.law import Law
from .counts import CountLaw
from .discretise import common_step


class CompoundSum(NamedTuple):
    """The collective model X₁ + … + X_N: a random number of independent claims of one law."""

    counts: CountLaw
    law: Law


class Moments(NamedTuple):
    """The mean, standard deviation and skewness of a total.

    The skewness is infinite wherever the third moment is, and zero for a total that cannot vary.
    """

    mean: float
    sd: float
    skewness: float


class VarianceSplit(NamedTuple):
    """The variance of a total by source."""

    claim_count: float
    claim_size: float
    mixing: float


def variance_split(counts: CountLaw, law: Law) -> VarianceSplit:
    """The variance of a compound sum, split among the claim count, the claim size and the mixing of the rate.

    Var S = E[N] E[X]² + E[N] Var X + (Var N − E[N]) E[X]²; a count steadier than Poisson has no third term.
    """
    mean, variance, _ = counts.cumulants
    weights = (min(mean, variance), mean, max(variance - mean, 0.0))
    square = law.mean * law.mean
    sizes = (square, law.variance if math.isfinite(square) else math.inf, square)
    return VarianceSplit(*(w * size if w else 0.0 for w, size in zip(weights, sizes, strict=True)))


def compound_moments(parts: Sequence[tuple[CountLaw, Sequence[float]]]) -> Moments:
    """The moments of a total, from each part's count and the first three raw moments of its claims."""
    cumulants = np.zeros(3)
    with np.errstate(all="ignore"):
        for counts, raw in parts:
            (n1, n2, n3), (m1, m2, m3) = counts.cumulants, floats(raw)
            variance = m2 - m1**2 if m2 - m1**2 > 1e-14 * m2 else 0.0
            third = m3 - 3 * m1 * variance - m1**3 if variance else 0.0
            terms = floats([n1 * m1, n1 * variance + n2 * m1**2, n1 * third + 3 * n2 * m1 * variance + n3 * m1**3])
            cumulants += np.where(np.isfinite(raw), terms, math.inf) if n1 > 0 else 0.0
        mean, variance, third = cumulants
        skewness = math.inf if math.isinf(third) else third / variance / np.sqrt(variance) if variance else 0.0
    return Moments(float(mean), math.sqrt(variance), float(skewness))


@dataclass(frozen=True, eq=False)
class Portfolio:
    """The yearly total S of independent lines, each a compound sum."""

    lines: tuple[CompoundSum, ...]

    @classmethod
    def of(cls, counts: CountLaw, law: Law) -> "Portfolio":
        """The portfolio of a single compound sum."""
        return cls((CompoundSum(counts, law),))

    @cached_property
    def mean(self) -> float:
        """The pure premium E S: the sum over the lines of E N · E X."""
        return sum((counts.mean * law.mean for counts, law in self._paying), 0.0)

    @cached_property
    def moments(self) -> Moments:
        """The exact mean, standard deviation and skewness of the total."""
        return compound_moments([(counts, [law.moment(order) for order in (1, 2, 3)]) for counts, law in self.lines])

    @property
    def tail_index(self) -> float:
        """The order from which the moments of the total are infinite: that of the heaviest line with claims."""
        return min(law.tail_index if counts.mean > 0 else math.inf for counts, law in self.lines)

    @property
    def upper(self) -> float:
        """The largest possible total."""
        return sum(counts.upper * law.upper for counts, law in self._paying)

    @cached_property
    def paying_claims(self) -> float:
        """The expected number of claims that cost something."""
        return sum(counts.mean * float(law.sf(0.0)) for counts, law in self.lines)

    @cached_property
    def any_loss(self) -> float:
        """P(S > 0)."""
        return float(self.largest_claim_sf(0.0))

    def largest_claim_sf(self, x: ArrayLike) -> Floats:
        """The probability that one claim exceeds x: a lower bound of P(S > x), and its limit for heavy tails."""
        return 0.0 - np.expm1(sum(counts.log_pgf(-law.sf(x)) for counts, law in self.lines))

    def largest_claims_excess(self, x: ArrayLike) -> Floats:
        """The expected excess of single claims over x, which bounds the stop-loss premium likewise."""
        excesses = (counts.mean * law.stop_loss(x) for counts, law in self.lines if counts.mean > 0)
        return sum(excesses, np.zeros(np.shape(x)))

    def rough_quantile(self, tail: float) -> float:
        """A first guess at the VaR at the level 1 − `tail`: one big claim on top of the mean of the others."""
        share = tail / len(self.lines)
        big = max(float(law.isf(min(share / counts.mean, 0.5 * float(law.sf(0.0))))) for counts, law in self._paying)
        return big + sum(counts.mean * float(law.limited_mean(big)) for counts, law in self._paying)

    @property
    def _paying(self) -> list[CompoundSum]:
        return [line for line in self.lines if line.counts.mean > 0 and line.law.upper > 0]

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        """The positive amounts that have a probability of their own, and how often each is expected."""
        values = np.concatenate([law.atoms[0] for _, law in self.lines])
        rates = np.concatenate([counts.mean * law.atoms[1] for counts, law in self.lines])
        return values[values > 0], rates[values > 0]

    @cached_property
    def atom_step(self) -> float | None:
        """The largest step that has every atom on a node."""
        return common_step(self.atoms[0]) if len(self.atoms[0]) else None

    @cached_property
    def is_atomic(self) -> bool:
        """Whether the claims take isolated amounts only."""
        return all(
            math.isfinite(law.upper) and law.atoms[1][law.atoms[0] > 0].sum() >= float(law.sf(0.0)) * (1 - 1e-12)
            for _, law in self.lines
        )

    @property
    def lattice(self) -> float | None:
        """The step on which a grid is exact."""
        return self.atom_step if self.is_atomic else None
