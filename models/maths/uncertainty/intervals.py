"""Bootstrap confidence intervals, corrected for bias and skewness (BCa).

The percentile interval reads the replicates at the levels α/2 and 1 − α/2. On a heavy tail it lies too low: a sample
that lacks large claims gives both a low estimate and replicates that spread too little. BCa reads them at

    Φ(z₀ + (z₀ + z)/(1 − a(z₀ + z))),    z = Φ⁻¹(α/2) and Φ⁻¹(1 − α/2),

where the acceleration a = Σ U³/(6 (Σ U²)^1.5) is a sixth of the skewness of the claims' influences U. The bias z₀ is
taken equal to a, as it is to first order for a likelihood estimate of one parameter. Its usual estimate, from the share
of replicates below the figure, is noisy, and fails on the very samples that lack large claims.

Efron (1987), "Better bootstrap confidence intervals". The influences come from a regression on the replicates in
hand, so nothing is refitted for them: Davison and Hinkley (1997), "Bootstrap Methods and their Application", chapter 2.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats, floats

FEWEST_TO_CORRECT = 50  # with fewer replicates the correction is mostly noise
_FEWEST_REPLICATES = 19
_LEAST_EXPLAINED = 0.5  # of the variance: where the claims explain less, their influences are largely noise
_LARGEST_ACCELERATION = 0.15


def fewest_replicates(level: float) -> int:
    """The least number of bootstrap replicates for an interval at the confidence `level`.

    With fewer, even the smallest and the largest replicate do not span an interval of this level.
    """
    return max(math.ceil(2 / (1 - level) - 1 - 1e-9), _FEWEST_REPLICATES)


def rank_group_counts(positions: NDArray[np.integer], size: int) -> Floats:
    """How many of the `positions` among `size` ascending claims are the largest, the next 1, the next 2, 4, 8...

    Influence changes fastest among the largest claims, so the groups are narrowest there.
    """
    groups = max(size - 1, 1).bit_length()
    ranks = np.frexp(size - 1 - positions)[1]
    return floats(np.bincount(np.minimum(ranks, groups - 1), minlength=groups))


def percentile(ascending: Floats, share: Floats | float) -> Floats:
    """In each column, the (B + 1)·share-th of B rows, which a further replicate falls below with that probability."""
    count = len(ascending)
    position = np.broadcast_to(np.clip((count + 1) * floats(share) - 1, 0, count - 1).round(9), ascending.shape[1:])
    below, above = (
        np.take_along_axis(ascending, row[None].astype(np.intp), axis=0)[0]
        for row in (np.floor(position), np.ceil(position))
    )
    gap = np.subtract(above, below, out=np.zeros_like(below), where=above != below)
    return floats(below + position % 1 * gap)


def bca_levels(replicates: Floats, drawn: Floats, sizes: Floats, level: float) -> Floats:
    """The levels at which to read each column of `replicates`: a row for the lower ends, and one for the upper.

    `sizes` counts the claims of each group, and each row of `drawn` those that a replicate took from it, every claim
    a Poisson number of times. Only ranks are used, so infinite replicates do no harm.
    """
    count, shares = len(replicates), floats([[(1 - level) / 2], [(1 + level) / 2]])
    if count < FEWEST_TO_CORRECT or not replicates.size:
        return np.broadcast_to(shares, (2, replicates.shape[1]))
    design = np.column_stack([np.ones(count), drawn - sizes])
    influences = np.linalg.lstsq(design, _normal_scores(replicates), rcond=None)[0][1:]
    explained = np.maximum(sizes @ influences**2, _LEAST_EXPLAINED)  # normal scores have a variance of 1
    a = np.clip(sizes @ influences**3 / (6 * explained**1.5), -_LARGEST_ACCELERATION, _LARGEST_ACCELERATION)
    z = a + special.ndtri(shares)
    return floats(special.ndtr(a + z / np.maximum(1 - a * z, 0.1)))


def _normal_scores(replicates: Floats) -> Floats:
    """Φ⁻¹(rank/(B + 1)) in each column, with ties at their mean rank."""
    scores = np.empty(replicates.shape)
    for column, values in enumerate(replicates.T):
        ascending = np.sort(values)
        ranks = (np.searchsorted(ascending, values) + np.searchsorted(ascending, values, side="right") + 1) / 2
        scores[:, column] = special.ndtri(ranks / (len(values) + 1))
    return scores
