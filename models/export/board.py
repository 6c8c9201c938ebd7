"""The report's two pages for the board: the answer, what it rests on, and the charts that explain it."""

from collections.abc import Iterator, Mapping, Sequence

from ..core.text import tr, trn
from ..core.views import Chart, Column, Table
from ..study.outcome import Outcome
from ..study.overview import BOOK, KeyFigure, Overview, SectionSummary, reading_rank, settings_of
from ..study.scenarios import scenarios_table
from ..study.study import Study
from .html import NEW_PAGE, PAGE_WIDTH, Html

_MOST_WARNINGS, _MOST_PARTS, _MOST_ROWS, _MOST_PROGRAMMES = 4, 3, 8, 4
_SHARED_KEYS = ("forecast.frequency", "forecast.severity", "forecast.count_trend", "forecast.size_trend")


def board_pages(html: Html, study: Study, outcomes: Mapping[str, Outcome], summary: Overview) -> Iterator[str]:
    """The board's pages in pieces of HTML: the answers, their warnings, the main assumptions and the charts."""
    charts = [chart for _, chart in summary.charts]
    yield _cards(html, summary.answers)
    if any(figure.range for answer in summary.answers for figure in answer):
        yield html.note(tr("A range shows what other samples of claims and other credible models give."))
    for part in _answering(summary):
        yield html.tag("p", " ".join(map(html.words, part.sentences)))
    yield from (html.chart(chart, _size(chart, 240)) for chart in charts[:1])
    if summary.warnings:
        yield html.tag("h3", tr("To bear in mind"))
        yield from (html.tag("p", notice.message, 'class="warning"') for _, notice in summary.warnings[:_MOST_WARNINGS])
        if (more := len(summary.warnings) - _MOST_WARNINGS) > 0:
            yield html.note(
                trn("{n} more warning is in the appendix.", "{n} more warnings are in the appendix.", n=more)
            )
    if "reinsurance" in outcomes and study.sections["reinsurance"].programmes:
        programmes = outcomes["reinsurance"].display.tables[0]
        yield html.tag("h3", programmes.title) + html.table(programmes, most_rows=_MOST_PROGRAMMES + 1)
    yield html.tag("h2", tr("What the figures rest on"), NEW_PAGE if len(charts) > 1 else "")
    for part in summary.parts:
        if part.section == "data":
            yield html.tag("p", " ".join(map(html.words, part.sentences)))
    if (assumptions := _assumptions(study, summary)).rows:
        yield html.table(assumptions, numeric_from=2, most_rows=_MOST_ROWS + 2)
    yield from (html.chart(chart, _size(chart, 230)) for chart in charts[1:])
    scenarios = scenarios_table(study, summary)
    if scenarios.rows:
        shown = Table("", "", scenarios.columns[:6], [row[:6] for row in scenarios.rows[: _MOST_ROWS - 2]])
        yield html.tag("h3", scenarios.title) + html.table(shown)


def _size(chart: Chart, height: int) -> tuple[int, int]:
    return PAGE_WIDTH, max(height, min(100 + 18 * len(chart.y.categories), 280))


def _cards(html: Html, answers: Sequence[Sequence[KeyFigure]]) -> str:
    """A column for each answer: its gross figure, then its net one."""

    def card(figure: KeyFigure) -> str:
        large = f'<span class="large" style="white-space: nowrap">{html.text(figure.shown)}</span>'
        spread = f'<br><span class="note">{html.text(figure.range)}</span>' if figure.range else ""
        return f"{large}<br>{html.text(figure.headline.label)}{spread}"

    rows = []
    for at in range(max(map(len, answers), default=0)):
        cells = (card(answer[at]) if at < len(answer) else "" for answer in answers)
        opening = f'<td class="card" valign="top" width="{100 // len(answers)}%">'
        rows.append(f"<tr>{''.join(f'{opening}{cell}</td>' for cell in cells)}</tr>")
    return f'<table width="100%" cellspacing="0" style="margin-top: 8px">{"".join(rows)}</table>' if rows else ""


def _answering(summary: Overview) -> list[SectionSummary]:
    parts = sorted((part for part in summary.parts if part.section != "data"), key=lambda p: reading_rank(p.section))
    return [part for part in parts if part.section in BOOK] or parts[:_MOST_PARTS]


def _assumptions(study: Study, summary: Overview) -> Table:
    """Those that the overview lets the analyst edit, and the few others that make the answer."""
    found = {item.key: item for part in _answering(summary) for item in part.assumptions}
    wanted = (*_SHARED_KEYS, *settings_of(study)) if "forecast" in study.sections else found
    rows = [(found[key].label, found[key].value) for key in wanted if key in found]
    return Table("", "", [Column(tr("Assumption")), Column(tr("Value"))], rows[: _MOST_ROWS + 2])
