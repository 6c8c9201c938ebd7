"""The fit at a range of thresholds, from the smallest claim to the last that leaves a tail.

Above a threshold where the tail is generalised Pareto, ξ and σ − ξu do not depend on u. Coles (2001), "An Introduction
to Statistical Modeling of Extreme Values", chapter 4.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, floats
from ...core.claims import Claims, of_the_claims
from ...core.progress import Progress
from ..laws.spliced import Spliced
from .bodies import empirical_body
from .goodness_of_fit import anderson_darling
from .gpd_likelihood import can_fit, excesses_over
from .ordered import ordered
from .profile_likelihood import confidence_region

LEVEL = 0.995
_THRESHOLDS = 70
_FEWEST = 10


@dataclass(frozen=True, eq=False)
class ThresholdStability:
    """The generalised Pareto fit against the threshold, as a stability plot shows it.

    One value a threshold; errors and intervals are NaN where the fit is not regular.
    """

    thresholds: Floats
    xi: Floats
    xi_se: Floats
    modified_scale: Floats  # σ − ξu, which like ξ stays constant once the tail is generalised Pareto
    modified_scale_se: Floats
    anderson_darling: Floats
    quantile: Floats  # at `LEVEL`, with the empirical body
    quantile_low: Floats
    quantile_high: Floats


@of_the_claims
def threshold_stability(claims: Claims, progress: Progress) -> ThresholdStability:
    """The tail refitted at a range of thresholds, to show from where ξ and σ − ξu settle."""
    data = ordered(claims)
    counts = np.append(np.geomspace(_FEWEST, data.size, _THRESHOLDS), np.linspace(0.5, 1, 8) * data.size)
    thresholds = [threshold for threshold in data.thresholds_leaving(counts).tolist() if can_fit(data, threshold)]
    rows = []
    for done, threshold in enumerate(thresholds):
        progress(done / len(thresholds))
        rows.append(_fit_at(claims, threshold))
    return ThresholdStability(*floats(rows).reshape(-1, 9).T)


def _fit_at(claims: Claims, threshold: float) -> tuple[float, ...]:
    data = ordered(claims)
    excesses = excesses_over(data, threshold)
    tail = excesses.law
    law = Spliced(empirical_body(claims), tail)
    xi_se = scale_se = low = high = math.nan
    if (covariance := excesses.covariance(tail)) is not None:
        slopes = floats([-threshold / tail.sigma, 1.0])
        xi_se, scale_se = math.sqrt(covariance[0, 0]), tail.sigma * math.sqrt(slopes @ covariance @ slopes)
        if law.tail_share > 1 - LEVEL:
            edge = confidence_region(excesses, data.count_above(threshold), data.size, law.tail_share)
            (low,), (high,) = edge.amounts(floats([1 - LEVEL]))
    scale = tail.sigma - tail.xi * threshold
    return (
        threshold,
        tail.xi,
        xi_se,
        scale,
        scale_se,
        anderson_darling(data, tail),
        float(law.quantile(LEVEL)),
        low,
        high,
    )
