"""Adds up the payments that share a claim id."""

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats
from ..core.progress import Progress
from .files.cells import Positions, Words, representatives

_MOST_DECIMALS = 6
_ROUNDING = 1e-13


def first_payments(id_start: Words, id_end: Words, progress: Progress) -> Positions:
    """For each payment, the position of its claim's first. A payment without an id stands alone."""
    own = np.arange(len(id_start))
    holders = representatives([id_start, id_end])
    firsts = own.copy()
    for start in range(0, len(own), 1 << 19):  # in parts, because ufunc.at holds the interpreter
        progress.check()
        part = slice(start, start + (1 << 19))
        np.minimum.at(firsts, holders[part], own[part])
    return np.where(id_start == 0, own, firsts[holders])


def add_up(amounts: Floats, firsts: Positions) -> Floats:
    """Each claim's sum, at its first payment. Whole cents are added, so 0.1 + 0.2 − 0.3 is exactly zero."""
    sizes = np.bincount(firsts, np.abs(amounts), len(amounts))
    for decimals in range(_MOST_DECIMALS + 1):
        scale = 10.0**decimals
        if sizes.max(initial=0) * scale < 2**53 and all(_is_whole(part, scale) for part in (amounts[:1000], amounts)):
            return np.bincount(firsts, np.rint(amounts * scale), len(amounts)) / scale
    sums = np.bincount(firsts, amounts, len(amounts))
    return np.where(np.abs(sums) <= _ROUNDING * sizes, 0.0, sums)


def _is_whole(amounts: Floats, scale: float) -> bool:
    return bool((np.rint(amounts * scale) / scale == amounts).all())


def smallest(values: NDArray[np.int32], firsts: Positions) -> NDArray[np.int32]:
    """Each claim's smallest value, at its first payment."""
    least = values.copy()
    later = np.flatnonzero(values < values[firsts])
    np.minimum.at(least, firsts[later], values[later])
    return least
