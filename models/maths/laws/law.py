"""The one interface of every claim-size law."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats
from ..numerics.quadrature import SurvivalTable, invert_decreasing, refined_knots

# Log survival probabilities, from the far left of a law to its far right.
_KNOT_LEVELS = np.concatenate([-np.logaddexp(0, np.arange(-36, 36, 0.5)), -np.arange(36.0, 700, 4)])


class Law(ABC):
    """The law of a claim size X, on the non-negative amounts. Methods take and return arrays, of any shape.

    A subclass gives `_logpdf` and `_logsf`. All else follows numerically; override the other underscored
    methods where there is a closed form. They receive finite amounts from zero up, with warnings silenced.
    """

    @abstractmethod
    def _logpdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _logsf(self, x: Floats) -> Floats: ...

    def _from_logsf(self, level: Floats) -> Floats:
        return invert_decreasing(self.logsf, level)

    def _limited_mean(self, x: Floats) -> Floats:
        return self._table.below(self.logsf, x)

    def _stop_loss(self, x: Floats) -> Floats:
        """Called only where the mean is finite."""
        return self._table.above(self.logsf, x)

    def _moment(self, order: int) -> float:
        """Called only where the moment is finite."""
        return self._table.moment(self.logsf, order)

    def _mgf_less_one(self, r: float) -> float:
        """Called only inside the domain."""
        return r * self._table.integral(self.logsf, lambda x: r * x)

    @property
    def tail_index(self) -> float:
        """The tail index: moments of this order and above are infinite."""
        return math.inf

    @property
    def mgf_limit(self) -> float:
        """The r below which the moment generating function is finite: zero for a heavy tail."""
        return math.inf if math.isfinite(self.upper) else 0.0

    @property
    def upper(self) -> float:
        """The largest possible amount."""
        return math.inf

    @property
    def atoms(self) -> tuple[Floats, Floats]:
        """The ascending amounts that have a probability of their own, and those probabilities."""
        return np.empty(0), np.empty(0)

    @property
    def kinks(self) -> Floats:
        """Amounts where the survival function is not smooth."""
        return self.atoms[0]

    @cached_property
    def knots(self) -> Floats:
        """Ascending amounts from zero, between which the survival function is smooth and varies little."""
        return refined_knots(np.concatenate([self.from_logsf(_KNOT_LEVELS), self.kinks, [self.upper]]))

    @cached_property
    def _table(self) -> SurvivalTable:
        return SurvivalTable(self.logsf, self.knots, self.tail_index)

    def logpdf(self, x: ArrayLike) -> Floats:
        """The log density of the continuous part."""
        return _on_axis(self._logpdf, x, -math.inf, -math.inf)

    def pdf(self, x: ArrayLike) -> Floats:
        """The density f(x) of the continuous part."""
        with np.errstate(over="ignore"):
            return np.exp(self.logpdf(x))

    def logsf(self, x: ArrayLike) -> Floats:
        """The log survival function ln P(X > x), which keeps its precision far into the tail."""
        return _on_axis(self._logsf, x, 0.0, -math.inf)

    def sf(self, x: ArrayLike) -> Floats:
        """The survival function S(x) = P(X > x)."""
        return np.exp(self.logsf(x))

    def cdf(self, x: ArrayLike) -> Floats:
        """The distribution function F(x) = P(X ≤ x)."""
        return 0.0 - np.expm1(self.logsf(x))

    def logcdf(self, x: ArrayLike) -> Floats:
        """The log distribution function ln P(X ≤ x)."""
        with np.errstate(divide="ignore"):
            return np.log(self.cdf(x))

    def from_logsf(self, level: ArrayLike) -> Floats:
        """The least amount whose log survival is at most `level`."""
        with np.errstate(all="ignore"):
            return floats(self._from_logsf(floats(level)))

    def quantile(self, p: ArrayLike) -> Floats:
        """The least amount x with P(X ≤ x) ≥ p."""
        with np.errstate(divide="ignore"):
            return self.from_logsf(np.log1p(-floats(p)))

    def isf(self, q: ArrayLike) -> Floats:
        """The least amount x with P(X > x) ≤ q: the quantile at 1 − q, precise for a very small `q`."""
        with np.errstate(divide="ignore"):
            return self.from_logsf(np.log(floats(q)))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """The amounts of `size` independent simulated claims."""
        return self.from_logsf(-rng.standard_exponential(size))

    def limited_mean(self, x: ArrayLike) -> Floats:
        """The limited expected value E min(X, x): the mean claim under a limit x."""
        at = floats(x)
        return _on_axis(self._limited_mean, at, at, self.mean if (at == math.inf).any() else 0.0)

    def stop_loss(self, x: ArrayLike) -> Floats:
        """The stop-loss premium E max(X − x, 0), to full relative precision far into the tail."""
        at = floats(x)
        if math.isinf(self.mean):
            return np.full(at.shape, math.inf)
        return np.maximum(_on_axis(self._stop_loss, at, self.mean - at, 0.0), 0.0)

    def moment(self, order: int) -> float:
        """E X^order, which may be infinite."""
        if order >= self.tail_index:
            return math.inf
        with np.errstate(all="ignore"):
            return float(self._moment(order))

    @cached_property
    def mean(self) -> float:
        """The mean claim E X, which may be infinite."""
        return self.moment(1)

    @property
    def variance(self) -> float:
        """The variance of a claim, which may be infinite."""
        second = self.moment(2)
        return max(second - self.mean**2, 0.0) if math.isfinite(second) else math.inf

    def mgf_less_one(self, r: float) -> float:
        """E exp(rX) − 1, which keeps its precision near r = 0; infinite outside the domain."""
        if r == 0:
            return 0.0
        if r >= self.mgf_limit:
            return math.inf
        with np.errstate(all="ignore"):
            return float(self._mgf_less_one(r))

    def mgf(self, r: float) -> float:
        """The moment generating function E exp(rX); infinite outside its domain."""
        return 1 + self.mgf_less_one(r)


def _on_axis(formula: Callable[[Floats], Floats], x: ArrayLike, negative: ArrayLike, infinite: float) -> Floats:
    """`formula` on the finite amounts from zero up, and the given values elsewhere."""
    at = floats(x)
    with np.errstate(all="ignore"):
        if at.size == 0 or (at.min() >= 0 and at.max() < math.inf):
            return floats(formula(at))
        inside = formula(np.where((at >= 0) & (at < math.inf), at, 0.0))
        return np.select([at < 0, at == math.inf, np.isnan(at)], [floats(negative), infinite, math.nan], inside)
