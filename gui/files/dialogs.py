"""The only dialogs: those for files, and the one before work is lost."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from models.core.text import Label, tr

from ..settings import Settings
from ..words import say

Kinds = Mapping[str, Label]  # descriptions by their suffixes, such as "csv txt"
TABLE_SUFFIXES = "csv tsv txt prn xlsx xlsm xlsb xls ods htm html xml gz zip"


def _filters(kinds: Kinds) -> list[str]:
    return [f"{say(label)} ({' '.join('*.' + suffix for suffix in key.split())})" for key, label in kinds.items()]


def _open_filters(kinds: Kinds) -> str:
    return ";;".join([*_filters(kinds), f"{say(tr('All files'))} (*)"])


def ask_file_to_open(parent: QWidget | None, settings: Settings, title: Label, kinds: Kinds) -> Path | None:
    """Ask for one existing file, starting in the folder last used. None if the analyst cancels."""
    name, _ = QFileDialog.getOpenFileName(parent, say(title), settings.get("folder"), _open_filters(kinds))
    return _remembered(settings, name)


def ask_files_to_open(parent: QWidget | None, settings: Settings, title: Label, kinds: Kinds) -> list[Path]:
    """Ask for any number of existing files, starting in the folder last used. Empty if the analyst cancels."""
    names, _ = QFileDialog.getOpenFileNames(parent, say(title), settings.get("folder"), _open_filters(kinds))
    _remembered(settings, names[0] if names else "")
    return [Path(name) for name in names]


def ask_file_to_save(parent: QWidget | None, settings: Settings, title: Label, stem: str, kinds: Kinds) -> Path | None:
    """Ask where to save, suggesting `stem`. The path has a suffix among `kinds`; None if the analyst cancels."""
    suffixes = dict(zip(_filters(kinds), kinds, strict=True))
    dialog = QFileDialog(parent, say(title), settings.get("folder"), ";;".join(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # Added by the dialog, so that its question about replacing a file is about the right one.
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes.get(chosen, "")))
    dialog.selectFile("".join("-" if character in '\\/:*?"<>|.' else character for character in stem))
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path, suffix = Path(dialog.selectedFiles()[0]), dialog.defaultSuffix()
    if path.suffix.lower()[1:] not in kinds:  # "motor 2024.1" has no real suffix
        path = path.with_name(f"{path.name}.{suffix}")
        if path.exists() and not _ask_to_replace(parent, path):
            return None
    return _remembered(settings, str(path))


def _remembered(settings: Settings, name: str) -> Path | None:
    if not name:
        return None
    settings.set("folder", str(Path(name).parent))
    return Path(name)


def _ask(parent: QWidget | None, question: Label, buttons: QMessageBox.StandardButton) -> int:
    box = QMessageBox(QMessageBox.Icon.Question, "Lundberg", say(question), buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    answer = box.exec()
    box.deleteLater()
    return answer


def _ask_to_replace(parent: QWidget | None, path: Path) -> bool:
    button = QMessageBox.StandardButton
    return (
        _ask(parent, tr("“{name}” already exists. Replace it?", name=path.name), button.Yes | button.No) == button.Yes
    )


def ask_to_save(parent: QWidget | None, name: Label) -> Literal["save", "discard", "cancel"]:
    """Ask what to do with the unsaved changes to the work called `name`."""
    button = QMessageBox.StandardButton
    answer = _ask(parent, tr("Save the changes to “{name}”?", name=name), button.Save | button.Discard | button.Cancel)
    return "save" if answer == button.Save else "discard" if answer == button.Discard else "cancel"
