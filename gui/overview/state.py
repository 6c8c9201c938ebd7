"""The study's answer as it stands, worked out once for the overview and every panel's line."""

from PySide6.QtCore import QObject, QTimer, Signal

from models.study.overview import overview

from ..session import Session

_PAUSE_MS = 15  # gathers the changes of one edit


class Answer(QObject):
    """Keeps the `summary` of all results, and the figures `before` the last change, as the results come in."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.summary = overview({})
        self.before: dict[str, float] = {}  # each figure's value until the last change that moved any
        self._latest: dict[str, float] = {}
        self._study = session.document.study
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._soon.timeout.connect(self.refresh)
        session.results.changed.connect(self._refresh_soon)
        session.document.replaced.connect(self._forget)
        self.refresh()

    def _refresh_soon(self) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def _forget(self) -> None:
        self.before, self._latest = {}, {}

    def refresh(self) -> None:
        """Work out the summary now, and announce it."""
        results, document = self._session.results, self._session.document
        self.summary = overview(
            results.outcomes(), [name for name in results.not_current() if not results.is_up_to_date(name)]
        )
        if document.study.sections != self._study.sections and not document.dragging:
            self._study, self.before = document.study, dict(self._latest)
        if not document.dragging:
            self._latest |= {each.headline.key: each.headline.value for each in self.summary.figures if each.current}
        self.changed.emit()
