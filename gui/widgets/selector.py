"""Picks which chart or table is on show: a tab for each that fits, and a menu for the rest."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QSizePolicy, QToolButton, QWidget

from models.core.text import Label, tr

from ..theme import theme
from ..words import literal, say, tip
from .basics import add_action

_WIDEST_TAB = 230
_PADDING = 24


class Selector(QWidget):
    """A row of tabs over any keys, which emits `picked` when the user chooses one."""

    picked = Signal()

    def __init__(self, name: Label) -> None:
        super().__init__()
        self.setAccessibleName(say(name))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(120)
        colours = theme()
        self.setStyleSheet(
            f"QToolButton {{ border: 1px solid transparent; border-radius: 3px; padding: 3px; color: {colours.muted} }}"
            f"QToolButton:hover, QToolButton:focus {{ border-color: {colours.rule} }}"
            f"QToolButton:checked {{ background: {colours.note}; color: {colours.text};"
            f" border-bottom: 2px solid {colours.accent} }} QToolButton::menu-indicator {{ image: none }}"
        )
        self._offered: list[tuple[Any, str]] = []
        self._at = 0
        self._awaited: Any = None
        self.tabs: list[QToolButton] = []
        self._more = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._more.setMenu(menu := QMenu(self))
        menu.aboutToShow.connect(self._list_the_rest)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(0)
        self._layout.addWidget(self._more)
        self._layout.addStretch()

    @property
    def key(self) -> Any:
        """The key of the chosen tab, or None if nothing is offered."""
        return self._offered[self._at][0] if self._offered else None

    @property
    def is_cut(self) -> bool:
        """Whether the tab on show is too short for its name."""
        return bool(self._offered) and self._shown(self._at) != self._offered[self._at][1]

    def count(self) -> int:
        """The number of choices, with those that only the menu shows."""
        return len(self._offered)

    def offer(self, choices: Mapping[Any, Label]) -> None:
        """Replace the choices, keeping the current one where it can.

        A view that has just appeared at the head of the list is the answer to the last change, and is shown. One that
        was on show when it went, as a part being computed again does, comes back on show with it.
        """
        offered = [(key, say(label)) for key, label in choices.items()]
        if offered != self._offered:
            keys = list(choices)
            wanted = self.key if self._awaited is None else self._awaited
            has_same_head = bool(keys) and keys[0] in dict(self._offered)
            self._awaited = wanted if has_same_head and wanted not in keys else None
            at, self._offered = keys.index(wanted) if has_same_head and wanted in keys else 0, offered
            self.setCurrentIndex(at)

    def setCurrentIndex(self, at: int) -> None:
        """Choose the tab at this place, or the nearest, without emitting `picked`."""
        self._at = max(min(at, self.count() - 1), 0)
        self._arrange()

    def pick(self, key: object) -> None:
        """Choose as the user would."""
        self._take(next((at for at, (offered, _) in enumerate(self._offered) if offered == key), 0))

    def _take(self, at: int) -> None:
        self._awaited = None
        self.setCurrentIndex(at)
        self.picked.emit()

    def _shown(self, at: int) -> str:
        return self.fontMetrics().elidedText(self._offered[at][1], Qt.TextElideMode.ElideRight, _WIDEST_TAB)

    def _arrange(self) -> None:
        widths = [self.fontMetrics().horizontalAdvance(self._shown(at)) + _PADDING for at in range(self.count())]
        more = say(tr("More")) + " ▾"
        shown = list(range(self.count()))
        if sum(widths) > self.width():
            room = self.width() - self.fontMetrics().horizontalAdvance(more) - _PADDING
            while len(shown) > 1 and sum(widths[at] for at in shown) > room:
                shown.pop(-2 if shown[-1] == self._at else -1)
        while len(self.tabs) < self.count():
            tab = QToolButton()
            tab.setCheckable(True)
            tab.clicked.connect(partial(lambda at, *_: self._take(at), len(self.tabs)))
            self._layout.insertWidget(len(self.tabs), tab)
            self.tabs.append(tab)
        for at, tab in enumerate(self.tabs):
            if at in shown:
                tab.setText(literal(self._shown(at)))
                tab.setToolTip(tip(self._offered[at][1]))
                tab.setChecked(at == self._at)
                tab.setMaximumWidth(widths[at])
            tab.setVisible(at in shown)
        self._more.setText(more)
        self._more.setVisible(len(shown) < self.count())

    def _list_the_rest(self) -> None:
        menu = self._more.menu()
        menu.clear()
        for at, (_, name) in enumerate(self._offered):
            if self.tabs[at].isHidden():
                add_action(menu, literal(name), partial(self._take, at))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
