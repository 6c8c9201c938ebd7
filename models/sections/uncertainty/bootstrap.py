"""The replicates, and their percentile intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...core.notices import Refusal
from ...core.progress import Progress
from ...core.text import Text
from ...maths.uncertainty.intervals import percentile
from .chain import FAILURES, Model
from .figures import Figures, Interval
from .options import UncertaintyOptions
from .resampling import Resampler


@dataclass(frozen=True, eq=False)
class Bootstrap:
    level: float
    found: list[Figures] = field(default_factory=list)
    failed: int = 0
    infinite_mean: int = 0
    certain_ruin: int = 0
    cause: Text | None = None  # of the first failure that gave one

    @property
    def replicates(self) -> int:
        return len(self.found) + self.failed

    @cached_property
    def rows(self) -> Figures:
        return Figures.stacked(self.found)

    @property
    def has_interval(self) -> bool:
        """Where most replicates fail, the others say nothing of the whole."""
        return len(self.found) > self.failed

    @cached_property
    def interval(self) -> Interval:
        if not self.has_interval:
            return Interval()
        ascending = [np.sort(values, axis=0) for values in self.rows]
        shares = ((1 - self.level) / 2, (1 + self.level) / 2)
        return Interval(*(Figures(*(percentile(values, share) for values in ascending)) for share in shares))


def bootstrap(
    resampler: Resampler,
    options: UncertaintyOptions,
    progress: Progress,
    watch: Callable[[Bootstrap], None] | None = None,
) -> Bootstrap:
    """Each replicate has its own random stream, so a longer run starts with the replicates of a shorter one.

    There is one thread: a replicate is mostly small array operations, which hold the interpreter's lock.
    """
    chain, so_far = resampler.chain, Bootstrap(options.level)
    for_ever = chain.ruin is not None and chain.ruin.options.horizon is None
    for done in range(options.replicates):
        progress(done / options.replicates)
        try:
            model = resampler.model(np.random.default_rng([options.seed, done]))
            figures = chain.figures(model)
        except FAILURES as failure:
            cause = failure.message if isinstance(failure, Refusal) else None
            so_far = replace(so_far, failed=so_far.failed + 1, cause=so_far.cause or cause)
            continue
        so_far.found.append(figures)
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
