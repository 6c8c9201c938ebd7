"""The report as HTML: two pages for the board, then a technical appendix."""

from collections.abc import Mapping
from datetime import date

from ..core.text import tr
from ..core.wording import Wording
from ..study.outcome import Outcome
from ..study.overview import overview
from ..study.study import Study
from ..version import VERSION
from .appendix import appendix
from .board import board_pages
from .html import BROWSER_STYLE, STYLE, Html, Picture


def report_title(study: Study, name: str) -> str:
    """The typed title, or else the `name` of the study's file."""
    return study.presentation.report.title.strip() or name


def report_html(
    name: str, study: Study, outcomes: Mapping[str, Outcome], words: Wording, picture: Picture, for_browser: bool
) -> str:
    """The whole report as one HTML document, with the board's pages and the appendix as the study chooses.

    Unless `for_browser`, it is styled to be laid out on pages.
    """
    choices, html, summary = study.presentation.report, Html(words, picture), overview(outcomes)
    made = tr("Made with Lundberg {version} on {day}.", version=VERSION, day=date.today().isoformat())
    title = report_title(study, name)
    body = [html.tag("h1", title), html.tag("p", choices.author.strip()), html.note(made)]
    if choices.board:
        body += board_pages(html, study, outcomes, summary)
    if choices.appendix:
        body += appendix(html, study, outcomes, summary, has_pages=not for_browser)
    style = STYLE + (BROWSER_STYLE if for_browser else "")
    head = f'<head><meta charset="utf-8">{html.tag("title", title)}<style>{style}</style></head>'
    return f'<!DOCTYPE html>\n<html lang="{words.language}">{head}<body>\n' + "\n".join(body) + "\n</body></html>\n"
