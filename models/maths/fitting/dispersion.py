"""Whether yearly claim counts vary more than Poisson counts would."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special


@dataclass(frozen=True)
class Dispersion:
    """The index of dispersion of yearly counts, variance/mean, and its test.

    For Poisson counts, (years − 1) · variance/mean is close to chi-squared with years − 1 degrees of freedom. Fisher
    (1950), "The significance of deviations from expectation in a Poisson series".
    """

    years: int
    mean: float
    variance: float

    @classmethod
    def of(cls, counts: Sequence[int]) -> "Dispersion | None":
        if len(counts) < 2 or not any(counts):
            return None
        return cls(len(counts), float(np.mean(counts)), float(np.var(counts, ddof=1)))

    @property
    def index(self) -> float:
        return self.variance / self.mean

    @property
    def p_value(self) -> float:
        return float(special.chdtrc(self.years - 1, (self.years - 1) * self.index))
