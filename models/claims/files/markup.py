"""Reads the web pages and the XML spreadsheets that many systems export under the name of a workbook."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import BinaryIO

from ...core.progress import Progress
from ...core.text import tr
from .cells import STORED_NUMBER, Block
from .formats import codec_of, not_a_table
from .limits import LARGEST_MARKUP, MOST_SHEET_CELLS, unusable
from .table import Merge, Source, blocks_of, unmerged

_WIDEST_ROW, _MOST_SHEET_ROWS = 16_384, 1 << 20
_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][-+]?\d+)?")


@dataclass(eq=False)
class _Grid:
    name: str
    rows: list[list[str]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)  # the last row that a merged cell covers, by column
    cell: list[str] | None = None  # the pieces of the open cell's text
    across: int = 1
    stored: bool = False  # the open cell holds a number as a workbook stores it

    def source(self) -> Source:
        def blocks(progress: Progress) -> Iterator[Block]:
            width = max(map(len, self.rows), default=1)
            padded = (row + [""] * (width - len(row)) for row in self.rows)
            return blocks_of(unmerged(padded, self.merges), len(self.rows), width, progress)

        return Source(blocks)


class _Tables(HTMLParser):
    """Both formats are rows of cells with spans, so one lenient parser serves. It expands no entity of the file's."""

    def __init__(self) -> None:
        super().__init__()
        self.grids: list[_Grid] = []
        self._open: list[_Grid] = []
        self._sheet = ""
        self._muted = False
        self._cells = 0  # made so far, with the empty ones that spans and indexes stand for

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.rpartition(":")[2], {name.rpartition(":")[2]: value or "" for name, value in attrs}

        def number(name: str, most: int) -> int:
            return min(int(given[name]), most) if re.fullmatch("[0-9]{1,9}", given.get(name, "")) else 0

        grid = self._open[-1] if self._open else None
        if tag == "worksheet":
            self._sheet = given.get("name", "")
        elif tag == "table":
            self._open.append(_Grid(self._sheet or str(len(self.grids) + 1)))
            self.grids.append(self._open[-1])
        elif tag in ("style", "script", "comment", "sup"):
            self._muted = True
        elif grid is None:
            return
        elif tag in ("tr", "row"):
            self._close_cell(grid)
            added = max(1, number("index", _MOST_SHEET_ROWS) - len(grid.rows))
            self._count(added)
            grid.rows += [[] for _ in range(added)]
        elif tag in ("td", "th", "cell"):
            self._close_cell(grid)
            grid.rows = grid.rows or [[]]
            row, at, before = grid.rows[-1], len(grid.rows) - 1, len(grid.rows[-1])
            row += [""] * (number("index", _WIDEST_ROW) - 1 - len(row))
            while grid.covered.get(len(row), -1) >= at:
                row.append("")
            grid.across = max(number("colspan", _WIDEST_ROW), number("mergeacross", _WIDEST_ROW) + 1)
            if down := max(number("rowspan", _MOST_SHEET_ROWS) - 1, number("mergedown", _MOST_SHEET_ROWS)):
                grid.merges.append((len(row), at, at + down))
                grid.covered.update(dict.fromkeys(range(len(row), len(row) + grid.across), at + down))
            grid.cell, grid.stored = [], False
            self._count(len(row) - before + grid.across)
        elif tag == "data" and not self._muted:
            grid.stored = given.get("type") == "Number"
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("style", "script", "comment", "sup"):
            self._muted = False
        elif self._open and tag in ("td", "th", "cell", "tr", "row", "table"):
            self._muted = False
            self._close_cell(self._open.pop() if tag == "table" else self._open[-1])

    def handle_data(self, data: str) -> None:
        if self._open and not self._muted and (cell := self._open[-1].cell) is not None:
            cell.append(data)

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data.removeprefix("CDATA["))

    def finish(self) -> None:
        self.close()
        for grid in self._open:
            self._close_cell(grid)

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MOST_SHEET_CELLS:
            raise OverflowError

    def _close_cell(self, grid: _Grid) -> None:
        if grid.cell is not None:
            text = " ".join("".join(grid.cell).split())
            if grid.stored and _NUMBER.fullmatch(text) and "." in text:
                text = STORED_NUMBER + text
            grid.rows[-1] += [text, *[""] * (grid.across - 1)]
            grid.cell = None


def markup_tables(
    file: BinaryIO, size: int, head: bytes, encoding: str, name: str, progress: Progress
) -> dict[str, Source]:
    """The tables of a web page, by number, or the sheets of an XML spreadsheet, by name."""
    if size > LARGEST_MARKUP:
        raise unusable(tr("The web page or XML file “{name}” is over 200 MB: export the claims as CSV.", name=name))
    file.seek(0)
    text, parser = io.TextIOWrapper(file, codec_of(encoding, head), "replace"), _Tables()
    try:
        while chunk := text.read(1 << 15):
            progress.check()
            parser.feed(chunk)
        parser.finish()
    except (AssertionError, OverflowError):  # the first is the parser's answer to a malformed declaration
        raise not_a_table(name, tr("a web page, XML or JSON")) from None
    finally:
        text.detach()
    grids = [grid for grid in parser.grids if any(map(any, grid.rows))]
    if not grids or any(len(grid.rows) * max(map(len, grid.rows)) > MOST_SHEET_CELLS for grid in grids):
        raise not_a_table(name, tr("a web page, XML or JSON"))
    return {grid.name: grid.source() for grid in grids}
