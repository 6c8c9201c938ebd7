"""A dockable panel: a tab for each of its sections, built when first shown."""

from functools import cached_property

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from models.study.registry import TITLES

from ..overview.line import HeadlineLine
from ..overview.page import OverviewPage
from ..overview.state import Answer
from ..session import Session
from ..widgets.basics import row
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


class Dockable(QWidget):
    """The content of a dock, hidden while out of view so that it is not drawn.

    Qt shows a dock that is tabbed behind another, off screen; the workspace says when it is truly in view.
    """

    def __init__(self) -> None:
        super().__init__()
        self.in_view = False
        self.content = QWidget()
        self.column = QVBoxLayout(self.content)
        self.column.setSpacing(0)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.setLayout(row(self.content))
        self.content.hide()
        self.setMinimumSize(600, 360)

    def set_in_view(self, in_view: bool) -> None:
        """Show or hide the content, a moment later: while docks are being arranged, each passes through view."""
        self.in_view = in_view
        QTimer.singleShot(4, self, lambda: self.show_content() if self.in_view else self.content.hide())

    def show_content(self) -> None:
        """Show the content at once, which builds whatever waited to be seen."""
        self.content.show()


class OverviewPanel(Dockable):
    """The dock's content for the overview, whose page is built when first needed."""

    def __init__(self, answer: Answer, session: Session) -> None:
        super().__init__()
        self._answer, self._session = answer, session

    @cached_property
    def page(self) -> OverviewPage:
        self.column.addWidget(page := OverviewPage(self._answer, self._session))
        return page

    def show_content(self) -> None:
        self.page.show()
        super().show_content()


class Panel(Dockable):
    """The dock's content for the sections `names`: a tab for each, over the headline line."""

    def __init__(self, names: tuple[str, ...], answer: Answer, session: Session) -> None:
        super().__init__()
        self.names = names
        self.tabs = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self._pages = {name: _Page(name, session) for name in names}
        for name, page in self._pages.items():
            self.tabs.addTab(page, literal(TITLES[name]))
        self.line = HeadlineLine(answer, session)
        self.column.addWidget(self.tabs, 1)
        self.column.addWidget(self.line)

    @property
    def current(self) -> str:
        """The name of the section whose tab is in front."""
        return self.names[self.tabs.currentIndex()]

    def select(self, name: str) -> None:
        """Bring the tab of the section `name` to the front."""
        self.tabs.setCurrentWidget(self._pages[name])

    def view(self, name: str) -> SectionView:
        """The view of the section `name`, built if this is its first use."""
        return self._pages[name].view
