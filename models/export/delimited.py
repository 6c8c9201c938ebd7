"""A table as text that a spreadsheet in the user's locale reads as numbers, and never as formulas."""

import csv
import io
from collections.abc import Iterator
from html import escape
from pathlib import Path

from ..core.files import replacing
from ..core.progress import SILENT, Progress
from ..core.views import Table
from ..core.wording import Wording
from .cells import exported


def _rows(table: Table, words: Wording, progress: Progress) -> Iterator[list[tuple[str, bool]]]:
    """Each cell as a string, and whether it is text."""
    yield [(words(column.title), True) for column in table.columns]
    for at in range(len(table.rows)):
        if at % 500 == 0:
            progress(at / len(table.rows))
        values = (exported(cell, column, words) for cell, column in zip(table.rows[at], table.columns, strict=True))
        yield [(words.typed(v) if isinstance(v, float) else str(v), isinstance(v, str)) for v in values]


def _guarded(row: list[tuple[str, bool]]) -> list[str]:
    # Plain text has no types: an apostrophe is the spreadsheets' own mark for "this is text".
    return ["'" + cell if is_text and cell.lstrip()[:1] in ("=", "+", "-", "@") else cell for cell, is_text in row]


def tab_separated(table: Table, words: Wording, progress: Progress = SILENT) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(_guarded, _rows(table, words, progress)))
    return text.getvalue()


def spreadsheet_html(table: Table, words: Wording, progress: Progress = SILENT) -> str:
    """The clipboard form that Excel prefers, in which a cell can be marked as text and so stay as it is."""
    lines = ['<html><head><meta charset="utf-8"></head><body><table>']
    for row in _rows(table, words, progress):
        cells = (
            f'<td style=\'mso-number-format:"\\@"\' sdnum="1033;0;@">{escape(cell)}</td>'
            if is_text
            else f"<td>{cell}</td>"
            for cell, is_text in row
        )
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return "\n".join([*lines, "</table></body></html>"])


def write_csv(table: Table, path: Path, words: Wording, progress: Progress = SILENT) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if words.decimal == "," else ",")
        writer.writerows(map(_guarded, _rows(table, words, progress)))
