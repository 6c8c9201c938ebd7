"""Splits delimited text into blocks of rows."""

import csv
from collections.abc import Iterator
from typing import TextIO

import numpy as np

from ...core.notices import Refusal, Remedy
from ...core.text import tr
from .cells import Block
from .formats import Coding
from .limits import LONGEST_ROW, unusable

CHUNK = 1 << 20  # characters: a few milliseconds of work
_NO_SEPARATOR = "\x1f"
_LINE_END, _QUOTE = ord("\n"), ord('"')


def split_lines(lines: list[str], separator: str, quotes: bool) -> Iterator[tuple[list[str], int]]:
    """Each row's cells, with the number of lines read so far."""
    if separator == " ":
        lines = [line.replace("\t", " ").strip(" ") for line in lines]
    reader = csv.reader(
        (line + "\n" for line in lines),
        delimiter=separator or _NO_SEPARATOR,
        quoting=csv.QUOTE_MINIMAL if quotes else csv.QUOTE_NONE,
        skipinitialspace=True,
    )
    for row in reader:
        yield row, reader.line_num


def read_blocks(text: TextIO, coding: Coding, separator: str, quotes: bool, name: str) -> Iterator[Block]:
    """Every row of `text`, whose line ends must already be plain line feeds."""
    rest, rows, last = "", 0, False
    while not last:
        chunk = text.read(CHUNK)
        last = len(chunk) < CHUNK
        chunk = rest + chunk
        if last and (chunk := chunk.rstrip("\0\x1a")):
            chunk = chunk.removesuffix("\n") + "\n"
        whole = chunk.rfind("\n") + 1
        lines, rest = chunk[:whole], chunk[whole:]
        if len(rest) > LONGEST_ROW:
            raise unusable(
                tr("“{name}” has a line of over 4 MB, so it is not a table: put one claim a row.", name=name)
            )
        if not lines:
            continue
        block = _plain_block(lines, coding, separator, quotes)
        if block is None:
            block, unfinished = _careful_block(lines, coding, separator, quotes, last, rows)
            rest = unfinished + rest
        if block is not None:
            rows += len(block)
            yield block


def _plain_block(lines: str, coding: Coding, separator: str, quotes: bool) -> Block | None:
    """Split at array speed. None if a quote does anything but enclose a whole cell on one line."""
    if separator == " ":
        return None
    buffer = lines.encode(coding.carrier, "replace")
    characters = np.frombuffer(buffer, np.uint8)
    is_end = (characters == _LINE_END) | (characters == ord(separator or _NO_SEPARATOR))
    ends = np.flatnonzero(is_end)
    quoted = quotes and '"' in lines
    if quoted:
        marks = np.flatnonzero(characters == _QUOTE)
        if len(marks) % 2 or not (is_end[marks[::2] - 1].all() and is_end[marks[1::2] + 1].all()):
            return None
        enclosed = np.searchsorted(marks, ends) % 2 == 1
        if (characters[ends[enclosed]] == _LINE_END).any():
            return None
        ends = ends[~enclosed]
    counts = np.diff(np.flatnonzero(characters[ends] == _LINE_END), prepend=-1)
    starts = np.append(0, ends[:-1] + 1)
    if quoted:
        opened = characters[starts] == _QUOTE
        starts, ends = starts + opened, ends - opened
    return Block.of_spans(buffer, coding.encoding, starts, ends, counts, np.empty(0, np.intp))


def _careful_block(
    lines: str, coding: Coding, separator: str, quotes: bool, last: bool, before: int
) -> tuple[Block | None, str]:
    """Split with the csv module. The last row may go on in the next chunk, so its text is handed back."""
    pieces = lines.split("\n")[:-1]
    rows, reached = [], [0]
    try:
        for row, line in split_lines(pieces, separator, quotes):
            rows.append(row)
            reached.append(line)
    except csv.Error:
        raise unclosed_quote(before + len(rows) + 1) from None
    if not last:
        del rows[-1], reached[-1]
    unfinished = "".join(line + "\n" for line in pieces[reached[-1] :])
    broken = np.flatnonzero(np.diff(reached) > 1).tolist()
    return Block.of_rows(rows, coding, broken) if rows else None, unfinished


def unclosed_quote(row: int) -> Refusal:
    """The refusal of a quote that is opened in this row and swallows the claims after it."""
    message = tr(
        "A quote opened in row {row} swallows the rows after it: close it in the file, or read quotes as plain text.",
        row=row,
    )
    return Refusal(message, "data.quotes", (Remedy(tr("Read quotes as plain text"), {"data.quotes": False}),))
