"""Symmetric kernels, f̂(x) = Σ K((x − xᵢ)/h)/(nh): on the whole line, and on [0, 1] with a correction at both ends.

Wand and Jones (1995), "Kernel Smoothing". The plug-in rule is the direct one of Sheather and Jones (1991), "A reliable
data-based bandwidth selection method for kernel density estimation".
"""

import math
from functools import cached_property

import numpy as np
from scipy import fft

from ...core.arrays import Floats
from ..numerics.quadrature import Curve
from .errors import BandwidthTooNarrow
from .linear_binning import cell_masses, gaussian_roughness, linear_bins, pair_sum
from .sample import MOST_STEPS, WeightedSample, covering
from .shapes import EPANECHNIKOV, KernelShape
from .smoother import Amise, Smoother

_CELLS_PER_DEVIATION = 24
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


class Symmetric(Smoother):
    """The classical Parzen-Rosenblatt estimator, with one symmetric kernel on every claim.

    `spread` is the standard deviation of the normal law that the reference rule assumes.
    """

    def __init__(self, sample: WeightedSample, shape: KernelShape, spread: float) -> None:
        super().__init__(sample)
        self.shape, self.spread = shape, spread

    def kernel(self, at: Floats, values: Floats, h: float) -> Floats:
        """The scaled kernel K((x − xᵢ)/h)/h."""
        return self.shape.pdf((at - values) / h) / h

    def density(self, h: float) -> Curve:
        return self.shape.density(self.sample, h)

    def seeds(self, h: float) -> Floats:
        values, reach = self.sample.values, self.shape.reach * h
        # The odd step keeps round amounts and a round bandwidth from hiding between the seeds.
        grid = covering(values, 1.01 * reach, 0.437 * h * math.sqrt(self.shape.variance))
        # Where claims are sparse, each end of a kernel is a corner that shows.
        apart = np.diff(values) > reach
        return np.concatenate([grid, values[np.append(True, apart)] - reach, values[np.append(apart, True)] + reach])

    def mass_below(self, point: float, h: float) -> float:
        near = slice(np.searchsorted(self.sample.values, point + self.shape.reach * h))
        masses = self.shape.cdf((point - self.sample.values[near]) / h)
        return float(masses @ self.sample.counts[near]) / self.sample.size

    def mass_above(self, point: float, h: float) -> float:
        near = slice(np.searchsorted(self.sample.values, point - self.shape.reach * h), None)
        masses = self.shape.cdf((self.sample.values[near] - point) / h)
        return float(masses @ self.sample.counts[near]) / self.sample.size

    @property
    def limits(self) -> tuple[float, float]:
        return 1e-12 * float(np.abs(self.sample.values[[0, -1]]).max()), 1e3 * max(self.sample.deviation, 1.0)

    @property
    def search_range(self) -> tuple[float, float]:
        reference = self.reference().optimum
        return reference / 40, 4 * reference

    @cached_property
    def _search_sample(self) -> WeightedSample:
        """The claims in bins no wider than the cells of the finest lattice that a search uses."""
        return self.sample.binned(self.sample.values * (self._cells_per_bandwidth / self.search_range[0]))

    def _roughness(self, derivative: int, width: float, diagonal: bool) -> float:
        return gaussian_roughness(self._search_sample, derivative, width, diagonal)

    def _error_terms(self, roughness: float) -> tuple[float, float]:
        return self.shape.variance**2 * roughness / 4, self.shape.roughness / self.sample.size

    def reference(self) -> Amise:
        """The asymptotic error if the claims were normal, whose optimum is 1.059 σ n^(−1/5) for a Gaussian kernel."""
        n = self.sample.size
        return Amise(1.059 * self.shape.factor * self.spread * n**-0.2, self.shape.roughness / n, order=2)

    def plug_in(self) -> Amise:
        """The asymptotic error by Sheather and Jones's direct plug-in.

        In two stages from a normal law: each roughness gives the best pilot width for the one below.
        """
        roughness = 105 / (32 * math.sqrt(math.pi) * self.spread**9)
        for derivative, peak in ((3, 15), (2, 3)):
            width = (2 * peak / (_ROOT_TWO_PI * roughness * self.sample.size)) ** (1 / (2 * derivative + 3))
            roughness = max(self._roughness(derivative, width, diagonal=True), 1e-100)
        return Amise.of(*self._error_terms(roughness), order=2)

    @property
    def _cells_per_bandwidth(self) -> float:
        return _CELLS_PER_DEVIATION / math.sqrt(self.shape.variance)

    def ucv(self, h: float) -> float:
        n, step = self.sample.size, h / self._cells_per_bandwidth
        masses = cell_masses(self.shape, self._cells_per_bandwidth)
        overlap = np.convolve(masses, masses)[len(masses) - 1 :]
        kernel = masses[len(masses) // 2 :]
        by_lag = overlap / (n * n) - 2 * np.pad(kernel, (0, len(overlap) - len(kernel))) / (n * (n - 1))
        return (pair_sum(self._search_sample, step, by_lag) + float(overlap[0]) / n) / step

    def bcv(self, h: float) -> float:
        # Most of these kernels have no second derivative, so the equivalent Gaussian estimates the roughness.
        bias, variance = self._error_terms(self._roughness(2, math.sqrt(2) * h / self.shape.factor, diagonal=False))
        return bias * h**4 + variance / h


class Rectangular(Symmetric):
    """The estimator with a uniform kernel.

    The estimate is a staircase, so its table has a node on each side of every step that shows.
    """

    seeds_suffice = True

    def seeds(self, h: float) -> Floats:
        values, ranks = self.sample.values, np.append(0.0, self.sample.ranks)
        neighbours = ranks[np.searchsorted(values, values + h)] - ranks[np.searchsorted(values, values - h)]
        shows = (len(values) <= 5000) | (200 * self.sample.counts > neighbours)
        shows[[0, -1]] = True
        if 4 * np.count_nonzero(shows) > MOST_STEPS:
            raise BandwidthTooNarrow
        steps = np.concatenate([values[shows] - h, values[shows] + h])
        sliver = 1e-7 * h + 2e-14 * np.abs(steps)
        grid = np.empty(0) if shows.all() else covering(values[~shows], h, h / 50.3)
        return np.concatenate([steps - sliver, steps + sliver, grid])


class BoundaryCorrected(Symmetric):
    """The Epanechnikov estimate on [0, 1], divided by the kernel's mass inside."""

    def __init__(self, sample: WeightedSample) -> None:
        # Transformed claims are near uniform; a floor keeps a poor typed transformation from collapsing the rules.
        super().__init__(sample, EPANECHNIKOV, max(sample.deviation, 1e-3))

    def _inside(self, at: Floats, h: float) -> Floats:
        return self.shape.cdf((1 - at) / h) - self.shape.cdf(-at / h)

    def kernel(self, at: Floats, values: Floats, h: float) -> Floats:
        return super().kernel(at, values, h) / self._inside(at, h)

    def density(self, h: float) -> Curve:
        plain = super().density(h)
        return lambda at: plain(at) / self._inside(at, h)

    def mass_below(self, point: float, h: float) -> float:
        return 0.0

    def mass_above(self, point: float, h: float) -> float:
        return 0.0

    @property
    def limits(self) -> tuple[float, float]:
        return 1e-7, 10.0

    @property
    def search_range(self) -> tuple[float, float]:
        return super().search_range[0], 1.0

    @cached_property
    def _cosine_means(self) -> Floats:
        """The mean of cos(kπy) over the claims, for k = 0, 1, 2..."""
        cells = 1 << 15
        bins = linear_bins(self.sample.values * cells, self.sample.counts, cells)[0]
        bins[1:-1] /= 2
        return fft.dct(bins, type=1) / self.sample.size

    def _roughness(self, derivative: int, width: float, diagonal: bool) -> float:
        """Of the density reflected at both ends, whose drop to zero there would otherwise swamp the rest."""
        means, n = self._cosine_means, self.sample.size
        k = np.arange(1, min(math.ceil(4 / width) + 2, len(means) // 2))
        squares = means[k] ** 2 if diagonal else (n * means[k] ** 2 - (1 + means[2 * k]) / 2) / (n - 1)
        frequency = math.pi * k
        return float(2 * (frequency ** (2 * derivative) * np.exp(-((frequency * width) ** 2) / 2)) @ squares)

    def ucv(self, h: float) -> float:
        n, cells = self.sample.size, min(math.ceil(self._cells_per_bandwidth / min(h, 0.25)), 1 << 18)
        bins, straddling = linear_bins(self._search_sample.values * cells, self._search_sample.counts, cells)
        masses = cell_masses(self.shape, h * cells)
        half = len(masses) // 2
        widths = np.concatenate([[0.5], np.ones(cells - 1), [0.5]])
        inside = np.convolve(widths, masses)[half:-half]
        sums = np.convolve(bins, masses)[half:-half] / inside
        own = masses[half] * bins - (masses[half] - masses[half + 1]) * np.convolve(straddling, [1, 1])
        left_out = (bins @ sums - np.sum(own / inside)) / (n * (n - 1))
        return float(cells * (widths @ sums**2 / (n * n) - 2 * left_out))
