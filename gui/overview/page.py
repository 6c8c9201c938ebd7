"""The overview's page: the large figures, the settings and warnings that bear on them, and what explains them."""

from functools import partial
from itertools import count

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QMenu, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from models.core.text import Label, tr
from models.core.views import Column, Table
from models.export.errors import ERROR_MEANINGS, ERROR_TITLES, errors_in_words
from models.study.overview import BOOK, Overview
from models.study.registry import TITLES
from models.study.scenarios import scenarios_table, with_pinned, without_pinned

from ..panels.messages import obstacle_message, remedy_offers
from ..results import Status
from ..session import Session
from ..theme import theme
from ..widgets.basics import add_action, button, commit_typing, keep_room_when_hidden, menu_button, row
from ..widgets.notices import Message, NoticeAction, NoticeBar
from ..widgets.selector import Selector
from ..widgets.tab_order import order_tabs
from ..widgets.table import TablePages
from ..widgets.turns import Steps, Turns
from ..words import literal, say, wording
from .account import Account, assumption_links
from .cards import Cards
from .charts import Charts
from .links import LinkLabel, coloured, escaped
from .settings import KeySettings
from .state import Answer


class OverviewPage(QScrollArea):
    """Lays out the answer: cards, key settings and warnings, over the charts, words or table that is picked."""

    def __init__(self, answer: Answer, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._answer, self._session = answer, session
        self.claims, self.cards, self.settings = LinkLabel(), Cards(session), KeySettings(session)
        self.notices, self.charts, self.account = NoticeBar(), Charts(session), Account(session)
        self.tables = TablePages(session.exports)
        keep_room_when_hidden(self.tables.selector)
        self.tables.selector.hide()
        self.selector = Selector(tr("Overview"))
        self.selector.picked.connect(self.refresh)
        self.name = QLineEdit(maxLength=60)
        self.name.setAccessibleName(say(tr("Name of the scenario")))
        self.name.setFixedWidth(150)
        pin_help = tr("Keep the present figures under this name, to see them beside the next ones.")
        self.pin = button(tr("Pin as a scenario"), self._pin, pin_help)
        self.name.returnPressed.connect(self.pin.click)
        self._pinned = QMenu(self)
        self._pinned.aboutToShow.connect(self._list_pinned)
        self.unpin = menu_button(tr("Unpin"), self._pinned)
        self._waiting = LinkLabel()
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._bar = QWidget()
        self._bar.setLayout(row(self.selector, self.name, self.pin, self.unpin))
        self.setWidget(content := QWidget())
        layout = QVBoxLayout(content)
        layout.setContentsMargins(8, 4, 8, 6)
        for widget in (self.claims, self.cards, self.settings, self.notices, self._bar):
            layout.addWidget(widget)
        for widget in (self.charts, self.tables, self.account, self._waiting):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)  # the page fits the screen
            widget.setMinimumHeight(230)
            layout.addWidget(widget, 1)
            widget.hide()
        self._turns = Turns(self._catch_up, self)
        answer.changed.connect(self._turns.begin)

    def showEvent(self, event: QShowEvent) -> None:
        self._turns.begin()

    def focusNextPrevChild(self, next: bool) -> bool:
        order_tabs(self)
        return super().focusNextPrevChild(next)

    def refresh(self) -> None:
        """Bring the page up to date at once, rather than in turns."""
        self._turns.do_at_once()

    def _catch_up(self) -> Steps:
        if not self.isVisible():
            return
        summary, study = self._answer.summary, self._session.document.study
        scenarios, answered = study.presentation.scenarios, bool(study.sections.keys() - {"data"})
        answering = {*BOOK, *(figure.section for answer in summary.answers for figure in answer)}
        self.pin.setEnabled(bool(summary.answers) and answering.isdisjoint(self._session.results.not_current()))
        self.name.setPlaceholderText(self._free_name())
        self.unpin.setVisible(bool(scenarios))
        self._show_claims(summary)
        self.cards.show_answers(summary, scenarios)
        yield
        self.settings.refresh()
        yield
        if not self._session.document.dragging:
            self.notices.show_messages(self._messages(summary))
            yield
        tables = {"errors": self._errors(summary), "scenarios": scenarios_table(study, summary)}
        pages: dict[str, Label] = {"charts": tr("Charts"), "words": tr("In words")}
        self.selector.offer(pages | {key: table.title for key, table in tables.items() if table.rows})
        page = self.selector.key if answered else None
        self._bar.setVisible(answered)
        self.charts.setVisible(page == "charts")
        self.account.setVisible(page == "words")
        self.tables.setVisible(page in tables)
        self._waiting.setVisible(not answered)
        if page == "charts":
            yield from self.charts.show_charts(summary.charts)
        elif page == "words":
            self.account.show_parts(summary)
        elif page in tables:
            self.tables.outdated = not all(figure.current for figure in summary.figures)
            self.tables.show_tables([tables[page]])
        else:
            self._show_next_step()

    def _show_claims(self, summary: Overview) -> None:
        self.claims.links.clear()
        part = next((part for part in summary.parts if part.section == "data"), None)
        self.claims.setVisible(part is not None)
        if part is not None:
            sentences = coloured(" ".join(map(escaped, part.sentences)), theme().muted)
            self.claims.setText(f"{sentences} {assumption_links(part, self.claims.links, self._session)}")

    def _show_next_step(self) -> None:
        links, session = self._waiting.links, self._session
        links.clear()
        if "data" in session.document.study.sections:
            step = tr("Press Analyse for next year's loss and the capital that it requires."), session.analyse
        else:
            step = tr("Open a claims file first."), session.files.choose_claims
        self._waiting.setText(links.to(escaped(step[0]), step[1]))

    def _messages(self, summary: Overview) -> list[Message]:
        """What stops a figure comes before what puts one in doubt."""
        session, messages = self._session, list[Message]()
        study = session.document.study
        bearing = {link for name in BOOK if name in study.sections for link in (name, *study.needs(name))}
        for name in study.sections:
            stopped = session.results.status(name) in (Status.REFUSED, Status.LONG, Status.OUTDATED)
            if stopped and (name in bearing or not bearing) and (obstacle := obstacle_message(name, session)):
                text = tr("{term}: {meaning}", term=TITLES[name], meaning=obstacle.text)
                if text not in (message.text for message in messages):
                    messages.append(Message(obstacle.level, text, self._leading_to(name, obstacle.offers)))
        for name, notice in summary.warnings:
            offers = self._leading_to(name, remedy_offers(notice.remedies, session))
            messages.append(Message("warning", notice.message, offers))
        return messages

    def _leading_to(self, name: str, offers: tuple[NoticeAction, ...]) -> tuple[NoticeAction, ...]:
        show = NoticeAction(tr("Show"), partial(self._session.show_setting.emit, name), name)
        return offers if any(offer.label == show.label for offer in offers) else (*offers, show)

    def _errors(self, summary: Overview) -> Table:
        columns = [Column(tr("Figure")), Column(tr("Value"))]
        columns += [Column(title, help=meaning) for title, meaning in zip(ERROR_TITLES, ERROR_MEANINGS, strict=True)]
        rows = [
            (figure.headline.label, figure.shown, *errors_in_words(figure.shortened(), wording()))
            if figure.current
            else (figure.headline.label, tr("Outdated"), None, None, None)
            for figure in summary.figures
        ]
        return Table("errors", tr("Key figures"), columns, rows)

    def _free_name(self) -> str:
        taken = {scenario.name for scenario in self._session.document.study.presentation.scenarios}
        return next(name for n in count(1) if (name := say(tr("Scenario {n}", n=n))) not in taken)

    def _pin(self) -> None:
        commit_typing()
        self._answer.refresh()
        self.refresh()
        if self.pin.isEnabled():
            document, name = self._session.document, self.name.text().strip() or self._free_name()
            self.name.clear()
            document.set_study(with_pinned(document.study, name, self._answer.summary))

    def _list_pinned(self) -> None:
        self._pinned.clear()
        for scenario in self._session.document.study.presentation.scenarios:
            add_action(self._pinned, literal(scenario.name), partial(self._unpin, scenario.name))

    def _unpin(self, name: str) -> None:
        self._session.document.set_study(without_pinned(self._session.document.study, name))

    def copy(self) -> None:
        """Copy from whichever is on show: the selected words, the table or a chart."""
        if self.account.isVisible():
            self.account.copy()
        elif self.tables.isVisible():
            self.tables.copy.trigger()
        else:
            self.charts.copy()
