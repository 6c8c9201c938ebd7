"""A computed figure with the bounds on its numerical error."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class BoundedValue:
    """A computed figure with bounds on its numerical error.

    `value` lies between `lower` and `upper`. `error` is its likely absolute error, usually far smaller.
    """

    value: float
    lower: float
    upper: float
    error: float = 0.0

    @classmethod
    def exactly(cls, value: float) -> "BoundedValue":
        """A figure with no numerical error, such as one from a closed form."""
        return cls(value, value, value)

    @property
    def bounds(self) -> tuple[float, float]:
        return self.lower, self.upper

    @property
    def relative_error(self) -> float:
        """The likely error as a share of the value; zero where the value is zero or infinite."""
        return self.error / self.value if 0 < self.value < math.inf else 0.0
