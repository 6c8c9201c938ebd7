"""Finds the header among a table's first rows, and what each column holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, zip_longest
from typing import Literal

from ...core.notices import Refusal
from ...core.text import tr
from ..choices import position_of
from ..files.cells import FULL_WIDTH, MERGED_COPY, WIDEST
from ..words import cleaned, folded
from .amounts import amount_spelling
from .currencies import stated_unit
from .date_spellings import DateForm, date_spelling
from .vocabulary import SIDE_AMOUNT, TIME, Meaning, is_known_name, meaning_of

CellKind = Literal["blank", "number", "date", "text"]
Rows = Sequence[Sequence[str]]

_ZEROS = FULL_WIDTH | str.maketrans("123456789０１２３４５６７８９", "0" * 19)
_MISSING = frozenset(("na", "n/a", "#n/a", "n.a.", "nan", "nat", "null", "none", "nd", "n/d", "-", ".", "?", "\\n"))
_MOST_LINES_OF_METADATA = 12
_NO_AMOUNT = TIME | Meaning.IDENTIFIER | Meaning.COVER | Meaning.CATEGORY | Meaning.CURRENCY | Meaning.OTHER_NUMBER


def shape_of(text: str) -> str:
    """The text with every digit written as 0, so that cells of one spelling are parsed once."""
    return text.translate(_ZEROS)


def kind_of(text: str) -> CellKind:
    """Whether a cell is blank, a number, a date or text. A mark such as N/A counts as blank."""
    return _kind_of_shape(shape_of(text)) if len(text) <= WIDEST else "text"


@lru_cache(maxsize=4096)
def _kind_of_shape(shape: str) -> CellKind:
    shape = shape.removeprefix(MERGED_COPY)
    if "0" not in shape:
        return "blank" if (word := cleaned(shape).lower()) in _MISSING or not word else "text"
    if amount_spelling(shape).style.kind == "number":
        return "number"
    return "text" if date_spelling(shape).form == DateForm.UNREADABLE else "date"


def is_value(text: str) -> bool:
    """Whether a cell holds a number or a date, and so is unlikely to be a heading."""
    return kind_of(text) in ("number", "date")


@dataclass(frozen=True, eq=False)
class Layout:
    """How a table is arranged: its titles, its header, and the name and kind of each column, from its first rows."""

    header_row: int  # counted from 1; 0 if there is none
    first_row: int  # how many rows come before the claims
    claims_above: bool  # a row taken for a title looks like a claim
    names: tuple[str, ...]
    headings: tuple[str, ...]  # as written, two rows of them joined; empty for a column without one
    header: tuple[tuple[str, ...], ...]  # its one or two rows
    titles: tuple[str, ...]  # the rows above the header, each as one text
    body: Rows  # the first rows under the header
    samples: tuple[tuple[str, ...], ...]  # the first values of each column, blanks left out
    kinds: tuple[CellKind, ...]
    usual_width: int  # how many cells a row usually has
    usual_cells: int  # how many cells a row usually fills

    def position_of(self, name: str) -> int | None:
        """The column of this name. Under two rows of headings, either one or both together name it too."""
        spellings = [self.names]
        if len(self.header) > 1:
            spellings += [self.headings, *(_names(list(row)) for row in self.header)]
        return next((at for names in spellings if (at := position_of(name, names)) is not None), None)

    @property
    def named_width(self) -> int:
        """The columns up to the last one with a heading: a header may end with a stray separator."""
        return max((at for at, heading in enumerate(self.headings, 1) if heading), default=len(self.headings))


def find_layout(rows: Rows, header_row: int | None) -> Layout:
    """The layout of a table from its first `rows`. The header is detected unless `header_row` gives it."""
    kinds = [[kind_of(cell) for cell in row] for row in rows]
    claims_above = False
    if header_row is None:
        header_row, first_row, claims_above = _find_header(rows, kinds)
    elif header_row > len(rows):
        message = tr("The header must be among the first {count:count} rows: give a smaller row.", count=len(rows))
        raise Refusal(message, "data.header_row")
    else:
        first_row = header_row
    header = _header_rows(rows, kinds, header_row)
    if header:
        header_row = first_row = header[-1] + 1
    body, body_kinds = rows[first_row:], kinds[first_row:]
    lines = [[cleaned(cell) for cell in rows[at]] for at in header]
    if len(lines) == 1 and _has_row_names(lines[0], body):
        lines[0].insert(0, "")
    width = max(map(len, lines), default=0) or _commonest([len(row) for row in body if any(row)])
    lines = [line + [""] * (width - len(line)) for line in lines]
    headings, names = _joined(*lines) if len(lines) == 2 else [lines[0] if lines else [""] * width] * 2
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
        _names(names),
        tuple(headings),
        tuple(map(tuple, lines)),
        tuple(filter(None, (cleaned(" ".join(row)) for row in rows[: header[0] if header else first_row]))),
        body,
        tuple(tuple(text for text, _ in column) for column in samples),
        tuple(_column_kind([kind for _, kind in column]) for column in samples),
        _commonest([len(row) for row in body if any(row)]),
        _commonest([sum(map(bool, row)) for row in body if any(row)]),
    )


def _header_rows(rows: Rows, kinds: list[list[CellKind]], header_row: int) -> list[int]:
    """The header's position, with that of the row above or below it if the headings run over two rows."""
    at = header_row - 1
    if at < 0:
        return []
    if at + 2 < len(rows) and _completes(rows[at], rows[at + 1], kinds[at + 2]):
        return [at, at + 1]
    if at and _groups(rows[at - 1], rows[at], kinds[at + 1] if at + 1 < len(rows) else []):
        return [at - 1, at]
    return [at]


