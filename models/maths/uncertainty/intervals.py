"""Bootstrap confidence intervals."""

import math

import numpy as np

from ...core.arrays import Floats


def percentile(ascending: Floats, share: float) -> Floats:
    """The (B + 1)·share-th of B rows, which a further replicate falls below with that very probability."""
    position = round(min(max((len(ascending) + 1) * share - 1, 0), len(ascending) - 1), 9)
    below, above = ascending[math.floor(position)], ascending[math.ceil(position)]
    gap = np.subtract(above, below, out=np.zeros_like(below), where=above != below)
    between: Floats = below + position % 1 * gap
    return between
