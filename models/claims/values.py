"""Reads a small table of values, pasted or in a file, with the decoding that claims files get."""

import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..core.files import unreadable
from ..core.notices import Refusal
from ..core.progress import SILENT, Progress
from ..core.text import tr
from .columns.amounts import AmountReader
from .columns.layout import find_layout
from .files.cells import STORED_NUMBER, Block
from .files.limits import check_size
from .files.source import open_source
from .findings import Findings
from .options import DataOptions
from .words import cleaned, shortened

_LARGEST_FILE, _MOST_CELLS = 32 << 20, 2_000_000
_LAYOUT_ROWS = 200
Value = float | str | None


@dataclass(frozen=True)
class ValueTable:
    """A small table of values, pasted or read from a file.

    A cell is a number, None if it is blank, or else its text. A percentage is a number too: 5% is 0.05.
    """

    headings: tuple[str, ...]  # empty strings where there are none
    rows: tuple[tuple[Value, ...], ...]  # without titles and empty rows
    texts: tuple[tuple[str, ...], ...]  # the same cells as they are written

    def series(self) -> tuple[float, ...]:
        """The only row or column of numbers. A column of years, dates or row numbers beside it is passed over."""
        columns = [self.rows[0]] if len(self.rows) == 1 else list(zip(*self.rows, strict=True))
        numeric = [column for column in columns if any(isinstance(cell, float) for cell in column)]
        if len(numeric) > 1:
            numeric = [column for column in numeric if not _counts_up(column)] or numeric
        if len(numeric) != 1:
            raise Refusal(tr("A series is one row or one column of numbers: keep only that one."))
        cells = list(numeric[0])
        while cells[-1] is None:
            cells.pop()
        for cell in cells:
            if not isinstance(cell, float):
                message = tr("“{value}” in the series is not a number: correct it.", value=shortened(cell or ""))
                raise Refusal(message if cell else tr("The series has an empty cell: fill it in."))
        return tuple(cell for cell in cells if isinstance(cell, float))


def _counts_up(column: tuple[Value, ...]) -> bool:
    numbers = [cell for cell in column if isinstance(cell, float)]
    return len(numbers) > 1 and bool((np.diff(numbers) == 1).all())


def read_values(source: Path | str, decimal: str = ".", progress: Progress = SILENT) -> ValueTable:
    """The table in a file of any format that claims may have, or in pasted text.

    The table's own numbers decide the decimal mark. `decimal`, the user's, settles only what they leave open: 1,234.
    """
    try:
        rows = _rows(source, decimal, progress)
    except Refusal as refusal:
        raise Refusal(refusal.message) from None  # its key and remedies are those of a claims file
    bare = [[cell.removesuffix("%") for cell in row] for row in rows]
    layout = find_layout(bare[:_LAYOUT_ROWS] or [[""]], None)
    # A table of words alone has no heading to tell apart.
    first = layout.first_row if any(map(any, rows[layout.first_row :])) else 0
    kept = [at for at in range(first, len(rows)) if any(rows[at])]
    if not kept:
        raise Refusal(tr("There is no value to read: copy or choose a table."))
    width = max(len(rows[at]) for at in kept)
    texts = [rows[at] + [""] * (width - len(rows[at])) for at in kept]
    numbers = _numbers([cell.removesuffix("%") for row in texts for cell in row], decimal)
    texts = [[cleaned(cell.removeprefix(STORED_NUMBER)) for cell in row] for row in texts]
    values = tuple(
        tuple(
            (text or None) if np.isnan(number) else number / 100 if text.endswith("%") else number
            for text, number in zip(row, found, strict=True)
        )
        for row, found in zip(texts, numbers.reshape(-1, width).tolist(), strict=True)
    )
    headings = (*(layout.headings if first else ()), *[""] * width)[:width]
    return ValueTable(headings, values, tuple(map(tuple, texts)))


def _rows(source: Path | str, decimal: str, progress: Progress) -> list[list[str]]:
    name = source.name if isinstance(source, Path) else "…"
    try:
        if isinstance(source, str):
            content = source.encode(errors="replace")
        elif check_size(source, name) > _LARGEST_FILE:
            raise _too_large(name)
        else:
            content = source.read_bytes()
    except OSError as error:
        raise unreadable(name, error) from None

    def split(options: DataOptions) -> list[list[str]]:
        rows: list[list[str]] = []
        cells = 0
        opened = open_source(io.BytesIO(content), len(content), name, options, Findings(), progress)
        for block in opened.blocks(progress):
            if (cells := cells + int(block.counts.sum())) > _MOST_CELLS:
                raise _too_large(name)
            rows += map(block.row, range(len(block)))
        return rows

    if not content.strip():
        return []
    try:
        # A spreadsheet copies its cells with tabs between them.
        return split(DataOptions(separator="\t" if isinstance(source, str) and "\t" in source else None))
    except Refusal as refusal:
        if refusal.key != "data.separator":
            raise
    return split(DataOptions(separator="" if decimal == "," else ","))


def _too_large(name: str) -> Refusal:
    return Refusal(tr("“{name}” is too large: give at most 32 MB and two million cells.", name=name))


def _numbers(cells: list[str], decimal: str) -> np.ndarray:
    reader = AmountReader()
    values, styles = reader.read(Block.of_rows([[cell] for cell in cells]).column(0), 1)
    marks = {style.decimal for style in reader.examples} - {""}
    if len(marks) > 1:
        point, comma = (next(text for s, (_, text) in reader.examples.items() if s.decimal == mark) for mark in ".,")
        message = tr("The numbers mix decimal marks, as in “{point}” and “{comma}”: use one.", point=point, comma=comma)
        raise Refusal(message)
    reader.settle(values, styles, marks.pop() if marks else decimal, DataOptions())
    return values
