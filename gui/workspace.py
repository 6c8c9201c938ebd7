"""The docked panels and their layout."""

from functools import partial

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabWidget, QWidget

from models.core.text import Label, tr
from models.study.registry import ENTRIES

from .panels.catalogue import PANELS
from .panels.panel import Panel
from .panels.section_view import SectionView
from .panels.summary import SummaryPanel
from .session import Session
from .words import say

_LAYOUT_VERSION = 1


class Workspace(QMainWindow):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        option = QMainWindow.DockOption
        self.setDockOptions(option.AllowNestedDocks | option.AllowTabbedDocks)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self._restoring = False
        self.docks: dict[str, QDockWidget] = {}
        self._panels = {key: Panel(names, session) for key, (_, names) in PANELS.items()}
        for key, panel in self._panels.items():
            self._add_dock(key, PANELS[key][0], panel).visibilityChanged.connect(panel.set_in_view)
        self.summary = SummaryPanel(session)
        self._add_dock("summary", tr("Summary"), self.summary)
        self.reset_layout()

    def _add_dock(self, key: str, title: Label, content: QWidget) -> QDockWidget:
        self.docks[key] = QDockWidget(say(title), self)
        self.docks[key].setObjectName(key)
        self.docks[key].setWidget(content)
        self.docks[key].topLevelChanged.connect(partial(self._stand_apart, self.docks[key]))
        return self.docks[key]

    def _stand_apart(self, dock: QDockWidget, floating: bool) -> None:
        """Floated by its button, a panel would otherwise sit exactly over the one that takes its place."""
        if floating and not self._restoring and not QApplication.mouseButtons():
            QTimer.singleShot(0, dock, lambda: dock.setGeometry(dock.geometry().adjusted(90, 60, -30, -30)))

    def reset_layout(self) -> None:
        first, *others, summary = self.docks.values()
        for dock in self.docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, first)
        self.splitDockWidget(first, summary, Qt.Orientation.Horizontal)
        for dock in others:
            self.tabifyDockWidget(first, dock)
        for dock in self.docks.values():
            dock.show()
        first.raise_()
        self.share_width()

    def share_width(self) -> None:
        first, *_, summary = self.docks.values()
        self.resizeDocks([first, summary], [1026, 340], Qt.Orientation.Horizontal)

    def layout_code(self) -> str:
        return bytes(self.saveState(_LAYOUT_VERSION).toBase64().data()).decode()

    def restore_layout(self, code: str) -> None:
        """Qt ignores a layout that it cannot read."""
        self._restoring = True
        self.restoreState(QByteArray.fromBase64(code.encode(errors="ignore")), _LAYOUT_VERSION)
        self._restoring = False

    def show_dock(self, key: str) -> None:
        self.docks[key].show()
        self.docks[key].raise_()

    def focus_dock(self, key: str) -> None:
        self.show_dock(key)
        self.docks[key].activateWindow()
        if key in self._panels:
            self.show_section(self._panels[key].current).take_focus()
        else:
            self.summary.setFocus()

    def raise_section(self, name: str) -> Panel:
        key = next(key for key, panel in self._panels.items() if name in panel.names)
        self._panels[key].select(name)
        self.show_dock(key)
        self._panels[key].set_in_view(True)
        return self._panels[key]

    def show_section(self, name: str) -> SectionView:
        """As `raise_section`, but the view is built at once."""
        panel = self.raise_section(name)
        panel.tabs.show()
        return panel.view(name)

    def section_in_use(self) -> str | None:
        """The section that has the focus, or else the first in view."""
        focus = QApplication.focusWidget()
        in_view = [panel for panel in self._panels.values() if panel.in_view]
        focused = [panel for panel in in_view if focus is not None and panel.isAncestorOf(focus)]
        return next((panel.current for panel in (*focused, *in_view)), None)

    def copy(self) -> None:
        """The table in focus or the summary's selection; from anywhere else, the chart in view."""
        if self.summary.hasFocus() and self.summary.textCursor().hasSelection():
            self.summary.copy()
        elif (name := self.section_in_use()) is not None:
            view = self.show_section(name)
            (
                view.tables if view.tables.isAncestorOf(QApplication.focusWidget() or view) else view.charts
            ).copy.trigger()

    def manual_page(self) -> str:
        name = self.section_in_use()
        return "window" if name is None or self.summary.hasFocus() else ENTRIES[name].page
