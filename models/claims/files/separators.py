"""Finds the separator of a text file from its first lines."""

import csv
import re
from collections import Counter
from contextlib import suppress
from itertools import pairwise

from ...core.notices import Refusal, Remedy
from ...core.text import tr
from ..columns.layout import Layout, is_value, kind_of
from ..words import shortened
from .delimited import split_lines

# A comma or a space may also sit inside an amount, so the others come first.
_PREFERENCE = ("\t", ";", "|", "", ",", " ")
_DECLARATION = re.compile(r'\ufeff?"?sep=([,;\t| ])"?[,;\t ]*', re.IGNORECASE)


def declared_separator(first_line: str) -> str | None:
    """The separator that Excel's `sep=;` line names."""
    declared = _DECLARATION.fullmatch(first_line)
    return declared[1] if declared else None


def detect_separator(lines: list[str], quotes: bool) -> str:
    """The separator that gives the most rows of equal width holding a number or a date; "" for one column."""
    lines = [line for line in lines if line.strip()]
    tables = {separator: _rows(lines, separator, quotes) for separator in _PREFERENCE}
    scores = {separator: _score(rows, single=not separator) for separator, rows in tables.items()}
    best = max(scores.values())
    if not best:
        return max(("", *_PREFERENCE[:3], ","), key=lambda mark: sum(len(row) > 1 for row in tables[mark]))
    # Spaces split any title or remark, so they must do clearly better than the rest.
    marked = max(score for separator, score in scores.items() if separator != " ")
    if marked < best / 3:
        return " "
    chosen = next(separator for separator in _PREFERENCE if scores[separator] >= 0.6 * marked)
    if chosen:
        return chosen
    for separator in (",", " "):
        if scores[separator] >= scores[""] and _splits_header(tables[separator], separator):
            return separator
    if scores[","] >= scores[""]:
        _check_not_two_columns(tables[","])
    return ""


def _rows(lines: list[str], separator: str, quotes: bool) -> list[list[str]]:
    rows = []
    with suppress(csv.Error):  # the full reading names the row at fault
        for row, _ in split_lines(lines, separator, quotes):
            rows.append(row)
    if quotes and len(rows) < len(lines) / 10:  # a stray quote has swallowed the sample
        return _rows(lines, separator, quotes=False)
    return rows


def _score(rows: list[list[str]], single: bool) -> int:
    widths = Counter(len(row) for row in rows if (single or len(row) > 1) and any(map(is_value, row[:200])))
    return max(widths.values(), default=0)


def _splits_header(rows: list[list[str]], separator: str) -> bool:
    """Whether names split as the values do, which tells `year,size` from a column of decimal commas."""
    first = next((at for at, row in enumerate(rows) if row and all(map(is_value, row))), 0)
    widths = [len(row) for row in rows[first:]]
    if first == 0 or len(rows[first - 1]) < 2:
        return False
    if separator == " " and all(re.match(r"\d{3}(?!\d)", row[1]) for row in rows[first:] if len(row) > 1):
        return False
    return widths.count(len(rows[first - 1])) >= 0.95 * len(widths)


def _check_not_two_columns(rows: list[list[str]]) -> None:
    """1990,520 may be an amount, or a year (or a row number) and an amount."""
    pairs = [row for row in rows if row and kind_of(row[0]) == "number"]
    if len(pairs) < 3 or not all(len(row) == 2 and re.fullmatch("[0-9]{1,9}", row[0]) for row in pairs):
        return
    firsts = [int(row[0]) for row in pairs]
    if all(1900 <= first <= 2100 for first in firsts) or all(b == a + 1 for a, b in pairwise(firsts)):
        left, right = pairs[0]
        message = tr(
            "“{value}” may be two columns or one amount: say whether the comma is a separator.",
            value=shortened(f"{left},{right}"),
        )
        raise Refusal(message, "data.separator", _split_or_whole(left, right))


def _split_or_whole(left: str, right: str) -> tuple[Remedy, Remedy]:
    return (
        Remedy(tr("Two columns: {left} and {right}", left=left, right=shortened(right)), {"data.separator": ","}),
        Remedy(tr("One amount: {value}", value=shortened(f"{left},{right}")), {"data.separator": ""}),
    )


def check_cents_not_split(layout: Layout, amount: int) -> None:
    """Refuses amounts whose decimal comma may have been taken for the separator.

    In a comma-separated file, whole amounts followed by a column of two digits may have lost their cents to it.
    """
    if amount + 1 == len(layout.names):
        return
    units, cents = layout.samples[amount : amount + 2]
    if not (units and cents and all(re.fullmatch(r"[-+]?[\d\s']+", value) for value in units)):
        return
    if not all(re.fullmatch(r"\d\d?", value) for value in cents):
        return
    surplus = layout.header_row and (not layout.headings[amount + 1] or layout.usual_width > len(layout.names))
    # Days, weeks and ages do not run from 00 to 99.
    like_cents = all(len(value) == 2 for value in cents) and min(cents) < "10" and max(cents) > "79"
    if surplus or like_cents:
        message = tr(
            "“{value}” may be one amount whose decimal comma was taken for a separator: save the file with "
            "semicolons, or confirm that the comma is the separator.",
            value=f"{units[0]},{cents[0]}",
        )
        remedies = _split_or_whole(units[0], cents[0])
        raise Refusal(message, "data.separator", remedies if len(layout.names) == 2 else remedies[:1])
