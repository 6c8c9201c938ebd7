"""Compares kernel estimators by the stability bounds of their estimates, over samples from a known law.

Touazi, Benouaret, Adjabi and Aïssani, Estimation non paramétrique dans l'étude de stabilité forte d'un modèle de
risque, University of Bejaia.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ..kernels.tabulated import TabulatedLaw
from ..laws.law import Law
from .kalashnikov import BoundAtEpsilon, Perturbation

# In true means: where the estimated densities are added up.
_GRID = np.concatenate([[0.0], np.geomspace(1e-12, 0.2, 700), np.arange(0.205, 4, 0.005), np.geomspace(4, 1e6, 4000)])


class SmoothedSample(NamedTuple):
    """The kernel estimate of the claim-size law from one simulated sample."""

    law: Law
    fell_back: bool  # whether the bandwidth rule gave way to the reference rule


Smoother = Callable[[Floats, Progress], SmoothedSample | None]  # None where a sample cannot be smoothed


@dataclass(frozen=True, eq=False)
class KernelScore:
    """How one kernel estimator fares: the stability bound of each sample's estimate, and that of their mean."""

    estimator: str
    bounds: Floats  # one for each sample that could be smoothed; infinite where it has no bound
    averaged: Law | None  # the mean of the estimated densities
    of_average: BoundAtEpsilon | None
    fallbacks: int  # samples for which the bandwidth rule gave way to the reference rule

    @property
    def without_bound(self) -> int:
        """The number of samples whose estimate gives no stability bound."""
        return int(np.isinf(self.bounds).sum())

    @property
    def averaged_bound(self) -> float | None:
        """The stability bound of the mean estimated density; None if it has none."""
        return self.of_average.bound if self.of_average else None

    def quantile(self, level: float) -> float | None:
        """A quantile of the bounds of single samples. Those with none rank worst; None if it falls on one."""
        found = float(np.quantile(self.bounds, level, method="inverted_cdf")) if self.bounds.size else math.inf
        return found if math.isfinite(found) else None


@dataclass
class _Replications:
    estimator: str
    perturbation: Perturbation
    epsilon: float | None
    grid: Floats
    total: Floats
    bounds: list[float] = field(default_factory=list)
    heavy: bool = False
    fallbacks: int = 0

    def add(self, found: SmoothedSample) -> None:
        point = self._point(found.law)
        self.bounds.append(math.inf if point is None or point.bound is None else point.bound)
        self.total += found.law.pdf(self.grid)
        self.heavy |= found.law.mgf_limit == 0
        self.fallbacks += found.fell_back

    def score(self) -> KernelScore:
        averaged = TabulatedLaw(self.grid, self.total) if self.total.any() and not self.heavy else None
        point = self._point(averaged) if averaged else None
        return KernelScore(self.estimator, floats(self.bounds), averaged, point, self.fallbacks)

    def _point(self, law: Law) -> BoundAtEpsilon | None:
        bound = self.perturbation.bound(law)
        return bound.point(self.epsilon) if bound else None


def compare_kernels(
    law: Law,
    perturbation: Perturbation,
    epsilon: float | None,
    smoothers: Mapping[str, Smoother],
    samples: int,
    size: int,
    seed: int,
    progress: Progress,
) -> Iterator[tuple[KernelScore, ...]]:
    """Scores each kernel estimator by its stability bounds over `samples` samples of `size` claims from `law`.

    Yields the scores so far every ten samples, and last of all the final ones.
    """
    grid = law.mean * _GRID
    by_kernel = [_Replications(name, perturbation, epsilon, grid, np.zeros(len(grid))) for name in smoothers]
    rng = np.random.default_rng(seed)
    for done in range(1, samples + 1):
        amounts = np.maximum(law.sample(rng, size), grid[1])
        for replications in by_kernel:
            if found := smoothers[replications.estimator](amounts, progress.quiet()):
                replications.add(found)
            progress((done - 1) / samples)
        if done % 10 == 0 or done == samples:
            yield tuple(replications.score() for replications in by_kernel)
