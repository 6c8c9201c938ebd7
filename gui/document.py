"""The study being edited, with its undo history."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from models.core.codec import read_options, read_value
from models.core.notices import Refusal
from models.core.options import option_at
from models.study.study import Study


def _checked(study: Study, key: str, value: float) -> object:
    name, _, path = key.partition(".")
    option = option_at(study.options(name), path)
    # Twelve digits, so that a difference of round numbers is round.
    return read_value(option, float(f"{value:.12g}") if float in option.scalars else round(value), key)


class Document(QObject):
    """Holds the open study and its file's name. Every edit goes through it, to be announced and made undoable."""

    replaced = Signal()  # another piece of work was opened; `changed` follows
    changed = Signal(bool)  # true while a drag goes on
    state_changed = Signal()  # the name, the unsaved mark or the history

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.study = Study()
        self.name = ""
        self.path: Path | None = None  # the project file, once there is one
        self.opening = 0  # counts the pieces of work opened, so that a late save cannot mark the wrong one
        self._saved: Study | None = self.study
        self._past: list[Study] = []
        self._future: list[Study] = []
        self.dragging = False

    @property
    def modified(self) -> bool:
        """Whether the study differs from the one last saved or opened, or was opened as unsaved work."""
        return self.study != self._saved

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def claims_files(self) -> set[Path | None]:
        """The claims files still needed: the present one, and those that undo or redo could bring back."""
        return {study.claims_file for study in (*self._past, self.study, *self._future)}

    def open(self, study: Study, name: str = "", path: Path | None = None, saved: bool = True) -> None:
        """Replace the work with `study` and forget the history. Unless `saved`, it starts as modified."""
        self.study, self.name, self.path = study, name, path
        self.opening += 1
        self._saved = study if saved else None
        self._past, self._future, self.dragging = [], [], False
        self.replaced.emit()
        self._show(study)

    def mark_saved(self, study: Study, path: Path) -> None:
        """Record that `study`, which may no longer be the present one, is what the project at `path` holds."""
        self._saved, self.path, self.name = study, path, path.stem
        self.state_changed.emit()

    def options(self, name: str) -> Any:
        """The section's options, or those that it would start with in the window."""
        options = self.study.options(name)
        if name in self.study.sections or not hasattr(options, "follow"):
            return options
        # An earlier study's sections describe a book of their own, and a newcomer must not differ from them.
        agreed = all(getattr(others, "follow", True) for others in self.study.sections.values())
        if agreed and {"data", "forecast"} & self.study.sections.keys():
            return read_options(type(options), {"follow": True}, name)
        return options

    def include(self, names: Iterable[str]) -> None:
        """Add these sections, with all that they rest on."""
        self.set_study(self._started(self.study.including(names)).including(()))

    def edit(self, edits: Mapping[str, object], dragging: bool = False) -> None:
        """Set values by study key, as one undo step, adding any section that they name and the study lacks."""
        self.set_study(self._started(self.study.edited(edits)).edited(edits), dragging)

    def _started(self, study: Study) -> Study:
        """The present study with the sections that `study` adds to it, as the window starts them."""
        started = self.study
        for name in study.sections.keys() - self.study.sections.keys():
            started = started.with_section(name, self.options(name))
        return started

    def drag(self, edits: Mapping[str, object], dragging: bool) -> None:
        """Follow a marker. Outside an option's range it keeps its last value, so that the study stays readable."""
        study = self.study
        try:
            for key, value in edits.items():
                study = study.edited({key: _checked(study, key, value) if isinstance(value, float) else value})
        except Refusal:
            study = self.study
        self.set_study(study, dragging)

    def set_study(self, study: Study, dragging: bool = False) -> None:
        """Make `study` the present one, as one undo step.

        Edits made while `dragging`, and the one that ends the drag, make one step together.
        """
        continued = self.dragging
        if study == self.study and not continued:
            return
        if not continued:
            self._past.append(self.study)
        self._future.clear()
        self.dragging = dragging
        self._show(study)

    def undo(self) -> None:
        """Go back to the study before the last step, if there is one."""
        self._move(self._past, self._future)

    def redo(self) -> None:
        """Take again the step that was last undone, if there is one."""
        self._move(self._future, self._past)

    def _move(self, source: list[Study], target: list[Study]) -> None:
        if source:
            self.dragging = False
            target.append(self.study)
            self._show(source.pop())

    def _show(self, study: Study) -> None:
        self.study = study
        self.changed.emit(self.dragging)
        self.state_changed.emit()
