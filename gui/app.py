"""Starts the window, rebuilds it in another language or theme, and catches what nobody foresaw."""

import os
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEvent, QObject, QTimer, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent

from models.core.notices import Refusal
from models.core.text import tr

from .application import application, has_display, on_fatal_message
from .files.start_failure import report_start_failure
from .main_window import MainWindow
from .session import Session
from .tasks import unexpected
from .theme import use_theme
from .words import use_language


class App(QObject):
    def __init__(self) -> None:
        super().__init__()
        self.session = Session()
        self.window = self._new_window()

    def _new_window(self) -> MainWindow:
        use_language(self.session.settings.get("language"))
        use_theme(self.session.settings.get("theme"))
        window = MainWindow(self.session)
        window.look_changed.connect(self._rebuild_soon)
        window.show()
        return window

    def _rebuild_soon(self) -> None:
        QTimer.singleShot(0, self, self._rebuild)  # once the menu that asked for it has closed

    def _rebuild(self) -> None:
        old = self.window
        working, section = old.working, old.workspace and old.workspace.section_in_use()
        old.remember_layout()
        self.window = self._new_window()
        if working:
            self.window.show_workspace()
        if section:
            self.window.show_setting(section)
        old.retire()

    def show_error(self, _: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        self.session.refused.emit(error if isinstance(error, Refusal) else unexpected(error))
        self.session.recovery.save_now()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.session.files.open(Path(event.file()))
        return False


def _give_up(reason: str) -> None:
    report_start_failure(RuntimeError(reason))
    os._exit(1)  # Qt would abort on return


def open_window(files: Sequence[Path], exit_when_shown: bool = False) -> int:
    if not has_display():
        raise Refusal(tr("There is no display to open a window on: use “lundberg run STUDY” here."))
    on_fatal_message(_give_up)
    qt = application()
    qInstallMessageHandler(None)
    app = App()
    sys.excepthook = app.show_error
    if sys.platform == "darwin":  # the Finder sends an event instead of an argument
        qt.installEventFilter(app)
    if exit_when_shown:
        app.window.first_painted.connect(app.window.close)
    else:
        start = (
            partial(app.session.files.open, *files) if files else partial(app.session.when_loaded, app.window.prepare)
        )
        app.window.first_painted.connect(start)
    return qt.exec()
