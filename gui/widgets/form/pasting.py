"""Rows of options from the cells that an analyst copied in a spreadsheet."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from models.claims.values import read_values
from models.core.codec import read_options
from models.core.notices import Refusal
from models.core.options import Option, options_of
from models.core.text import Label, tr, trn
from models.core.wording import LANGUAGES, Wording
from models.sections.law_spec import LawSpec

from .entry import value_of

MOST_ROWS = 5000
_SMALL_CHANCE = 0.05


@dataclass(frozen=True)
class Pasted:
    """The rows read from the clipboard, with the remarks to show under their table."""

    rows: tuple[Any, ...]
    remarks: tuple[Label, ...] = ()  # what had to be assumed


def keys_in_text(cls: Any, text: str, words: Wording) -> dict[str, Any] | None:
    """The keys that a piece of text such as "5m xs 5m" stands for, if the class reads such text."""
    try:
        keys = cls.from_text(text.strip(), words.read_amount) if hasattr(cls, "from_text") else None
    except ValueError:
        return None
    return None if keys is None else dict(keys)


def rows_of(cls: Any, columns: Sequence[Option], text: str, words: Wording) -> Pasted:
    """Read pasted `text` as instances of `cls`, or raise a `Refusal` that names the row at fault.

    Columns go by their headings, or else in the order of `columns`. An empty cell leaves the default.
    """
    lines = _decoded(text, words) if text.strip() else []
    remarks: list[Label] = []
    if (above := sum(bool(line.strip()) for line in text.splitlines()) - len(lines)) > 0:
        remarks.append(
            trn("{n} line above the table was left out.", "{n} lines above the table were left out.", n=above)
        )
    headings: list[str] = []
    if lines and not any(re.search(r"\d", cell) for cell in lines[0]):
        headings = lines.pop(0)
    if not lines:
        raise Refusal(tr("The clipboard holds no rows: copy them from a spreadsheet first."))
    if len(lines) > MOST_ROWS:
        raise Refusal(tr("This table takes at most {most:count} rows: copy fewer.", most=MOST_ROWS))
    order = _by_heading(cls, columns, headings, lines, words, remarks)
    cells = []
    for at, line in enumerate(lines, 1):
        try:
            cells.append(_cells_by_key(cls, order or columns, bool(order), line, words))
        except Refusal as refusal:
            raise _in_row(cls, at, refusal) from None
    in_percent = {option.name for option, heading in zip(order, headings, strict=False) if option and "%" in heading}
    for option in options_of(cls):
        if option.name not in in_percent and _scale_fractions(option, cells, words):
            remarks.append(tr("“{column}” was read as fractions, where 1 is 100%.", column=option.meta.label))
    rows = []
    for at, row in enumerate(cells, 1):
        try:
            rows.append(_row(cls, row, words))
        except Refusal as refusal:
            raise _in_row(cls, at, refusal) from None
    return Pasted(tuple(rows), tuple(remarks))


def _decoded(text: str, words: Wording) -> list[list[str]]:
    """The cells, read as a claims file would be, with each plain number rewritten in the user's own marks."""

    def rewritten(value: object, written: str) -> str:
        if not isinstance(value, float) or re.search(r"[^\W\d]", written):  # 5m depends on the study's unit
            return written
        return words.typed(100 * value) + "%" if written.endswith("%") else words.typed(value)

    table = read_values(text, words.decimal)
    lines = [list(map(rewritten, values, texts)) for values, texts in zip(table.rows, table.texts, strict=True)]
    return [list(table.headings), *lines] if any(table.headings) else lines


def _plain(heading: str) -> str:
    letters = unicodedata.normalize("NFKD", re.sub(r"\(.*?\)", "", heading).casefold())
    return re.sub(r"[^a-z]", "", letters)


def _by_heading(
    cls: Any,
    columns: Sequence[Option],
    headings: list[str],
    lines: list[list[str]],
    words: Wording,
    remarks: list[Label],
) -> list[Option | None]:
    """The option under each heading; nothing at all where the headings must be ignored."""
    names = {
        option: {_plain(option.name), *(_plain(Wording(language)(option.meta.label)) for language in LANGUAGES)}
        for option in options_of(cls)
    }
    order: list[Option | None] = []
    for heading in map(_plain, headings):
        free = [option for option in names if option not in order]
        same = [option for option in free if heading in names[option]]
        alike = [o for o in free if len(heading) > 3 and any(heading in n or n in heading for n in names[o] if n[3:])]
        order.append(same[0] if same else alike[0] if len(alike) == 1 else None)
    first = lines[0] + [""] * len(headings)
    unknown = [at for at, option in enumerate(order) if not option and not keys_in_text(cls, first[at], words)]
    in_place = len(order) <= len(columns) and all(o in (None, c) for o, c in zip(order, columns, strict=False))
    if not any(order) or (unknown and in_place):
        if unknown:
            remarks.append(tr("Some headings were not recognised, so the columns were taken in this table's order."))
        return []
    if left := tuple(headings[at] for at in unknown if headings[at]):
        remarks.append(
            trn("This column was left out: {names}.", "These columns were left out: {names}.", n=len(left), names=left)
        )
    return order


def _cells_by_key(
    cls: Any, order: Sequence[Option | None], headed: bool, line: list[str], words: Wording
) -> dict[str, Any]:
    """The text of each cell by its key; what one piece of text stands for is already read."""
    found: dict[str, Any] = {}
    waiting = list(order)
    for cell in line:
        if keys := keys_in_text(cls, cell, words):
            found |= keys
            waiting = waiting[1:] if headed else [option for option in waiting if option and option.name not in keys]
        elif waiting:
            if (option := waiting.pop(0)) and cell:
                found[option.name] = cell
        elif cell and not headed:
            labels = tuple(option.meta.label for option in order if option)
            raise Refusal(tr("Give these columns only: {columns}.", columns=labels))
    return found


def _scale_fractions(option: Option, rows: list[dict[str, Any]], words: Wording) -> bool:
    """A spreadsheet's 0.8 with no percent sign is 80%, except in a column of small chances."""
    if option.meta.kind != "percent" or (isinstance(option.default, float) and 0 < option.default <= _SMALL_CHANCE):
        return False
    given = [row for row in rows if isinstance(row.get(option.name), str)]
    try:
        numbers = [words.read_numbers(row[option.name]) for row in given]
    except ValueError:
        return False
    if not 0 < max((number for cell in numbers for number in cell), default=0) <= 1:
        return False
    for row, cell in zip(given, numbers, strict=True):
        row[option.name] = "; ".join(words.typed(100 * number) for number in cell)
    return True


def _row(cls: Any, cells: dict[str, Any], words: Wording) -> Any:
    raw = dict(cells)
    for option in options_of(cls):
        if isinstance(raw.get(option.name), str):
            try:
                value = value_of(option, raw[option.name], words)
            except Refusal as refusal:
                raise Refusal(refusal.message, option.name) from None
            raw[option.name] = value.to_json() if isinstance(value, LawSpec) else value
        elif option.meta.required and option.name not in raw:
            if not option.nullable:
                raise Refusal(tr("This cannot be empty: type a number."), option.name)
            raw[option.name] = None
    return read_options(cls, raw, "")


def _in_row(cls: Any, at: int, refusal: Refusal) -> Refusal:
    name = refusal.key.strip(".").partition(".")[0]
    label = next((option.meta.label for option in options_of(cls) if option.name == name), None)
    cause = tr("{term}: {meaning}", term=label, meaning=refusal.message) if label else refusal.message
    return Refusal(tr("Row {row}: {cause}", row=at, cause=cause))
