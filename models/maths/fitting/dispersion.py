"""Whether yearly claim counts vary more than Poisson counts would."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special


@dataclass(frozen=True)
class Dispersion:
    """Fisher's test: under Poisson, (years − 1) · variance/mean is chi-squared."""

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
