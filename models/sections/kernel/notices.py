"""The notices that say where a kernel estimate cannot be trusted."""

import math
from collections.abc import Iterator

import numpy as np

from ...core.arrays import Floats
from ...core.claims import Claims
from ...core.notices import Notice, Remedy
from ...core.text import tr, trn
from ...maths.kernels.estimate import KernelEstimate
from ...maths.kernels.goodness_of_fit import cdf_gap, distinct_amounts, has_tail
from ...maths.kernels.settings import CHAMPERNOWNE, TRANSFORMED
from ...maths.kernels.shifted_power import ShiftedPower
from .options import RULES
from .refusals import USE_CHAMPERNOWNE

_FEW_CLAIMS = 30
_HIGH_LEVEL = 0.99
_CLAIMS_BEYOND_A_SAFE_QUANTILE = 5


def no_tail_mass(estimate: KernelEstimate, warning: bool = True) -> Notice:
    """The notice that the estimate has next to no mass beyond the largest claim."""
    message = tr(
        "This kernel estimate has next to no mass beyond the largest claim, {largest:amount}, so high "
        "quantiles may be too low: compare with a fitted tail.",
        largest=float(estimate.claims.ascending[-1]),
    )
    remedies = () if estimate.settings.estimator in CHAMPERNOWNE else (USE_CHAMPERNOWNE,)
    return Notice("no_tail_mass", message, warning, remedies)


def quantile_notices(estimate: KernelEstimate, levels: Floats) -> Iterator[Notice]:
    """The notice that a high quantile is asked of an estimate that has no tail."""
    highest = float(levels.max(initial=0.0))
    sparse = highest > 0.5 and len(estimate.claims) * (1 - highest) < _CLAIMS_BEYOND_A_SAFE_QUANTILE
    if (sparse or highest >= _HIGH_LEVEL) and not has_tail(estimate):
        yield no_tail_mass(estimate, warning=sparse)


def law_notices(estimate: KernelEstimate) -> Iterator[Notice]:
    """The notices that hold whatever the law is used for: of its claims, transformation, bandwidth, mass and fit."""
    yield from _about_claims(estimate.claims)
    yield from _about_transformation(estimate)
    yield from _about_bandwidth(estimate)
    yield from _about_mass(estimate)
    yield from _about_fit(estimate)
    yield from _about_tail(estimate)


def _about_claims(claims: Claims) -> Iterator[Notice]:
    sample = distinct_amounts(claims)
    if len(claims) < _FEW_CLAIMS:
        message = tr("With only {count:count} claims, the kernel estimate is unreliable.", count=len(claims))
        yield Notice("few_claims", message)
    commonest = int(np.argmax(sample.counts))
    share = float(sample.counts[commonest]) / sample.size
    if 2 * len(sample.values) <= sample.size or (share >= 0.05 and sample.counts[commonest] > 2):
        message = tr(
            "The claims take only {distinct:count} different amounts, and {share:probability} of them equal "
            "{amount:amount}: a density spreads such ties out.",
            distinct=len(sample.values),
            share=share,
            amount=float(sample.values[commonest]),
        )
        yield Notice("ties", message, warning=share >= 0.2)
    if claims.censored is not None and claims.censored.any():
        message = trn(
            "The kernel estimate takes {n:count} capped claim at its capped amount, so it understates the losses "
            "before the policy limit. A parametric fit or a fitted tail allows for the cap.",
            "The kernel estimate takes {n:count} capped claims at their capped amounts, so it understates the "
            "losses before the policy limit. A parametric fit or a fitted tail allows for the cap.",
            n=int(claims.censored.sum()),
        )
        yield Notice("censoring_ignored", message)
    if claims.truncation:
        message = tr(
            "The kernel estimate smooths the excess over the reporting threshold of {threshold:amount}, and "
            "describes the claims above it.",
            threshold=claims.truncation,
        )
        yield Notice("above_threshold", message, warning=False)


def _about_transformation(estimate: KernelEstimate) -> Iterator[Notice]:
    transformation = estimate.estimator.transformation
    if isinstance(transformation, ShiftedPower) and transformation.is_skewed:
        message = tr(
            "No shifted power removes the skewness of these claims, so the shift is {shift:amount} and the power "
            "{power}.",
            shift=transformation.shift,
            power=transformation.power,
        )
        yield Notice("transform_fallback", message)
    elif transformation.at_boundary:
        if isinstance(transformation, ShiftedPower):
            message = tr(
                "The smoothest shifted power lies at the edge of the range searched: check the chart of the "
                "transformed claims."
            )
        else:
            message = tr(
                "The Champernowne fit runs to very large α and c, which stand for an exponential tail: the estimate "
                "is sound, but only their ratio has a meaning."
            )
        yield Notice("boundary_fit", message, warning=False)


