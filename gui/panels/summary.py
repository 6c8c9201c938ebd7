"""The summary: the key figures with their errors, then plain words, with a link on each assumption."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from html import escape

from PySide6.QtCore import QSize, QTimer, QUrl
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QTextBrowser

from models.core.text import tr
from models.export.errors import ERROR_MEANINGS, ERROR_TITLES, errors_in_words
from models.study.overview import KeyFigure, Part, overview, reading_rank
from models.study.registry import TITLES

from ..results import Status
from ..session import Session
from ..theme import theme
from ..widgets.notices import Offer
from ..words import say, wording
from .messages import obstacle_message, remedy_offers

_PAUSE_MS = 30  # gathers the changes of one edit
_DRAG_PAUSE_MS = 600


def _text(value: object) -> str:
    return escape(say(value))


class SummaryPanel(QTextBrowser):
    def __init__(self, session: Session) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._session = session
        self._html = ""
        self._shows_outdated = False
        self._actions: list[Callable[[], object]] = []
        self.setAccessibleName(say(tr("Summary")))
        self.setMinimumWidth(260)
        self.document().setDocumentMargin(9)
        self.anchorClicked.connect(self._follow)
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._soon.timeout.connect(self.refresh)
        session.results.changed.connect(self._refresh_soon)

    def sizeHint(self) -> QSize:
        return QSize(330, 600)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def _refresh_soon(self) -> None:
        # Once its figures are marked outdated, the summary leaves most of a drag's time to the charts.
        if not self._soon.isActive() or (self._soon.interval() > _PAUSE_MS and not self._session.document.dragging):
            self._soon.start(_DRAG_PAUSE_MS if self._session.document.dragging and self._shows_outdated else _PAUSE_MS)

    def _follow(self, link: QUrl) -> None:
        self._actions[int(link.path())]()

    def _link(self, content: str, act: Callable[[], object], help: object = "") -> str:
        self._actions.append(act)
        return f'<a href="{len(self._actions) - 1}" title="{_text(help)}">{content}</a>'

    def _link_to(self, key: str, content: str, help: object = "") -> str:
        return self._link(content, partial(self._session.show_setting.emit, key), help)

    def refresh(self) -> None:
        self._actions = []
        html = "".join(self._body())
        self._shows_outdated = self._session.results.busy
        if html != self._html:
            self._html, position = html, self.verticalScrollBar().value()
            colours = theme()
            self.document().setDefaultStyleSheet(
                f"a {{ text-decoration: none; }} p {{ margin: 0 0 3px 0; }} .muted {{ color: {colours.muted}; }}"
                f".warning {{ color: {colours.warning_text}; }} .error {{ color: {colours.error_text}; }}"
                f".small {{ font-size: 11px; }} .big {{ font-size: 15px; font-weight: bold; }}"
            )
            self.setHtml(html)
            self.verticalScrollBar().setValue(position)

    def _body(self) -> Iterator[str]:
        results, study = self._session.results, self._session.document.study
        summary = overview(results.outcomes(), results.not_current())
        for name in study.sections:
            yield from self._obstacle(name)
        if summary.figures:
            yield from self._figures([figure.shortened() for figure in summary.figures])
        parts = {part.section: part for part in summary.parts}
        for name in sorted(study.sections, key=reading_rank):
            yield from self._part(name, parts.get(name))
        if not study.sections:
            yield f'<p class="muted">{_text(tr("The figures will appear here once something is computed."))}</p>'
        elif study.sections.keys() == {"data"} and results.status("data") is Status.CURRENT:
            invitation = tr("Press Analyse for the claim-size law, its tail, the yearly loss, ruin and capital.")
            yield f'<p style="margin-top: 12px">{self._link(_text(invitation), self._session.analyse)}</p>'

    def _figures(self, figures: list[KeyFigure]) -> Iterator[str]:
        widths = (31, 36, 33)
        yield '<table width="100%" cellspacing="0" cellpadding="1"><tr>'
        for title, meaning, width in zip(ERROR_TITLES, ERROR_MEANINGS, widths, strict=True):
            heading = f'<span class="muted" title="{_text(meaning)}">{_text(title)}</span>'
            yield f'<td width="{width}%" class="small" style="padding-right: 4px">{heading}</td>'
        yield "</tr>"
        for figure in figures:
            headline, shade = figure.headline, f'bgcolor="{theme().note}"'
            value = _text(figure.rounded(headline.value))
            whole = wording().typed(headline.value)
            label = self._link_to(figure.section, _text(headline.label))
            tone = "" if figure.current else "muted"
            yield (
                f'<tr><td colspan="2" valign="middle" {shade}>{label}</td>'
                f'<td align="right" class="big" {shade}><span class="{tone}" title="{whole}">'
                f"{value if figure.current else f'<s>{value}</s>'}</span></td></tr><tr>"
            )
            errors = errors_in_words(figure, wording()) if figure.current else (say(tr("Outdated")), "", "")
            ranges = (headline.bounds, figure.spread.parameter, figure.spread.model)
            for error, ends in zip(errors, ranges, strict=True):
                exact = " … ".join(map(wording().typed, ends or ()))
                yield f'<td class="small" style="padding-bottom: 5px"><span title="{exact}">{escape(error)}</span></td>'
            yield "</tr>"
        yield "</table>"
        if self._session.results.status("uncertainty") is Status.OUTDATED:
            run = self._link(f"<u>{_text(tr('Run'))}</u>", partial(self._session.results.run, ["uncertainty"]))
            lack = _text(tr("The parameter and model errors are outdated."))
            yield f'<p class="small"><span class="warning">{lack}</span> {run}</p>'

    def _obstacle(self, name: str) -> Iterator[str]:
        """What stops the figures comes before them."""
        stopped = self._session.results.status(name) in (Status.REFUSED, Status.LONG)
        if stopped and (obstacle := obstacle_message(name, self._session)):
            offers = self._offers(obstacle.offers)
            yield f"<p><b>{self._link_to(name, _text(TITLES[name]))}</b></p>"
            cause = f'<span class="{obstacle.level}">{_text(obstacle.text)}</span>'
            yield f'<p style="margin-bottom: 9px">{cause} {offers}</p>'

    def _part(self, name: str, part: Part | None) -> Iterator[str]:
        status = self._session.results.status(name)
        if part is None and status in (Status.REFUSED, Status.LONG):
            return  # said at the top
        state = ""
        if status is not Status.CURRENT:
            busy = status in (Status.RUNNING, Status.WAITING)
            word = tr("Computing…") if busy else tr("Outdated") if part else tr("Not computed")
            state = f' <span class="warning">· {_text(word)}</span>'
        if status is Status.OUTDATED:
            state += " · " + self._link(f"<u>{_text(tr('Run'))}</u>", partial(self._session.results.run, [name]))
        yield f'<p style="margin-top: 8px"><b>{self._link_to(name, _text(TITLES[name]))}</b>{state}</p>'
        if part is None:
            return
        yield f'<p class="{"" if part.current else "muted"}">{" ".join(map(_text, part.sentences))}</p>'
        if part.assumptions:
            links = (
                self._link_to(
                    item.key, _text(tr("{term}: {meaning}", term=item.label, meaning=item.value)), tr("Change this")
                )
                for item in part.assumptions
            )
            yield f'<p class="small">{" · ".join(links)}</p>'
        for notice in part.warnings if part.current else ():
            offers = self._offers(remedy_offers(notice.remedies, self._session))
            yield f'<p class="small"><span class="warning">! {_text(notice.message)}</span> {offers}</p>'

    def _offers(self, offers: Iterable[Offer]) -> str:
        return " · ".join(self._link(f"<u>{_text(offer.label)}</u>", offer.act) for offer in offers)
