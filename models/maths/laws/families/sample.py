"""The claims as a likelihood reads them: distinct amounts with their weights."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core.arrays import Floats
from ..law import Law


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
        """The number of claims, capped or not."""
        return float(self.every_weight.sum())

    @cached_property
    def every_amount(self) -> Floats:
        """The amounts known in full, then the capped ones."""
        return np.concatenate([self.amounts, self.capped])

    @cached_property
    def every_weight(self) -> Floats:
        """The number of claims that each of `every_amount` stands for."""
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
        """The mean over all the claims of `values`, which has one for each of `every_amount`."""
        return float(values @ self.every_weight) / self.count

    def hazard_factor(self, hazard: Callable[[Floats], Floats]) -> float:
        """The most likely a in S(x) = exp(−a · hazard(x)), which has a closed form."""
        at_threshold = hazard(np.asarray(self.threshold)) if self.threshold else 0.0
        return float(self.weights.sum() / ((hazard(self.every_amount) - at_threshold) @ self.every_weight))

    def log_likelihood(self, law: Law) -> float:
        """Σ ln f(x) over the claims known in full + Σ ln S(x) over the capped ones.

        `law` is that of the observed claims, so already conditional on the threshold.
        """
        total = float(law.logpdf(self.amounts) @ self.weights)
        return total + float(law.logsf(self.capped) @ self.capped_weights) if self.capped.size else total
