"""From claims and settings to a kernel estimate."""

from dataclasses import dataclass, replace

from ...core.cache import NO_CACHE, Cache, cached
from ...core.claims import Claims
from ...core.progress import SILENT, Progress
from ..laws.law import Law
from .adaptive_grid import COARSE, FINE
from .bandwidth import BandwidthSelection, select
from .estimator import Estimator, build_estimator
from .settings import REFINED, TRANSFORMED, KernelSettings, Rule
from .smoother import Smoother
from .tabulated import TabulatedLaw


@dataclass(frozen=True, eq=False)
class KernelEstimate:
    """A kernel estimate of the claim-size law, with the estimator and the bandwidth that gave it."""

    claims: Claims
    settings: KernelSettings
    estimator: Estimator
    h: float  # on the smoother's axis
    law: TabulatedLaw
    selection: BandwidthSelection | None  # None where the bandwidth was typed

    @property
    def bandwidth(self) -> float:
        """The bandwidth as the analyst sees it: in the unit of the claims, or of the transformed claims."""
        typed = self.settings.bandwidth
        return self.h * self.estimator.transformation.unit if isinstance(typed, str) else typed

    def refit(self, claims: Claims, progress: Progress) -> Law:
        """The same estimator on a resample, to about four digits."""
        estimator, rule = build_estimator(claims, self.settings, progress), self.settings.bandwidth
        if rule == "reference" or rule == "plug_in":
            h = select(estimator.smoother, rule, progress).bandwidth
        elif isinstance(rule, str) or self.settings.estimator == "shifted_power":
            # A resample's ties defeat cross-validation, and a refitted power changes a typed bandwidth's unit.
            h = self.h * estimator.smoother.reference().optimum / self.estimator.smoother.reference().optimum
        else:
            h = rule / estimator.transformation.unit
        return estimator.law(min(h, estimator.smoother.limits[1]), COARSE, progress)


def estimator_of(
    claims: Claims, settings: KernelSettings, progress: Progress = SILENT, cache: Cache = NO_CACHE
) -> Estimator:
    """The estimator, built from the settings that bear on it alone, so that another bandwidth finds it again."""
    name = settings.estimator
    bearing = KernelSettings(name, r=settings.r) if name in REFINED else KernelSettings(name)
    return build_estimator(
        claims, replace(bearing, transform=settings.transform) if name in TRANSFORMED else bearing, progress, cache
    )


@cached
def selection_of(
    smoother: Smoother, rule: Rule, progress: Progress = SILENT, cache: Cache = NO_CACHE
) -> BandwidthSelection:
    """The bandwidth that the rule chooses, with its criterion."""
    return select(smoother, rule, progress)


@cached
def estimate(
    claims: Claims, settings: KernelSettings, progress: Progress = SILENT, cache: Cache = NO_CACHE
) -> KernelEstimate:
    """The kernel estimate of the claims' density, scaled to a mass of 1 and tabulated as a law.

    With a reporting threshold, the excesses over it are smoothed. Raises an `EstimationError` where the claims or the
    settings allow no estimate.
    """
    estimator = estimator_of(claims, settings, progress.part(0, 0.2), cache)
    if isinstance(settings.bandwidth, str):
        selection = selection_of(estimator.smoother, settings.bandwidth, progress.part(0.2, 0.9), cache)
        h = selection.bandwidth
    else:
        selection, h = None, settings.bandwidth / estimator.transformation.unit
    return KernelEstimate(claims, settings, estimator, h, estimator.law(h, FINE, progress), selection)
