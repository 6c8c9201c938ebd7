"""The sample mean of a simulation as it runs, with its standard error and confidence interval."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats

LEVEL = 0.95


@dataclass(frozen=True)
class SampleMean:
    """The Monte Carlo estimate of a probability, held as sums over the paths so far.

    Each path scores `scale` times a weight. The scale keeps the squares of rare events from underflowing.
    """

    paths: int
    total: float
    squares: float
    scale: float = 1.0
    binomial: bool = False

    @classmethod
    def of_hits(cls, hits: int, paths: int) -> "SampleMean":
        """The crude estimate: a binomial proportion of `hits` out of `paths`."""
        return cls(paths, hits, hits, binomial=True)

    @classmethod
    def of_weights(cls, weights: Floats, paths: int, scale: float) -> "SampleMean":
        """The estimate from weighted paths, as in importance sampling.

        Paths that have no weight in `weights` score zero.
        """
        return cls(paths, float(weights.sum()), float(np.square(weights).sum()), scale)

    def __add__(self, other: "SampleMean") -> "SampleMean":
        return SampleMean(
            self.paths + other.paths, self.total + other.total, self.squares + other.squares, self.scale, self.binomial
        )

    @property
    def probability(self) -> float | None:
        """The estimated probability. None where no path scored: that shows a bound, not a zero."""
        return min(self.scale * self.total / self.paths, 1.0) or None

    @property
    def std_error(self) -> float | None:
        """The standard error of the estimate; None where no path scored."""
        if self.probability is None:
            return None
        variance = max(self.squares - self.total**2 / self.paths, 0.0) / max(self.paths - 1, 1)
        return self.scale * math.sqrt(variance / self.paths)

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% confidence interval of the probability.

        Clopper and Pearson's for counts, one-sided with no hit; the normal interval for weights.
        """
        value, error, tail = self.probability, self.std_error, (1 - LEVEL) / 2
        if value is None or error is None:
            return 0.0, min(-math.expm1(math.log(1 - LEVEL) / self.paths) * self.scale, 1.0)
        if self.binomial:
            misses = self.paths - self.total
            upper = float(special.betaincinv(self.total + 1, misses, 1 - tail)) if misses else 1.0
            return float(special.betaincinv(self.total, misses + 1, tail)), upper
        margin = -float(special.ndtri(tail)) * error
        return max(value - margin, 0.0), min(value + margin, 1.0)


@dataclass(frozen=True)
class Simulator:
    """One Monte Carlo method, set up for a surplus, a capital and a horizon.

    `work(rng, paths)` estimates ruin, and the deficit at the horizon where it simulates that too.
    """

    method: str
    work: Callable[[np.random.Generator, int], tuple[SampleMean, ...]]
    draws: float  # claims drawn for one path, on average
    chunk: int | None = None  # the best number of paths at once, where memory does not set it
