"""The report's technical appendix: its contents, the key figures with their errors, and each section in full."""

from collections.abc import Iterable, Iterator, Mapping

from ..core.text import Label, tr
from ..core.views import Column, Table
from ..study.outcome import Outcome
from ..study.overview import Overview, reading_rank
from ..study.registry import TITLES
from ..study.study import Study
from . import tables
from .errors import ERROR_MEANINGS, ERROR_TITLES, errors_in_words
from .html import NEW_PAGE, Html, chart_size
from .references import cited_in

# Stands in the contents for each page number, until the pages are laid out.
PAGE_TO_COME = "\N{HORIZONTAL ELLIPSIS}"
ANCHOR = "part-"


def appendix(
    html: Html, study: Study, outcomes: Mapping[str, Outcome], summary: Overview, has_pages: bool
) -> Iterator[str]:
    """The technical appendix in pieces of HTML: contents, key figures, each section, and methods if chosen.

    With `has_pages`, the contents leave a place for each page number.
    """
    choices = study.presentation.report
    shown = {name: outcome for name, outcome in outcomes.items() if name not in choices.left_out}
    chapters: list[tuple[Label, Iterable[str]]] = [(tr("Key figures and assumptions"), _key_figures(html, summary))]
    chapters += [(TITLES[name], _section(html, outcome)) for name, outcome in shown.items()]
    if choices.methods:
        chapters += [(tr("Methods and references"), _methods(html, shown)), (tr("Settings"), _settings(html, study))]
    yield html.tag("h1", tr("Technical appendix"), NEW_PAGE if choices.board else "")
    page = f'<td align="right" width="10%">{PAGE_TO_COME}</td>' if has_pages else ""
    rows = (
        f'<tr><td><a href="#{ANCHOR}{at}">{at}. {html.text(title)}</a></td>{page}</tr>'
        for at, (title, _) in enumerate(chapters, 1)
    )
    yield f'{html.tag("h3", tr("Contents"))}<table width="60%" cellspacing="0">{"".join(rows)}</table>'
    for at, (title, content) in enumerate(chapters, 1):
        yield f'<h2><a name="{ANCHOR}{at}">{at}. {html.text(title)}</a></h2>'
        yield from content


def _key_figures(html: Html, summary: Overview) -> Iterator[str]:
    if summary.figures:
        columns = [Column(title) for title in (tr("Figure"), tr("Value"), *ERROR_TITLES)]
        rows = [
            (item.headline.label, item.shown, *errors_in_words(item.shortened(), html.words))
            for item in sorted(summary.figures, key=lambda figure: reading_rank(figure.section))
        ]
        yield html.table(Table("", "", columns, rows), numeric_from=1)
        for title, meaning in zip(ERROR_TITLES, ERROR_MEANINGS, strict=True):
            yield html.note(tr("{term}: {meaning}", term=title, meaning=meaning))
    yield html.tag("h3", tr("Summary"))
    for part in sorted(summary.parts, key=lambda part: reading_rank(part.section)):
        if sentences := html.text(" ".join(map(html.words, part.sentences))):
            yield f'<p style="margin-top: 6px"><b>{html.text(TITLES[part.section])}.</b> {sentences}</p>'
        yield from (html.warning(notice.message) for notice in part.warnings)
    assumptions = tables.assumptions(summary)
    yield html.tag("h3", assumptions.title) + html.table(assumptions, numeric_from=3, most_rows=len(assumptions.rows))


def _section(html: Html, outcome: Outcome) -> Iterator[str]:
    for notice in outcome.result.notices:
        yield html.warning(notice.message) if notice.warning else html.tag("p", notice.message)
    for chart in outcome.display.charts:
        if chart.in_report:
            yield html.chart(chart, chart_size(chart)) + html.note(chart.note)
    for table in outcome.display.tables:
        if table.in_report and len(table.rows):
            yield html.tag("h3", table.title) + html.table(table)


def _methods(html: Html, outcomes: Mapping[str, Outcome]) -> Iterator[str]:
    for name, outcome in outcomes.items():
        if outcome.methods:
            yield html.tag("h3", TITLES[name])
            yield from (html.tag("p", method) for method in outcome.methods)
    yield html.tag("h3", tr("References"))
    methods = " ".join(html.words(method) for outcome in outcomes.values() for method in outcome.methods)
    yield from map(html.note, cited_in(methods))


def _settings(html: Html, study: Study) -> Iterator[str]:
    by_section: dict[str, list[str]] = {}
    for key, value in tables.settings(study).rows:
        name, _, rest = str(key).partition(".")
        if value not in ("null", "[]") and name != "presentation":
            by_section.setdefault(name, []).append(f"{rest} = {value}" if rest else str(value))
    columns = [Column(tr("Section")), Column(tr("Settings"))]
    yield html.table(Table("", "", columns, [(name, "; ".join(keys)) for name, keys in by_section.items()]))
    yield html.note(
        tr("The same version gives the same figures from these settings and seeds. Empty settings are left out.")
    )
