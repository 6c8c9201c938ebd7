"""Rich text whose links act, and in which users' words stay text."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from ..theme import theme
from ..words import say


def escaped(value: object) -> str:
    return escape(say(value))


def coloured(content: str, colour: str) -> str:
    return f'<span style="color: {colour}">{content}</span>'


class Links(list[Callable[[], object]]):
    def to(self, content: str, act: Callable[[], object], colour: str = "") -> str:
        self.append(act)
        style = f"text-decoration: none; color: {colour or theme().accent}"
        return f'<a href="{len(self) - 1}" style="{style}">{content}</a>'

    def follow(self, address: str) -> None:
        self[int(address)]()


class LinkLabel(QLabel):
    def __init__(self, wrap: bool = True) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=wrap)
        self.links = Links()
        flag = Qt.TextInteractionFlag
        self.setTextInteractionFlags(flag.LinksAccessibleByMouse | flag.LinksAccessibleByKeyboard)
        self.linkActivated.connect(self.links.follow)
