"""A few hundred weighted nodes that stand for any number of claims in the sum of a smooth function."""

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ..numerics.binning import two_point_rule

_FEW = 300
_LOGIT_STEP = 0.1


def binned(points: Floats, weights: Floats, width: float) -> tuple[Floats, Floats]:
    """Nodes and weights by Gauss's two-point rule in each bin of ascending `points`.

    The error of a smooth sum is of the order of width⁴/4000.
    """
    if len(points) <= _FEW:
        return points, weights
    starts = np.unique(np.searchsorted(points, np.arange(points[0], points[-1] + width / 2, width)))
    return two_point_rule(points, weights, starts[starts < len(points)])


def binned_shares(shares: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights that stand for ascending excesses, as shares y of the largest, in sums of ln(1 + θy).

    On the scale t = logit(y) that term is softplus(t + ln(1 + θ)) − softplus(t), equally smooth for every θ.
    """
    kept = weights > 0
    shares, weights = shares[kept], weights[kept]
    if len(shares) <= _FEW:
        return shares, weights
    inside = int(np.searchsorted(shares, 1.0))
    nodes, masses = binned(np.log(shares[:inside] / (1 - shares[:inside])), weights[:inside], _LOGIT_STEP)
    return np.append(special.expit(nodes), shares[inside:]), np.append(masses, weights[inside:])
