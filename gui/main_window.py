"""The main window: the start page, then the workspace, under one menu bar."""

from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from models.core.notices import Refusal
from models.core.text import tr

from .menus import Menus
from .session import Session
from .start_page import StartPage
from .widgets.basics import commit_typing
from .widgets.notices import Message, NoticeAction, NoticeBar
from .words import say

if TYPE_CHECKING:
    from .help import HelpWindow
    from .workspace import Workspace

_ROOMY = QSize(1500, 880)


class MainWindow(QMainWindow):
    """The frame around a session: menus, notices, and the start page or the workspace. It takes dropped files."""

    first_painted = Signal()
    look_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        session.window, session.files.layout_code = self, self._layout_code
        self.workspace: Workspace | None = None
        self.help: HelpWindow | None = None
        self._refusal: Refusal | None = None
        self._painted = self._may_close = False
        self.notices, self.start_page = NoticeBar(), StartPage(session)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self.setCentralWidget(centre := QWidget())
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.notices)
        layout.addWidget(self._pages, 1)
        self.menus = Menus(self, self, session)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(QByteArray.fromBase64(session.settings.get("geometry").encode(errors="ignore"))):
            self._take_first_size()
        session.document.state_changed.connect(self._show_title)
        session.files.opened.connect(self._show_opened)
        session.show_setting.connect(self.show_setting)
        session.show_chart.connect(self._show_chart)
        session.show_overview.connect(self._show_overview)
        session.refused.connect(self._show_refusal)
        session.recovery.failed.connect(self._show_refusal)
        session.recovery.removed.connect(self._show_notices)
        self._show_title()
        self._show_notices()
        self.start_page.open_claims.setFocus()

    def _take_first_size(self) -> None:
        room = self.screen().availableSize() * 0.9
        self.resize(room.boundedTo(_ROOMY))
        if self.size() != _ROOMY:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    @property
    def working(self) -> bool:
        """Whether the workspace is on show, rather than the start page."""
        return self._pages.currentWidget() is self.workspace

    def prepare(self) -> "Workspace":
        """Build the workspace, which needs the analyses to be loaded."""
        if self.workspace is None:
            from .workspace import Workspace

            self.workspace = Workspace(self._session)
            self._pages.addWidget(self.workspace)
        return self.workspace

    def show_workspace(self) -> "Workspace":
        """Leave the start page for the workspace, in the layout last used, and return the workspace."""
        workspace = self.prepare()
        if not self.working:
            self._pages.setCurrentWidget(workspace)
            workspace.restore_layout(self._session.settings.get("layout"))
        return workspace

    def show_setting(self, key: str) -> None:
        """Bring forward the section that a study key names, and give the focus to the key's field."""
        self.show_workspace().show_section(key.partition(".")[0]).reveal(key)

    def _show_chart(self, name: str, page: object) -> None:
        view = self.show_workspace().show_section(name)
        view.refresh()
        view.charts.selector.pick(page)

    def _show_overview(self) -> None:
        self.show_workspace().raise_overview()

    def focus_panel(self, key: str) -> None:
        """Bring the dock named `key` to the front and give it the focus, once the analyses are loaded."""
        self._session.when_loaded(lambda: self.show_workspace().focus_dock(key))

    def run_section_in_use(self) -> None:
        """Compute the section that has the focus or is in view, unless it is the claims' import."""
        if self.workspace is not None and (name := self.workspace.section_in_use()) not in (None, "data"):
            self._session.results.run([str(name)])

    def copy(self) -> None:
        """Copy the chart, table or text that the analyst is looking at."""
        if self.workspace is not None:
            self.workspace.copy()

    def paste_if_meant(self) -> None:
        """Paste claims on the start page or in the import panel. Elsewhere a stray Ctrl+V must not replace the work."""
        if self.workspace is None or not self.working or self.workspace.section_in_use() == "data":
            self._session.files.paste()

    def reset_layout(self) -> None:
        """Put the docks back as one group of tabs, and forget the remembered layout."""
        self._session.settings.set("layout", "")
        if self.workspace is not None:
            self.workspace.reset_layout()

    def change_look(self, key: str, value: str) -> None:
        """Store the choice of theme or language, and ask for the window to be built again with it."""
        self._session.settings.set(key, value)
        self.look_changed.emit()

    def show_help(self, page: str = "") -> None:
        """Open the manual at `page`, or else at the page of the panel in use."""
        from .help import HelpWindow

        self.help = self.help or HelpWindow(self)
        self.help.open_page(page or (self.workspace.manual_page() if self.workspace and self.working else "tutorial"))

    def show_about(self) -> None:
        """Open the dialog with the version and the licences."""
        from .about import About

        About(self).show()

    def _layout_code(self) -> str:
        return self.workspace.layout_code() if self.workspace and self.working else ""

    def _show_opened(self, layout: str) -> None:
        workspace = self.show_workspace()
        sections = self._session.document.study.sections
        if layout:
            workspace.restore_layout(layout)
        elif len(sections.keys() - {"data"}) > 1:
            workspace.raise_overview()
        else:
            workspace.raise_section(next(iter(sections), "data"))
        self._show_refusal(None)

    def _show_title(self) -> None:
        document = self._session.document
        named = document.name or document.study.sections
        self.setWindowTitle(
            f"{say(self._session.files.title).replace('[*]', '')}[*] – Lundberg" if named else "Lundberg[*]"
        )
        self.setWindowModified(document.modified)

    def _show_refusal(self, refusal: Refusal | None) -> None:
        self._refusal = refusal
        self._show_notices()

    def _show_notices(self) -> None:
        messages = []
        if (refusal := self._refusal) is not None:
            text = refusal.message
            if refusal.key not in ("", "data.file"):  # a fault in a study file, which has no field to point at
                text = tr("{term}: {meaning}", term=refusal.key, meaning=text)
            messages.append(Message("error", text, (NoticeAction(tr("Close"), partial(self._show_refusal, None)),)))
        for folder, saved in self._session.recovery.left_behind():
            when = f"{datetime.fromtimestamp(saved):%Y-%m-%d %H:%M}"
            recover = NoticeAction(tr("Recover"), partial(self._session.files.recover, folder), folder)
            discard = NoticeAction(tr("Discard"), partial(self._session.recovery.remove, folder), folder)
            text = tr("Lundberg stopped with unsaved work, last changed at {time}.", time=when)
            messages.append(Message("warning", text, (recover, discard)))
        self.notices.show_messages(messages)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            QTimer.singleShot(0, self, self.first_painted.emit)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:  # after the drop has ended, for a question would hold up the file manager
            QTimer.singleShot(0, self, partial(self._session.files.open, *paths))
        event.acceptProposedAction()

    def remember_layout(self) -> None:
        """Store the window's size and the arrangement of its docks, for the next window to start with."""
        self._session.settings.set("geometry", bytes(self.saveGeometry().toBase64().data()).decode())
        if self.working:
            self._session.settings.set("layout", self._layout_code())

    def retire(self) -> None:
        """Give way to another window on the same session."""
        self.hide()
        self.deleteLater()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            commit_typing()
            self._session.when_written(partial(self._session.files.when_safe, self._agree_to_close))
        if not self._may_close:
            event.ignore()
            return
        if self.isVisible():
            self.remember_layout()
            self.hide()  # cancelled jobs may take a moment to stop
            self._session.shut_down()
        event.accept()

    def _agree_to_close(self) -> None:
        self._may_close = True
        # Needed only if a save came in between; closing a second time does no harm.
        QTimer.singleShot(0, self, self.close)
