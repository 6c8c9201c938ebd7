"""Rich text whose links act, and in which users' words stay text."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from ..theme import theme
from ..words import say


def escaped(value: object) -> str:
    """A value in the window's words, safe to put in rich text."""
    return escape(say(value))


def coloured(content: str, colour: str) -> str:
    """Wrap rich text in a colour. `content` must already be escaped."""
    return f'<span style="color: {colour}">{content}</span>'


class Links(list[Callable[[], object]]):
    """The actions behind the links of one piece of rich text. A link's address is its action's place in the list."""

    def to(self, content: str, act: Callable[[], object], colour: str = "") -> str:
        """The markup of a link that shows `content` and calls `act` when it is followed."""
        self.append(act)
        style = f"text-decoration: none; color: {colour or theme().accent}"
        return f'<a href="{len(self) - 1}" style="{style}">{content}</a>'

    def follow(self, address: str) -> None:
        """Call the action of the link that was clicked."""
        self[int(address)]()


class LinkLabel(QLabel):
    """A label of rich text whose `links` can be followed by mouse or keyboard."""

    def __init__(self, wrap: bool = True) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=wrap)
        self.links = Links()
        flag = Qt.TextInteractionFlag
        self.setTextInteractionFlags(flag.LinksAccessibleByMouse | flag.LinksAccessibleByKeyboard)
        self.linkActivated.connect(self.links.follow)
