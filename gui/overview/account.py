"""Each section's results in plain sentences, with a link on each assumption."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QFrame, QTextBrowser

from models.core.text import tr
from models.study.overview import Overview, SectionSummary, reading_rank
from models.study.registry import TITLES

from ..panels.messages import remedy_offers
from ..results import Status
from ..session import Session
from ..theme import theme
from ..words import say
from .links import Links, coloured, escaped


def _kept_together(html: str) -> str:
    return f"<nobr>{html}</nobr>" if len(html) < 50 else html


def assumption_links(part: SectionSummary, links: Links, session: Session) -> str:
    """A section's assumptions as one line of rich text, each a link to the field that sets it."""
    return " · ".join(
        links.to(
            _kept_together(escaped(tr("{term}: {meaning}", term=item.label, meaning=item.value))),
            partial(session.show_setting.emit, item.key),
        )
        for item in part.assumptions
    )


class Account(QTextBrowser):
    """The overview's page in words: each section's state, sentences, assumptions and warnings."""

    def __init__(self, session: Session) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName(say(tr("In words")))
        self.document().setDocumentMargin(9)
        self.document().setDefaultStyleSheet("p { margin: 0 0 3px 0; }")
        self._session, self._html, self._links = session, "", Links()
        self.anchorClicked.connect(lambda link: self._links.follow(link.path()))

    def show_parts(self, summary: Overview) -> None:
        """Write a row for each section of the study, keeping the scroll position."""
        self._links.clear()
        parts = {part.section: part for part in summary.parts}
        names = sorted(self._session.document.study.sections, key=reading_rank)
        rows = (
            f'<tr><td width="190">{self._title(name)}</td><td>{"".join(self._part(parts.get(name)))}</td></tr>'
            for name in names
        )
        html = f'<table cellpadding="4">{"".join(rows)}</table>'
        if html != self._html:
            self._html, position = html, self.verticalScrollBar().value()
            self.setHtml(html)
            self.verticalScrollBar().setValue(position)

    def _title(self, name: str) -> str:
        results = self._session.results
        title = self._links.to(f"<b>{escaped(TITLES[name])}</b>", partial(self._session.show_setting.emit, name))
        status = results.status(name)
        if status is Status.CURRENT:
            return title
        busy = status in (Status.RUNNING, Status.WAITING)
        word = tr("Computing…") if busy else tr("Outdated") if results.outcome(name) else tr("Not computed")
        title += "<br>" + coloured(escaped(word), theme().warning_text)
        if status is Status.OUTDATED:
            title += " · " + self._links.to(f"<u>{escaped(tr('Run'))}</u>", partial(results.run, [name]))
        return title

    def _part(self, part: SectionSummary | None) -> Iterator[str]:
        if part is None:
            return
        sentences = " ".join(map(escaped, part.sentences))
        yield f"<p>{sentences if part.current else coloured(sentences, theme().muted)}</p>"
        if part.assumptions:
            yield f"<p>{assumption_links(part, self._links, self._session)}</p>"
        for notice in part.warnings if part.current else ():
            offers = remedy_offers(notice.remedies, self._session)
            links = (self._links.to(f"<u>{escaped(offer.label)}</u>", offer.act) for offer in offers)
            yield f"<p>{coloured('⚠ ' + escaped(notice.message), theme().warning_text)} {' · '.join(links)}</p>"
