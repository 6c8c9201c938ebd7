"""What every kernel offers, on the axis where it smooths the claims."""

from abc import ABC, abstractmethod
from copy import copy
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from ..numerics.quadrature import Curve
from .sample import WeightedSample


@dataclass(frozen=True)
class Amise:
    """The asymptotic mean integrated squared error, bias · h^(2·order) + variance/h^(order/2), least at `optimum`.

    The order is 2 where h is a width, and 1 where it is the square of one.
    """

    optimum: float
    variance: float
    order: int

    @classmethod
    def of(cls, bias: float, variance: float, order: int) -> "Amise":
        """The error curve with these coefficients of squared bias and of variance. With no bias it has no optimum."""
        return cls((variance / (4 * bias)) ** (0.4 / order) if bias > 0 else np.inf, variance, order)

    def error(self, h: Floats) -> Floats:
        """The asymptotic mean integrated squared error at each bandwidth."""
        return self.variance / h ** (self.order / 2) * (1 + (h / self.optimum) ** (2.5 * self.order) / 4)


class Smoother(ABC):
    """A kernel density estimator on one sample, for any bandwidth h, with the criteria that choose h."""

    seeds_suffice = False  # whether a table needs no nodes but the seeds

    def __init__(self, sample: WeightedSample) -> None:
        self.sample = sample
        self._latest: tuple[float, Curve] | None = None

    @abstractmethod
    def kernel(self, at: Floats, values: Floats, h: float) -> Floats:
        """What a claim at each of the `values` adds to the density `at` a point; the two broadcast."""

    @abstractmethod
    def density(self, h: float) -> Curve:
        """The estimate, in a form that is quick on many points."""

    def binned_density(self, h: float) -> Curve:
        """`density`, kept for the latest bandwidth: binning the claims costs more than reading the curve."""
        latest = self._latest
        if latest is None or latest[0] != h:
            # The curve refers to its smoother: to a copy, so that this one is freed with its last use.
            self._latest = None
            latest = self._latest = h, copy(self).density(h)
        return latest[1]

    def direct(self, at: Floats, h: float, progress: Progress) -> Floats:
        """The estimate, summed over every claim."""
        sums = np.empty(len(at))
        for row in range(len(at)):
            progress.check()
            sums[row] = self.sample.average(self.kernel(at[row : row + 1], self.sample.values, h))
        return sums

    @abstractmethod
    def seeds(self, h: float) -> Floats:
        """Points that touch every bump of the estimate and reach both its ends."""

    def mass_below(self, point: float, h: float) -> float:
        """The mass that the formula puts below a point at the start of the axis."""
        return 0.0

    def mass_above(self, point: float, h: float) -> float:
        """The mass that the formula puts above a point at the end of the axis."""
        return 0.0

    @property
    @abstractmethod
    def limits(self) -> tuple[float, float]:
        """The narrowest and widest bandwidths that can be computed."""

    @property
    @abstractmethod
    def search_range(self) -> tuple[float, float]:
        """The narrowest and widest bandwidths that the rules try."""
        ...

    @abstractmethod
    def reference(self) -> Amise:
        """The asymptotic error if the claims followed a simple law."""

    @abstractmethod
    def plug_in(self) -> Amise:
        """The asymptotic error, with its unknown integrals taken from a pilot estimate."""

    @abstractmethod
    def ucv(self, h: float) -> float:
        """Unbiased cross-validation: ∫ f² less twice the mean of the leave-one-out estimates at the claims."""

    @abstractmethod
    def bcv(self, h: float) -> float:
        """Biased cross-validation: the asymptotic error, with the roughness taken from pairs of different claims."""
