"""Points that fill the unit cube evenly, for integrals that converge faster than with random points."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats

_STRIDES = np.sqrt([2.0, 3.0, 7.0, 5.0, 11.0, 13.0, 17.0, 19.0, 23.0, 29.0, 31.0])[:, None] % 1


def evenly_spread(positions: NDArray[np.integer[Any]], dimensions: int, rng: np.random.Generator) -> Floats:
    """The points of a Kronecker sequence at these `positions`, a row for each dimension, strictly inside (0, 1).

    Multiples of irrational strides, modulo 1, spread evenly however few are taken. A random shift makes each point
    uniform (Cranley and Patterson, 1976, "Randomization of number theoretic methods for multiple integration").
    """
    points = positions * _STRIDES[:dimensions] + rng.random((dimensions, 1))
    points -= np.floor(points)
    return np.clip(points, 1e-15, 1 - 1e-15, out=points)
