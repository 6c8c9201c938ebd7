"""All results as one XLSX workbook: a summary, the main charts, then each section's tables and numbers."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import Any

from ..core.figures import Figure
from ..core.files import write_bytes
from ..core.progress import SILENT, Progress
from ..core.text import Label, tr
from ..core.views import Cell, Chart, Column, Table
from ..core.wording import MONEY, Wording
from ..study.outcome import Outcome
from ..study.overview import BOOK, Overview, in_money_of, overview
from ..study.registry import TITLES
from ..study.scenarios import scenarios_table
from ..study.study import Study
from ..version import VERSION
from . import tables
from .cells import exported, number_in
from .excel_charts import ChartSheet

MOST_ROWS = 100_000  # of one table, so that several fit on a sheet
_WIDEST = 60
_NUMBER_FORMATS = _PERCENT, _GROUPED, _CENTS = "0.00#%", "#,##0", "#,##0.00"


def write_workbook(
    study: Study, outcomes: Mapping[str, Outcome], path: Path, words: Wording, progress: Progress = SILENT
) -> None:
    """Saves all results as XLSX: a summary, the main charts, each section's tables, settings and charts' numbers."""
    import xlsxwriter

    summary, words = overview(outcomes), in_money_of(words, study, outcomes)
    sheets: list[tuple[Label, Sequence[Table]]] = [
        (TITLES[name], outcome.display.tables) for name, outcome in outcomes.items()
    ]
    sheets.append((tr("Settings"), [tables.settings(study)]))
    for name, outcome in outcomes.items():
        charts = [tables.chart_numbers(chart) for chart in outcome.display.charts]
        sheets.append((tr("Charts - {section}", section=TITLES[name]), charts))
        progress.check()
    # Built in memory, as XlsxWriter cannot close a file of its own on a full disk.
    content = BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    choices = study.presentation.report
    book.set_properties({"title": choices.title, "author": choices.author, "comments": f"Lundberg {VERSION}"})
    writer = _SheetWriter(book, words)
    first = [tables.key_figures(summary), scenarios_table(study, summary), tables.assumptions(summary)]
    writer.add(tr("Summary"), [table for table in (*first, tables.notices(outcomes)) if table.rows], SILENT)
    if main := _main_charts(summary, outcomes):
        drawings = ChartSheet(book, words(tr("Charts")), words)
        for chart in main:
            drawings.add(chart)
    for at, (title, held) in enumerate(sheets):
        if held:
            writer.add(title, held, progress.part(at / len(sheets), (at + 1) / len(sheets)))
    book.close()
    write_bytes(path, content.getvalue())


def _main_charts(summary: Overview, outcomes: Mapping[str, Outcome]) -> list[Chart]:
    """Those of the overview, the first three of each section behind the answer, and the first of each other."""
    leading = (outcome.display.charts[: 3 if name in BOOK else 1] for name, outcome in outcomes.items())
    return list(dict.fromkeys([*(chart for _, chart in summary.charts), *chain.from_iterable(leading)]))


class _SheetWriter:
    def __init__(self, book: Any, words: Wording) -> None:
        self._book, self._words = book, words
        self._title = book.add_format({"bold": True, "font_size": 13})
        self._header = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
        self._date = book.add_format({"num_format": "yyyy-mm-dd"})
        self._formats = {code: book.add_format({"num_format": code}) for code in _NUMBER_FORMATS}
        self._widths: defaultdict[int, int] = defaultdict(int)

    def add(self, title: Label, content: Sequence[Table], progress: Progress) -> None:
        sheet = self._book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", self._words(title))[:31].strip("' "))
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        self._widths.clear()
        row = 0
        for at, table in enumerate(content):
            row = self._write(sheet, row, table, progress) + 1
            progress((at + 1) / len(content))
        for column, width in self._widths.items():
            sheet.set_column(column, column, min(width + 2, _WIDEST))

    def _write(self, sheet: Any, row: int, table: Table, progress: Progress) -> int:
        # The columns of a table may mix amounts with other figures, so its title bears the currency.
        has_amounts = any(
            _is_money(cell, c) for cell, c in zip(table.rows[0] if len(table.rows) else (), table.columns, strict=False)
        )
        sheet.write_string(row, 0, self._words.heading(table.title, "amount" if has_amounts else ""), self._title)
        for at, column in enumerate(table.columns):
            heading = self._words.heading(column.title, column.kind)
            sheet.write_string(row + 1, at, heading, self._header)
            self._fit(at, min(len(heading), max(map(len, heading.split()), default=0) + 12))
        row += 2
        for position in range(min(len(table.rows), MOST_ROWS)):
            progress.check()
            for at, (cell, column) in enumerate(zip(table.rows[position], table.columns, strict=True)):
                value, figure = exported(cell, column, self._words), number_in(cell, column)
                if isinstance(value, date):
                    sheet.write_datetime(row, at, value, self._date)
                    self._fit(at, 10)
                elif isinstance(value, float) and figure is not None:
                    sheet.write_number(row, at, value, self._formats.get(_number_format(value, figure.kind)))
                    self._fit(at, max(len(f"{value:,.0f}") if abs(value) < 1e15 else 0, 10))
                elif value:
                    sheet.write_string(row, at, value)
                    # The last text of a row may run on over the empty cells to its right.
                    self._fit(at, len(str(value)) if at < len(table.columns) - 1 else 10)
            row += 1
        for note in filter(None, (table.note, tables.cut_note(table, MOST_ROWS))):
            sheet.write_string(row, 0, self._words(note))
            row += 1
        return row

    def _fit(self, column: int, characters: int) -> None:
        self._widths[column] = max(self._widths[column], characters)


def _is_money(cell: Cell, column: Column) -> bool:
    return column.kind not in MONEY and isinstance(cell, Figure) and cell.kind in MONEY


def _number_format(value: float, kind: str) -> str:
    if kind in ("percent", "probability") and abs(value) >= 1e-4:
        return _PERCENT
    if kind not in (*MONEY, "count") or not 1 <= abs(value) < 1e15:
        return ""
    return _GROUPED if abs(value) >= 1000 or kind == "count" else _CENTS
