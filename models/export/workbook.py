"""All results as one XLSX workbook: a summary, then each section's tables and its charts' numbers."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from ..core.files import replacing
from ..core.progress import SILENT, Progress
from ..core.text import Label, tr
from ..core.views import Table
from ..core.wording import Wording
from ..study.outcome import Outcome
from ..study.overview import overview
from ..study.registry import TITLES
from ..study.study import Study
from ..version import VERSION
from . import tables
from .cells import exported, number_in

MOST_ROWS = 100_000  # of one table, so that several fit on a sheet


def write_workbook(
    study: Study, outcomes: Mapping[str, Outcome], path: Path, words: Wording, progress: Progress = SILENT
) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    summary = overview(outcomes)
    sheets: list[tuple[Label, Sequence[Table]]] = [
        (tr("Summary"), [tables.key_figures(summary), tables.assumptions(summary), tables.notices(outcomes)])
    ]
    sheets += [(TITLES[name], outcome.display.tables) for name, outcome in outcomes.items()]
    sheets.append((tr("Settings"), [tables.settings(study)]))
    for name, outcome in outcomes.items():
        charts = [tables.chart_numbers(chart) for chart in outcome.display.charts]
        sheets.append((tr("Charts - {section}", section=TITLES[name]), charts))
        progress.check()
    with replacing(path) as draft:
        book = xlsxwriter.Workbook(draft, {"in_memory": True})
        book.set_properties({"comments": f"Lundberg {VERSION}"})
        writer = _SheetWriter(book, words)
        for at, (title, content) in enumerate(sheets):
            if content:
                writer.add(title, content, progress.part(at / len(sheets), (at + 1) / len(sheets)))
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None


class _SheetWriter:
    def __init__(self, book: Any, words: Wording) -> None:
        self._book, self._words = book, words
        self._title = book.add_format({"bold": True, "font_size": 13})
        self._header = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
        self._date = book.add_format({"num_format": "yyyy-mm-dd"})
        self._grouped = book.add_format({"num_format": "#,##0"})
        self._percent = book.add_format({"num_format": "0.00#%"})

    def add(self, title: Label, content: Sequence[Table], progress: Progress) -> None:
        sheet = self._book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", self._words(title))[:31].strip("' "))
        sheet.set_column(0, 0, 36)
        sheet.set_column(1, 30, 17)
        row = 0
        for at, table in enumerate(content):
            row = self._write(sheet, row, table, progress) + 1
            progress((at + 1) / len(content))

    def _write(self, sheet: Any, row: int, table: Table, progress: Progress) -> int:
        sheet.write_string(row, 0, self._words(table.title), self._title)
        for at, column in enumerate(table.columns):
            sheet.write_string(row + 1, at, self._words(column.title), self._header)
        row += 2
        for position in range(min(len(table.rows), MOST_ROWS)):
            progress.check()
            for at, (cell, column) in enumerate(zip(table.rows[position], table.columns, strict=True)):
                value, figure = exported(cell, column, self._words), number_in(cell, column)
                if isinstance(value, date):
                    sheet.write_datetime(row, at, value, self._date)
                elif isinstance(value, float) and figure is not None:
                    sheet.write_number(row, at, value, self._number_format(value, figure.kind))
                elif value:
                    sheet.write_string(row, at, value)
            row += 1
        for note in filter(None, (table.note, tables.cut_note(table, MOST_ROWS))):
            sheet.write_string(row, 0, self._words(note))
            row += 1
        return row

    def _number_format(self, value: float, kind: str) -> Any:
        if kind in ("percent", "probability") and abs(value) >= 1e-4:
            return self._percent
        return self._grouped if kind in ("amount", "count") and 1000 <= abs(value) < 1e15 else None
