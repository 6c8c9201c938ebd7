"""A section's state in words, its progress, and its Run and Cancel."""

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QVBoxLayout, QWidget

from models.core.text import Label, tr

from ..results import Status
from ..session import Session
from ..theme import theme
from ..widgets.basics import button, commit_typing, keep_room_when_hidden, plain_label, row, show_progress, tint
from ..words import say

_STATES: dict[Status, Label] = {
    Status.ABSENT: tr("Not computed"),
    Status.WAITING: tr("Waiting…"),
    Status.RUNNING: tr("Computing…"),
    Status.CURRENT: tr("Up to date"),
    Status.OUTDATED: tr("Outdated"),
    Status.LONG: tr("Not started"),
    Status.REFUSED: tr("Refused"),
    Status.BLOCKED: tr("Outdated"),
}


class RunBar(QWidget):
    """The foot of a section's options: its state, its progress, and the buttons to run, cancel or remove it."""

    def __init__(self, name: str, session: Session) -> None:
        super().__init__()
        self._name, self._session = name, session
        self.state = plain_label(wrap=False)
        self.state.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress = QProgressBar(maximum=100, textVisible=False)
        self.progress.setFixedHeight(5)
        keep_room_when_hidden(self.progress)
        self.run = button(tr("Run"), self._run, tr("Compute this section and all that it rests on."))
        self.cancel = button(tr("Cancel"), lambda: session.results.cancel([name]), tr("Stop computing."))
        self.remove = button(tr("Remove"), self._remove, tr("Take this section out of the study and its report."))
        buttons = row(self.state, self.remove, self.run, self.cancel)
        buttons.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.progress)
        layout.addLayout(buttons)
        session.tasks.changed.connect(self._show_progress)

    def refresh(self, runnable: bool) -> None:
        """Show the section's state and the buttons that suit it. Run is disabled unless `runnable`."""
        status, study = self._session.results.status(self._name), self._session.document.study
        busy = status in (Status.RUNNING, Status.WAITING)
        self.state.setText(say(_STATES[status]))
        calm = busy or status in (Status.CURRENT, Status.ABSENT)
        tint(self.state, theme().muted if calm else theme().warning_text)
        self.run.setVisible(not busy)
        self.run.setEnabled(runnable and status is not Status.CURRENT)
        self.cancel.setVisible(busy)
        rested_on = self._name in study.without(self._name).including(()).sections
        self.remove.setVisible(status is not Status.ABSENT and self._name != "data" and not rested_on)
        self._show_progress()

    def _show_progress(self) -> None:
        job = self._session.results.job(self._name)
        self.progress.setVisible(job is not None and job.noticeable)
        show_progress(self.progress, job.fraction if job else 0)

    def _run(self) -> None:
        commit_typing()
        self._session.results.run([self._name])

    def _remove(self) -> None:
        document = self._session.document
        document.set_study(document.study.without(self._name))
