"""Chooses the threshold, fits the tail above it and splices it to a body."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, floats
from ...core.cache import Cache
from ...core.claims import Claims, of_the_claims
from ...core.notices import Notice
from ...core.progress import Progress
from ...core.text import tr
from ...maths.extremes.gpd_likelihood import IRREGULAR_SHAPE
from ...maths.extremes.moran import Moran
from ...maths.extremes.ordered import Ordered, ordered
from ...maths.extremes.profile_likelihood import ConfidenceRegion, confidence_region
from ...maths.extremes.shape_estimators import shape_estimates
from ...maths.extremes.splicing import SplicedFit, TailSettings, automatic, splice
from ...maths.extremes.threshold_rules import reasonable_thresholds
from ...maths.laws.law import Law
from ...maths.laws.spliced import Spliced
from ..contract import Inputs, NamedLaw
from ..kernel.analysis import KernelResult
from ..severity.law_notices import capped_notices
from .notices import notices_of
from .options import BODIES, TailOptions
from .refusals import as_refusals

Estimates = tuple[Floats, Floats, Floats]  # with the ends of their 95% intervals; NaN where there is none
_OF_THE_KERNELS_OWN_TAIL = ("infinite_mean", "mean_differs", "no_tail_mass", "poor_tail")
_ESTIMATORS = ("hill", "moment", "pickands")


@dataclass(frozen=True, eq=False)
class TailResult:
    """A generalised Pareto tail spliced to a body, with its quantiles, return levels and mean excesses."""

    claims: Claims
    options: TailOptions
    splice: SplicedFit
    kernel: KernelResult | None  # where it is the body
    cache: Cache

    @property
    def data(self) -> Ordered:
        return ordered(self.claims)

    @property
    def law(self) -> Spliced:
        """The law of a whole claim: the body up to the threshold, and the fitted tail above it."""
        return self.splice.law

    @property
    def threshold(self) -> float:
        return self.law.threshold

    @property
    def exceedances(self) -> int:
        """The number of claims strictly above the threshold."""
        return self.data.count_above(self.threshold)

    @cached_property
    def standard_errors(self) -> tuple[float, float] | None:
        """The standard errors of ξ and σ, from the observed information; None where the fit is not regular."""
        tail, excesses = self.law.tail, self.splice.excesses
        # The spacings estimates share the asymptotic law of the likelihood's, whose peak gives the information.
        covariance = excesses.covariance(excesses.law) if tail.xi > IRREGULAR_SHAPE else None
        if covariance is None:
            return None
        return math.sqrt(covariance[0, 0]), tail.sigma * math.sqrt(covariance[1, 1])

    @cached_property
    def region(self) -> ConfidenceRegion | None:
        """The confidence region of the tail, from which every interval is read; None without standard errors."""
        if self.standard_errors is None:
            return None
        return confidence_region(self.splice.excesses, self.exceedances, self.data.size, self.law.tail_share)

    @cached_property
    def law_notices(self) -> tuple[Notice, ...]:
        """The notices of the fitted law itself, with those of a kernel body."""
        of_kernel = self.kernel.claim_law(None).notices if self.kernel else ()
        of_body = (notice for notice in of_kernel if notice.code not in _OF_THE_KERNELS_OWN_TAIL)
        return (*notices_of(self.claims, self.options, self.splice, self.region), *of_body)

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (*self.law_notices, *capped_notices(self.claims, warning=False), *self._unavailable())

    def amounts_exceeded(self, survivals: Floats) -> Estimates:
        """The amounts that a claim exceeds with these probabilities. Those in the body have no interval."""
        possible = survivals < 1
        amounts = np.where(possible, self.law.isf(np.where(possible, survivals, 0.5)), math.nan)
        low, high = np.full((2, len(survivals)), math.nan)
        if self.region:
            in_tail = survivals < self.law.tail_share
            low[in_tail], high[in_tail] = self.region.amounts(survivals[in_tail])
        return amounts, low, high

    def quantiles(self) -> Estimates:
        """The quantiles of one claim at the `levels`, with the ends of their intervals."""
        return self.amounts_exceeded(1 - floats(self.options.levels))

    def return_levels(self, periods: Floats) -> Estimates:
        """The amounts exceeded on average once in each of the `periods`, in years; NaN without a claim rate."""
        return self.amounts_exceeded(1 / ((self.claims.rate or math.nan) * periods))

    def mean_excesses(self, amounts: Floats) -> Estimates:
        """The fitted mean excess E[X − x | X > x] above each amount x, with an interval in the tail."""
        tail = self.law.tail
        in_body, in_tail = amounts < tail.threshold, (amounts >= tail.threshold) & (amounts < tail.upper)
        values, low, high = np.full((3, len(amounts)), math.nan)
        if in_body.any():
            values[in_body] = self.law.stop_loss(amounts[in_body]) / self.law.sf(amounts[in_body])
        scales = tail.sigma + tail.xi * (amounts[in_tail] - tail.threshold)
        values[in_tail] = scales / (1 - tail.xi) if tail.xi < 1 else math.inf
        if self.region:
            low[in_tail], high[in_tail] = self.region.mean_excesses(amounts[in_tail])
        return values, low, high

    def shape_estimates(self, counts: tuple[int, ...]) -> dict[str, list[float]]:
        """The Hill, moment and Pickands estimates of ξ on each number of largest claims; NaN where undefined."""
        return {
            name: [
                float(getattr(shape_estimates(self.claims), name)[k - 1]) if k < len(self.claims) else math.nan
                for k in counts
            ]
            for name in _ESTIMATORS
        }

    def moran(self) -> float:
        """Moran's product-of-spacings statistic of the spliced law; NaN for an empirical body, which has no density."""
        if self.splice.search:
            return self.splice.search.moran
        return math.nan if self.options.body == "empirical" else Moran(self.data).statistic(self.law)

    def figures(self) -> Mapping[str, object]:
        """The threshold, the parameters with their errors, and the tail's figures, as a study prints them."""
        xi_se, sigma_se = self.standard_errors or (None, None)
        quantiles, lower, upper = self.quantiles()
        return {
            "threshold": self.threshold,
            "exceedances": self.exceedances,
            "xi": self.law.tail.xi,
            "sigma": self.law.tail.sigma,
            "xi_se": xi_se,
            "sigma_se": sigma_se,
            "moran": self.moran(),
            "mean": self.law.mean,
            "quantiles": quantiles,
            "quantiles_lower": lower,
            "quantiles_upper": upper,
            "return_levels": self.return_levels(floats(self.options.periods))[0],
            "mean_excess": self.mean_excesses(floats(self.options.at))[0],
            **self.shape_estimates(self.options.k),
        }

    def _unavailable(self) -> Iterator[Notice]:
        if any(amount >= self.law.upper for amount in self.options.at):
            message = tr("The fitted tail ends at {end:amount}, so it has no mean excess beyond.", end=self.law.upper)
            yield Notice("no_mean_excess", message, warning=False)
        if np.isnan(list(self.shape_estimates(self.options.k).values())).any():
            message = tr(
                "Some estimates of the shape are undefined: Hill's and the moment estimate need more than k claims, "
                "Pickands's needs 4k, and tied or capped claims can leave nothing to measure."
            )
            yield Notice("no_estimate", message, warning=False)

    def claim_law(self, family: str | None = None) -> NamedLaw:
        """The spliced law as a claim-size law for other sections, with its warnings."""
        if self.options.body == "empirical":
            title = tr("the claims with a fitted tail above {threshold:amount}", threshold=self.threshold)
        else:
            body = BODIES[self.options.body]
            title = tr(
                "a body ({body}) with a fitted tail above {threshold:amount}", body=body, threshold=self.threshold
            )
        warnings = tuple(notice for notice in self.law_notices if notice.warning)
        return NamedLaw(self.law, title, warnings + capped_notices(self.claims, warning=True))

    def refit(self, claims: Claims, family: str | None, progress: Progress) -> Law:
        """The same model on other claims; a threshold that was not typed is chosen again."""
        kernel = self.kernel.refit(claims, None, progress) if self.kernel else None
        with as_refusals():
            return splice(claims, self.options, kernel, self.splice, progress=progress).law

    def refit_in_place(self, claims: Claims, progress: Progress) -> Law:
        """As `refit`, but an automatic threshold keeps its rank among the claims, so that it cannot jump."""
        below = int(np.searchsorted(self.claims.ascending, self.threshold, side="right"))
        if self.options.method == "fixed" or not 0 < below <= len(claims):
            return self.refit(claims, None, progress)
        held = replace(self.options, method="fixed", threshold=float(claims.ascending[below - 1]))
        return replace(self, options=held).refit(claims, None, progress)

    def reasonable_thresholds(self) -> Floats:
        """The thresholds that an analyst could defend, and the one in use, in ascending order."""
        return np.union1d(defensible_thresholds(self.claims), [self.threshold])

    def law_at(self, threshold: float) -> Spliced:
        """The same body with the tail above another threshold. A fitted body may raise a `Refusal`."""
        if threshold == self.threshold:
            return self.law
        settings = TailSettings("fixed", float(threshold), self.options.body)
        with as_refusals():
            return splice(self.claims, settings, self.law.body if self.kernel else None, cache=self.cache).law


@of_the_claims
def defensible_thresholds(claims: Claims) -> Floats:
    """The thresholds around the automatic one at which the tail is not clearly rejected."""
    with as_refusals():
        return reasonable_thresholds(ordered(claims), automatic(claims).threshold)


def run(inputs: Inputs, options: TailOptions, progress: Progress) -> TailResult:
    """Fit a generalised Pareto tail to the study's claims, and splice it to the chosen body."""
    kernel = inputs.get(KernelResult) if options.body == "kernel" else None
    return fit_tail(inputs.claims, options, kernel, inputs.cache, progress)


def fit_tail(
    claims: Claims, options: TailOptions, kernel: KernelResult | None, cache: Cache, progress: Progress
) -> TailResult:
    """The tail of any claims. `kernel` is their kernel estimate, where that is the body."""
    with as_refusals():
        body = kernel.estimate.law if kernel else None
        spliced = splice(claims, options.settings, body, cache=cache, progress=progress)
    return TailResult(claims, options, spliced, kernel, cache)
