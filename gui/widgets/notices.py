"""Notices and refusals, shown inline with the buttons that settle them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from models.core.text import Label, tr

from ..theme import theme
from ..words import say
from .basics import button, clear, plain_label, row, tint

Level = Literal["error", "warning", "note"]
_SIGNS = {"error": "✕", "warning": "!", "note": "i"}
_AT_FIRST = 2


@dataclass(frozen=True)
class NoticeAction:
    """A button on a message: its label, and what a click does."""

    label: Label
    act: Callable[[], object] = field(compare=False)
    identity: object = None  # tells apart offers with the same label


@dataclass(frozen=True)
class Message:
    """One strip of a `NoticeBar`: how grave it is, what it says and the buttons that it offers."""

    level: Level
    text: Label
    offers: tuple[NoticeAction, ...] = ()


class NoticeBar(QWidget):
    """Shows messages, the gravest first. Past the first two they fold away, so that the chart keeps its room."""

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[Message] = []
        self._unfolded = False
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(2)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def show_messages(self, messages: Sequence[Message]) -> None:
        """Replace the messages on show. With none, the bar hides."""
        ordered = sorted(messages, key=lambda message: list(_SIGNS).index(message.level))
        if ordered != self.messages:
            self.messages = ordered
            self._draw()

    def _fold(self) -> None:
        self._unfolded = not self._unfolded
        self._draw()

    def _draw(self) -> None:
        clear(self._layout)
        shown = self.messages if self._unfolded else self.messages[:_AT_FIRST]
        for at, message in enumerate(shown):
            fold = None
            if at == len(shown) - 1 and len(self.messages) > _AT_FIRST:
                more = tr("{n:count} more", n=len(self.messages) - _AT_FIRST)
                fold = NoticeAction(tr("Fewer") if self._unfolded else more, self._fold)
            self._layout.addWidget(_strip(message, fold, (self.parentWidget() or self).width()))
        self.setVisible(bool(shown))


def _strip(message: Message, fold: NoticeAction | None, width: int) -> QFrame:
    colours = theme()
    backing, ink = {
        "error": (colours.error, colours.error_text),
        "warning": (colours.warning, colours.warning_text),
        "note": (colours.note, colours.accent),
    }[message.level]
    strip = QFrame()
    strip.setAutoFillBackground(True)
    tint(strip, backing, QPalette.ColorRole.Window)
    sign = plain_label(_SIGNS[message.level], ink, wrap=False)
    font = sign.font()
    font.setBold(True)
    sign.setFont(font)
    sign.setFixedWidth(12)
    sign.setAlignment(Qt.AlignmentFlag.AlignCenter)
    text = plain_label(message.text)
    text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    text.setMinimumWidth(150)
    buttons = [button(offer.label, offer.act) for offer in message.offers]
    beside = sum(len(say(offer.label)) + 4 for offer in message.offers) <= max(45, width // 22)
    body = QBoxLayout(QBoxLayout.Direction.LeftToRight if beside else QBoxLayout.Direction.TopToBottom)
    body.addWidget(text, 1)
    for widget in buttons:
        widget.setMinimumWidth(40)
    body.addLayout(row(*buttons) if beside else row(*buttons, None))
    layout = QHBoxLayout(strip)
    layout.setContentsMargins(6, 3, 6, 3)
    layout.addWidget(sign)
    layout.addLayout(body, 1)
    if fold is not None:
        layout.addWidget(button(fold.label, fold.act))
    return strip
