"""Array types and the small helpers that go with them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def thinned(count: int, most: int = 1500) -> NDArray[np.intp]:
    """Indices that thin an ordered series for drawing, keeping every point near both ends."""
    if count <= most:
        return np.arange(count)
    end = np.geomspace(1, count, most // 3).astype(np.intp) - 1
    even = np.linspace(0, count - 1, most // 3).astype(np.intp)
    return np.unique(np.concatenate([end, even, count - 1 - end]))
