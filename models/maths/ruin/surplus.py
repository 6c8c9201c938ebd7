"""The surplus process, and a figure together with what is known of its error."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from ..laws.law import Law

SMALLEST = 1e-280  # probabilities below this are reported as bounds only
LARGEST = 1e250  # capitals above this are reported as infinite
_HEAVY_ATOM = 2e-3


@dataclass(frozen=True, eq=False)
class Surplus:
    """Claims of `law` arrive at `rate` a year, and `premium` a year comes in continuously."""

    rate: float
    law: Law
    premium: float

    @property
    def expected_claims(self) -> float:
        return self.rate * self.law.mean

    @property
    def loading(self) -> float:
        return self.premium / self.expected_claims - 1

    @property
    def is_profitable(self) -> bool:
        """Whether ruin can be avoided for ever. A margin that is only rounding does not count."""
        return self.loading > 1e-13

    @cached_property
    def typical_claim(self) -> float:
        """The scale of the amounts: the mean of a claim that costs something, or its median where there is none."""
        paying = float(self.law.sf(0.0))
        if self.law.tail_index > 1.2 and self.law.limited_mean(100 * self.law.mean / paying) > self.law.mean / 10:
            return self.law.mean / paying
        return float(self.law.isf(paying / 2))

    @cached_property
    def jumps(self) -> Floats:
        """The amounts where the survival function drops enough to need a panel edge."""
        values, masses = self.law.atoms
        found = np.append(values[masses > _HEAVY_ATOM], self.law.upper)
        return found[np.isfinite(found)]


@dataclass(frozen=True)
class Estimate:
    """`value` lies between `lower` and `upper`. `error` is its likely absolute error, usually far smaller."""

    value: float
    lower: float
    upper: float
    error: float = 0.0

    @classmethod
    def exactly(cls, value: float) -> "Estimate":
        return cls(value, value, value)

    @property
    def bounds(self) -> tuple[float, float]:
        return self.lower, self.upper

    @property
    def relative_error(self) -> float:
        return self.error / self.value if 0 < self.value < math.inf else 0.0
