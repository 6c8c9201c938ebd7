"""The progress of all running work, with one Cancel, and a passing word when something is done."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from models.core.text import Label, tr

from .session import Session
from .widgets.basics import button, plain_label, row, show_progress
from .words import say

_NEWS_MS = 6000


class Activity(QWidget):
    """The toolbar's progress bar and Cancel, beside the names of the running jobs or the latest news."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._news: Label = ""
        self.label = plain_label(wrap=False)
        self.label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar = QProgressBar(maximum=100)
        self.bar.setFixedWidth(140)
        self.cancel = button(tr("Cancel"), session.cancel_all, tr("Stop all that is running (Esc)."))
        layout = row(self.label, self.bar, self.cancel)
        layout.setStretch(0, 1)
        layout.setContentsMargins(0, 0, 8, 0)
        self.setLayout(layout)
        self._expiry = QTimer(self, singleShot=True, interval=_NEWS_MS)
        self._expiry.timeout.connect(self._refresh)
        session.tasks.changed.connect(self._refresh)
        session.told.connect(self._tell)
        self._refresh()

    def _tell(self, news: Label) -> None:
        self._news = news
        self._expiry.start()
        self._refresh()

    def _refresh(self) -> None:
        jobs = [job for job in self._session.tasks.jobs if job.noticeable]
        self.label.setText(say(self._news if self._expiry.isActive() else tuple(job.title for job in jobs)))
        show_progress(self.bar, min((job.fraction for job in jobs), default=0))
        self.bar.setVisible(bool(jobs))
        self.cancel.setVisible(any(job.cancellable for job in jobs))
