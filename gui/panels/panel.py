"""A dockable panel: a tab for each of its sections, built when first shown."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from models.study.registry import TITLES

from ..session import Session
from ..words import literal
from .section_view import SectionView


class _Page(QWidget):
    def __init__(self, name: str, session: Session) -> None:
        super().__init__()
        self._name, self._session = name, session
        self._view: SectionView | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    @property
    def view(self) -> SectionView:
        if self._view is None:
            self._view = SectionView(self._name, self._session)
            self._layout.addWidget(self._view)
            self._view.show()
        return self._view

    def showEvent(self, event: QShowEvent) -> None:
        self.view.show()


class Panel(QWidget):
    def __init__(self, names: tuple[str, ...], session: Session) -> None:
        super().__init__()
        self.names = names
        self.tabs = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self._pages = {name: _Page(name, session) for name in names}
        for name, page in self._pages.items():
            self.tabs.addTab(page, literal(TITLES[name]))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs)
        # Qt shows a dock that is tabbed behind another, off screen; the workspace says when it is truly in view.
        self.in_view = False
        self.tabs.hide()
        self.setMinimumSize(600, 360)

    @property
    def current(self) -> str:
        return self.names[self.tabs.currentIndex()]

    def set_in_view(self, in_view: bool) -> None:
        """Acted on a moment later: while docks are being arranged, each passes through view."""
        self.in_view = in_view
        QTimer.singleShot(4, self, lambda: self.tabs.setVisible(self.in_view))

    def select(self, name: str) -> None:
        self.tabs.setCurrentWidget(self._pages[name])

    def view(self, name: str) -> SectionView:
        return self._pages[name].view
