"""The private folder of one run: its copy of the claims and an autosave, which a crash leaves behind."""

import json
import shutil
import tempfile
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from models.core.codec import as_object
from models.core.files import no_working_copy, open_input, replacing
from models.core.log import user_folder
from models.core.notices import Refusal
from models.study.study import Study
from models.study.study_file import parse_json, study_from_json, study_to_json

from ..document import Document

_AUTOSAVE = "autosave.json"
_DELAY_MS = 1500
_PATIENCE_SECONDS = 0.3  # the autosave is written by the window's own thread


@dataclass(frozen=True)
class Autosave:
    """Unsaved work as it was last recorded, with its name and its project file, if it had one."""

    study: Study
    name: str
    path: Path | None


def _lock_of(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder / "lock"))
    lock.setStaleLockTime(0)  # stale only once its process is gone
    return lock


def delete_copy(copy: Path | None) -> None:
    """Delete a file of the private folder, if there is one and the system allows it."""
    if copy is not None:
        with suppress(OSError):  # Windows refuses while a cancelled job still reads it; it then goes at exit
            copy.unlink()


def read_autosave(folder: Path) -> Autosave:
    """The work that a run left in `folder`, pointing at the copy of the claims kept there."""
    with open_input(folder / _AUTOSAVE) as file:
        saved = as_object(parse_json(file.read(), _AUTOSAVE), "")
    study = study_from_json(saved.get("study"), folder)
    if saved.get("claims"):
        study = replace(study, claims_file=folder / Path(saved["claims"]).name)
    return Autosave(study, str(saved.get("name", "")), Path(saved["path"]) if saved.get("path") else None)


class Recovery(QObject):
    """Autosaves the document shortly after each change, and finds the work that crashed runs left behind."""

    failed = Signal(object)
    removed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._root = user_folder() / "recovery"
        try:
            self._root.mkdir(parents=True, exist_ok=True)
            self.folder = Path(tempfile.mkdtemp(dir=self._root))
        except OSError:  # a profile that cannot be written: work on, without recovery
            self.folder = Path(tempfile.mkdtemp(prefix="lundberg-"))
        self._locks = {self.folder: _lock_of(self.folder)}
        self._locks[self.folder].tryLock(0)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.save_now)
        document.state_changed.connect(self._timer.start)
        self._copies: set[Path | None] = set()
        document.changed.connect(lambda: self._copies.add(document.study.claims_file))

    def delete_earlier_copies(self) -> None:
        """Delete the copies of claims that the open work cannot need, once the autosave no longer names them."""
        if self.save_now():
            for copy in self._copies - self._document.claims_files():
                delete_copy(copy)
                self._copies.discard(copy)

    def save_now(self) -> bool:
        """Write the autosave, or delete it if nothing is unsaved. False if it could not be written."""
        document, claims = self._document, self._document.study.claims_file
        if not document.modified:
            delete_copy(self.folder / _AUTOSAVE)
            return True
        saved = {
            "name": document.name,
            "path": str(document.path or ""),
            "claims": claims and claims.name,
            "study": study_to_json(document.study),
        }
        try:
            with replacing(self.folder / _AUTOSAVE, no_working_copy, _PATIENCE_SECONDS) as draft:
                draft.write_text(json.dumps(saved), encoding="utf-8")
        except Refusal as refusal:
            self.failed.emit(refusal)
            return False
        return True

    def left_behind(self) -> list[tuple[Path, float]]:
        """The folders of runs that ended with unsaved work, each with its time. Others are cleared away."""
        for folder in self._root.glob("*/"):
            if folder not in self._locks and (lock := _lock_of(folder)).tryLock(0):
                self._locks[folder] = lock
                if not (folder / _AUTOSAVE).exists():
                    self._delete(folder)
        found = (folder for folder in self._locks if folder != self.folder and (folder / _AUTOSAVE).exists())
        return sorted(((folder, (folder / _AUTOSAVE).stat().st_mtime) for folder in found), key=lambda pair: -pair[1])

    def remove(self, folder: Path) -> None:
        """Delete the folder that another run left behind, and so withdraw the offer to recover it."""
        self._delete(folder)
        self.removed.emit()

    def _delete(self, folder: Path) -> None:
        if lock := self._locks.pop(folder, None):
            lock.unlock()
        shutil.rmtree(folder, ignore_errors=True)

    def discard(self) -> None:
        """Delete this run's folder, at a clean exit. Work left by other runs stays on offer for the next one."""
        self._timer.stop()
        self._timer.blockSignals(True)
        self._delete(self.folder)
        for lock in self._locks.values():
            lock.unlock()
