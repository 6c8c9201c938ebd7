"""One section of the study: its options on the left, then its notices, charts and tables."""

from collections.abc import Sequence
from functools import partial
from pathlib import PureWindowsPath

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QSizePolicy, QSplitter, QVBoxLayout, QWidget

from models.core.notices import Refusal, Remedy
from models.core.text import tr
from models.core.views import Display, Marker
from models.study.registry import ENTRIES, section

from ..results import Status
from ..session import Session
from ..theme import theme
from ..widgets.basics import button, clear, plain_label, row
from ..widgets.chart.pages import ChartPages
from ..widgets.form.editors import FormContext, ValueEditor
from ..widgets.form.form import Field, Form
from ..widgets.notices import Message, NoticeBar
from ..widgets.tab_order import first_stop, order_tabs
from ..widgets.table import TablePages
from ..widgets.turns import Steps, Turns
from ..widgets.veil import Veil
from ..words import say, tip, wording
from .messages import obstacle_message, remedy_offers
from .run_bar import RunBar

_OPTIONS_WIDTHS = (290, 560)  # wider than the least only for a table
_LAYOUT_MS = 12
_VEIL_DELAY_MS = 300  # an answer quicker than this needs no more than the word under the options


class _Views(QWidget):
    def __init__(self, charts: ChartPages, tables: TablePages) -> None:
        super().__init__()
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        splitter.addWidget(charts)
        splitter.addWidget(tables)
        splitter.setSizes([6500, 3500])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)
        self.veil = Veil(self)
        self._charts, self._tables = charts, tables

    def show_display(self, display: Display) -> Steps:
        self._charts.setVisible(bool(display.charts))
        self._tables.setVisible(bool(display.tables))
        yield from self._charts.show_charts(display.charts)
        yield
        self._tables.show_tables(display.tables)


