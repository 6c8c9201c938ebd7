"""The risk measures of a yearly loss, read from any law of a total through its annual terms.

VaR_p is the least x with P(S ≤ x) ≥ p, the stop-loss premium is π(d) = E(S − d)₊, and
TVaR_p = VaR_p + π(VaR_p)/(1 − p), which holds with atoms too.

Rockafellar and Uryasev (2002), "Conditional value-at-risk for general loss distributions".
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats
from ..laws.layered import paid
from ..treaties.terms import WHOLE, Slices


class Total(Protocol):
    """Any law of a yearly total S. Grids, approximations and simulated years answer these as a claim-size law does."""

    def sf(self, x: ArrayLike) -> Floats:
        """The exceedance probability P(S > x)."""
        ...

    def isf(self, q: ArrayLike) -> Floats:
        """The total that is exceeded with the probability `q`."""
        ...

    def stop_loss(self, x: ArrayLike) -> Floats:
        """The stop-loss premium E(S − x)₊."""
        ...

    def limited_mean(self, x: ArrayLike) -> Floats:
        """The limited mean E min(S, x)."""
        ...


@dataclass(frozen=True)
class Request:
    """The figures wanted: VaR and TVaR at `levels`, exceedance `at` amounts, and stop-loss premiums at `retentions`."""

    levels: tuple[float, ...] = ()
    at: tuple[float, ...] = ()
    retentions: tuple[float, ...] = ()

    @property
    def tails(self) -> Floats:
        """The tail probability 1 − p of each level p."""
        return 1 - floats(self.levels)

    def amounts(self, annual: Slices) -> list[float]:
        """The totals, before the annual terms, at which these figures are read."""
        return [*total_behind(floats(self.at + self.retentions), annual).tolist(), *edges(annual)]


class Measures(NamedTuple):
    """The VaR, TVaR, exceedance probabilities and stop-loss premiums of a loss.

    One value for each level, amount or retention of a request; NaN where it is unavailable.
    """

    var: Floats
    tvar: Floats
    exceedance: Floats
    stop_loss: Floats

    @classmethod
    def unavailable(cls, request: Request) -> "Measures":
        """NaN for every figure of the request, for a method that cannot be used."""
        lists = (request.levels, request.levels, request.at, request.retentions)
        return cls(*(np.full(len(asked), math.nan) for asked in lists))

    def distance(self, other: "Measures") -> "Measures":
        """The absolute difference in each figure; zero where both are infinite."""
        with np.errstate(invalid="ignore"):
            return Measures(*(np.where(a == b, 0.0, np.abs(a - b)) for a, b in zip(self, other, strict=True)))


def listed(values: Floats) -> list[float | None]:
    """The values as a list, with None in place of NaN."""
    return [None if math.isnan(value) else value for value in values.tolist()]


def edges(annual: Slices) -> list[float]:
    """The totals at which the `annual` slices start or stop paying, other than zero and infinity."""
    return [edge for part in annual for edge in (part.start, part.end) if 0 < edge < math.inf]


def total_behind(y: Floats, annual: Slices) -> Floats:
    """The largest total of which `annual` pays y at most."""
    total, before = np.full(y.shape, math.inf), 0.0
    for start, end, share in annual:
        after = before + share * (end - start)
        total = np.where((y >= before * (1 - 1e-12)) & (y < after * (1 - 1e-12)), start + (y - before) / share, total)
        before = after
    return total


@dataclass(frozen=True, eq=False)
class Loss:
    """What the `annual` slices pay of a total. They never fall as it rises, so quantiles carry over."""

    total: Total
    annual: Slices = WHOLE

    def measures(self, request: Request) -> Measures:
        """The VaR, TVaR, exceedance probabilities and stop-loss premiums that the request asks for."""
        quantiles = np.maximum(self.total.isf(request.tails), 0.0)
        var = paid(quantiles, self.annual)
        return Measures(
            var,
            var + self._paid_above(quantiles) / request.tails,
            self.sf(floats(request.at)),
            self.stop_loss(floats(request.retentions)),
        )

    @property
    def mean(self) -> float:
        """The expected yearly loss, after the annual terms."""
        return float(self._paid_above(np.zeros(1))[0])

    def isf(self, q: ArrayLike) -> Floats:
        """The loss that is exceeded with the probability `q`."""
        return paid(self.total.isf(q), self.annual)

    def sf(self, y: Floats) -> Floats:
        """The probability that the loss exceeds `y`."""
        return _where_finite(self.total.sf, total_behind(y, self.annual))

    def stop_loss(self, y: Floats) -> Floats:
        """The stop-loss premium E(loss − y)₊."""
        return _where_finite(self._paid_above, total_behind(y, self.annual))

    def _paid_above(self, x: Floats) -> Floats:
        paid_above = np.zeros(x.shape)
        for start, end, share in self.annual if x.size else ():
            low = np.clip(x, start, end)
            paid_above += share * (self.total.stop_loss(low) if math.isinf(end) else self._area(low, end))
        return paid_above

    def _area(self, low: Floats, high: float) -> Floats:
        """∫ P(S > x), from whichever end of the law loses fewer digits."""
        above, below = float(self.total.stop_loss(high)), float(self.total.limited_mean(high))
        area = self.total.stop_loss(low) - above if above < below else below - self.total.limited_mean(low)
        return np.where(low == high, 0.0, np.maximum(area, 0.0))


def _where_finite(read: Callable[[Floats], Floats], x: Floats) -> Floats:
    values = np.zeros(x.shape)
    if (finite := np.isfinite(x)).any():
        values[finite] = read(x[finite])
    return values
