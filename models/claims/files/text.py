"""Opens a text file, delimited or of fixed width, as a table."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ...core.notices import Refusal
from ...core.progress import Progress
from ...core.text import tr
from ..columns.layout import is_value
from ..options import FIXED_WIDTH, DataOptions
from .cells import Block
from .delimited import read_blocks
from .fixed_width import Fields, find_fields
from .formats import UNICODE, Coding, codec_of
from .limits import LONGEST_ROW, MOST_ROWS, SPARE_ROWS, too_many_rows
from .separators import declared_separator, detect_separator
from .table import Source

_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 1 << 18
_LINES_A_BLOCK = 2000


def open_text(
    file: BinaryIO, size: int, head: bytes, encoding: str, name: str, options: DataOptions, progress: Progress
) -> Source:
    """The table in a text file, with its separator or its fixed columns detected unless the options give them."""
    codec = codec_of(encoding, head)
    wide = codec.startswith(("utf-16", "utf-32"))
    coding = UNICODE if wide else Coding("latin-1", codec)
    text = _Text(file, codec if wide else coding.carrier, "replace")
    mark = "\ufeff" if wide else codecs.BOM_UTF8.decode(coding.carrier)
    if not wide and size * head.count(b"\n") > 1.1 * MOST_ROWS * len(head):
        _check_line_count(file, name, progress)

    def rewind() -> None:
        text.seek(0)
        if text.read(len(mark)) != mark:
            text.seek(0)

    rewind()
    separator, fields = _columns(coding.text(text.read(_SAMPLE_CHARACTERS)).split("\n")[:_SAMPLE_LINES], options)

    def fixed_blocks(fields: Fields) -> Iterator[Block]:
        while lines := [line for _ in range(_LINES_A_BLOCK) if (line := text.readline(LONGEST_ROW))]:
            yield Block.of_rows([fields.split(coding.text(line).rstrip("\n\0\x1a").lstrip("\f")) for line in lines])

    def blocks(progress: Progress) -> Iterator[Block]:
        rewind()
        for block in fixed_blocks(fields) if fields else read_blocks(text, coding, separator, options.quotes, name):
            progress(file.tell() / size)
            yield block

    return Source(blocks, None if fields else separator, settings={"encoding": encoding, "separator": separator})


class _Text(io.TextIOWrapper):
    def close(self) -> None:
        """The file belongs to the caller, and may be opened again."""


def _columns(lines: list[str], options: DataOptions) -> tuple[str, Fields | None]:
    """The separator, with the fields if the columns are lined up instead."""
    if options.separator == FIXED_WIDTH:
        if (fields := find_fields(lines)) is None:
            raise Refusal(tr("The columns are not lined up: choose another separator."), "data.separator")
        return FIXED_WIDTH, fields
    given = declared_separator(lines[0]) if options.separator is None else options.separator
    if given is not None:
        return given, None
    separator = detect_separator(lines, options.quotes)
    fields = find_fields(lines) if separator in ("", " ", ",") else None
    if fields is None or (separator == "," and not _commas_are_in_cells(lines, fields)):
        return separator, None
    if separator == " " and all(len(line.split()) in (0, len(fields.spans)) for line in lines):
        return separator, None  # one word a cell, lined up or not
    return FIXED_WIDTH, fields


def _commas_are_in_cells(lines: list[str], fields: Fields) -> bool:
    """Decimal and thousands commas split lined-up rows evenly too, but then each lies inside a value."""
    cells = [cell for line in lines for cell in fields.split(line) if "," in cell and re.search(r"\d|^,|,$", cell)]
    return 5 * sum(map(is_value, cells)) >= 4 * len(cells)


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
