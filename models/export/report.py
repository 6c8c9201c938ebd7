"""The report as HTML, in the subset that both a browser and Qt's text engine lay out."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from html import escape

from ..core.text import Label, tr
from ..core.views import Chart, Column, Table
from ..core.wording import Wording
from ..study.outcome import Outcome
from ..study.overview import Overview, overview, reading_rank
from ..study.registry import TITLES
from ..study.study import Study
from ..version import VERSION
from . import tables
from .cells import number_in
from .errors import ERROR_MEANINGS, ERROR_TITLES, errors_in_words
from .references import REFERENCES

MOST_ROWS = 40
_STYLE = """
body { font-family: 'Segoe UI', 'Helvetica Neue', 'DejaVu Sans', sans-serif; font-size: 12px; color: #1d232a; }
h1 { font-size: 24px; color: #12406b; margin-bottom: 2px; }
h2 { font-size: 18px; color: #12406b; margin-top: 22px; margin-bottom: 4px; }
h3 { font-size: 13px; margin-top: 14px; margin-bottom: 4px; }
p { margin-top: 4px; margin-bottom: 4px; }
table { border-collapse: collapse; margin-bottom: 8px; }
th { background-color: #e8eef4; font-size: 10px; padding: 3px 5px; }
td { border-bottom: 1px solid #d5dbe1; font-size: 10px; padding: 3px 5px; }
.note { color: #59636e; font-size: 10px; }
.warning { color: #8a4b00; }
"""
_BROWSER_STYLE = """
body { max-width: 760px; margin: 2em auto; padding: 0 1em; font-size: 15px; line-height: 1.4; background: white; }
th, td, .note { font-size: 13px; } h3 { font-size: 15px; } h2 { font-size: 21px; } img { width: 100%; height: auto; }
"""


def chart_size(chart: Chart) -> tuple[int, int]:
    return 660, max(270, 100 + 16 * len(chart.y.categories))


def report_charts(outcomes: Mapping[str, Outcome]) -> list[Chart]:
    return [chart for outcome in outcomes.values() for chart in outcome.display.charts if chart.in_report]


class Report:
    """`picture` gives the address of a chart's image."""

    def __init__(
        self, title: str, study: Study, outcomes: Mapping[str, Outcome], words: Wording, picture: Callable[[Chart], str]
    ) -> None:
        self._title, self._study, self._outcomes, self._words, self._picture = title, study, outcomes, words, picture

    def html(self, for_browser: bool) -> str:
        summary = overview(self._outcomes)
        body = [*self._opening(summary), *self._sections(), *self._appendix()]
        return (
            f'<!DOCTYPE html>\n<html lang="{self._words.language}"><head><meta charset="utf-8">'
            f"<title>{escape(self._title)}</title><style>{_STYLE}{_BROWSER_STYLE if for_browser else ''}</style></head>"
            "<body>\n" + "\n".join(body) + "\n</body></html>\n"
        )

    def _tag(self, tag: str, content: object, attributes: str = "") -> str:
        return f"<{tag} {attributes}>{escape(self._words(content))}</{tag}>" if content else ""

    def _opening(self, summary: Overview) -> Iterator[str]:
        yield self._tag("h1", self._title)
        made = tr("Made with Lundberg {version} on {day}.", version=VERSION, day=date.today().isoformat())
        yield self._tag("p", made, 'class="note"')
        if summary.figures:
            yield self._tag("h2", tr("Key figures"))
            columns = [Column(title) for title in (tr("Figure"), tr("Value"), *ERROR_TITLES)]
            rows = [
                (item.headline.label, item.rounded(item.headline.value), *errors_in_words(item, self._words))
                for item in summary.figures
            ]
            yield self._table(Table("", "", columns, rows), numeric_from=1)
            for title, meaning in zip(ERROR_TITLES, ERROR_MEANINGS, strict=True):
                yield self._tag("p", tr("{term}: {meaning}", term=title, meaning=meaning), 'class="note"')
        yield self._tag("h2", tr("Summary"))
        for part in sorted(summary.parts, key=lambda part: reading_rank(part.section)):
            sentences = escape(" ".join(map(self._words, part.sentences)))
            yield f'<p style="margin-top: 8px"><b>{escape(self._words(TITLES[part.section]))}.</b> {sentences}</p>'
            yield from (self._warning(notice.message) for notice in part.warnings)
        yield self._tag("h2", tr("Assumptions"))
        yield self._table(tables.assumptions(summary), numeric_from=3)

    def _warning(self, message: Label) -> str:
        return self._tag("p", tr("Warning: {message}", message=message), 'class="warning"')

    def _sections(self) -> Iterator[str]:
        for at, (name, outcome) in enumerate(self._outcomes.items()):
            yield self._tag("h2", TITLES[name], "" if at else 'style="page-break-before: always"')
            for notice in outcome.result.notices:
                yield self._warning(notice.message) if notice.warning else self._tag("p", notice.message)
            for chart in report_charts({name: outcome}):
                alt, (width, height) = escape(self._words(chart.title)), chart_size(chart)
                image = f'<img src="{self._picture(chart)}" width="{width}" height="{height}" alt="{alt}">'
                yield f'<p style="margin-top: 10px">{image}</p>'
                yield self._tag("p", chart.note, 'class="note"')
            for table in outcome.display.tables:
                if table.in_report and len(table.rows):
                    yield self._tag("h3", table.title) + self._table(table)

    def _appendix(self) -> Iterator[str]:
        yield self._tag("h2", tr("Methods and references"))
        for name, outcome in self._outcomes.items():
            yield self._tag("h3", TITLES[name])
            yield from (self._tag("p", method) for method in outcome.methods)
        yield self._tag("h3", tr("References"))
        yield from (self._tag("p", reference, 'class="note"') for reference in REFERENCES)
        yield self._tag("h2", tr("Settings"))
        yield self._tag(
            "p",
            tr("The same version gives the same figures from these settings and seeds. Empty settings are left out."),
            'class="note"',
        )
        by_section: dict[str, list[str]] = {}
        for key, value in tables.settings(self._study).rows:
            name, _, rest = str(key).partition(".")
            if value not in ("null", "[]"):
                by_section.setdefault(name, []).append(f"{rest} = {value}" if rest else str(value))
        columns = [Column(tr("Section")), Column(tr("Settings"))]
        yield self._table(Table("", "", columns, [(name, "; ".join(keys)) for name, keys in by_section.items()]))

    def _table(self, table: Table, numeric_from: int | None = None) -> str:
        rows = [table.rows[at] for at in range(min(len(table.rows), MOST_ROWS))]
        sides = []
        for at, column in enumerate(table.columns):
            numeric = any(number_in(row[at], column) for row in rows) if numeric_from is None else at >= numeric_from
            sides.append('align="right"' if numeric else 'align="left"')
        head = "".join(
            f"<th {side}>{escape(self._words(column.title))}</th>"
            for column, side in zip(table.columns, sides, strict=True)
        )
        lines = [f'<table width="100%" cellspacing="0"><thead><tr>{head}</tr></thead>']
        for row in rows:
            cells = zip(row, table.columns, sides, strict=True)
            shown = (f"<td {side}>{escape(self._words(cell, column.kind))}</td>" for cell, column, side in cells)
            lines.append(f"<tr>{''.join(shown)}</tr>")
        notes = (self._tag("p", note, 'class="note"') for note in (table.note, tables.cut_note(table, MOST_ROWS)))
        return "\n".join([*lines, "</table>", *notes])
