"""The kernel section's run and its result."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...core.arrays import Floats, floats
from ...core.cache import Cache
from ...core.claims import Claims
from ...core.notices import Notice
from ...core.progress import Progress
from ...core.text import tr
from ...maths.kernels.estimate import KernelEstimate, estimate
from ...maths.kernels.goodness_of_fit import cdf_gap, has_tail
from ...maths.laws.law import Law
from ..contract import Inputs, NamedLaw
from .notices import law_notices, no_tail_mass, quantile_notices
from .options import ESTIMATORS, KernelOptions
from .refusals import as_refusals


@dataclass(frozen=True, eq=False)
class KernelResult:
    """A kernel estimate of the claim size, with its values at the amounts asked for and its notices."""

    options: KernelOptions
    estimate: KernelEstimate
    raw_pdf: Floats
    law_notices: tuple[Notice, ...]
    quantile_notices: tuple[Notice, ...]
    cache: Cache

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self.law_notices + self.quantile_notices

    @property
    def pdf(self) -> Floats:
        """The density at the amounts `at`, once the estimate is scaled to a mass of 1."""
        return self.raw_pdf / self.estimate.law.raw_mass

    def figures(self) -> Mapping[str, object]:
        """The bandwidth, density, quantiles, mean and mass of the estimate, as a study prints them."""
        found = self.estimate
        law, options = found.law, self.options
        return {
            "bandwidth": found.bandwidth,
            "transform": found.estimator.transformation.parameters,
            "raw_pdf": self.raw_pdf,
            "pdf": self.pdf,
            "cdf": law.cdf(options.at),
            "quantiles": law.quantile(options.levels),
            "mean": law.mean,
            "tail_index": law.tail_index,
            "raw_mass": law.raw_mass,
            "leaked_mass": found.estimator.leaked(found.h),
            "cdf_gap": cdf_gap(found),
        }

    def claim_law(self, family: str | None = None) -> NamedLaw:
        """The estimate as a claim-size law for other sections, with a warning if it has no tail."""
        found = self.estimate
        title = tr("the kernel estimate ({name})", name=ESTIMATORS[found.settings.estimator])
        return NamedLaw(found.law, title, self.law_notices + (() if has_tail(found) else (no_tail_mass(found),)))

    def refit(self, claims: Claims, family: str | None, progress: Progress) -> Law:
        """The law that the same estimator gives on other `claims`."""
        with as_refusals():
            return self.estimate.refit(claims, progress.quiet())


def run(inputs: Inputs, options: KernelOptions, progress: Progress) -> KernelResult:
    """Estimate the density of the study's claims with a kernel."""
    return fit_kernel(inputs.claims, options, inputs.cache, progress)


def fit_kernel(claims: Claims, options: KernelOptions, cache: Cache, progress: Progress) -> KernelResult:
    """The kernel estimate of any claims, with its notices."""
    with as_refusals():
        found = estimate(claims, options.settings, progress, cache)
    return KernelResult(
        options,
        found,
        found.estimator.raw_pdf(floats(options.at), found.h, progress),
        tuple(law_notices(found)),
        tuple(quantile_notices(found, floats(options.levels))),
        cache,
    )
