"""The Qt application, set up the same way for the window, reports and tests."""

import gc
import os
import sys

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from models.core.resources import RESOURCES
from models.version import VERSION

_COLLECT_MS = 1000
# A worker in pure Python holds the interpreter this long each time that the window needs it back.
_SWITCH_SECONDS = 0.0002


def has_display() -> bool:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return named or sys.platform != "linux"


def application(windowless: bool = False) -> QApplication:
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


def _collect() -> None:
    due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
    if due[0]:
        gc.collect(2 if due[2] else 1 if due[1] else 0)
