"""One pass over the file, which keeps of each row only what the roles need."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.notices import Refusal, Remedy
from ...core.text import tr
from ..columns.amounts import BLANK_STYLE, TEXT_STYLE, AmountReader
from ..columns.dates import DateReader
from ..columns.layout import Layout, kind_of
from ..columns.profiles import Profile
from ..columns.roles import Roles
from ..files.cells import Block, Cells, joined_words
from ..files.delimited import unclosed_quote
from ..files.limits import MOST_COVERS, MOST_ROWS, SPARE_ROWS, too_many_rows
from ..options import DataOptions
from ..words import cleaned, folded, shortened
from .account import Fate, Fates, set_aside
from .totals import row_labels

_MOST_TEXTS = 10_000
_NOT_CAPPED = frozenset(
    ("", "0", "no", "n", "false", "f", "non", "faux", "nein", "falsch", "uncensored", "falso", "nee", "onwaar")
)
_CAPPED = frozenset(
    (
        "1",
        "yes",
        "y",
        "true",
        "t",
        "x",
        "oui",
        "o",
        "vrai",
        "ja",
        "j",
        "wahr",
        "censored",
        "capped",
        "si",
        "s",
        "verdadero",
        "vero",
        "waar",
    )
)
_NO_ID = ("NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "nan", "None", ".", "-", "?", "\\N")
_RULE = "-=_ "  # a row of these alone only underlines the header or a total
_NIL = ("-", "--")  # how accounts write a zero
UNKNOWN_FLAG = 2


@dataclass(eq=False)
class Labels:
    """The distinct texts of a column. Those that differ only by case or spacing are one, as first written."""

    names: list[str] = field(default_factory=list)
    _numbers: dict[str, int] = field(default_factory=dict)

    def read(self, cells: Cells) -> NDArray[np.int16]:
        """Each cell's position in `names`. Past the limit on covers, the rest share the last."""
        texts, codes = cells.distinct()
        numbers = np.full(len(texts), MOST_COVERS, dtype=np.int16)
        for at in np.argsort(-np.bincount(codes), kind="stable").tolist():
            name = cleaned(texts[at])
            if name.casefold() not in self._numbers and len(self.names) <= MOST_COVERS:
                self._numbers[name.casefold()] = len(self.names)
                self.names.append(name)
            numbers[at] = self._numbers.get(name.casefold(), MOST_COVERS)
        return numbers[codes]


