"""The law of a sum of discretised claims, by a padded and tilted Fourier transform.

The total has the generating function G(z) = P_N(P_X(z)). It is inverted on a circle of radius under 1, which damps
the probability that would wrap round the grid.

Grübel and Hermesmeier (1999), "Computation of compound distributions I: aliasing errors and exponential tilting".
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import fft, special

from ...core.arrays import Floats
from ...core.progress import SILENT, Progress
from .counts import CountLaw, Numbers

# Probabilities are damped by exp(−TILT) across the grid and as much again across the padding. More would
# lessen what wraps round, but undoing it magnifies the rounding noise by as much.
TILT = 10.0
WRAPPED = math.exp(-2 * TILT)
_NEGLIGIBLE = 40.0  # −ln of a probability that is lost in rounding

# The number of claims, and the survival probabilities of one claim as `discretise` gives them.
Part = tuple[CountLaw, Floats]


def compound_survival(parts: Sequence[Part], start: int = 0, progress: Progress = SILENT) -> Floats:
    """P(total > start + k) at each node k, for independent parts on one grid.

    `start` must not exceed `window_start(parts)`. The transform is that of the survival probabilities,
    (1 − G(z))/(1 − z), so that its noise shrinks with them when claims are rare.
    """
    nodes = len(parts[0][1])
    length, damping, log_z, one_less_z = (_small_circle if nodes <= 1 << 17 else _circle)(nodes)
    exponent = -start * log_z
    for counts, survival in parts:
        progress.check()
        spectrum = fft.rfft(survival * damping, length)
        spectrum *= one_less_z
        exponent += counts.log_pgf(np.negative(spectrum, out=spectrum))
    progress.check()
    alive = np.flatnonzero(exponent.real > -_NEGLIGIBLE)
    spectrum = np.ones_like(exponent)
    spectrum[alive] = -special.expm1(exponent[alive])
    spectrum /= one_less_z
    progress.check()
    return fft.irfft(spectrum, length, overwrite_x=True)[:nodes] / damping


def _circle(nodes: int) -> tuple[int, Floats, Numbers, Numbers]:
    length = fft.next_fast_len(2 * nodes, real=True)
    log_z = -TILT / nodes - 2j * math.pi / length * np.arange(length // 2 + 1)
    return length, np.exp(-TILT / nodes * np.arange(nodes)), log_z, -special.expm1(log_z)


_small_circle = lru_cache(maxsize=8)(_circle)


def window_start(parts: Sequence[Part]) -> int:
    """A node that the total passes almost surely, even without any one of its claims (Chernoff's bound).

    With many claims the grid need only cover the totals from there on.
    """
    if sum(counts.mean * survival[0] for counts, survival in parts) < _NEGLIGIBLE:
        return 0
    nodes = len(parts[0][1])
    s, edges, weights = _chernoff_weights(nodes)
    log_laplace, spare_claim = np.zeros(len(s)), np.ones(len(s))
    for counts, survival in parts:
        w = np.maximum(weights @ np.add.reduceat(survival, edges), 1e-12 - 1)
        log_laplace += counts.log_pgf(w)
        spare_claim += counts.mean / (1 + w)
    return max(math.floor(np.max(-(_NEGLIGIBLE + log_laplace + np.log(spare_claim)) / s)), 0)


@lru_cache(maxsize=16)
def _chernoff_weights(nodes: int) -> tuple[Floats, Numbers, Floats]:
    """Weights that bound E exp(−sX) − 1 from above, given the survival probabilities summed in blocks."""
    s = np.geomspace(2 * TILT / nodes, max(3.0, 2 * TILT / nodes), 32)
    edges = np.unique(np.geomspace(1, nodes + 1, 256).round().astype(np.intp)) - 1
    middles = (edges[:-1] + edges[1:] - 1) / 2
    return s, edges[:-1], np.expm1(-s)[:, None] * np.exp(-np.minimum(s[:, None] * middles, 600))
