"""Sums over all pairs of claims, by linear binning on an even lattice and one FFT.

Wand (1994), "Fast computation of multivariate kernel estimators".
"""

import math

import numpy as np
from numpy.polynomial import hermite_e
from scipy import fft

from ...core.arrays import Floats
from .sample import WeightedSample
from .shapes import GAUSSIAN, KernelShape

_MOST_CELLS = 1 << 20


def linear_bins(position: Floats, counts: Floats, cells: int) -> tuple[Floats, Floats]:
    """Share each count between the two nearest of the points 0 to `cells`.

    Also gives, for each cell, the sum of the products of a claim's two shares: its pairing with itself at lag 1.
    """
    cell = np.minimum(position.astype(np.intp), cells - 1)
    fraction = position - cell
    upper = counts * fraction
    bins = np.bincount(cell, counts - upper, cells + 1).astype(np.float64)
    bins[1:] += np.bincount(cell, upper, cells)
    return bins, np.bincount(cell, upper * (1 - fraction), cells).astype(np.float64)


def cell_masses(shape: KernelShape, cells_per_bandwidth: float) -> Floats:
    """The kernel's mass about each lattice point, from left to right. They add up to 1, as the criteria need."""
    half = math.ceil(shape.reach * cells_per_bandwidth)
    return np.diff(shape.cdf((np.arange(-half, half + 2) - 0.5) / cells_per_bandwidth))


def pair_sum(sample: WeightedSample, step: float, by_lag: Floats) -> float:
    """The sum, over ordered pairs of different claims, of a function of their distance given at 0, step, 2 step..."""
    lags = len(by_lag)
    # A gap too wide for any pair is closed up to just that width, so an outlier costs nothing.
    position = np.append(0.0, np.cumsum(np.minimum(np.diff(sample.values) / step, lags + 1)))
    # What still lies beyond the lattice is a tail so sparse that its pairs weigh nothing.
    kept = int(np.searchsorted(position, _MOST_CELLS))
    counts = sample.counts[:kept]
    bins, straddling = linear_bins(position[:kept], counts, int(position[kept - 1]) + 1)
    size = fft.next_fast_len(len(bins) + lags, real=True)
    pairs = fft.irfft(np.abs(fft.rfft(bins, size)) ** 2, size)[:lags]
    pairs[0] -= counts.sum() - 2 * straddling.sum()
    pairs[1] -= straddling.sum()
    return float(2 * pairs @ by_lag - pairs[0] * by_lag[0])


def gaussian_roughness(sample: WeightedSample, derivative: int, width: float, diagonal: bool) -> float:
    """∫ of a squared derivative of the density, from a Gaussian kernel of this `width` on the pairs of claims."""
    cells, n = 24, sample.size
    u = np.arange(int(GAUSSIAN.reach * cells)) / cells
    by_lag = (-1) ** derivative * hermite_e.hermeval(u, [0] * 2 * derivative + [1]) * GAUSSIAN.pdf(u)
    total = pair_sum(sample, width / cells, by_lag)
    mean = (total + n * by_lag[0]) / (n * n) if diagonal else total / (n * (n - 1))
    return float(mean / width ** (2 * derivative + 1))