def _about_bandwidth(estimate: KernelEstimate) -> Iterator[Notice]:
    if estimate.selection is None or estimate.selection.failed is None:
        return
    rule = RULES[estimate.selection.rule]
    if estimate.selection.failed == "narrow":
        message = tr(
            "{rule}: the criterion is least at the narrowest bandwidth tried, as happens with tied amounts, so the "
            "reference rule is used.",
            rule=rule,
        )
    else:
        message = tr(
            "{rule}: the criterion has no minimum at a sensible bandwidth, so the reference rule is used.", rule=rule
        )
    yield Notice("bandwidth_fallback", message, warning=estimate.selection.failed == "narrow")


def _about_mass(estimate: KernelEstimate) -> Iterator[Notice]:
    estimator, law, options = estimate.estimator, estimate.law, estimate.settings
    if options.shrinks_claims:
        message = tr(
            "Refined gamma II centres its kernel on x/r, which shrinks the claims by the factor {r}: with r below 1 "
            "it is a tool for the density near zero only.",
            r=options.r,
        )
        yield Notice("near_zero_only", message, remedies=(Remedy(tr("Set r to 1"), {"kernel.r": 1.0}),))
    leaked, overshot = estimator.leaked(estimate.h), estimator.overshot(estimate.h)
    if leaked >= 1e-3:
        message = tr(
            "The kernel leaks {mass:probability} of its mass below {origin:amount}; the rest is scaled up to 1.",
            mass=leaked,
            origin=estimator.origin,
        )
        yield Notice("leaked_mass", message, warning=leaked >= 0.05)
    if overshot > 0:
        message = tr(
            "The kernel puts {mass:probability} of its mass past the end of the transformed range; the rest is scaled "
            "up to 1, and has a power tail of index {index} that comes from the transformation, not from the claims.",
            mass=overshot,
            index=law.tail_index,
        )
        yield Notice("mass_past_range", message)
    if math.isinf(law.mean):
        message = tr(
            "The kernel estimate has a tail index of {index}, so its mean is infinite: limit the claims before "
            "pricing with it.",
            index=law.tail_index,
        )
        yield Notice("infinite_mean", message)


def _about_fit(estimate: KernelEstimate) -> Iterator[Notice]:
    claims, mean, gap = estimate.claims, estimate.law.mean, cdf_gap(estimate)
    remedies = () if estimate.settings.estimator in TRANSFORMED else (USE_CHAMPERNOWNE,)
    # 1.63/√n is the gap that sampling alone exceeds once in a hundred times.
    if gap > max(0.05, 1.63 / math.sqrt(len(claims))):
        smallest = float(claims.ascending[0])
        if not claims.truncation and estimate.law.cdf(smallest) > gap / 2:
            message = tr(
                "The kernel estimate puts {mass:probability} of its mass below the smallest claim, {smallest:amount}: "
                "give the reporting threshold if there is one, or narrow the bandwidth.",
                mass=float(estimate.law.cdf(smallest)),
                smallest=smallest,
            )
        else:
            message = tr(
                "The kernel estimate's distribution function is up to {gap:probability} away from the claims': narrow "
                "the bandwidth or try another estimator.",
                gap=gap,
            )
        yield Notice("poor_fit", message, gap > 0.1, remedies)
    observed = distinct_amounts(claims).mean
    if math.isfinite(mean) and abs(mean / observed - 1) > 0.05:
        message = tr(
            "The kernel estimate has a mean of {mean:amount}, against {observed:amount} for the claims.",
            mean=mean,
            observed=observed,
        )
        yield Notice("mean_differs", message, warning=abs(mean / observed - 1) > 0.1)


def _about_tail(estimate: KernelEstimate) -> Iterator[Notice]:
    """Where the claims above a high quantile are too many or too few, both for chance and for practical use."""
    claims = estimate.claims
    for level in (0.99, 0.999):
        quantile, expected = float(estimate.law.quantile(level)), len(claims) * (1 - level)
        count = len(claims) - int(np.searchsorted(claims.ascending, quantile))
        if abs(math.sqrt(count) - math.sqrt(expected)) > 2 and not 2 / 3 < count / expected < 3 / 2:
            message = trn(
                "{n:count} claim exceeds the kernel estimate's {level:percent} quantile, against about "
                "{expected:count} expected: use a fitted tail for high quantiles.",
                "{n:count} claims exceed the kernel estimate's {level:percent} quantile, against about "
                "{expected:count} expected: use a fitted tail for high quantiles.",
                n=count,
                level=level,
                expected=round(expected),
            )
            yield Notice("poor_tail", message)
            return
