"""Poisson variates in bulk, each with its own mean, several times faster than NumPy draws them."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats

_MANY = 25  # from this mean up, three moments describe the law
_NODES_A_ROOT = 64
_MOST_TABULATED = 49
_LARGEST_COUNT = 127
_CELL_BITS = 10
_PIECE = 1 << 15  # variates at a time, which keeps the temporaries in the processor's cache


class _Sampler:
    """Draws Poisson counts in bulk, each with its own mean.

    Small means go by inversion with a guide table, and large ones by Cornish and Fisher's expansion.

    A small mean is rounded at random to a grid that is even in its square root. That keeps it on average, and adds
    under 0.03% to the variance. Chen and Asau (1974), "On generating random variates from an empirical distribution".
    """

    def __init__(self) -> None:
        means = (np.arange(round(_NODES_A_ROOT * _MOST_TABULATED**0.5) + 2)[:, None] / _NODES_A_ROOT) ** 2
        counts = np.arange(_LARGEST_COUNT + 1)
        masses = np.exp(counts * np.log(np.maximum(means, 1e-300)) - means - special.gammaln(counts + 1))
        cdf = np.minimum(masses.cumsum(axis=1), 1.0)
        cdf[:, -1] = 1.0
        # All the laws end to end, on the scale of the table's cells.
        self._steps = ((cdf + np.arange(len(means))[:, None]) * (1 << _CELL_BITS)).ravel()
        ends = np.ceil(self._steps).astype(np.intp)
        self._table = np.tile(counts.astype(np.int8), len(means)).repeat(np.diff(ends, prepend=0))
        self._table[ends[ends != self._steps] - 1] = -1  # a step falls inside these cells

    def __call__(self, rng: np.random.Generator, means: Floats) -> NDArray[np.int32]:
        counts = np.empty(means.size, dtype=np.int32)
        for first in range(0, means.size, _PIECE):
            piece = means.ravel()[first : first + _PIECE].astype(np.float32)
            found = counts[first : first + _PIECE]
            if piece.max() <= _MOST_TABULATED:
                found[:] = self._tabulated(rng, piece)
            elif piece.min() >= _MANY:
                found[:] = _expanded(rng, piece)
            else:
                is_small = piece <= _MOST_TABULATED
                found[is_small] = self._tabulated(rng, piece[is_small])
                found[~is_small] = _expanded(rng, piece[~is_small])
        return counts.reshape(means.shape)

    def _tabulated(self, rng: np.random.Generator, means: Floats) -> NDArray[np.int8]:
        bits = rng.integers(1 << 32, size=len(means), dtype=np.uint32)
        # Rounding a root at random adds 1/6 to its square, on average.
        roots = np.sqrt(np.maximum(means * np.float32(_NODES_A_ROOT**2) - np.float32(1 / 6), np.float32(0)))
        roots += (bits >> 20).astype(np.float32) * np.float32(2.0**-12)
        cells = (roots.astype(np.uint32) << _CELL_BITS) | (bits & ((1 << _CELL_BITS) - 1))
        counts = self._table.take(cells)
        split = np.flatnonzero(counts < 0)
        counts[split] = np.searchsorted(self._steps, cells[split] + rng.random(len(split))) % (_LARGEST_COUNT + 1)
        return counts


_sampler = cache(_Sampler)  # its table is a constant


def poisson_variates(rng: np.random.Generator, means: Floats) -> NDArray[np.int32]:
    """One Poisson count for each of the `means`, in their shape."""
    return _sampler()(rng, means)


def _expanded(rng: np.random.Generator, means: Floats) -> Floats:
    """To be rounded down. The rounding and the squared term add 1/12 and 1/18 to the variance."""
    normal = rng.standard_normal(len(means), dtype=np.float32)
    return np.maximum(means + np.sqrt(means - 5 / 36) * normal + (normal * normal + 2) / 6, 0.0)