def _completes(header: Sequence[str], below: Sequence[str], claim: Sequence[CellKind]) -> bool:
    """Whether the row under the header has words or units above a claim's values, and no value of its own."""
    stages = [] if all(header) and len(header) >= len(below) else _stage_headings(below)
    filled = [at for at, cell in enumerate(below) if kind_of(cell) != "blank"]
    words = [at for at in filled if not is_value(below[at]) or at in stages or stated_unit(below[at])]
    over_values = [at for at in words if at < len(claim) and claim[at] in ("number", "date")]
    if len(words) < len(filled) or not over_values or list(header) == list(below):
        return False
    unheaded = any(at >= len(header) or not header[at] for at in over_values)
    return unheaded or (
        all(stated_unit(below[at]) or not meaning_of(below[at]) & Meaning.UNKNOWN for at in over_values)
        and (0 not in filled or len(filled) == len(header))
    )


def _groups(above: Sequence[str], header: Sequence[str], claim: Sequence[CellKind]) -> bool:
    """Whether the row over the header heads its columns or groups of them, rather than being a title."""
    filled = [at for at, cell in enumerate(above) if cleaned(cell)]
    if not filled or filled[-1] >= max(len(header), len(claim)) or list(above) == list(header):
        return False
    if any(kind_of(above[at]) == "date" or above[at].endswith(":") or len(above[at]) > 40 for at in filled):
        return False
    named = [folded(cell) for cell in header if cell]
    needed = len(set(named)) < len(named) or any(at >= len(header) or header[at][:1] in MERGED_COPY for at in filled)
    return (
        (needed and filled != [0])
        or (len(filled) > 2 and 2 * sum(Meaning.UNKNOWN in meaning_of(above[at]) for at in filled) < len(filled))
        or (filled[0] > 0 and all(map(is_known_name, (above[at] for at in filled))))
    )


def _joined(upper: list[str], lower: list[str]) -> tuple[list[str], list[str]]:
    """Each column's whole heading, and its name: the lower heading where that is enough to tell it."""
    headings, group = [], ""
    for top, bottom in zip(upper, lower, strict=True):
        # A group's heading is written once, over its first column.
        own = top or (group if bottom and _may_share(group, bottom) else "")
        group = own if bottom and bottom != top else ""
        headings.append(bottom if own == bottom else f"{own} {bottom}".strip())
    uses = Counter(map(folded, lower))
    names = [
        bottom
        if re.search(r"[^\W\d]{3}|[1-9]", bottom) and uses[folded(bottom)] == 1 and not stated_unit(bottom)
        else heading
        for heading, bottom in zip(headings, lower, strict=True)
    ]
    return headings, names


def _may_share(group: str, heading: str) -> bool:
    """Headings that merely wrap leave the upper row blank too: "Loss" over "Date" says nothing of "Amount"."""
    said, own = meaning_of(group), meaning_of(heading)
    return not (said | own) & _NO_AMOUNT and not (said & SIDE_AMOUNT and own & Meaning.INCURRED)


def _stage_headings(row: Sequence[str]) -> list[int]:
    """The cells that head successive years or ages, such as 2021, 2022, 2023 or 12, 24, 36, or year-end dates."""
    values = [at for at, cell in enumerate(row) if is_value(cell)]
    years = [re.search(r"(?:19|20)\d\d", row[at]) for at in values]
    if all(row[at].isascii() and row[at].isdigit() for at in values):
        numbers = [int(row[at]) for at in values]
    elif len(values) > 1 and all(kind_of(row[at]) == "date" for at in values):
        numbers = [int(year[0]) if year else 0 for year in years]
    else:
        return []
    steps = {after - before for before, after in pairwise(numbers)}
    if numbers and all(1900 <= number <= 2100 for number in numbers):
        return values if all(0 < step <= 5 for step in steps) or steps == {-1} else []
    are_ages = len(numbers) > 2 and steps in ({1}, {3}, {6}, {12}) and numbers[0] in (0, *steps)
    return values if are_ages else []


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
        if not full_claims and len(present) > best[0] and _has_numbers_for_headings(row):
            words = len(valued & {*present})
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


def _has_numbers_for_headings(row: Sequence[str]) -> bool:
    stages = _stage_headings(row)
    words = [cell for at, cell in enumerate(row) if cell and at not in stages]
    if not stages or any(character.isdigit() for cell in words for character in cell):
        return False
    said = [meaning_of(cell) & (TIME | Meaning.CLAIM | Meaning.IDENTIFIER | Meaning.COVER) for cell in words]
    return (
        (len(stages) > 2 and not words and len(row[stages[0]]) > 1)
        or (len(stages) > 1 and any(said))
        or (len(said) > 1 and all(said))
    )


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