@dataclass(eq=False)
class Scan:
    """One pass over a table, which keeps of each row what the roles need.

    Arrays with one item for each row under the header, gathered block by block.
    """

    layout: Layout
    roles: Roles
    options: DataOptions
    separator: str | None
    amounts: AmountReader = field(default_factory=AmountReader)
    dates: DateReader = field(default_factory=DateReader)
    reports: DateReader = field(default_factory=DateReader)
    valuations: DateReader = field(default_factory=DateReader)
    rows: int = 0
    amount_texts: dict[int, str] = field(default_factory=dict)  # the first unreadable cells, by row number
    date_texts: dict[int, str] = field(default_factory=dict)
    flag_texts: dict[int, str] = field(default_factory=dict)
    covers: Labels = field(default_factory=Labels)
    currencies: dict[int, Labels] = field(default_factory=lambda: defaultdict(Labels))  # by column
    _parts: dict[str, list[NDArray[Any]]] = field(default_factory=lambda: defaultdict(list))

    @property
    def first_row(self) -> int:
        """The row number of the arrays' first item."""
        return self.layout.first_row + 1

    def has(self, name: str) -> bool:
        """Whether the array of this name was gathered, and is not yet taken."""
        return name in self._parts

    def take(self, name: str) -> NDArray[Any]:
        """Join one array's parts and let them go."""
        return np.concatenate(self._parts.pop(name))

    def read(self, blocks: Iterable[Block], name: str) -> None:
        """Takes in every row under the header. A file with too many rows is refused under its `name`."""
        above = self.layout.first_row
        for block in blocks:
            if above < len(block):
                self._read_block(block.after(above))
            above = max(above - len(block), 0)
            if self.rows > MOST_ROWS + SPARE_ROWS:
                raise too_many_rows(name)

    def _read_block(self, block: Block) -> None:
        roles, first, width = self.roles, self.first_row + self.rows, len(self.layout.names)
        self._check_quotes(block, first)
        filled = block.filled()
        fates = np.where(filled == 0, np.uint8(Fate.EMPTY), np.uint8(Fate.USED))
        self._set_aside_overlong(block, fates, first)
        found = {"fates": fates, "short": block.counts < self.layout.named_width}
        blank = np.ones(len(block), dtype=bool)
        for column, _ in roles.terms:
            cells = block.column(column).only(fates == Fate.USED)
            if len(roles.terms) > 1:
                cells = cells.without(_NIL)
            found[f"values {column}"], styles = self.amounts.read(cells, first)
            found[f"styles {column}"] = styles
            self._note_unreadable(block, cells, styles, fates, first)
            blank &= styles == BLANK_STYLE
        bare = (
            filled < self.layout.usual_cells if self.layout.usual_cells <= 4 else 2 * filled <= self.layout.usual_cells
        )
        if roles.date is not None:
            cells = block.column(roles.date).only(fates == Fate.USED)
            undated = ~self.dates.read(cells, first)
            _remember(self.date_texts, cells, undated & (cells.lengths > 0), first)
            bare |= undated
            set_aside(fates, undated & (filled == 1) & blank, Fate.HEADING)
            found["undated"] = undated
        if roles.report_date is not None:
            self.reports.read(block.column(roles.report_date).only(fates == Fate.USED), first)
        found |= self._read_ids(block, first)
        if roles.ids:
            bare |= found[f"id start {roles.ids[0]}"] == 0
        found["bare"] = bare = bare & (fates == Fate.USED)
        if self.options.skip_totals:
            found["labels"] = row_labels(block, bare, width)
        if roles.segment is not None:
            found["covers"] = self._cover_codes(block.column(roles.segment))
        for column in roles.currencies:
            found[f"currencies {column}"] = self.currencies[column].read(block.column(column).without(_NO_ID))
        if (flags := roles.possible_censored if roles.censored is None else roles.censored) is not None:
            found["flags"] = self._flags(block.column(flags), first)
        for name, part in found.items():
            self._parts[name].append(part)
        self.rows += len(block)

    @cached_property
    def _valuations_are_dates(self) -> bool:
        return self.roles.valuation is not None and Profile(self.layout, self.roles.valuation).holds_dates

    def _read_ids(self, block: Block, first: int) -> dict[str, NDArray[Any]]:
        """The ids, and what tells the rows of one id apart."""
        found: dict[str, NDArray[Any]] = {}
        for column in self.roles.ids:
            words = block.column(column).unmarked().without(_NO_ID).fingerprints()
            found[f"id start {column}"], found[f"id end {column}"] = words
        if self.roles.event is not None:
            found["events"] = joined_words(block.column(self.roles.event).unmarked().without(_NO_ID).fingerprints())
        if self.roles.ids or self.options.repeats == "copies":
            found["digests"] = block.digests(len(self.layout.names))
        if self.roles.valuation is not None:
            cells = block.column(self.roles.valuation).unmarked()
            if self._valuations_are_dates:
                self.valuations.read(cells, first)
            else:
                found["stages"] = AmountReader().read(cells, first)[0]
        return found

    def _check_quotes(self, block: Block, first: int) -> None:
        """A remark may run over several lines, but not over lines that are themselves claims."""
        amount, width = self.roles.amount, len(self.layout.names)
        for row in block.broken.tolist():
            lines = (self.separator or "\0").join(block.row(row)).split("\n")
            cells = [line.split(self.separator or "\0") for line in lines]
            if sum(len(line) >= width and kind_of(line[amount].strip('"')) == "number" for line in cells) > 1:
                raise unclosed_quote(first + row)

    def _set_aside_overlong(self, block: Block, fates: Fates, first: int) -> None:
        """An unquoted separator, such as a decimal comma, moves every later cell one column on."""
        width = len(self.layout.names)
        if self.separator is None or block.counts.max() <= width:
            return
        overlong = block.filled(since=width) > 0
        if self.separator == ",":  # an empty last cell may have been pushed out too
            overlong |= (block.counts > max(self.layout.usual_width, width)) & (fates == Fate.USED)
        if overlong.any() and not self.options.skip_ragged:
            row = int(overlong.argmax())
            message = tr(
                "Row {row} has more cells than the {width} columns of the table (“{text}”), perhaps from a comma "
                "inside an amount: quote such cells in the file, change the separator, or skip these rows.",
                row=first + row,
                width=width,
                text=shortened(self.separator.join(block.row(row))),
            )
            raise Refusal(message, "data.skip_ragged", (Remedy(tr("Skip these rows"), {"data.skip_ragged": True}),))
        set_aside(fates, overlong, Fate.TOO_MANY_CELLS)

    def _note_unreadable(
        self, block: Block, cells: Cells, styles: NDArray[np.uint16], fates: Fates, first: int
    ) -> None:
        rows = np.flatnonzero(styles == TEXT_STYLE)
        if len(rows) and self.layout.header_row:
            texts, codes = cells.at(rows).distinct()
            for row in rows[np.array([not text.strip(_RULE) for text in texts])[codes]].tolist():
                if not "".join(block.row(row)).strip(_RULE):
                    fates[row] = Fate.HEADING
            for line in self.layout.header:
                headings = [folded(heading) for heading in line]
                named = np.array([bool(name := folded(text)) and name in headings for text in texts])[codes]
                for row in rows[named & (fates[rows] == Fate.USED)].tolist():
                    fates[row] = self._repeated_header([folded(cell) for cell in block.row(row)], headings, first + row)
        _remember(self.amount_texts, cells, (styles == TEXT_STYLE) & (fates == Fate.USED), first)

    def _repeated_header(self, cells: list[str], headings: list[str], row: int) -> Fate:
        """Exports joined end to end repeat the header, and may have their columns in another order."""
        roles, used = self.roles, self.roles.used
        if any(headings[at] in cells and cells[at : at + 1] != [headings[at]] for at in used if headings[at]):
            message = tr(
                "Row {row} repeats the header in another order: line up the columns, or split the file.", row=row
            )
            raise Refusal(message, "data.amount")
        return Fate.REPEATED_HEADER if cells[roles.amount] == headings[roles.amount] else Fate.USED

    def _cover_codes(self, cells: Cells) -> NDArray[np.int16]:
        codes = self.covers.read(cells)
        if len(self.covers.names) > MOST_COVERS:
            message = tr(
                "The cover column holds over {most:count} different values: choose another, or none.", most=MOST_COVERS
            )
            raise Refusal(message, "data.segment", (Remedy(tr("No column"), {"data.segment": ""}),))
        return codes

    def _flags(self, cells: Cells, first: int) -> NDArray[np.uint8]:
        texts, codes = cells.distinct()
        words = [re.sub(r"[.,]0+$", "", folded(text)) for text in texts]
        flags = np.array(
            [0 if word in _NOT_CAPPED else 1 if word in _CAPPED else UNKNOWN_FLAG for word in words], np.uint8
        )
        _remember(self.flag_texts, cells, flags[codes] == UNKNOWN_FLAG, first)
        return flags[codes]


def _remember(texts: dict[int, str], cells: Cells, wanted: NDArray[np.bool_], first: int) -> None:
    for row in np.flatnonzero(wanted)[: _MOST_TEXTS - len(texts)].tolist():
        texts[first + row] = shortened(cells.text(row))
