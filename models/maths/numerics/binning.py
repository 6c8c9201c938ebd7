"""Few weighted points in place of many claims, for the fits, the kernels and the tail."""

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.claims import Claims, of_the_claims


def run_starts(ordered: Floats | NDArray[np.intp]) -> NDArray[np.intp]:
    """The position at which each run of equal values starts."""
    return np.concatenate([[0], np.flatnonzero(ordered[1:] != ordered[:-1]) + 1])


def distinct(ascending: Floats) -> tuple[Floats, Floats]:
    """The different values, and how often each occurs."""
    if not ascending.size:
        return ascending, ascending
    starts = run_starts(ascending)
    return ascending[starts], np.diff(starts, append=len(ascending)).astype(np.float64)


@of_the_claims
def distinct_claims(claims: Claims) -> tuple[Floats, Floats]:
    """The claims' different amounts, ascending, and how often each occurs. Every fit shares these two arrays."""
    return distinct(claims.ascending)


def two_point_rule(ascending: Floats, weights: Floats, starts: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """For each bin, from one of the `starts` to the next, the two points that keep its weight and three moments.

    This is Gauss's rule: the error of a smooth sum falls as the fourth power of the bin's width, weights stay
    positive, and a bin of one or two values is left as it is.
    """
    lengths = np.diff(starts, append=len(ascending))
    first, last = ascending[starts], ascending[starts + lengths - 1]
    offset = ascending - np.repeat(first, lengths)
    mass = np.add.reduceat(weights, starts)
    term, moments = weights.copy(), []
    for _ in range(3):
        term *= offset
        moments.append(np.add.reduceat(term, starts) / mass)
    mean, second, third = moments
    variance = np.maximum(second - mean**2, 0.0)
    varies = variance > 0
    lean = np.divide(third - 3 * mean * variance - mean**3, 2 * variance, out=np.zeros_like(mean), where=varies)
    half_gap = np.sqrt(variance + lean**2)
    lower_share = (1 + np.divide(lean, half_gap, out=np.ones_like(mean), where=varies)) / 2
    pairs = (first + mean + lean)[:, None] + half_gap[:, None] * [-1, 1]
    points = np.clip(pairs, first[:, None], last[:, None]).ravel()
    masses = np.column_stack([mass * lower_share, mass * (1 - lower_share)]).ravel()
    return points[masses > 0], masses[masses > 0]
