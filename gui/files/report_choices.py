"""Asks for the report's title, author and parts, which the study then keeps."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QGridLayout, QLineEdit, QWidget

from models.core.options import option_at
from models.core.text import tr
from models.study.presentation import ReportChoices
from models.study.registry import TITLES
from models.study.study import Study

from ..words import literal, say


class ReportDialog(QDialog):
    """The form for the report's title, author and parts, filled with the choices that the study holds."""

    def __init__(self, parent: QWidget | None, study: Study, name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(say(tr("Report")))
        self.setMinimumWidth(520)
        chosen, form = study.presentation.report, QFormLayout(self)
        self.texts = {key: QLineEdit(getattr(chosen, key), maxLength=120) for key in ("title", "author")}
        self.texts["title"].setPlaceholderText(name)
        for key, field in self.texts.items():
            form.addRow(literal(option_at(chosen, key).meta.label), field)
        self.parts = {
            key: QCheckBox(literal(option_at(chosen, key).meta.label)) for key in ("board", "appendix", "methods")
        }
        self.sections = {key: QCheckBox(literal(TITLES[key])) for key in study.sections}
        for key, box in (self.parts | self.sections).items():
            box.setChecked(getattr(chosen, key) if key in self.parts else key not in chosen.left_out)
            box.toggled.connect(self._follow)
        inside = QGridLayout()
        inside.setContentsMargins(24, 0, 0, 8)
        for at, box in enumerate((*self.sections.values(), self.parts["methods"])):
            inside.addWidget(box, at // 2, at % 2)
        form.addRow(self.parts["board"])
        form.addRow(self.parts["appendix"])
        form.addRow(inside)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = buttons.addButton(say(tr("Save as…")), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)
        self._follow()

    def _follow(self) -> None:
        has_appendix = self.parts["appendix"].isChecked()
        for box in (*self.sections.values(), self.parts["methods"]):
            box.setEnabled(has_appendix)
        self.save.setEnabled(has_appendix or self.parts["board"].isChecked())

    def choices(self) -> ReportChoices:
        """What is now typed and ticked, in the form that the study keeps."""
        title, author = (field.text().strip() for field in self.texts.values())
        board, appendix, methods = (box.isChecked() for box in self.parts.values())
        left_out = tuple(key for key, box in self.sections.items() if not box.isChecked())
        return ReportChoices(title, author, board, appendix, left_out, methods)


def ask_report_choices(parent: QWidget | None, study: Study, name: str) -> Study | None:
    """The study with the choices made, or None if the analyst cancels. `name` is the title if none is typed."""
    dialog = ReportDialog(parent, study, name)
    accepted = dialog.exec()
    dialog.deleteLater()
    return replace(study, presentation=replace(study.presentation, report=dialog.choices())) if accepted else None
