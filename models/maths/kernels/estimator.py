"""An estimator is a transformation of the claims and a kernel on the result; a bandwidth makes it a law."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...core.arrays import Floats
from ...core.cache import NO_CACHE, Cache, cached
from ...core.claims import Claims, of_the_claims
from ...core.progress import Progress
from ..laws.families.champernowne import Champernowne
from ..numerics.quadrature import Curve
from .adaptive_grid import refine
from .beta import ModifiedBeta
from .champernowne import ToLogit, ToProbability, fit_champernowne
from .errors import BandwidthTooNarrow, BandwidthTooWide, DegenerateTransformation, NoMass, NoSpread
from .gamma import ModifiedGamma, PlainGamma, ReciprocalInverseGaussian, RefinedGamma
from .sample import WeightedSample
from .settings import CHAMPERNOWNE, KernelSettings, TransformParameters
from .shapes import EPANECHNIKOV, SHAPES
from .shifted_power import fit_shifted_power
from .smoother import Smoother
from .symmetric import BoundaryCorrected, Rectangular, Symmetric
from .tabulated import TabulatedLaw
from .transformation import WIDEST_RATIO, Scaling, Transformation

_MOST_DIRECT_TERMS = 1_000_000


@dataclass(frozen=True, eq=False)
class Estimator:
    """A kernel density estimator short of its bandwidth: a transformation of the claims, and a smoother.

    Bandwidths here are on the smoother's axis: the user's are `transformation.unit` times as large.
    """

    transformation: Transformation
    smoother: Smoother
    threshold: float  # the estimator smooths what each claim exceeds it by
    typical: float  # the median of those excesses

    @property
    def origin(self) -> float:
        """Where the estimate's mass begins: the reporting threshold plus the transformation's start."""
        return self.threshold + self.transformation.start

    def on_amounts(self, smoothed: Curve, amounts: Floats) -> Floats:
        """The density that `smoothed`, on the smoother's axis, gives to amounts measured from the origin."""
        with np.errstate(all="ignore"):
            heights = smoothed(self.transformation.forward(amounts))
            slope = self.transformation.slope(amounts)
            return np.where((heights > 0) & (slope > 0), heights * slope, 0.0)

    def raw_pdf(self, at: Floats, h: float, progress: Progress) -> Floats:
        """The estimator's formula: summed over every claim where that is quick, and else binned, to within 1e-4."""
        if len(at) * len(self.smoother.sample.values) <= _MOST_DIRECT_TERMS:
            smoothed: Curve = partial(self.smoother.direct, h=h, progress=progress)
        else:
            smoothed = self.smoother.binned_density(h)
        return np.where(at >= self.origin, self.on_amounts(smoothed, np.maximum(at - self.origin, 0.0)), 0.0)

    def leaked(self, h: float) -> float:
        """The mass that the formula puts below the origin."""
        with np.errstate(divide="ignore"):
            return self.smoother.mass_below(float(self.transformation.forward(np.zeros(1))[0]), h)

    def overshot(self, h: float) -> float:
        """The mass that the formula puts past the end of the transformed range, where no amount is."""
        return self.smoother.mass_above(self.transformation.end, h)

    def law(self, h: float, tolerance: float, progress: Progress) -> TabulatedLaw:
        """The estimate at the bandwidth `h`, scaled to a mass of 1 and tabulated as a claim-size law.

        Raises a `KernelError` where the bandwidth gives nothing that can be tabulated.
        """
        narrowest, widest = self.smoother.limits
        if h > widest:
            raise BandwidthTooWide
        if h < narrowest:
            raise BandwidthTooNarrow
        smoothed = self.smoother.binned_density(h)
        tolerance = math.inf if self.smoother.seeds_suffice else tolerance
        with np.errstate(all="ignore"):
            seeds, has_tail = self._seeds(smoothed, h)
            nodes, heights = refine(lambda at: self.on_amounts(smoothed, at), seeds, self.typical, tolerance, progress)
        if has_tail:
            heights[-1] = max(heights[-1], 1e-150 / nodes[-1])
        if not np.trapezoid(heights, nodes) > 1e-100:
            raise NoMass
        law = TabulatedLaw(nodes, heights, self.origin, self.transformation.tail_index if has_tail else math.inf)
        if law.pareto_share > 1e-3:
            raise BandwidthTooWide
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
            raise BandwidthTooWide
        seeds = np.unique(np.concatenate([[0.0], amounts, along_slope]))
        seeds = seeds[seeds <= last]
        return seeds[np.append(np.diff(seeds) > 1e-14 * seeds[1:], True)], has_tail


def excesses(claims: Claims) -> Floats:
    """What each claim exceeds the reporting threshold by, in ascending order."""
    amounts = claims.ascending
    if len(amounts) < 2 or amounts[-1] <= amounts[0] * (1 + 1e-7):
        raise NoSpread
    if not claims.truncation:
        return amounts
    # Kernels on the positive axis cannot see a claim at zero: put it half a rounding step above.
    excess = amounts - claims.truncation
    return np.maximum(excess, excess[np.searchsorted(excess, 0, side="right")] / 2)


@of_the_claims
def _sample(claims: Claims) -> WeightedSample:
    return WeightedSample.of(excesses(claims))


@cached
def _champernowne(
    claims: Claims, typed: TransformParameters, cache: Cache, progress: Progress
) -> tuple[Champernowne, bool]:
    return fit_champernowne(excesses(claims), _sample(claims), typed, progress)


@cached
def build_estimator(claims: Claims, settings: KernelSettings, progress: Progress, cache: Cache = NO_CACHE) -> Estimator:
    """The transformation and the smoother that the settings name, ready for any bandwidth."""
    sample, name = _sample(claims), settings.estimator
    transformation: Transformation
    if name in CHAMPERNOWNE:
        fitted = _champernowne(claims, settings.transform, cache, progress)
        transformation = ToLogit(*fitted) if name == "champernowne_beta" else ToProbability(*fitted)
    elif name == "shifted_power":
        transformation = fit_shifted_power(sample, settings.transform, progress)
    else:
        transformation = Scaling(sample.mean)
    # Rounding must not unsort claims that a transformation brings together.
    points = np.maximum.accumulate(transformation.forward(sample.values - transformation.start))
    if not (0 < transformation.unit < math.inf and 1e-9 < points[-1] - points[0] < WIDEST_RATIO):
        raise DegenerateTransformation
    smoother = _smoother(WeightedSample(points, sample.counts), settings)
    return Estimator(transformation, smoother, claims.truncation, sample.quantile(0.5))


def _smoother(sample: WeightedSample, settings: KernelSettings) -> Smoother:
    match settings.estimator:
        case "gamma":
            return PlainGamma(sample)
        case "gamma_modified":
            return ModifiedGamma(sample)
        case "gamma_refined_1":
            return RefinedGamma(sample, settings.r)
        case "gamma_refined_2":
            return ModifiedGamma(sample, settings.r)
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
