"""From claims and options to a law."""

from collections.abc import Hashable
from dataclasses import dataclass

from ...core.claims import Claims
from ...core.progress import SILENT, Progress
from ...sections.kernel.options import REFINED, TRANSFORMED, KernelOptions
from ..laws.law import Law
from .bandwidth import Selection, select
from .estimator import Estimator, build_estimator
from .refinement import COARSE, FINE
from .tabulated import TabulatedLaw


@dataclass(frozen=True, eq=False)
class Estimate:
    claims: Claims
    options: KernelOptions
    estimator: Estimator
    h: float  # on the smoother's axis
    law: TabulatedLaw
    selection: Selection | None  # None where the bandwidth was typed

    @property
    def bandwidth(self) -> float:
        typed = self.options.bandwidth
        return self.h * self.estimator.transformation.unit if isinstance(typed, str) else typed

    def refit(self, claims: Claims, progress: Progress) -> Law:
        """The same estimator on a resample, to about four digits."""
        estimator, rule = build_estimator(claims, self.options, progress), self.options.bandwidth
        if rule == "reference" or rule == "plug_in":
            h = select(estimator.smoother, rule, progress).bandwidth
        elif isinstance(rule, str) or self.options.estimator == "shifted_power":
            # A resample's ties defeat cross-validation, and a refitted power changes a typed bandwidth's unit.
            h = self.h * estimator.smoother.reference().optimum / self.estimator.smoother.reference().optimum
        else:
            h = rule / estimator.transformation.unit
        return estimator.law(min(h, estimator.smoother.limits[1]), COARSE, progress)


def _identity(options: KernelOptions) -> Hashable:
    name = options.estimator
    return name, options.r if name in REFINED else None, options.transform if name in TRANSFORMED else None


def estimator_of(claims: Claims, options: KernelOptions, progress: Progress = SILENT) -> Estimator:
    return claims.remember(("kernel", _identity(options)), lambda: build_estimator(claims, options, progress))


def selection_of(claims: Claims, options: KernelOptions, progress: Progress = SILENT) -> Selection:
    smoother = estimator_of(claims, options, progress.part(0, 0.2)).smoother
    key = ("kernel bandwidth", _identity(options), options.rule)
    return claims.remember(key, lambda: select(smoother, options.rule, progress.part(0.2, 1)))


def estimate(claims: Claims, options: KernelOptions, progress: Progress = SILENT) -> Estimate:
    estimator = estimator_of(claims, options, progress.part(0, 0.2))
    if isinstance(options.bandwidth, str):
        selection = selection_of(claims, options, progress.part(0.2, 0.9))
        h = selection.bandwidth
    else:
        selection, h = None, options.bandwidth / estimator.transformation.unit
    return Estimate(claims, options, estimator, h, estimator.law(h, FINE, progress), selection)
