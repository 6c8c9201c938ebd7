"""A table of any format, as blocks of rows that can be read more than once."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ...core.progress import Progress
from .cells import MERGED_COPY, Block

_SAMPLE_ROWS, _SAMPLE_CELLS = 1000, 40_000
_CELLS_A_BLOCK = 10_000
Merge = tuple[int, int, int]  # a column, with the first and last row that one cell covers


@dataclass(frozen=True)
class SheetStart:
    """Where one of several sheets or files starts in the table that they make together. Rows count from 0."""

    name: str
    start: int
    first_claim: int


@dataclass(frozen=True, eq=False)
class Source:
    """An opened table, whose rows `blocks` reads from the top at each call."""

    blocks: Callable[[Progress], Iterator[Block]]
    separator: str | None = None  # None unless the text is delimited
    serial_origin: str = "excel"
    settings: dict[str, str] = field(default_factory=dict)  # the reading options in effect
    parts: list[SheetStart] = field(default_factory=list)  # known once the blocks have been read

    def sample(self, progress: Progress) -> list[list[str]]:
        """The first rows, from which the header and the columns' roles are found."""
        rows: list[list[str]] = []
        cells = 0
        for block in self.blocks(progress.quiet()):
            for at in range(len(block)):
                rows.append(block.row(at))
                cells += len(rows[-1])
                if len(rows) == _SAMPLE_ROWS or (cells > _SAMPLE_CELLS and len(rows) >= 50):
                    return rows
        return rows


def blocks_of(rows: Iterable[list[str]], height: int, width: int, progress: Progress) -> Iterator[Block]:
    """The rows gathered in blocks. The table's `width` sizes them, and its `height` measures the progress."""
    rows, done = iter(rows), 0
    while batch := list(islice(rows, max(1, _CELLS_A_BLOCK // max(width, 1)))):
        done += len(batch)
        progress(min(done / height, 1))
        yield Block.of_rows(batch)


def unmerged(rows: Iterable[list[str]], merges: Sequence[Merge]) -> Iterator[list[str]]:
    """The rows, with a cell that is merged downwards copied into each row that it covers."""
    waiting = sorted(merges, key=lambda merge: -merge[1])
    running: dict[int, tuple[str, int]] = {}
    for number, row in enumerate(rows):
        if running:
            row = row + [""] * (max(running) + 1 - len(row))
            for column, (text, last) in list(running.items()):
                row[column] = row[column] or text
                if number >= last:
                    del running[column]
        while waiting and waiting[-1][1] <= number:
            column, _, last = waiting.pop()
            if last > number and column < len(row) and row[column]:
                running[column] = (MERGED_COPY + row[column], last)
        yield row
