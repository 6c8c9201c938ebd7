"""Claims as weighted samples: exact, or binned to a few hundred points with nearly the same likelihood."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Floats
from ...core.claims import Claims, of_the_claims
from ...core.progress import Progress
from ..laws.families.sample import Sample
from ..laws.law import Law
from ..numerics.binning import distinct, distinct_claims, two_point_rule

COARSE_BINS = 96
BLOCK = 1 << 16  # amounts evaluated between two looks at Cancel


@of_the_claims
def exact_sample(claims: Claims) -> Sample:
    """The distinct amounts with their counts, those paid in full apart from those capped."""
    ascending = claims.ascending
    median = float(ascending[(len(claims) - 1) // 2] + ascending[len(claims) // 2]) / 2
    if claims.censored is None or not claims.censored.any():
        return Sample(*distinct_claims(claims), *distinct(ascending[:0]), claims.truncation, median)
    full, capped = np.sort(claims.amounts[~claims.censored]), np.sort(claims.amounts[claims.censored])
    return Sample(*distinct(full), *distinct(capped), claims.truncation, median)


def binned_sample(claims: Claims, bins: int) -> Sample:
    """The claims on about `bins` bins of two points each, with nearly the likelihood of the exact sample."""
    exact = exact_sample(claims)
    amounts, weights = _binned(exact.amounts, exact.weights, bins)
    capped, capped_weights = _binned(exact.capped, exact.capped_weights, bins)
    return replace(exact, amounts=amounts, weights=weights, capped=capped, capped_weights=capped_weights)


@of_the_claims
def coarse_sample(claims: Claims) -> Sample:
    """The coarsest binning, from which the fit of every family starts."""
    return binned_sample(claims, COARSE_BINS)


def exact_log_likelihood(claims: Claims, law: Law, progress: Progress) -> float:
    """Σ ln f(x) over the uncapped claims + Σ ln S(x) over the capped ones, with no binning.

    `law` must already be conditional on the reporting threshold.
    """
    exact = exact_sample(claims)
    total = 0.0
    for term, amounts, weights in (
        (law.logpdf, exact.amounts, exact.weights),
        (law.logsf, exact.capped, exact.capped_weights),
    ):
        for first in range(0, len(amounts), BLOCK):
            progress.check()
            total += float(np.sum(term(amounts[first : first + BLOCK]) * weights[first : first + BLOCK]))
    return total


def _binned(amounts: Floats, weights: Floats, bins: int) -> tuple[Floats, Floats]:
    """Two points a bin, which keep its weight and three moments of its logarithms.

    Bins are narrow both in width and in count, and shrink to single claims at the two ends.
    """
    count = len(amounts)
    if count <= 5 * bins:
        return amounts, weights
    logs = np.log(amounts / amounts[0])
    # The odd fraction keeps round amounts off the edges, where the currency unit would decide their bin.
    by_width = np.searchsorted(logs, (np.arange(bins) + 0.4137) * logs[-1] / bins)
    by_count = np.arange(bins // 2) * count // (bins // 2)
    from_end = np.geomspace(1, count - 1, bins // 3).astype(np.intp)
    firsts = np.unique(np.concatenate([by_width, by_count, from_end, count - from_end]))
    nodes, shares = two_point_rule(logs, weights, firsts)
    # The largest claim can bound a law's support, so rounding must neither move it nor carry a point past it.
    return np.where(nodes < logs[-1], np.minimum(amounts[0] * np.exp(nodes), amounts[-1]), amounts[-1]), shares
