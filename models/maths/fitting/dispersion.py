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
        """The sample mean and variance of yearly counts; None with fewer than two years, or no claim."""
        if len(counts) < 2 or not any(counts):
            return None
        return cls(len(counts), float(np.mean(counts)), float(np.var(counts, ddof=1)))

    @property
    def index(self) -> float:
        """The variance over the mean: about 1 for Poisson counts, and more for overdispersed ones."""
        return self.variance / self.mean

    @property
    def p_value(self) -> float:
        """The one-sided probability that Poisson counts would be at least this dispersed."""
        return float(special.chdtrc(self.years - 1, (self.years - 1) * self.index))
