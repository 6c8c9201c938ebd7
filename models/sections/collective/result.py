"""What the yearly loss section finds."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...core.notices import Notice
from ...maths.aggregate.counts import CountLaw
from ...maths.aggregate.loss_figures import LossFigures
from ...maths.aggregate.measures import Measures, listed
from ...maths.aggregate.portfolio import VarianceSplit, variance_split
from ...maths.aggregate.reinsured import Reduction
from ...maths.aggregate.rounding_bounds import stop_loss_error_bound
from ...maths.fitting.dispersion import Dispersion
from ...maths.treaties.terms import View
from ..contract import NamedLaw
from ..frequency import PoissonCounts
from ..same_book import CompoundModel
from .options import CollectiveOptions


def reported(found: LossFigures) -> dict[str, object]:
    """The figures under their result keys."""
    figures: dict[str, object] = {**found.moments._asdict(), **reported_measures(found.measures)}
    figures |= {name: listed(bound) for name, bound in found.bounds._asdict().items()}
    figures["cdf"] = listed(1 - found.measures.exceedance)
    if found.error is not None:
        figures["error"] = reported_measures(found.error)
    if found.std_error is not None:
        figures["std_error"] = {"mean": found.mean_error, **reported_measures(found.std_error)}
    return figures


def reported_measures(measures: Measures) -> dict[str, object]:
    """The VaRs, TVaRs, probabilities of exceeding and stop-loss premiums, as lists under their result keys."""
    return {name: listed(values) for name, values in measures._asdict().items()}


@dataclass(frozen=True, eq=False)
class CollectiveResult:
    """The yearly loss of the collective model: the figures `shown` for the chosen view, and those of every view."""

    options: CollectiveOptions
    law: NamedLaw  # of one gross claim
    counts: CountLaw
    dispersion: Dispersion | None
    shown: LossFigures  # the view and the method asked for
    views: Mapping[View, LossFigures]  # exact where possible; all three where anything is ceded
    reduction: Reduction | None  # where anything is ceded
    years: int  # simulated
    notices: tuple[Notice, ...]

    @property
    def book(self) -> CompoundModel:
        """The claim count and the gross claim size, to compare with those of another section."""
        frequency, spec = self.options.frequency, self.options.severity
        is_plain = frequency == PoissonCounts() and spec.limit is None
        return CompoundModel(self.counts, self.law, (spec.source, spec.family) if is_plain and spec.source else None)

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
    def best(self) -> LossFigures:
        """The view asked for, by the exact law where it has one."""
        return self.views[self.options.view]

    @property
    def main_level(self) -> int | None:
        """The position of the level nearest 99.5%."""
        levels = self.options.levels
        return min(range(len(levels)), key=lambda at: abs(levels[at] - 0.995), default=None)

    @property
    def variance_split(self) -> VarianceSplit:
        """The variance of the gross loss by source: the number of claims, their size, and the random rate."""
        return variance_split(self.counts, self.law.law)

    def figures(self) -> dict[str, object]:
        """The moments and risk measures with their bounds, and each view under reinsurance, as a study prints them."""
        figures = reported(self.shown)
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
        if self.reduction:
            figures |= {view: reported(found) for view, found in self.views.items()}
            figures["var_reduction"] = self.reduction.measures[0]
            if self.views["net"].exact is None:
                figures["var_reduction_std_error"] = self.reduction.errors[0]
        return figures
