"""Finds the header among a table's first rows, and what each column holds."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest
from typing import Literal

from ...core.notices import Refusal
from ...core.text import tr
from ..files.cells import WIDEST
from ..words import cleaned, folded
from .amounts import amount_spelling
from .date_spellings import Form, date_spelling
from .vocabulary import is_known_name

CellKind = Literal["blank", "number", "date", "text"]
Rows = Sequence[Sequence[str]]

_ZEROS = str.maketrans("123456789", "0" * 9)
_MISSING = frozenset(("na", "n/a", "#n/a", "n.a.", "nan", "nat", "null", "none", "nd", "n/d", "-", ".", "?", "\\n"))
_MOST_LINES_OF_METADATA = 12


def shape_of(text: str) -> str:
    return text.translate(_ZEROS)


def kind_of(text: str) -> CellKind:
    return _kind_of_shape(shape_of(text)) if len(text) <= WIDEST else "text"


@lru_cache(maxsize=4096)
def _kind_of_shape(shape: str) -> CellKind:
    if "0" not in shape:
        return "blank" if (word := cleaned(shape).lower()) in _MISSING or not word else "text"
    if amount_spelling(shape).style.kind == "number":
        return "number"
    return "text" if date_spelling(shape).form == Form.UNREADABLE else "date"


def is_value(text: str) -> bool:
    return kind_of(text) in ("number", "date")


@dataclass(frozen=True, eq=False)
class Layout:
    header_row: int  # counted from 1; 0 if there is none
    first_row: int  # how many rows come before the claims
    claims_above: bool  # a row taken for a title looks like a claim
    names: tuple[str, ...]
    headings: tuple[str, ...]  # as written; empty for a column without one
    samples: tuple[tuple[str, ...], ...]  # the first values of each column, blanks left out
    kinds: tuple[CellKind, ...]
    usual_width: int  # how many cells a row usually has
    usual_cells: int  # how many cells a row usually fills

    @property
    def named_width(self) -> int:
        """The columns up to the last one with a heading: a header may end with a stray separator."""
        return max((at for at, heading in enumerate(self.headings, 1) if heading), default=len(self.headings))


def find_layout(rows: Rows, header_row: int | None) -> Layout:
    kinds = [[kind_of(cell) for cell in row] for row in rows]
    claims_above = False
    if header_row is None:
        header_row, first_row, claims_above = _find_header(rows, kinds)
    elif header_row > len(rows):
        message = tr("The header must be among the first {count:count} rows: give a smaller row.", count=len(rows))
        raise Refusal(message, "data.header_row")
    else:
        first_row = header_row
    body, body_kinds = rows[first_row:], kinds[first_row:]
    headings = [cleaned(cell) for cell in rows[header_row - 1]] if header_row else []
    if headings and _has_row_names(headings, body):
        headings.insert(0, "")
    width = len(headings) or _commonest([len(row) for row in body if any(row)])
    headings += [""] * (width - len(headings))
    samples = [
        [
            (row[at], kind[at])
            for row, kind in zip(body, body_kinds, strict=True)
            if at < len(row) and kind[at] != "blank"
        ]
        for at in range(width)
    ]
    return Layout(
        header_row,
        first_row,
        claims_above,
        _names(headings),
        tuple(headings),
        tuple(tuple(text for text, _ in column) for column in samples),
        tuple(_column_kind([kind for _, kind in column]) for column in samples),
        _commonest([len(row) for row in body if any(row)]),
        _commonest([sum(map(bool, row)) for row in body if any(row)]),
    )


def _commonest(counts: list[int]) -> int:
    return max(Counter(counts).items(), key=lambda item: (item[1], item[0]))[0] if counts else 0


def _column_kind(kinds: Sequence[CellKind]) -> CellKind:
    numbers, dates, texts = (kinds.count(kind) for kind in ("number", "date", "text"))
    if not numbers + dates:
        return "text" if texts else "blank"
    return "text" if texts > numbers + dates else "date" if dates > numbers else "number"


def _find_header(rows: Rows, kinds: list[list[CellKind]]) -> tuple[int, int, bool]:
    """A header has words where the rows below have values.

    Returns its row (0 for none), how many rows come before the claims, and whether one of those looks like a claim.
    """
    with_values = [row for row in kinds if "number" in row or "date" in row]
    if not with_values:
        filled = [len(row) - row.count("blank") for row in kinds]
        widest = filled.index(max(filled)) + 1
        return widest, widest, False
    columns = list(zip_longest(*with_values, fillvalue="blank"))
    common = [at for at, column in enumerate(columns) if 2 * column.count("blank") < len(column)]
    valued = {at for at in common if _column_kind(columns[at]) != "text"}
    header, best, doubtful = 0, (0, False), False
    first_claim, full_claims = None, 0
    for at, (row, row_kinds) in enumerate(zip(rows, kinds, strict=True)):
        present = [column for column in common if column < len(row) and row_kinds[column] != "blank"]
        words = sum(
            row_kinds[column] == "text" and not _starts_like_a_value(row[column]) for column in valued & {*present}
        )
        values = len(valued & {*present}) - words
        if words > values:
            rank = (len(present), any(is_known_name(row[column]) for column in present))
            # Of two equal rows the lower is nearer the claims; below a claim, only a usual name makes a header.
            better = (
                (rank > best and rank[1])
                if full_claims
                else (rank >= best and not (header and row == rows[header - 1]))
            )
            # A title fills one cell, but so does the header of a table whose index column has no name.
            if better and (len(present) >= min(len(common), 2) or (len(common) == 2 and row_kinds[0] == "blank")):
                header, best, doubtful = at + 1, rank, full_claims > 0
        elif values and 2 * len(present) >= len(common):
            first_claim = at if first_claim is None else first_claim
            full_claims += len(present) == len(common)
            if full_claims > (0 if best[1] else _MOST_LINES_OF_METADATA):
                break
    return header, header or first_claim or 0, doubtful


def _starts_like_a_value(text: str) -> bool:
    return text[:1].isdigit() and not is_known_name(text)


def _has_row_names(headings: list[str], body: Rows) -> bool:
    """R's write.table numbers the rows and leaves that column out of the header."""
    rows = [row for row in body if any(row)]
    return len(rows) > 2 and all(len(row) == len(headings) + 1 and row[0] == str(at) for at, row in enumerate(rows, 1))


def _names(headings: list[str]) -> tuple[str, ...]:
    """A column without a heading, or with a repeated one, goes by its spreadsheet letter."""
    uses = Counter(map(folded, headings))
    return tuple(
        heading
        if heading and uses[folded(heading)] == 1
        else f"{heading} ({_letters(at)})".strip()
        if heading or folded(_letters(at)) in uses
        else _letters(at)
        for at, heading in enumerate(headings)
    )


def _letters(position: int) -> str:
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
