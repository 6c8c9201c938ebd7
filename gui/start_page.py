"""What the window shows before any work is open."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QApplication, QLabel, QPushButton, QVBoxLayout, QWidget

from models.core.text import Label, tr

from .session import Session
from .theme import theme
from .widgets.basics import button, plain_label, row


def _centred(text: Label, size: int = 0, colour: str = "") -> QLabel:
    label = plain_label(text, colour)
    label.setAlignment(Qt.AlignmentFlag.AlignCenter)
    if size:
        font = label.font()
        font.setPixelSize(size)
        label.setFont(font)
    return label


def _as_link(widget: QPushButton) -> QPushButton:
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    widget.setStyleSheet(
        f"QPushButton {{ color: {theme().accent}; border: none; padding: 3px 8px; }}"
        "QPushButton:hover, QPushButton:focus { text-decoration: underline; }"
    )
    return widget


class StartPage(QWidget):
    """Offers the ways to begin: a claims file, the example, a project, the clipboard, typed laws or a recent file."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        files, muted = session.files, theme().muted
        icon = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        icon.setPixmap(QApplication.windowIcon().pixmap(QSize(88, 88), self.devicePixelRatio()))
        self.open_claims = button(
            tr("Open claims file"), files.choose_claims, tr("CSV, text, Excel or ODS."), primary=True
        )
        about_example = tr("The example is a synthetic motor ledger: no real claim is in it.")
        self.open_example = button(tr("Open the example"), files.open_example, about_example)
        for widget in (self.open_claims, self.open_example):
            widget.setMinimumSize(210, 42)
        others = (
            button(tr("Open project or study"), files.choose_project),
            button(tr("Paste claims"), files.paste),
            button(tr("Work with typed laws"), partial(self._work_without_file, session)),
        )
        layout = QVBoxLayout(self)
        layout.addStretch(2)
        layout.addWidget(icon)
        layout.addWidget(_centred("Lundberg", 34))
        layout.addWidget(
            _centred(tr("From a claims file to the required capital, each figure with its error."), 15, muted)
        )
        layout.addSpacing(22)
        layout.addLayout(row(None, self.open_claims, self.open_example, None))
        layout.addWidget(_centred(about_example, colour=muted))
        layout.addSpacing(10)
        layout.addLayout(row(None, *map(_as_link, others), None))
        if recent := session.settings.recent_files()[:5]:
            layout.addSpacing(22)
            layout.addWidget(_centred(tr("Recent files"), colour=muted))
            for path in recent:
                layout.addLayout(row(None, _as_link(button(path.name, partial(files.open, path), str(path))), None))
        layout.addStretch(3)

    @staticmethod
    def _work_without_file(session: Session) -> None:
        session.files.start_empty()
        session.when_loaded(partial(session.show_setting.emit, "forecast"))
