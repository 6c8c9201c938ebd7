"""How a kernel estimate stands beside the claims."""

import math

import numpy as np

from ...core.arrays import thinned
from ...core.claims import Claims, of_the_claims
from .estimate import KernelEstimate
from .sample import WeightedSample

_LEAST_CLAIMS_EXPECTED_BEYOND = 0.01


@of_the_claims
def distinct_amounts(claims: Claims) -> WeightedSample:
    """The different amounts, each with its count."""
    return WeightedSample.of(claims.ascending)


def cdf_gap(estimate: KernelEstimate) -> float:
    """The widest gap between the estimate's distribution function and the middles of the claims' steps."""
    sample = distinct_amounts(estimate.claims)
    picked = thinned(len(sample.values), 6000)
    middles = (sample.ranks[picked] - sample.counts[picked] / 2) / sample.size
    return float(np.abs(estimate.law.cdf(sample.values[picked]) - middles).max())


def has_tail(estimate: KernelEstimate) -> bool:
    """Whether the estimate has a power tail, with real mass beyond the largest claim."""
    claims, law = estimate.claims, estimate.law
    if math.isinf(law.tail_index) or len(claims) * law.sf(claims.ascending[-1]) < _LEAST_CLAIMS_EXPECTED_BEYOND:
        return False
    estimator = estimate.estimator
    if estimate.settings.estimator != "champernowne_beta":
        return True
    return bool(estimator.smoother.binned_density(estimate.h)(np.array([estimator.transformation.end]))[0] > 1e-3)
