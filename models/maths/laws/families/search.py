"""What a family tells the fitting code: coordinates free of the currency unit, starting points and limits."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ....core.arrays import Floats
from ..law import Law
from ..truncated import above

if TYPE_CHECKING:
    from .family import Family


@dataclass(frozen=True, eq=False)
class Sample:
    """Claims as ascending amounts with weights: those known in full, and those capped at a limit."""

    amounts: Floats
    weights: Floats
    capped: Floats
    capped_weights: Floats
    threshold: float
    median: float

    @cached_property
    def count(self) -> float:
        return float(self.every_weight.sum())

    @cached_property
    def every_amount(self) -> Floats:
        return np.concatenate([self.amounts, self.capped])

    @cached_property
    def every_weight(self) -> Floats:
        return np.concatenate([self.weights, self.capped_weights])

    @cached_property
    def logs(self) -> Floats:
        """The logarithm of every amount over the median."""
        return np.log(self.every_amount / self.median)

    @cached_property
    def spread(self) -> float:
        """The standard deviation of the logarithms."""
        return math.sqrt(self.average((self.logs - self.average(self.logs)) ** 2))

    def average(self, values: Floats) -> float:
        return float(values @ self.every_weight) / self.count

    def hazard_factor(self, hazard: Callable[[Floats], Floats]) -> float:
        """The most likely a in S(x) = exp(−a · hazard(x)), which has a closed form."""
        at_threshold = hazard(np.asarray(self.threshold)) if self.threshold else 0.0
        return float(self.weights.sum() / ((hazard(self.every_amount) - at_threshold) @ self.every_weight))

    def log_likelihood(self, law: Law) -> float:
        """`law` is that of the observed claims, so already conditional on the threshold."""
        total = float(law.logpdf(self.amounts) @ self.weights)
        return total + float(law.logsf(self.capped) @ self.capped_weights) if self.capped.size else total


@dataclass(frozen=True, eq=False)
class Search:
    """Where to look for the most likely member of a family.

    Choose coordinates in which each flat ridge of the likelihood runs along one axis.
    """

    law: Callable[..., "Family"]  # from the coordinates
    starts: Sequence[Sequence[float]] = ((),)
    bounds: Sequence[tuple[float, float]] = ()
    tries: int = 1  # how many of the most likely starts are followed
    has_rival_peaks: bool = False  # so a refit cannot just climb from the last fit
    profiled: bool = False  # `law` uses `hazard_factor`, and multiplies it by its keyword `excess`
    limits: Sequence["Search"] = ()  # the laws that the family tends to at its edges
    fixed: tuple[str, ...] = ()  # parameters that a rule takes from the claims: they have no standard error
    given: tuple[str, ...] = ()  # parameters that are not estimated at all
    is_regular: Callable[..., bool] = lambda law: True
    observed: Callable[..., Law] | None = None  # from the coordinates, where truncating `law` loses precision

    def observed_law(self, point: Sequence[float], threshold: float, **excess: float) -> Law:
        return self.observed(*point, **excess) if self.observed else above(self.law(*point, **excess), threshold)