class SectionView(QWidget):
    """The form and the results of any section, built from its declaration and kept in step with the study."""

    def __init__(self, name: str, session: Session) -> None:
        super().__init__()
        self.name, self._session = name, session
        self._drawn: Display | None = None
        self._drawing: Steps = iter(())
        self._words = wording()  # whose currency is in what is drawn
        self._timed: Display | None = None  # the display that the veil's timer runs for
        self._formed: tuple[object, ...] = ()
        self._context = FormContext(self._edit, session.exports.import_numbers, reshaped=self._fit_options)
        self.form = Form(section(name).options, name, self._context)
        self.run_bar = RunBar(name, session)
        self.notices = NoticeBar()
        self.charts, self.tables = ChartPages(session.exports), TablePages(session.exports)
        self._views = _Views(self.charts, self.tables)
        self._file = plain_label(wrap=False)
        self._empty = plain_label(colour=theme().muted)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._empty.setMargin(30)
        self._actions, self._offered = row(), list[Remedy]()
        right = QVBoxLayout()
        right.addWidget(self.notices)
        right.addLayout(self._actions)
        right.addWidget(self._views, 1)
        right.addWidget(self._empty, 1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 6)
        layout.addWidget(self._options_column())
        layout.addLayout(right, 1)
        self._views.hide()
        self._turns = Turns(self._catch_up, self)
        self._veil_timer = QTimer(self, singleShot=True, interval=_VEIL_DELAY_MS)
        self._veil_timer.timeout.connect(self._views.veil.show)
        self.charts.marker_dragged.connect(self._drag)
        self.tables.action_taken.connect(self._act)
        session.results.changed.connect(self._turns.begin)
        session.document.replaced.connect(self._start_afresh)

    def _options_column(self) -> QWidget:
        content = QWidget()
        fields = QVBoxLayout(content)
        fields.setContentsMargins(0, 0, 6, 0)
        if self.name == "data":
            files = self._session.files
            self._file.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            fields.addWidget(self._file)
            browse = button(tr("Open…"), files.choose_claims, tr("Open another claims file."))
            self._reload = button(tr("Reload"), files.reload, tr("Read the source file again."))
            fields.addLayout(row(browse, self._reload))
        fields.addWidget(self.form)
        fields.addStretch()
        content.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setWidget(content)
        column = self._column = QWidget()
        column.setFixedWidth(_OPTIONS_WIDTHS[0])
        layout = QVBoxLayout(column)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self._scroll, 1)
        layout.addWidget(self.run_bar)
        return column

    def _fit_options(self) -> None:
        least, most = _OPTIONS_WIDTHS
        wanted = 20 * ((self.form.wanted_width() + 44) // 20)  # with the scroll bar, and in steps
        if not self.charts.dragging:
            self._column.setFixedWidth(max(least, min(wanted, most, self.width() // 2)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_options()

    def showEvent(self, event: QShowEvent) -> None:
        self._session.results.set_in_view(self.name, True)
        self._turns.begin()

    def hideEvent(self, event: QHideEvent) -> None:
        self._session.results.set_in_view(self.name, False)

    def _start_afresh(self) -> None:
        self.charts.forget_looks()
        for editor in self.form.findChildren(ValueEditor):
            editor.abandon_entry()

    def focusNextPrevChild(self, next: bool) -> bool:
        order_tabs(self)
        return super().focusNextPrevChild(next)

    def take_focus(self) -> None:
        """Give the keyboard's focus to the first control that can take it."""
        self.refresh()
        if (first := first_stop(self)) is not None:
            first.setFocus(Qt.FocusReason.TabFocusReason)

    def reveal(self, key: str) -> Field | None:
        """Bring the field of a study key into view and give it the focus."""
        self.refresh()
        field = self._scroll_to(key)
        if field is not None:
            field.editor.first_input.setFocus(Qt.FocusReason.TabFocusReason)
        return field

    def _scroll_to(self, key: str) -> Field | None:
        field = self.form.reveal(key)
        if field is not None:  # once the form has been laid out again
            QTimer.singleShot(_LAYOUT_MS, field, lambda: self._scroll.ensureWidgetVisible(field))
        return field

    def _edit(self, key: str, value: object, dragging: bool) -> None:
        # A slider means what dragging the option's marker means.
        markers = (marker for chart in (self._drawn or Display()).charts for marker in chart.markers)
        also = next((marker.also for marker in markers if marker.key == key and isinstance(value, float)), {})
        self._session.document.edit({**also, key: value}, dragging)

    def _drag(self, marker: Marker, value: float, dragging: bool) -> None:
        self._session.document.drag(marker.edits(value), dragging)

    def _act(self, action: Remedy) -> None:
        before = self._session.document.study
        self._session.document.edit(action.edits)
        changed = [name for name, now in self._session.document.study.sections.items() if now != before.options(name)]
        if changed and self.name not in changed:  # the effect is out of sight
            self._session.told.emit(tr("“{section}” now uses it.", section=ENTRIES[changed[0]].title))

    def _show_actions(self, actions: Sequence[Remedy], current: bool) -> None:
        if [action.label for action in actions] != [action.label for action in self._offered]:
            clear(self._actions)
            for at, action in enumerate(actions):
                self._actions.addWidget(button(action.label, partial(lambda at: self._act(self._offered[at]), at)))
            if actions:
                self._actions.addStretch()
        self._offered = list(actions)
        study = self._session.document.study
        for at, action in enumerate(actions):
            if (item := self._actions.itemAt(at)) and (widget := item.widget()):
                widget.setEnabled(current and study.edited(action.edits) != study)  # else it is already in use

    def refresh(self) -> None:
        """Bring the form and the results up to date at once, rather than in turns."""
        self._turns.do_at_once()

    def _catch_up(self) -> Steps:
        """Only a panel in view is drawn; the others catch up when they are shown."""
        if not self.isVisible():
            return
        results = self._session.results
        status, outcome, draft = results.status(self.name), results.outcome(self.name), results.draft(self.name)
        display, current = draft or (outcome.display if outcome else None), results.is_up_to_date(self.name)
        if self._words != wording():
            self._words, self._drawn = wording(), None
            self.notices.show_messages([])
        if not current or display is not self._drawn:
            self.charts.outdated = self.tables.outdated = True
        if self.charts.dragging:  # the hand waits for the chart alone
            yield from self._draw(display)
        while not self._formed and self.form.add_next_field(self._session.document.options(self.name)):
            yield
        self._show_form(display)
        runnable = self._runnable()
        self.run_bar.refresh(runnable)
        yield
        if not self.charts.dragging:  # a notice would move the chart under the hand
            self._show_messages()
            self._show_actions(display.actions if display else (), current)
            self._fit_options()
            yield
        self._empty.setVisible(display is None)
        self._empty.setText(self._what_next(status, runnable))
        yield from self._draw(display)
        if current:
            self.charts.settle_markers()
        self.charts.outdated = self.tables.outdated = not current
        self._show_staleness(status, stale=draft is None and not current)

    def _runnable(self) -> bool:
        study = self._session.document.study
        return "data" in study.sections or "data" not in (self.name, *study.including([self.name]).needs(self.name))

    def _draw(self, display: Display | None) -> Steps:
        self._views.setVisible(display is not None)
        if display is not self._drawn:
            self._drawn, self._drawing = display, self._views.show_display(display or Display())
        for _ in self._drawing:  # not `yield from`: a fresh start must not close it, but carry on with it
            yield

    def _show_form(self, display: Display | None) -> None:
        study = self._session.document.study
        options = self._session.document.options(self.name)
        self._context.hints, self._context.has_claims = (display or Display()).hints, "data" in study.sections
        self.form.setEnabled(self._runnable())
        formed = (options, self._context.hints, self._context.has_claims, wording())
        if formed != self._formed:
            self._formed = formed
            self.form.show_options(options)
        if self.name == "data":
            self._file.setText(PureWindowsPath(options.file).name or say(tr("No claims file")))
            self._file.setToolTip(tip(options.file))
            self._reload.setEnabled(self._session.files.has_source)

    def _what_next(self, status: Status, runnable: bool) -> str:
        purpose = say(ENTRIES[self.name].purpose)
        if status in (Status.RUNNING, Status.WAITING):
            return say(tr("Computing…"))
        if self.name == "data" or status is not Status.ABSENT:
            return purpose
        return (
            purpose
            + "\n\n"
            + say(tr("Set the options, then press Run.") if runnable else tr("Open a claims file first."))
        )

    def _show_staleness(self, status: Status, stale: bool) -> None:
        following = status in (Status.RUNNING, Status.WAITING)
        if not stale or (following and self._drawn is not self._timed):
            self._veil_timer.stop()
            self._views.veil.hide()
        self._timed = self._drawn
        if stale and not following:
            self._views.veil.show()
        elif stale and not self._veil_timer.isActive():
            self._veil_timer.start()

    def _show_messages(self) -> None:
        results = self._session.results
        obstacle, outcome = obstacle_message(self.name, self._session), results.outcome(self.name)
        messages = [obstacle] if obstacle else []
        if outcome is not None and obstacle is None and results.draft(self.name) is None:
            messages += [
                Message(
                    "warning" if notice.warning else "note",
                    notice.message,
                    remedy_offers(notice.remedies, self._session),
                )
                for notice in outcome.result.notices
            ]
        if messages != self.notices.messages and isinstance(refusal := results.obstacle(self.name), Refusal):
            self._scroll_to(refusal.key)
        self.notices.show_messages(messages)
