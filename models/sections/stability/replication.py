"""The replicated study that compares kernels by the bounds of their estimates (Touazi et al.)."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.arrays import Floats, floats
from ...core.claims import Claims
from ...core.notices import Refusal
from ...core.progress import SILENT, Progress
from ...maths.kernels.estimate import estimate
from ...maths.kernels.tabulated import TabulatedLaw
from ...maths.laws.law import Law
from ...maths.stability.kalashnikov import Point, Terms
from ..kernel.options import EstimatorName, KernelOptions
from .options import KernelStudy

# In true means: where the estimated densities are added up.
_GRID = np.concatenate([[0.0], np.geomspace(1e-12, 0.2, 700), np.arange(0.205, 4, 0.005), np.geomspace(4, 1e6, 4000)])


@dataclass(frozen=True, eq=False)
class KernelScore:
    estimator: EstimatorName
    bounds: Floats  # one for each sample that could be smoothed; infinite where it has no bound
    averaged: Law | None  # the mean of the estimated densities
    of_average: Point | None
    fallbacks: int  # samples for which the bandwidth rule gave way to the reference rule

    @property
    def without_bound(self) -> int:
        return int(np.isinf(self.bounds).sum())

    @property
    def averaged_bound(self) -> float | None:
        return self.of_average.bound if self.of_average else None

    def quantile(self, level: float) -> float | None:
        """Of the bounds of single samples, a sample with no bound counting as the worst."""
        found = float(np.quantile(self.bounds, level, method="inverted_cdf")) if self.bounds.size else math.inf
        return found if math.isfinite(found) else None

    def figures(self) -> dict[str, object]:
        return {
            "averaged": {
                "bound": self.averaged_bound,
                "distance": self.of_average.distance if self.of_average else None,
                "mean": self.averaged.mean if self.averaged else None,
            },
            "single": {
                "median": self.quantile(0.5),
                "lower": self.quantile(0.05),
                "upper": self.quantile(0.95),
                "samples": len(self.bounds),
                "without_bound": self.without_bound,
            },
        }


@dataclass
class _Tally:
    options: KernelOptions
    terms: Terms
    epsilon: float | None
    grid: Floats
    total: Floats
    bounds: list[float] = field(default_factory=list)
    heavy: bool = False
    fallbacks: int = 0

    def add(self, claims: Claims, progress: Progress) -> None:
        try:
            found = estimate(claims, self.options, progress)
        except Refusal:
            return
        point = self._point(found.law)
        self.bounds.append(math.inf if point is None or point.bound is None else point.bound)
        self.total += found.law.pdf(self.grid)
        self.heavy |= found.law.mgf_limit == 0
        self.fallbacks += bool(found.selection and found.selection.failed)

    def score(self) -> KernelScore:
        averaged = TabulatedLaw(self.grid, self.total) if self.total.any() and not self.heavy else None
        point = self._point(averaged) if averaged else None
        return KernelScore(self.options.estimator, floats(self.bounds), averaged, point, self.fallbacks)

    def _point(self, law: Law) -> Point | None:
        bound = self.terms.bound(law)
        return bound.point(self.epsilon) if bound else None


def compare_kernels(
    law: Law, terms: Terms, epsilon: float | None, study: KernelStudy, progress: Progress
) -> Iterator[tuple[KernelScore, ...]]:
    """Yields the scores so far every ten samples, and last of all the final ones."""
    grid = law.mean * _GRID
    tallies = [
        _Tally(KernelOptions(name, study.bandwidth, study.r), terms, epsilon, grid, np.zeros(len(grid)))
        for name in dict.fromkeys(study.estimators)
    ]
    rng = np.random.default_rng(study.seed)
    for done in range(1, study.replications + 1):
        claims = Claims(np.maximum(law.sample(rng, study.size), grid[1]))
        for tally in tallies:
            tally.add(claims, progress.quiet())
            progress((done - 1) / study.replications)
        if done % 10 == 0 or done == study.replications:
            yield tuple(tally.score() for tally in tallies)


def seconds_for(law: Law, terms: Terms, study: KernelStudy) -> float:
    """From the time that one sample takes."""
    start = time.perf_counter()
    next(compare_kernels(law, terms, None, replace(study, replications=1), SILENT))
    return (time.perf_counter() - start) * study.replications
