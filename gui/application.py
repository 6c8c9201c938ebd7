"""The Qt application, set up the same way for the window, reports and tests."""

import gc
import os
import sys
from collections import deque
from collections.abc import Callable

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from models.core.resources import RESOURCES
from models.version import VERSION

_COLLECT_MS = 1000
_KEPT_MESSAGES = 10
# A worker in pure Python holds the interpreter this long each time that the window needs it back. Windows counts
# that wait in whole milliseconds, so a shorter one would be none, and the waiting thread would spin.
_SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.00005


def has_display() -> bool:
    """Whether Qt has somewhere to draw. Only Linux can lack it, when no display or platform is named."""
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return named or sys.platform != "linux"


def application(windowless: bool = False) -> QApplication:
    """The one `QApplication`, made and set up on first use. If `windowless`, it can do without a display."""
    app = QApplication.instance()
    if not isinstance(app, QApplication):
        app = QApplication(["lundberg", *(["-platform", "offscreen"] if windowless and not has_display() else [])])
    if app.applicationVersion() != VERSION or app.applicationName() != "Lundberg":
        app.setApplicationName("Lundberg")
        app.setApplicationVersion(VERSION)
        app.setDesktopFileName("lundberg")
        app.setStyle("Fusion")
        app.setWindowIcon(QIcon(str(RESOURCES / "icons" / "lundberg.png")))
        sys.setswitchinterval(_SWITCH_SECONDS)
        # Collected in a worker, a Qt object would be destroyed in the wrong thread.
        gc.disable()
        timer = QTimer(app, interval=_COLLECT_MS)
        timer.timeout.connect(_collect)
        timer.start()
    return app


def on_fatal_message(act: Callable[[str], None]) -> None:
    """Qt ends the process by itself when it finds no way to draw. Have `act` called first, with all that Qt said."""
    said: deque[str] = deque(maxlen=_KEPT_MESSAGES)

    def receive(kind: QtMsgType, _: QMessageLogContext, text: str) -> None:
        said.append(text)
        if kind == QtMsgType.QtFatalMsg:
            act("\n".join(said))
        elif sys.stderr is not None:
            print(text, file=sys.stderr)

    qInstallMessageHandler(receive)


def _collect() -> None:
    due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
    if due[0]:
        gc.collect(2 if due[2] else 1 if due[1] else 0)
