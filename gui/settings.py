"""What the window remembers between runs, in an INI file in the user's folder."""

import json
from pathlib import Path

from PySide6.QtCore import QSettings

from models.core.log import user_folder

MOST_RECENT = 8


class Settings:
    """The user's preferences and recent files. Every value is a string, and a damaged one reads as absent."""

    def __init__(self) -> None:
        self._store = QSettings(str(user_folder() / "settings.ini"), QSettings.Format.IniFormat)

    def get(self, key: str) -> str:
        """The value stored under `key`, or an empty string."""
        value = self._store.value(key, "")
        return value if isinstance(value, str) else ""

    def set(self, key: str, value: str) -> None:
        """Store a value, and write the file at once."""
        self._store.setValue(key, value)
        self._store.sync()

    def recent_files(self) -> list[Path]:
        """The files last opened or saved, newest first."""
        try:
            return [Path(name) for name in json.loads(self.get("recent"))]
        except (ValueError, TypeError):
            return []

    def add_recent_file(self, path: Path) -> None:
        """Put `path` at the head of the recent files, keeping `MOST_RECENT` at most."""
        paths = [path, *(other for other in self.recent_files() if other != path)]
        self.set("recent", json.dumps([str(each) for each in paths[:MOST_RECENT]]))
