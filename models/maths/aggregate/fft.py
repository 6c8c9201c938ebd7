"""The law of a sum of discretised claims, by a padded and tilted Fourier transform.

The total has the generating function G(z) = P_N(P_X(z)). It is inverted on a circle of radius under 1, which damps
the probability that would wrap round the grid.

Grübel and Hermesmeier (1999), "Computation of compound distributions I: aliasing errors and exponential tilting".
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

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
    circle = _circle(nodes)
    # With many claims, all but the lowest frequencies of G are lost in rounding.
    floor = -start * TILT / nodes - _NEGLIGIBLE
    exponent: Numbers | None = None
    for counts, survival in parts:
        progress.check()
        padded = np.zeros(circle.length)
        np.multiply(survival, circle.damping, out=padded[:nodes])
        spectrum = fft.rfft(padded, overwrite_x=True)
        spectrum *= circle.z_less_one
        term = counts.log_pgf_above(spectrum, floor)
        exponent = term if exponent is None else np.add(exponent, term, out=exponent)
    assert exponent is not None
    progress.check()
    alive = np.flatnonzero(exponent.real > floor)
    spectrum, log_z = circle.of_ones, -TILT / nodes - 2j * math.pi / circle.length * alive
    spectrum[alive] *= -special.expm1(exponent[alive] - start * log_z)
    progress.check()
    return fft.irfft(spectrum, circle.length, overwrite_x=True)[:nodes] / circle.damping


def damping(nodes: int) -> Floats:
    """The factor by which the transform tilts the probability of each node."""
    return np.exp(-TILT / nodes * np.arange(nodes))


class _Circle(NamedTuple):
    """The points z at which generating functions are taken."""

    length: int
    damping: Floats
    z_less_one: Numbers
    of_ones: Numbers  # 1/(1 − z)


def _circle(nodes: int) -> _Circle:
    """By the sine and cosine of half of each angle, which keeps the digits of z − 1 without a complex exponential."""
    length, radius_less_one = fft.next_fast_len(2 * nodes, real=True), math.expm1(-TILT / nodes)
    halves = math.pi / length * np.arange(length // 2 + 1)
    sines = np.sin(halves)
    cosines = np.cos(halves) if length % 2 else sines[::-1]
    z_less_one, of_ones = np.empty((2, len(halves)), dtype=complex)
    sines_times_diameter = 2 * (1 + radius_less_one) * sines
    real, imaginary = radius_less_one - sines_times_diameter * sines, sines_times_diameter * cosines
    scale = 1 / (real * real + imaginary * imaginary)
    z_less_one.real, z_less_one.imag, of_ones.real, of_ones.imag = real, -imaginary, -real * scale, -imaginary * scale
    return _Circle(length, damping(nodes), z_less_one, of_ones)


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


def _chernoff_weights(nodes: int) -> tuple[Floats, Numbers, Floats]:
    """Weights that bound E exp(−sX) − 1 from above, given the survival probabilities summed in blocks."""
    s = np.geomspace(2 * TILT / nodes, max(3.0, 2 * TILT / nodes), 32)
    edges = np.unique(np.geomspace(1, nodes + 1, 256).round().astype(np.intp)) - 1
    middles = (edges[:-1] + edges[1:] - 1) / 2
    return s, edges[:-1], np.expm1(-s)[:, None] * np.exp(-np.minimum(s[:, None] * middles, 600))
