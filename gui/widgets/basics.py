"""Small widgets and helpers used throughout the window."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QColor, QKeySequence, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QProgressBar,
    QPushButton,
    QWidget,
)

from models.core.text import Label

from ..theme import DARK, theme
from ..words import literal, say, tip


def plain_label(text: object = "", colour: str = "", wrap: bool = True) -> QLabel:
    """A label that never takes its text for markup."""
    label = QLabel(say(text), textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if colour:
        tint(label, colour)
    return label


def tint(widget: QWidget, colour: str, role: QPalette.ColorRole = QPalette.ColorRole.WindowText) -> None:
    """Set one colour of a widget's palette, by default that of its text."""
    palette = widget.palette()
    if palette.color(role) != QColor(colour):
        palette.setColor(role, QColor(colour))
        widget.setPalette(palette)


def row(*widgets: QWidget | None) -> QHBoxLayout:
    """Widgets side by side; None is a stretch."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return layout


def clear(layout: QLayout) -> None:
    """Empty a layout, and delete its widgets."""
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


def keep_room_when_hidden(widget: QWidget) -> None:
    """Let a widget keep its place while hidden, so that its neighbours do not jump."""
    policy = widget.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    widget.setSizePolicy(policy)


def button(label: Label, act: Callable[[], object], help: Label = "", primary: bool = False) -> QPushButton:
    """A push button that calls `act`, with `help` as its tooltip. A `primary` one takes the accent colour."""
    widget = QPushButton(literal(label), autoDefault=True)
    widget.setToolTip(tip(help))
    widget.clicked.connect(lambda: act())
    if primary:
        colours = theme()
        widget.setStyleSheet(
            f"QPushButton {{ background: {colours.accent}; color: {colours.on_accent}; font-weight: bold;"
            f" border: 2px solid {colours.accent}; border-radius: 4px; padding: 3px 16px; }}"
            f"QPushButton:hover, QPushButton:focus {{ border-color: {colours.text}; }}"
            f"QPushButton:disabled {{ background: {colours.rule}; border-color: {colours.rule}; }}"
        )
    return widget


def tick_box(label: Label) -> QCheckBox:
    """A check box that shows its label literally, and can be seen in the dark theme."""
    box = QCheckBox(literal(label))
    if theme() is DARK:  # Fusion outlines an empty box in a shade of the window, which hides it here
        box.setStyleSheet(
            f"QCheckBox::indicator:unchecked {{ width: 12px; height: 12px; border: 1px solid {DARK.disabled};"
            f" background: {DARK.base}; }} QCheckBox::indicator:unchecked:focus {{ border-color: {DARK.accent}; }}"
        )
    return box


def show_progress(bar: QProgressBar, fraction: float) -> None:
    """Set a bar to `fraction` without painting now.

    A bar that is given a value paints at once, and with it all else that waits to be painted.
    """
    if bar.value() != (value := round(bar.maximum() * fraction)):
        bar.setUpdatesEnabled(False)
        bar.setValue(value)
        bar.setUpdatesEnabled(True)


def menu_button(label: Label, menu: QMenu) -> QPushButton:
    """A push button that drops `menu` down."""
    widget = QPushButton(literal(label))
    widget.setMenu(menu)
    return widget


def add_action(
    menu: QMenu,
    label: Label,
    act: Callable[[], object],
    keys: QKeySequence.StandardKey | str = "",
    local: bool = False,
) -> QAction:
    """Add to `menu` an item that calls `act`, with `keys` as its shortcut.

    A `local` shortcut works only inside the widget that the action is then added to.
    """
    action = menu.addAction(say(label))
    action.triggered.connect(lambda: act())
    if keys:
        action.setShortcuts([QKeySequence(keys)] if isinstance(keys, str) else QKeySequence.keyBindings(keys))
    context = Qt.ShortcutContext
    action.setShortcutContext(context.WidgetWithChildrenShortcut if local else context.WindowShortcut)
    return action


def show_copy_key(action: QAction) -> None:
    """Name the key without binding it: the window's one Copy hands it to what is in focus."""
    keys = QKeySequence(QKeySequence.StandardKey.Copy).toString(QKeySequence.SequenceFormat.NativeText)
    action.setText(f"{action.text()}\t{keys}")


def commit_typing() -> None:
    """Take what is typed in the field in focus, as leaving it would."""
    if (field := QApplication.focusWidget()) is not None:
        field.clearFocus()
        field.setFocus()


class Note(QLabel):
    """A footnote that takes no room when empty."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        self.setFont(font)
        tint(self, theme().muted)
        self.hide()

    def show_note(self, note: Label) -> None:
        """Show this text, or hide the footnote if it is empty."""
        self.setText(say(note))
        self.setVisible(bool(note))


class Choice(QComboBox):
    """A drop-down of any values. The wheel changes it only once it has the focus."""

    picked = Signal()

    def __init__(self) -> None:
        super().__init__(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(24)
        self._offered: list[tuple[Any, str]] = []
        self.activated.connect(self.picked)

    @property
    def key(self) -> Any:
        """The value that is chosen, or None if nothing is offered."""
        return self._offered[self.currentIndex()][0] if self._offered else None

    def offer(self, choices: Mapping[Any, Label]) -> None:
        """Replace the choices, keeping the current one if it is still there."""
        offered = [(key, say(label)) for key, label in choices.items()]
        if offered != self._offered:
            key, self._offered = self.key, offered
            self.clear()
            self.addItems([label for _, label in offered])
            self.select(key)

    def select(self, key: object) -> None:
        """Show `key` as chosen, or the first choice if it is not offered, without emitting `picked`."""
        self.setCurrentIndex(next((at for at, (offered, _) in enumerate(self._offered) if offered == key), 0))

    def pick(self, key: object) -> None:
        """Choose as the user would."""
        self.select(key)
        self.picked.emit()

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 40, 600))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()
