"""What the yearly loss section finds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ...core.arrays import Floats
from ...core.notices import Notice
from ...maths.aggregate.chosen_grids import stop_loss_error_bound
from ...maths.aggregate.counts import CountLaw
from ...maths.aggregate.grid import Grid
from ...maths.aggregate.measures import Loss, Measures, listed
from ...maths.aggregate.portfolio import Moments
from ...maths.aggregate.solution import Bounds, Solution
from ...maths.fitting.dispersion import Dispersion
from ...maths.reinsurance.treaty import View
from ..contract import NamedLaw
from .options import CollectiveOptions


@dataclass(frozen=True, eq=False)
class Estimate:
    """The figures of one view by one method."""

    moments: Moments
    measures: Measures
    bounds: Bounds
    loss: Loss | None  # None where the method is unavailable
    error: Measures | None = None  # against the exact law, where that is known
    std_error: Measures | None = None  # of simulated figures
    mean_error: float = 0.0  # the standard error of a simulated mean
    mean_bound: float = 0.0  # the most by which a mean that is not simulated can be out
    exact: Solution | None = None
    grid: Grid | None = None  # that of the highest level

    def figures(self) -> dict[str, object]:
        figures: dict[str, object] = {**self.moments._asdict(), **_measures(self.measures)}
        figures |= {name: listed(bound) for name, bound in self.bounds._asdict().items()}
        figures["cdf"] = listed(1 - self.measures.exceedance)
        if self.error is not None:
            figures["error"] = _measures(self.error)
        if self.std_error is not None:
            figures["std_error"] = {"mean": self.mean_error, **_measures(self.std_error)}
        return figures


def _measures(measures: Measures) -> dict[str, object]:
    return {name: listed(values) for name, values in measures._asdict().items()}


class VarianceSplit(NamedTuple):
    """The variance of the gross loss by source."""

    claim_count: float
    claim_size: float
    mixing: float


@dataclass(frozen=True, eq=False)
class CollectiveResult:
    options: CollectiveOptions
    law: NamedLaw  # of one gross claim
    counts: CountLaw
    dispersion: Dispersion | None
    shown: Estimate  # the view and the method asked for
    views: Mapping[View, Estimate]  # exact where possible; all three where anything is ceded
    years: int  # simulated
    notices: tuple[Notice, ...]

    @property
    def mean(self) -> float:
        return self.shown.moments.mean

    @property
    def var(self) -> list[float | None]:
        return listed(self.shown.measures.var)

    @property
    def tvar(self) -> list[float | None]:
        return listed(self.shown.measures.tvar)

    @property
    def var_lower(self) -> list[float]:
        return self.shown.bounds.var_lower.tolist()

    @property
    def var_upper(self) -> list[float]:
        return self.shown.bounds.var_upper.tolist()

    @property
    def best(self) -> Estimate:
        """The view asked for, by the exact law where it has one."""
        return self.views[self.options.view]

    @property
    def main_level(self) -> int | None:
        """The position of the level nearest 99.5%."""
        levels = self.options.levels
        return min(range(len(levels)), key=lambda at: abs(levels[at] - 0.995), default=None)

    @property
    def var_reduction(self) -> Floats:
        return self.views["gross"].measures.var - self.views["net"].measures.var

    @property
    def variance_split(self) -> VarianceSplit:
        (mean, variance, _), law = self.counts.cumulants, self.law.law
        weights = (min(mean, variance), mean, max(variance - mean, 0.0))
        square = law.mean * law.mean
        sizes = (square, law.variance if math.isfinite(square) else math.inf, square)
        return VarianceSplit(*(w * size if w else 0.0 for w, size in zip(weights, sizes, strict=True)))

    def figures(self) -> dict[str, object]:
        figures = self.shown.figures()
        counts = dict(zip(("mean", "variance"), self.counts.cumulants, strict=False))
        if self.dispersion:
            counts |= {"dispersion_index": self.dispersion.index, "dispersion_p_value": self.dispersion.p_value}
        figures |= {"counts": counts, "variance_split": self.variance_split._asdict()}
        if grid := self.shown.grid:
            used = {name: getattr(grid, name) for name in ("step", "nodes", "first", "last", "lost_mass")}
            if self.options.stop_loss_error is not None and grid.rule == "mean":
                used["stop_loss_error_bound"] = 0.0 if grid.exact else stop_loss_error_bound(grid.portfolio, grid.step)
            figures["grid"] = used
        if self.years:
            figures["paths"] = self.years
        if self.options.treaty.cedes:
            figures |= {view: estimate.figures() for view, estimate in self.views.items()}
            figures["var_reduction"] = self.var_reduction
        return figures
