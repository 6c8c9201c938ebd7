"""The replicates, and their intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from ...core.notices import Refusal
from ...core.progress import Progress
from ...core.text import Text
from ...maths.uncertainty.intervals import bca_levels, fewest_replicates, percentile
from .chain import FAILURES, Model
from .figures import Figures, Interval
from .options import UncertaintyOptions
from .resampling import Resampler


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """The figures of the replicates so far, the count of those that failed, and the intervals that they give."""

    level: float
    group_sizes: Floats  # of the claims, by rank
    found: list[Figures] = field(default_factory=list)
    drawn: list[Floats] = field(default_factory=list)  # for each of `found`, the claims that it took from each group
    failed: int = 0
    infinite_mean: int = 0
    certain_ruin: int = 0
    cause: Text | None = None  # of the first failure that gave one

    @property
    def replicates(self) -> int:
        """The number of replicates tried, with those that failed."""
        return len(self.found) + self.failed

    @cached_property
    def rows(self) -> Figures:
        """The figures with one row for each replicate that succeeded."""
        return Figures.stacked(self.found)

    @property
    def mostly_failed(self) -> bool:
        """Whether half of the replicates or more failed, so that the others say nothing of the whole."""
        return self.failed >= len(self.found)

    @property
    def has_interval(self) -> bool:
        """Whether enough replicates succeeded for an interval at this confidence."""
        return not self.mostly_failed and len(self.found) >= fewest_replicates(self.level)

    @cached_property
    def end_levels(self) -> Interval:
        """The levels at which the replicates of each figure are read."""
        drawn = np.array(self.drawn)
        levels = [bca_levels(values, drawn, self.group_sizes, self.level) for values in self.rows]
        return Interval(*(Figures(*side) for side in zip(*levels, strict=True)))

    @cached_property
    def interval(self) -> Interval:
        """The BCa confidence interval of each figure; empty where the replicates allow none."""
        if not self.has_interval:
            return Interval()
        ascending = [np.sort(values, axis=0) for values in self.rows]
        return Interval(*(Figures(*map(percentile, ascending, levels)) for levels in self.end_levels))


def bootstrap(
    resampler: Resampler,
    options: UncertaintyOptions,
    progress: Progress,
    watch: Callable[[Bootstrap], None] | None = None,
) -> Bootstrap:
    """Resample the claims, refit the model and compute its figures, once for each replicate.

    Each replicate has its own random stream, so a longer run starts with the replicates of a shorter one.
    There is one thread: a replicate is mostly small array operations, which hold the interpreter's lock.
    """
    chain, so_far = resampler.chain, Bootstrap(options.level, resampler.group_sizes)
    for_ever = chain.ruin is not None and chain.ruin.options.horizon is None
    for done in range(options.replicates):
        progress(done / options.replicates)
        try:
            model, drawn = resampler.draw(np.random.default_rng([options.seed, done]))
            figures = chain.figures(model)
        except FAILURES as failure:
            cause = failure.message if isinstance(failure, Refusal) else None
            so_far = replace(so_far, failed=so_far.failed + 1, cause=so_far.cause or cause)
            continue
        so_far.found.append(figures)
        so_far.drawn.append(drawn)
        so_far = replace(
            so_far,
            infinite_mean=so_far.infinite_mean + _has_infinite_mean(model, figures),
            certain_ruin=so_far.certain_ruin + (for_ever and _is_losing(model)),
        )
        if watch:
            watch(so_far)
    return so_far


def _has_infinite_mean(model: Model, figures: Figures) -> bool:
    return bool(np.isinf(figures.mean).any()) or (model.surplus is not None and math.isinf(model.surplus.law.mean))


def _is_losing(model: Model) -> bool:
    return model.surplus is not None and model.surplus.expected_claims > 0 and not model.surplus.is_profitable
