"""A table as text that a spreadsheet in the user's locale reads as numbers, and never as formulas."""

import csv
import io
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import NamedTuple

from ..core.figures import Figure
from ..core.files import replacing
from ..core.progress import SILENT, Progress
from ..core.views import Cell, Column, Table
from ..core.wording import ENGLISH, Wording
from .cells import exported, number_in


class _Cell(NamedTuple):
    written: str
    is_text: bool
    figure: Figure | None = None  # of a finite number


def _cell(cell: Cell, column: Column, words: Wording) -> _Cell:
    value = exported(cell, column, words)
    if isinstance(value, float):
        return _Cell(words.typed(value), False, number_in(cell, column))
    return _Cell(str(value), isinstance(value, str))


def _rows(table: Table, words: Wording, progress: Progress) -> Iterator[list[_Cell]]:
    yield [_Cell(words.heading(column.title, column.kind), True) for column in table.columns]
    for at in range(len(table.rows)):
        if at % 500 == 0:
            progress(at / len(table.rows))
        yield [_cell(cell, column, words) for cell, column in zip(table.rows[at], table.columns, strict=True)]


def _guarded(row: list[_Cell]) -> list[str]:
    # Plain text has no types: an apostrophe is the spreadsheets' own mark for "this is text".
    return ["'" + cell if is_text and cell.lstrip()[:1] in ("=", "+", "-", "@") else cell for cell, is_text, _ in row]


def tab_separated(table: Table, words: Wording, progress: Progress = SILENT) -> str:
    """A table as plain text for the clipboard, with unrounded numbers and no text that reads as a formula."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(_guarded, _rows(table, words, progress)))
    return text.getvalue()


def _number_format(figure: Figure) -> str:
    """The spreadsheet format that shows a number with the marks and the decimals that it has in the window."""
    shown = ENGLISH.number(figure.value, "amount" if figure.kind == "short" else figure.kind, figure.error)
    fraction = re.search(r"\.(\d+)", shown)
    decimals = "." + "0" * len(fraction[1]) if fraction else ""
    if "e" in shown:
        return f"0{decimals}E+00"
    return ("#,##0" if "," in shown else "0") + decimals + ("%" if shown.endswith("%") else "")


def _html_cell(cell: _Cell) -> str:
    """Excel reads the style, and LibreOffice the attributes."""
    if cell.is_text:
        return f'<td style=\'mso-number-format:"\\@"\' sdnum="1033;0;@">{escape(cell.written)}</td>'
    if cell.figure is None:
        return f"<td>{cell.written}</td>"
    code = _number_format(cell.figure)
    escaped = re.sub(r"[#,.+]", r"\\\g<0>", code)
    attributes = f'sdval="{cell.figure.value:.15g}" sdnum="1033;1033;{code}"'
    return f"<td style='mso-number-format:\"{escaped}\"' {attributes}>{cell.written}</td>"


def spreadsheet_html(table: Table, words: Wording, progress: Progress = SILENT) -> str:
    """The clipboard form that spreadsheets prefer, in which text stays as it is and numbers keep their formats."""
    rows = (f"<tr>{''.join(map(_html_cell, row))}</tr>" for row in _rows(table, words, progress))
    return "\n".join(['<html><head><meta charset="utf-8"></head><body><table>', *rows, "</table></body></html>"])


def _system_list_separator() -> str:
    """Only Windows has such a setting. Excel splits a CSV file at it, whatever the decimal mark."""
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, r"Control Panel\International") as key:
            return str(winreg.QueryValueEx(key, "sList")[0]).strip(" ")
    return ""


def list_separator(decimal: str) -> str:
    """The separator of a CSV file: the system's, unless it would cut numbers or quoted text.

    Otherwise it is the usual one beside this decimal mark.
    """
    separator = _system_list_separator()
    if len(separator) == 1 and not separator.isalnum() and separator not in f'{decimal}"+-\r\n':
        return separator
    return ";" if decimal == "," else ","


def write_csv(table: Table, path: Path, words: Wording, progress: Progress = SILENT) -> None:
    """Saves a table as CSV in UTF-8, with the decimal mark and the separator that the user's spreadsheet expects."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=list_separator(words.decimal))
        writer.writerows(map(_guarded, _rows(table, words, progress)))
