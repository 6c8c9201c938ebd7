"""An estimator is a transformation of the claims and a kernel on the result; a bandwidth makes it a law."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.claims import Claims
from ...core.notices import Notice, Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ...sections.kernel.options import CHAMPERNOWNE, KernelOptions
from ..numerics.quadrature import Curve
from .beta import ModifiedBeta
from .champernowne import ToLogit, ToProbability, fit_champernowne
from .gamma import ModifiedGamma, PlainGamma, ReciprocalInverseGaussian, RefinedGamma
from .refinement import refine
from .sample import Sample, TooNarrow
from .shapes import EPANECHNIKOV, SHAPES
from .shifted_power import fit_shifted_power
from .smoother import Smoother
from .symmetric import BoundaryCorrected, Rectangular, Symmetric
from .tabulated import TabulatedLaw
from .transformation import WIDEST_RATIO, Scaling, Transformation

USE_PLUG_IN = Remedy(tr("Use the plug-in rule"), {"kernel.bandwidth": "plug_in"})
USE_CHAMPERNOWNE = Remedy(
    tr("Use Champernowne"), {"kernel.estimator": "champernowne_beta", "kernel.bandwidth": "plug_in"}
)


@dataclass(frozen=True, eq=False)
class Estimator:
    """Bandwidths here are on the smoother's axis: the user's are `transformation.unit` times as large."""

    transformation: Transformation
    smoother: Smoother
    threshold: float  # the estimator smooths what each claim exceeds it by
    typical: float  # the median of those excesses
    notices: tuple[Notice, ...] = ()

    @property
    def origin(self) -> float:
        return self.threshold + self.transformation.start

    def on_amounts(self, smoothed: Curve, amounts: Floats) -> Floats:
        """The density that `smoothed`, on the smoother's axis, gives to amounts measured from the origin."""
        with np.errstate(all="ignore"):
            heights = smoothed(self.transformation.forward(amounts))
            slope = self.transformation.slope(amounts)
            return np.where((heights > 0) & (slope > 0), heights * slope, 0.0)

    def raw_pdf(self, at: Floats, h: float, progress: Progress) -> Floats:
        """The estimator's formula, summed over every claim."""
        amounts = np.maximum(at - self.origin, 0.0)
        heights = self.on_amounts(lambda points: self.smoother.direct(points, h, progress), amounts)
        return np.where(at >= self.origin, heights, 0.0)

    def leaked(self, h: float) -> float:
        """The mass that the formula puts below the origin."""
        with np.errstate(divide="ignore"):
            return self.smoother.mass_below(float(self.transformation.forward(np.zeros(1))[0]), h)

    def overshot(self, h: float) -> float:
        """The mass that the formula puts past the end of the transformed range, where no amount is."""
        return self.smoother.mass_above(self.transformation.end, h)

    def law(self, h: float, tolerance: float, progress: Progress) -> TabulatedLaw:
        narrowest, widest = self.smoother.limits
        if h > widest:
            raise _too_wide()
        if h < narrowest:
            raise _too_narrow()
        smoothed = self.smoother.density(h)
        tolerance = math.inf if self.smoother.seeds_suffice else tolerance
        with np.errstate(all="ignore"):
            try:
                seeds, has_tail = self._seeds(smoothed, h)
            except TooNarrow:
                raise _too_narrow() from None
            nodes, heights = refine(lambda at: self.on_amounts(smoothed, at), seeds, self.typical, tolerance, progress)
        if has_tail:
            heights[-1] = max(heights[-1], 1e-150 / nodes[-1])
        if not np.trapezoid(heights, nodes) > 1e-100:
            message = tr("The estimate has no mass on the claims: let the transformation and bandwidth be chosen.")
            raise Refusal(message, "kernel.bandwidth", (USE_PLUG_IN,))
        law = TabulatedLaw(nodes, heights, self.origin, self.transformation.tail_index if has_tail else math.inf)
        if law.pareto_share > 1e-3:
            raise _too_wide()
        return law

    def _seeds(self, smoothed: Curve, h: float) -> tuple[Floats, bool]:
        """The amounts that the table starts from, and whether the estimate reaches infinite amounts."""
        transformation = self.transformation
        points, along_slope = self.smoother.seeds(h), transformation.seeds()
        # The beta kernel is positive everywhere, even where its value underflows.
        has_tail = math.isfinite(transformation.tail_index) and (
            isinstance(self.smoother, ModifiedBeta) or bool(smoothed(np.array([transformation.end]))[0] > 0)
        )
        amounts = transformation.inverse(points[points < transformation.end])
        amounts = amounts[amounts > self.typical / WIDEST_RATIO]
        last = along_slope[-1] if has_tail else amounts.max(initial=0.0)
        if not 0 < last < 1e20 * self.typical * WIDEST_RATIO:
            raise _too_wide()
        seeds = np.unique(np.concatenate([[0.0], amounts, along_slope]))
        seeds = seeds[seeds <= last]
        return seeds[np.append(np.diff(seeds) > 1e-14 * seeds[1:], True)], has_tail


