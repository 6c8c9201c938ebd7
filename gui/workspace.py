"""The docked panels and their layout."""

from functools import partial

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtWidgets import QAbstractButton, QApplication, QDockWidget, QMainWindow, QTabWidget

from models.study.registry import ENTRIES

from .overview.page import OverviewPage
from .overview.state import Answer
from .panels.catalogue import DOCK_TITLES, OVERVIEW, PANELS
from .panels.panel import Dockable, OverviewPanel, Panel
from .panels.section_view import SectionView
from .session import Session
from .theme import DARK, theme
from .widgets.basics import tint
from .widgets.tab_order import first_stop
from .words import say

_LAYOUT_VERSION = 1
_DIRECT = Qt.FindChildOption.FindDirectChildrenOnly


class Workspace(QMainWindow):
    """Holds the overview and the panels as docks, which can be tabbed, split or floated."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        option = QMainWindow.DockOption
        self.setDockOptions(option.AllowNestedDocks | option.AllowTabbedDocks)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self._restoring = False
        self.docks: dict[str, QDockWidget] = {}
        self.answer = Answer(session, self)
        self.overview = OverviewPanel(self.answer, session)
        self._panels = {key: Panel(names, self.answer, session) for key, (_, names) in PANELS.items()}
        for key, panel in {OVERVIEW: self.overview, **self._panels}.items():
            self._add_dock(key, panel).visibilityChanged.connect(panel.set_in_view)
        self.reset_layout()

    def _add_dock(self, key: str, content: Dockable) -> QDockWidget:
        self.docks[key] = QDockWidget(say(DOCK_TITLES[key]), self)
        self.docks[key].setObjectName(key)
        self.docks[key].setWidget(content)
        self.docks[key].topLevelChanged.connect(partial(self._stand_apart, self.docks[key]))
        if theme() is DARK:  # Fusion draws the title bar's buttons in black whatever the palette
            for button in self.docks[key].findChildren(QAbstractButton, options=_DIRECT):
                button.setAutoFillBackground(True)
                tint(button, DARK.muted, button.backgroundRole())
        return self.docks[key]

    def _stand_apart(self, dock: QDockWidget, floating: bool) -> None:
        """Floated by its button, a panel would otherwise sit exactly over the one that takes its place."""
        if floating and not self._restoring and not QApplication.mouseButtons():
            QTimer.singleShot(0, dock, lambda: dock.setGeometry(dock.geometry().adjusted(90, 60, -30, -30)))

    def reset_layout(self) -> None:
        """Gather every dock in one group of tabs, with the first panel of the work in front."""
        first, *others = self.docks.values()
        for dock in self.docks.values():
            dock.setFloating(False)
            self.removeDockWidget(dock)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, first)
        for dock in others:
            self.tabifyDockWidget(first, dock)
        for dock in self.docks.values():
            dock.show()
        others[0].raise_()

    def layout_code(self) -> str:
        """The arrangement of the docks as text, for `restore_layout` to read."""
        return bytes(self.saveState(_LAYOUT_VERSION).toBase64().data()).decode()

    def restore_layout(self, code: str) -> None:
        """Arrange the docks as `layout_code` described them. Qt ignores a layout that it cannot read."""
        state = QByteArray.fromBase64(code.encode(errors="ignore"))
        self._restoring = True
        if self.restoreState(state, _LAYOUT_VERSION):
            # Qt writes each dock's name after its length, in UTF-16.
            written = {key: (2 * len(key)).to_bytes(4, "big") + key.encode("utf-16-be") for key in self.docks}
            self._take_in([self.docks[key] for key, name in written.items() if name not in bytes(state.data())])
        self._restoring = False

    def _take_in(self, newcomers: list[QDockWidget]) -> None:
        """Docks that an earlier version's layout lacks join its largest group of tabs, in the order of the work."""
        if not newcomers:
            return
        for dock in newcomers:
            dock.setFloating(False)
            self.removeDockWidget(dock)
        docked = [dock for dock in self.docks.values() if not dock.isFloating() and not dock.isHidden()]
        group = max(([dock, *self.tabifiedDockWidgets(dock)] for dock in docked), key=len, default=[])
        front = next((dock for dock in group if dock.geometry().x() >= 0), None)
        first, *others = (
            dock for dock in self.docks.values() if dock in newcomers or (dock in group and dock in docked)
        )
        if not group:
            self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, first)
        elif first is not group[0]:
            self.tabifyDockWidget(group[0], first)
        for dock in others:
            self.removeDockWidget(dock)
            self.tabifyDockWidget(first, dock)
        for dock in (first, *others):
            dock.show()
        (front or first).raise_()

    def show_dock(self, key: str) -> None:
        """Bring a dock to the front of its tabs, opening it again if it was closed."""
        self.docks[key].show()
        self.docks[key].raise_()

    def focus_dock(self, key: str) -> None:
        """Bring a dock to the front, and give the keyboard's focus to its first control."""
        self.show_dock(key)
        self.docks[key].activateWindow()
        if key in self._panels:
            self.show_section(self._panels[key].current).take_focus()
        elif (first := first_stop(self.show_overview())) is not None:
            first.setFocus(Qt.FocusReason.TabFocusReason)

    def raise_overview(self) -> None:
        """Bring the overview to the front. Its page is built a moment later, if need be."""
        self.show_dock(OVERVIEW)
        self.overview.set_in_view(True)

    def show_overview(self) -> OverviewPage:
        """As `raise_overview`, but the page is built at once."""
        self.raise_overview()
        self.overview.show_content()
        return self.overview.page

    def raise_section(self, name: str) -> Panel:
        """Bring a section's dock and tab to the front, and return its panel. The view is built a moment later."""
        key = next(key for key, panel in self._panels.items() if name in panel.names)
        self._panels[key].select(name)
        self.show_dock(key)
        self._panels[key].set_in_view(True)
        return self._panels[key]

    def show_section(self, name: str) -> SectionView:
        """As `raise_section`, but the view is built at once."""
        panel = self.raise_section(name)
        panel.show_content()
        return panel.view(name)

    def section_in_use(self) -> str | None:
        """The section that has the focus, or else the first in view."""
        focus = QApplication.focusWidget()
        if self.overview.in_view and focus is not None and self.overview.isAncestorOf(focus):
            return None
        in_view = [panel for panel in self._panels.values() if panel.in_view]
        focused = [panel for panel in in_view if focus is not None and panel.isAncestorOf(focus)]
        return next((panel.current for panel in (*focused, *in_view)), None)

    def copy(self) -> None:
        """Copy the table in focus; from anywhere else, the chart in view."""
        if (name := self.section_in_use()) is None:
            if self.overview.in_view:
                self.overview.page.copy()
        else:
            view = self.show_section(name)
            (
                view.tables if view.tables.isAncestorOf(QApplication.focusWidget() or view) else view.charts
            ).copy.trigger()

    def manual_page(self) -> str:
        """The page of the manual for the section in use, or else the one on the window."""
        name = self.section_in_use()
        return "window" if name is None else ENTRIES[name].page
