"""The few settings that stand beside the answer, editable in place."""

from dataclasses import replace
from functools import reduce
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from models.core.options import option_at
from models.core.text import tr
from models.study.overview import settings_of

from ..session import Session
from ..widgets.basics import clear, row
from ..widgets.form.editors import FormContext
from ..widgets.form.form import Field

_LABELS = {"forecast.severity.limit": tr("Largest possible claim")}
_MONEY = ("presentation.currency", "presentation.unit")


class KeySettings(QWidget):
    """The overview's row of fields, which edit the same study keys as the panels do."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._context = FormContext(self._edit, session.exports.import_numbers)
        self.fields: dict[str, Field] = {}
        self._rows = row(), row()  # the second for the currency, which would not fit beside the others
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for line in self._rows:
            line.setSpacing(16)
            layout.addLayout(line)

    def _edit(self, key: str, value: Any, dragging: bool) -> None:
        document = self._session.document
        if key in _MONEY:
            typed = replace(document.study.presentation, **{key.partition(".")[2]: value})
            document.set_study(replace(document.study, presentation=typed))
        else:
            document.edit({key: value}, dragging)

    def _owner(self, key: str) -> Any:
        """The options that hold the key, or None where a law or a group on the way is left out."""
        name, *path, _ = key.split(".")
        document = self._session.document
        start = document.study.presentation if key in _MONEY else document.options(name)
        return reduce(lambda options, part: getattr(options, part, None), path, start)

    def refresh(self) -> None:
        """Show the study's values, building the fields again if other settings now apply."""
        study = self._session.document.study
        keys = [*settings_of(study), *(_MONEY if study.sections and "data" not in study.sections else ())]
        owners = {key: owner for key in keys if (owner := self._owner(key)) is not None}
        options = {key: option_at(owner, key.rpartition(".")[2]) for key, owner in owners.items()}
        options = {key: option for key, option in options.items() if option.applies(owners[key])}
        if list(options) != list(self.fields):
            for line in self._rows:
                clear(line)
                line.addStretch(1)
            self.fields = {}
            for key, option in options.items():
                named = replace(option, meta=replace(option.meta, label=_LABELS.get(key, option.meta.label)))
                self.fields[key] = Field(named, key, self._context, in_a_row=True)
                line = self._rows[key in _MONEY]
                line.insertWidget(line.count() - 1, self.fields[key])
        outcomes = self._session.results.outcomes().values()
        self._context.hints = {
            key: replace(hint, slider=None) for each in outcomes for key, hint in each.display.hints.items()
        }
        for key, field in self.fields.items():
            field.show_from(owners[key])
