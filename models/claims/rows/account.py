"""What became of every row of the file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.figures import Figure
from ...core.text import tr
from ...core.views import Cell


class Fate(IntEnum):
    """What became of a row: used as a claim, or why it was not. The lower-case names are result keys."""

    USED = 0
    MERGED = 1
    HEADING = 2
    EMPTY = 3
    REPEATED_HEADER = 4
    TOTAL = 5
    TOO_MANY_CELLS = 6
    BLANK = 7
    NOT_A_NUMBER = 8
    ZERO = 9
    NEGATIVE = 10
    OTHER_COVER = 11
    OTHER_CURRENCY = 12
    NO_DATE = 13
    OUTSIDE_PERIOD = 14
    BELOW_THRESHOLD = 15
    COPY = 16
    SUPERSEDED = 17


REASONS = {
    Fate.USED: tr("used"),
    Fate.MERGED: tr("added to its claim"),
    Fate.HEADING: tr("title, header or note"),
    Fate.EMPTY: tr("empty row"),
    Fate.REPEATED_HEADER: tr("repeated header"),
    Fate.TOTAL: tr("totals row"),
    Fate.TOO_MANY_CELLS: tr("too many cells"),
    Fate.BLANK: tr("blank amount"),
    Fate.NOT_A_NUMBER: tr("not a number"),
    Fate.ZERO: tr("zero amount"),
    Fate.NEGATIVE: tr("negative amount"),
    Fate.OTHER_COVER: tr("other cover"),
    Fate.OTHER_CURRENCY: tr("other currency"),
    Fate.NO_DATE: tr("no date"),
    Fate.OUTSIDE_PERIOD: tr("outside the period"),
    Fate.BELOW_THRESHOLD: tr("below the threshold"),
    Fate.COPY: tr("copy of an earlier row"),
    Fate.SUPERSEDED: tr("earlier valuation"),
}
SKIPPED = (*(fate for fate in Fate if Fate.TOTAL <= fate <= Fate.NEGATIVE), Fate.COPY)  # for a fault of their own
FILTERED = tuple(fate for fate in Fate if Fate.OTHER_COVER <= fate <= Fate.BELOW_THRESHOLD)  # by the analyst's choice

Fates = NDArray[np.uint8]


def set_aside(fates: Fates, rows: NDArray[np.bool_], fate: Fate) -> None:
    """Gives this `fate` to those of the `rows` that are still in use: a row keeps the first reason found."""
    fates[rows & (fates == Fate.USED)] = fate


def count_fates(fates: Fates) -> dict[Fate, int]:
    """The number of rows with each fate, which reconciles the claims with the file."""
    counts = np.bincount(fates[fates != Fate.USED], minlength=len(Fate)).tolist()
    counts[Fate.USED] = len(fates) - sum(counts)
    return dict(zip(Fate, counts, strict=True))


@dataclass(frozen=True, eq=False)
class UnusedRows(Sequence[Sequence[Cell]]):
    """The rows that gave no claim, faults first, as a table that is built only where it is read."""

    numbers: NDArray[np.int32]
    fates: Fates
    amounts: Floats
    texts: Mapping[int, str]  # the first unreadable amounts as written, by row number

    @classmethod
    def of(cls, fates: Fates, amounts: Floats, first_row: int, texts: Mapping[int, str]) -> "UnusedRows":
        """The rows of a ledger that gave no claim: the faulty ones, then those filtered out, then the rest."""
        rows = np.flatnonzero(fates > Fate.MERGED)
        rank = np.array([0 if fate in SKIPPED else 1 if fate in FILTERED else 2 for fate in Fate], dtype=np.uint8)
        rows = rows[np.argsort(rank[fates[rows]], kind="stable")]
        return cls((rows + first_row).astype(np.int32), fates[rows], amounts[rows], texts)

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, at: int) -> Sequence[Cell]: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[Sequence[Cell]]: ...
    def __getitem__(self, at: int | slice) -> Any:
        if isinstance(at, slice):
            return [self[row] for row in range(len(self))[at]]
        number, amount = int(self.numbers[at]), float(self.amounts[at])
        shown = self.texts.get(number) if np.isnan(amount) else Figure(amount, "precise")
        return number, REASONS[Fate(self.fates[at])], shown
