"""The user's own folder, and the log of unexpected errors in it."""

import os
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from ..version import VERSION

_LARGEST_LOG = 1 << 20


def user_folder() -> Path:
    """Lundberg's folder for this user: `LUNDBERG_HOME` if that is set, else the system's place for such data."""
    if chosen := os.environ.get("LUNDBERG_HOME"):
        return Path(chosen)
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home()) / "Lundberg"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "Lundberg"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "lundberg"


def log_error(error: BaseException) -> Path:
    """Adds an unexpected error's traceback to the log, which starts afresh past 1 MB, and returns the log's path."""
    path = user_folder() / "errors.log"
    with suppress(OSError):  # a failure to log must not hide the error itself
        path.parent.mkdir(parents=True, exist_ok=True)
        mode = "w" if path.exists() and path.stat().st_size > _LARGEST_LOG else "a"
        with path.open(mode, encoding="utf-8", errors="replace") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} Lundberg {VERSION} on {sys.platform}\n")
            log.writelines([*traceback.format_exception(error), "\n"])
    return path
