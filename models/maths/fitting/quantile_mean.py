"""Champernowne's law by the quantile-and-mean method.

With M the median and q the 95% quantile of the claims, α = ln 19/ln(q/M), and c ≥ 0 brings the law's mean nearest to
theirs. Buch-Kromann (2006), "Estimation of large insurance losses: a case study"; Doucet (2014), section 2.5.3.
"""

import math

import numpy as np
from scipy import optimize

from ...core.claims import Claims
from ...core.progress import Progress
from ..laws.families.champernowne import Champernowne
from ..numerics.roots import find_root
from .errors import NeedsCompleteClaims, TiedQuantiles
from .maximum_likelihood import Fit, check_claims
from .weighted_samples import exact_log_likelihood, exact_sample

_LOG_SHIFTS = np.arange(-14.0, 15.0, 2.0)  # of c over the median


def fit_quantile_mean(claims: Claims, progress: Progress) -> Fit:
    """Champernowne's law matched to the claims' median, 95% quantile and mean.

    Raises an `EstimationError` where the claims are truncated or capped, or allow no fit.
    """
    check_claims(claims)
    exact = exact_sample(claims)
    if exact.threshold or exact.capped.size:
        raise NeedsCompleteClaims
    high = float(np.quantile(claims.ascending, 0.95))
    if high <= exact.median:
        raise TiedQuantiles
    law = matched_law(exact.median, high, float(claims.amounts.mean()))
    at_boundary = law.c > 0.99 * law.median * math.exp(_LOG_SHIFTS[-1])
    return Fit(law, law, exact_log_likelihood(claims, law, progress), 3, len(claims), at_boundary)


def matched_law(median: float, quantile_95: float, mean: float) -> Champernowne:
    """Champernowne's law of this median. α meets the quantile at c = 0; then c brings the mean as near as it can."""
    alpha = math.log(19) / math.log(quantile_95 / median)
    if alpha <= 1:
        return Champernowne(alpha, median, 0.0)

    def gap(log_shift: float) -> float:
        return Champernowne(alpha, 1.0, math.exp(log_shift)).mean - mean / median

    gaps = np.array([gap(at) for at in _LOG_SHIFTS])
    crossings = np.flatnonzero(gaps[:-1] * gaps[1:] <= 0)
    nearest = int(np.argmin(np.abs(gaps)))
    if crossings.size:
        log_shift = find_root(gap, *_LOG_SHIFTS[crossings[0] : crossings[0] + 2])
    elif nearest == 0:
        log_shift = -math.inf
    else:
        around = _LOG_SHIFTS[nearest - 1], _LOG_SHIFTS[min(nearest + 1, len(gaps) - 1)]
        log_shift = optimize.minimize_scalar(lambda at: abs(gap(at)), bounds=around).x
    return Champernowne(alpha, median, median * math.exp(log_shift))
