"""Says why the window could not open, even without a console. It uses no Qt, which may be the cause."""

import ctypes
import locale
import os
import shutil
import subprocess
import sys
from contextlib import suppress

from models.core.log import log_error
from models.core.text import tr
from models.core.wording import ENGLISH, Wording

_ERROR_ICON, _IN_FRONT = 0x10, 0x10000
_APPLE_ALERT = (
    "-e",
    "on run argv",
    "-e",
    'display alert "Lundberg" message (item 1 of argv) as critical',
    "-e",
    "end run",
)
# The first that the system has. Each takes the message last, and shows it as plain text.
_DIALOGS = (
    ("osascript", *_APPLE_ALERT),
    ("zenity", "--error", "--no-markup", "--title", "Lundberg", "--text"),
    ("kdialog", "--title", "Lundberg", "--error"),
    ("xmessage", "-center", "-title", "Lundberg"),
)


def report_start_failure(error: BaseException) -> None:
    """Log the error and explain it on the console, and in a system dialog if nobody reads the console."""
    message = tr(
        "Lundberg could not start ({error}). Installing it again may help. The details are in {log}.",
        error=f"{type(error).__name__}: {error}"[:300],
        log=str(log_error(error)),
    )
    text = ENGLISH(message)
    if sys.stderr is not None:
        print(f"lundberg: {text}", file=sys.stderr, flush=True)
    if _nobody_reads_the_console():
        with suppress(Exception):  # a broken installation may have lost its French too
            if (locale.setlocale(locale.LC_CTYPE, "")).lower().startswith("fr"):
                text = Wording.usual("fr")(message)
        show_native_message(text)


def _nobody_reads_the_console() -> bool:
    if sys.stderr is None or sys.platform == "win32":
        return sys.stderr is None
    return not sys.stderr.isatty() and os.environ.get("QT_QPA_PLATFORM") != "offscreen"


def show_native_message(text: str) -> None:
    """Show `text` in an error box of the system's own, if the system has one."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, "Lundberg", _ERROR_ICON | _IN_FRONT)
    elif dialog := next((command for command in _DIALOGS if shutil.which(command[0])), None):
        # A frozen build points this variable at its own libraries, which the desktop's programs must not load.
        variables = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
        quiet = subprocess.DEVNULL
        with suppress(OSError):  # not waited for, since a script that started Lundberg has nobody to click
            subprocess.Popen([*dialog, text], env=variables, stdin=quiet, stdout=quiet, stderr=quiet)
