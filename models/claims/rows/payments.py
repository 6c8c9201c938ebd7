"""Adds up the payments that share a claim id, and the columns that make an amount."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from ..columns.date_spellings import NO_DAY, Days
from ..files.cells import Positions, Words, representatives

_MOST_DECIMALS = 6
_ROUNDING = 1e-13
_LATEST = np.iinfo(np.int32).max


def first_payments(keys: Sequence[Words], progress: Progress) -> Positions:
    """For each payment, the position of the first with the same keys. One whose first key is zero stands alone."""
    own = np.arange(len(keys[0]))
    holders = representatives(keys)
    firsts = own.copy()
    for start in range(0, len(own), 1 << 19):  # in parts, because ufunc.at holds the interpreter
        progress.check()
        part = slice(start, start + (1 << 19))
        np.minimum.at(firsts, holders[part], own[part])
    return np.where(keys[0] == 0, own, firsts[holders])


def add_up(amounts: Floats, firsts: Positions) -> Floats:
    """Each claim's sum, at its first payment. Whole cents are added, so 0.1 + 0.2 − 0.3 is exactly zero."""
    sizes = np.bincount(firsts, np.abs(amounts), len(amounts))
    for decimals in range(_MOST_DECIMALS + 1):
        scale = 10.0**decimals
        if sizes.max(initial=0) * scale < 2**53 and all(_is_whole(part, scale) for part in (amounts[:1000], amounts)):
            return np.bincount(firsts, np.rint(amounts * scale), len(amounts)) / scale
    sums = np.bincount(firsts, amounts, len(amounts))
    return np.where(np.abs(sums) <= _ROUNDING * sizes, 0.0, sums)


def add_columns(terms: Sequence[tuple[Floats, int]]) -> Floats:
    """Each row's signed sum, in whole cents like payments. NaN counts as zero, unless the row has nothing else."""
    if len(terms) == 1:
        return terms[0][0]
    rows = len(terms[0][0])
    signed = np.concatenate([sign * np.nan_to_num(values) for values, sign in terms])
    sums = add_up(signed, np.tile(np.arange(rows), len(terms)))[:rows]
    return np.where(np.logical_and.reduce([np.isnan(values) for values, _ in terms]), np.nan, sums)


def _is_whole(amounts: Floats, scale: float) -> bool:
    return bool((np.rint(amounts * scale) / scale == amounts).all())


def earliest_days(days: Days, firsts: Positions) -> Days:
    """For each payment, the earliest day of its claim."""
    least = np.where(days == NO_DAY, _LATEST, days).astype(np.int32)
    earlier = np.flatnonzero(least < least[firsts])
    np.minimum.at(least, firsts[earlier], least[earlier])
    return np.where(least == _LATEST, NO_DAY, least)[firsts]
