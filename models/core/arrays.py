"""Array types and the small helpers that go with them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
_PIECE = 1 << 16


def floats(values: ArrayLike) -> Floats:
    """The values as an array of doubles, with no copy if they are one already."""
    return np.asarray(values, dtype=np.float64)


def weighted_sums(rows: Floats, weights: Floats) -> Floats:
    """`rows @ weights` in this thread. BLAS would wake others for a small product, and leave them spinning."""
    return floats(np.einsum("...i,i->...", rows, weights))


def thinned(count: int, most: int = 1500) -> NDArray[np.intp]:
    """Indices that thin an ordered series for drawing, keeping every point near both ends."""
    if count <= most:
        return np.arange(count)
    end = np.geomspace(1, count, most // 3).astype(np.intp) - 1
    even = np.linspace(0, count - 1, most // 3).astype(np.intp)
    return np.unique(np.concatenate([end, even, count - 1 - end]))


def pieces(count: int) -> Iterator[slice]:
    """Slices of a long array. Temporaries of this size are reused; whole ones would each need fresh memory."""
    return (slice(start, start + _PIECE) for start in range(0, count, _PIECE))


def code_counts(codes: NDArray[Any], kinds: int) -> NDArray[np.intp]:
    """How often each code from 0 to `kinds` − 1 occurs: `bincount`, without its full-width copy of small codes."""
    counts = np.zeros(kinds, dtype=np.intp)
    for piece in pieces(len(codes)):
        counts += np.bincount(codes[piece], minlength=kinds)
    return counts