def _too_wide() -> Refusal:
    message = tr("This bandwidth is too wide for this estimator and these claims: lower it, or let a rule choose it.")
    return Refusal(message, "kernel.bandwidth", (USE_PLUG_IN,))


def _too_narrow() -> Refusal:
    message = tr("This bandwidth is too narrow for the range of these claims: widen it, or use a transformation.")
    return Refusal(message, "kernel.bandwidth", (USE_CHAMPERNOWNE,))


def excesses(claims: Claims) -> Floats:
    """What each claim exceeds the reporting threshold by, in ascending order."""
    amounts = claims.ascending
    if len(amounts) < 2 or amounts[-1] <= amounts[0] * (1 + 1e-7):
        message = tr("A density cannot be estimated when all the amounts are equal: check the amount column.")
        raise Refusal(message, "data.amount")
    if not claims.truncation:
        return amounts
    # Kernels on the positive axis cannot see a claim at zero: put it half a rounding step above.
    excess = amounts - claims.truncation
    return np.maximum(excess, excess[np.searchsorted(excess, 0, side="right")] / 2)


def build_estimator(claims: Claims, options: KernelOptions, progress: Progress) -> Estimator:
    amounts, name = excesses(claims), options.estimator
    sample = claims.remember("kernel sample", lambda: Sample.of(amounts))
    notices: tuple[Notice, ...] = ()
    transformation: Transformation
    if name in CHAMPERNOWNE:
        law, notices = claims.remember(
            ("kernel champernowne", options.transform),
            lambda: fit_champernowne(amounts, sample, options.transform, progress),
        )
        transformation = ToLogit(law) if name == "champernowne_beta" else ToProbability(law)
    elif name == "shifted_power":
        transformation, notices = fit_shifted_power(sample, options.transform, progress)
    else:
        transformation = Scaling(sample.mean)
    # Rounding must not unsort claims that a transformation brings together.
    points = np.maximum.accumulate(transformation.forward(sample.values - transformation.start))
    if not (0 < transformation.unit < math.inf and 1e-9 < points[-1] - points[0] < WIDEST_RATIO):
        message = tr("This transformation cannot tell the claims apart: empty its parameters, to have them fitted.")
        raise Refusal(message, "kernel.transform")
    smoother = _smoother(Sample(points, sample.counts), options)
    return Estimator(transformation, smoother, claims.truncation, sample.quantile(0.5), notices)


def _smoother(sample: Sample, options: KernelOptions) -> Smoother:
    match options.estimator:
        case "gamma":
            return PlainGamma(sample)
        case "gamma_modified":
            return ModifiedGamma(sample)
        case "gamma_refined_1":
            return RefinedGamma(sample, options.r)
        case "gamma_refined_2":
            return ModifiedGamma(sample, options.r)
        case "rig":
            return ReciprocalInverseGaussian(sample)
        case "champernowne_beta":
            return ModifiedBeta(sample)
        case "champernowne_epanechnikov":
            return BoundaryCorrected(sample)
        case "shifted_power":
            return Symmetric(sample, EPANECHNIKOV, sample.deviation)
        case "rectangular":
            return Rectangular(sample, SHAPES["rectangular"], sample.spread)
        case name:
            return Symmetric(sample, SHAPES[name], sample.spread)
