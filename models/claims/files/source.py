"""Opens a claims file of any format as blocks of rows."""

import codecs
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...core.text import Text, tr
from ..columns.layout import find_layout
from ..columns.roles import amount_candidates, listed, offers, pick
from ..findings import Findings
from ..options import DataOptions
from ..words import folded
from .cells import Block
from .delimited import read_blocks
from .formats import COMPOUND, HEAD, UNICODE, ZIP, Coding, check_signature, codec_of, detect_encoding
from .limits import MOST_ROWS, SPARE_ROWS, empty_file, too_many_rows
from .separators import declared_separator, detect_separator
from .workbook import Sheet, Workbook

_SAMPLE_ROWS, _SAMPLE_CELLS = 1000, 40_000
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 1 << 18


@dataclass(frozen=True, eq=False)
class Source:
    blocks: Callable[[Progress], Iterator[Block]]
    separator: str | None = None  # None in a workbook
    serial_origin: str = "excel"

    def sample(self, progress: Progress) -> list[list[str]]:
        """The first rows."""
        rows: list[list[str]] = []
        cells = 0
        for block in self.blocks(progress.quiet()):
            for at in range(len(block)):
                rows.append(block.row(at))
                cells += len(rows[-1])
                if len(rows) == _SAMPLE_ROWS or (cells > _SAMPLE_CELLS and len(rows) >= 50):
                    return rows
        return rows


def open_source(
    file: BinaryIO, size: int, name: str, options: DataOptions, findings: Findings, progress: Progress
) -> Source:
    head = file.read(HEAD)
    if head.startswith((ZIP, COMPOUND)):
        book = Workbook(file, name, progress)
        sheet = _choose_sheet(book, name, options, findings, progress)
        return Source(sheet.blocks, serial_origin="excel_1904" if book.counts_from_1904 else "excel")
    check_signature(head, name)
    detected = detect_encoding(file, head, name, progress)
    encoding = findings.settings["encoding"] = options.encoding or detected
    codec = codec_of(encoding, head)
    wide = codec.startswith(("utf-16", "utf-32"))
    coding = UNICODE if wide else Coding("latin-1", codec)
    text = io.TextIOWrapper(file, codec if wide else coding.carrier, "replace")
    mark = "\ufeff" if wide else codecs.BOM_UTF8.decode(coding.carrier)
    if not wide and size * head.count(b"\n") / len(head) > 1.1 * MOST_ROWS:
        _check_line_count(file, name, progress)

    def rewind() -> None:
        text.seek(0)
        if text.read(len(mark)) != mark:
            text.seek(0)

    rewind()
    lines = coding.text(text.read(_SAMPLE_CHARACTERS)).split("\n")[:_SAMPLE_LINES]
    separator: str | None = options.separator
    if separator is None:
        separator = declared_separator(lines[0]) or detect_separator(lines, options.quotes)
    findings.settings["separator"] = chosen = separator
    if options.sheet:
        findings.notices.append(Notice("unused_key", tr("A text file has no sheets, so the sheet is ignored."), False))

    def blocks(progress: Progress) -> Iterator[Block]:
        rewind()
        for block in read_blocks(text, coding, chosen, options.quotes, name):
            progress(file.tell() / size)
            yield block

    return Source(blocks, chosen)


def _check_line_count(file: BinaryIO, name: str, progress: Progress) -> None:
    """Refuse a file that looks overlong in a second or two, rather than after reading ten million rows of it."""
    file.seek(0)
    lines = quotes = 0
    while chunk := file.read(1 << 22):
        progress(0)
        characters = np.frombuffer(chunk, np.uint8)
        ends, marks = np.flatnonzero(characters == ord("\n")), np.flatnonzero(characters == ord('"'))
        lines += int(np.count_nonzero((np.searchsorted(marks, ends) + quotes) % 2 == 0))
        quotes += len(marks)
        if lines > MOST_ROWS + SPARE_ROWS:
            raise too_many_rows(name)


def _no_sheet(name: str, names: tuple[str, ...]) -> Text:
    return tr("The workbook has no sheet “{name}”: use one of {known}.", name=name, known=names)


def _choose_sheet(book: Workbook, name: str, options: DataOptions, findings: Findings, progress: Progress) -> Sheet:
    findings.choices["sheet"] = book.sheets
    candidates = list(book.visible or book.sheets)
    if options.sheet:
        candidates = [book.sheets[pick(options.sheet, book.sheets, "data.sheet", _no_sheet)]]
    elif len(candidates) > 1:
        promise = {sheet: _promise(book.sheet(sheet), options, progress) for sheet in candidates}
        candidates = [sheet for sheet in candidates if promise[sheet] == max(promise.values()) > 0]
    if not candidates:
        raise empty_file(name)
    if len(candidates) > 1:
        message = tr("Several sheets may hold the claims: name one of {known}.", known=listed(candidates))
        raise Refusal(message, "data.sheet", offers(candidates, "data.sheet"))
    findings.settings["sheet"] = candidates[0]
    return book.sheet(candidates[0])


def _promise(sheet: Sheet, options: DataOptions, progress: Progress) -> int:
    """0 for an empty sheet, 1 for one of notes, 2 for one of amounts, 3 if it has the column asked for."""
    rows = Source(sheet.blocks).sample(progress)
    if not any(map(any, rows)):
        return 0
    layout = find_layout(rows, None)
    if options.amount and folded(options.amount) in map(folded, layout.names):
        return 3
    amounts = amount_candidates(layout, range(len(layout.names)))
    return 2 if any(len(layout.samples[column]) > 2 for column in amounts) else 1
