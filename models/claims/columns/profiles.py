"""What the heading and the first rows tell of each column."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...core.arrays import Floats
from ...core.notices import Refusal
from ..files.cells import Block, Cells
from ..files.error_cells import is_error
from ..findings import Findings
from ..options import DataOptions
from .amounts import AmountReader
from .date_spellings import NO_DAY, DateForm
from .dates import DateReader
from .layout import CellKind, Layout
from .vocabulary import Meaning, meaning_of


@dataclass(frozen=True, eq=False)
class Profile:
    """The evidence on one column, from its heading and its first rows, by which its role is guessed.

    `numbers` and `days` have one item for each of the first rows, and NaN where a cell has none.
    """

    layout: Layout
    position: int

    @property
    def name(self) -> str:
        """The name by which the analyst chooses the column."""
        return self.layout.names[self.position]

    @property
    def kind(self) -> CellKind:
        """What its first cells mostly hold: numbers, dates, text or nothing."""
        return self.layout.kinds[self.position]

    @property
    def texts(self) -> tuple[str, ...]:
        """Its first cells as written, without the blanks."""
        return self.layout.samples[self.position]

    @cached_property
    def meaning(self) -> Meaning:
        """What its heading says that it holds."""
        heading = self.layout.headings[self.position]
        # An Italian date, unless it holds plain numbers.
        if heading.lower() == "data" and self.kind == "number" and not all(len(text) == 8 for text in self.texts):
            return Meaning.UNKNOWN
        return meaning_of(heading) if heading else Meaning.UNKNOWN

    def says(self, meanings: Meaning) -> bool:
        """Whether its heading has any of these meanings."""
        return bool(self.meaning & meanings)

    def _cells(self) -> Cells:
        return Block.of_rows([row[self.position : self.position + 1] for row in self.layout.body] or [[""]]).column(0)

    @cached_property
    def numbers(self) -> Floats:
        """Its first cells read as amounts.

        Where the decimal mark is in doubt, a point is assumed: this is evidence, not the reading.
        """
        reader = AmountReader()
        values, styles = reader.read(self._cells(), 1)
        marks = {style.decimal for style in reader.examples}
        decimal = "." if "." in marks else "," if "," in marks else None
        reader.settle(values, styles, decimal, DataOptions())
        return values

    @cached_property
    def _dates(self) -> tuple[Floats, bool]:
        def read(options: DataOptions) -> tuple[np.ndarray, np.ndarray]:
            reader = DateReader()
            reader.read(self._cells(), 1)
            return reader.settle(options, "excel", Findings())

        try:
            days, forms = read(DataOptions(year_first=False))
        except Refusal:
            days, forms = read(DataOptions(year_first=False, day_first=True))
        return np.where(days == NO_DAY, np.nan, days), bool((forms[days != NO_DAY] == DateForm.YEAR).all())

    @property
    def days(self) -> Floats:
        """Its first cells read as dates, in days since 1970."""
        return self._dates[0]

    @property
    def holds_years(self) -> bool:
        """Whether every date that it holds is a year alone."""
        return self._dates[1]

    @cached_property
    def holds_dates(self) -> bool:
        """Whether most of its cells read as dates or years."""
        return 2 * int(DateReader().read(self._cells(), 1).sum()) > len(self.texts) and not np.isnan(self.days).all()

    @property
    def has_errors_only(self) -> bool:
        """Whether its first filled cells are all spreadsheet errors or uncalculated formulas."""
        return bool(self.texts) and all(map(is_error, self.texts))

    @property
    def size(self) -> float:
        """The sum of its first amounts, whatever their signs, which tells a whole cost from a part of it."""
        return float(np.nansum(np.abs(self.numbers)))

    @property
    def counts_rows(self) -> bool:
        """Whether it goes up by one on each row, as a row number does."""
        if len(self.texts) < 3 or not all(re.fullmatch("[0-9]{1,18}", text) for text in self.texts):
            return False
        return all(int(after) - int(before) == 1 for before, after in pairwise(self.texts))

    @cached_property
    def looks_like_money(self) -> bool:
        """Whether its values vary like amounts. Codes and ids are whole numbers of one length, or few distinct ones."""
        values = np.abs(self.numbers[~np.isnan(self.numbers) & (self.numbers != 0)])
        if len(values) < 3 or 2 * len(np.unique(values)) < len(values):
            return False
        return bool((values % 1).any() or (values.max() > 100 and values.max() > 10 * values.min()))
