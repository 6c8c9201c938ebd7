"""The map from the claims to the axis on which a kernel smooths them."""

import math
from abc import ABC, abstractmethod

import numpy as np

from ...core.arrays import Floats

WIDEST_RATIO = 1e100  # no table reaches further than this from a typical claim, either way


class Transformation(ABC):
    """A rising map g of the claims, so that the estimate is the smoothed density at g(x) times g′(x).

    It takes amounts measured from `start`, below which the estimate has no mass.
    """

    start: float = 0.0
    unit: float = 1.0  # the bandwidth as the user sees it, when it is 1 on the axis
    end: float = math.inf  # where infinite amounts fall on the axis
    tail_index: float = math.inf  # of an estimate that has mass at `end`
    at_boundary: bool = False  # its fit ended at the edge of the parameters

    @abstractmethod
    def forward(self, amounts: Floats) -> Floats:
        """The points on the smoother's axis at which these amounts fall."""
        ...

    @abstractmethod
    def inverse(self, points: Floats) -> Floats:
        """The amounts that fall at these points of the smoother's axis."""
        ...

    @abstractmethod
    def slope(self, amounts: Floats) -> Floats:
        """What turns the smoothed density into a density of the amounts."""

    def seeds(self) -> Floats:
        """Ascending amounts that follow the slope, out to where the tail is a pure power."""
        return np.empty(0)

    def shown(self, points: Floats) -> Floats:
        """The transformed claims as the user sees them."""
        return points * self.unit

    @property
    def parameters(self) -> dict[str, float]:
        """The fitted or given parameters, by name."""
        return {}


class Scaling(Transformation):
    """A mere change of currency unit, for the estimators that smooth the claims as they are."""

    def __init__(self, unit: float) -> None:
        self.unit = unit

    def forward(self, amounts: Floats) -> Floats:
        return amounts / self.unit

    def inverse(self, points: Floats) -> Floats:
        return points * self.unit

    def slope(self, amounts: Floats) -> Floats:
        return np.full(amounts.shape, 1 / self.unit)


def geometric(low: float, high: float) -> Floats:
    """Amounts from `low` to `high` in a constant ratio, about four to each factor of e."""
    return np.geomspace(low, high, math.ceil(4 * (math.log(high) - math.log(low))) + 2)
