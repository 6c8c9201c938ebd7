"""The editors of single values: switches, choices, numbers and lists of numbers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QSlider, QVBoxLayout, QWidget

from models.claims.values import read_values
from models.core.codec import read_value
from models.core.notices import Refusal
from models.core.options import Option
from models.core.text import Label, tr, trn
from models.core.views import Hint
from models.core.wording import MONEY

from ...theme import theme
from ...words import say, wording
from ..basics import Choice, button, clear, plain_label, row, tick_box
from .entry import text_of, value_of

_SLIDER_STEPS = 400
_TYPED = ("typed",)  # the key of the choice that stands for a typed number


@dataclass
class FormContext:
    """What all the fields of one form share."""

    edit: Callable[[str, object, bool], None]  # the study key, the value, and whether a drag goes on
    import_numbers: Callable[[Callable[[tuple[float, ...]], None]], None]
    hints: Mapping[str, Hint] = field(default_factory=dict)
    has_claims: bool = False
    reshaped: Callable[[], None] = lambda: None  # other fields are on show, and may need another width
    names: dict[str, tuple[str, ...]] = field(default_factory=dict)  # what an option that names an item may be


class Editor(QWidget):
    """The base of the widgets that show one option's value and pass the analyst's changes to the study."""

    rejected = Signal(object)  # why the entry was not taken; "" once it is sound again
    beside_label = False
    own_label = False
    wanted_width = 0

    def __init__(self, option: Option, key: str, context: FormContext) -> None:
        super().__init__()
        self.option, self.key, self.context = option, key, context
        self.value: Any = option.default
        self.first_input: QWidget = self  # not a focus proxy: those send the Tab key round in circles
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(3)
        self.build()

    def build(self) -> None:
        """Create the widgets, in `column`. Called once, by the constructor."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Make the widgets show `value` and the present hint."""
        raise NotImplementedError

    def show_value(self, value: Any) -> None:
        """Show the value that the study holds. A new one withdraws any complaint about an entry."""
        if value != self.value:
            self.rejected.emit("")
        self.value = value
        self.refresh()

    def turn_to(self, path: str) -> None:
        """Bring forward the part of the value at `path`, where only one part shows at a time."""

    @property
    def hint(self) -> Hint:
        """What the last result says of this option, such as the value chosen automatically."""
        return self.context.hints.get(self.key, Hint())

    def commit(self, value: object, dragging: bool = False) -> None:
        """Write `value` to the study under this editor's key, and withdraw any complaint."""
        self.rejected.emit("")
        self.context.edit(self.key, value, dragging)

    def commit_read(self, read: Callable[[], object]) -> None:
        """Commit what `read` returns, or show why not if it raises a `Refusal`."""
        try:
            value = read()
        except Refusal as refusal:
            self.rejected.emit(refusal.message)
        else:
            self.commit(value)

    def automatic(self) -> Label:
        """What an empty option stands for, with what the program made of it."""
        none, chosen = self.option.meta.none or tr("Automatic"), self.hint.automatic
        if chosen is None or self.value is not None:
            return none
        if isinstance(chosen, str | bool):
            chosen = self.option.meta.choices.get(chosen, chosen)
        return tr("{term}: {meaning}", term=none, meaning=say(chosen, self.option.meta.kind))


class SwitchEditor(Editor):
    """A tick box, for an option that is true or false."""

    own_label = True

    def build(self) -> None:
        self.box = tick_box(self.option.meta.label)
        self.box.clicked.connect(lambda checked: self.commit(checked))
        self.column.addWidget(self.box)
        self.first_input = self.box

    def refresh(self) -> None:
        self.box.setChecked(self.value)


class TextEntry(QLineEdit):
    """A line to type in, where Escape abandons the entry and pasted cells become a list."""

    abandoned = Signal()

    def __init__(self) -> None:
        super().__init__(maxLength=1_000_000)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape and self.isModified():
            event.accept()  # also keeps the key from the window's Cancel
            if event.type() == QEvent.Type.KeyPress:
                self.abandoned.emit()
            return True
        # Once the entry is taken, Undo belongs to the study and no longer to the typing.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            key = QKeySequence.StandardKey
            if event.matches(key.Undo) or event.matches(key.Redo):
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            # Cells from a spreadsheet would otherwise run together on one line.
            cells = QGuiApplication.clipboard().text().replace("\t", "\n").splitlines()
            self.insert("; ".join(filter(None, map(str.strip, cells))))
        else:
            super().keyPressEvent(event)


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class ValueEditor(Editor):
    """A drop-down, a line to type in and a slider, each shown if the option or its hint calls for it."""

    def build(self) -> None:
        option = self.option
        self._numeric = float in option.scalars or int in option.scalars
        self.beside_label = self._numeric and not option.literals and not option.many
        self.choice, self.line = Choice(), TextEntry()
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_SLIDER_STEPS)
        self.slider.setSingleStep(4)
        self.slider.setPageStep(40)
        self.slider.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.choice.picked.connect(self._pick)
        self.line.editingFinished.connect(self._take_line)
        self.line.abandoned.connect(self.abandon_entry)
        self.slider.valueChanged.connect(lambda: self._slide(self.slider.isSliderDown()))
        self.slider.sliderReleased.connect(lambda: self._slide(False))
        self._unit = plain_label(colour=theme().muted, wrap=False)
        self.column.addWidget(self.choice)
        self.column.addLayout(row(self.line, self._unit))
        self.column.addWidget(self.slider)
        for widget in (self.choice, self.line, self.slider):
            widget.setAccessibleName(say(option.meta.label))

    def _choices(self) -> dict[Any, Label]:
        option = self.option
        values = [*option.literals, *((True, False) if bool in option.scalars else ()), *self.hint.choices]
        values += self.context.names.get(self.key, ())
        choices: dict[Any, Label] = {value: say(value) for value in values} | dict(option.meta.choices)
        if not choices and not option.meta.names:
            return {}
        if self._numeric or option.meta.typable:
            choices[_TYPED] = tr("Typed value")
        elif self.value is not None:
            choices.setdefault(self.value, str(self.value))
        return ({None: self.automatic()} if option.nullable else {}) | choices

    def show_value(self, value: Any) -> None:
        if value != self.value:
            self.line.setModified(False)
        super().show_value(value)

    def refresh(self) -> None:
        choices, chosen = self._choices(), self.hint.automatic
        typed = not choices or self.value not in choices
        has_line = typed or self._numeric or (self.line.hasFocus() and self.choice.key == _TYPED)
        self.choice.setVisible(bool(choices))
        self.choice.offer(choices)
        self.choice.select(_TYPED if typed else self.value)
        self.line.setVisible(has_line)
        meta = self.option.meta
        self._unit.setText("%" if meta.kind == "percent" else wording().money if meta.kind in MONEY else say(meta.unit))
        self._unit.setVisible(has_line and bool(self._unit.text()))
        self.first_input = self.choice if choices else self.line
        text = text_of(self.option, self.value, wording()) if typed else ""
        if not self.line.isModified() and text != self.line.text():
            self.line.setText(text)
            self.line.setCursorPosition(0)
        self.line.setPlaceholderText(self._placeholder(bool(choices)))
        number = next((n for n in (self.value, chosen) if isinstance(n, float | int) and n > 0), None)
        self.slider.setVisible(self.hint.slider is not None)
        if self.hint.slider is not None and not self.slider.isSliderDown():
            low, high = self._slider_range = self.hint.slider
            self.slider.blockSignals(True)
            if number is not None and high > low > 0:
                self.slider.setValue(round(_SLIDER_STEPS * math.log(number / low) / math.log(high / low)))
            self.slider.blockSignals(False)

    def _placeholder(self, under_choice: bool) -> str:
        chosen, meta = self.hint.automatic, self.option.meta
        if chosen is not None and self._numeric:
            # The field is narrow, and the grey of a placeholder already says that this is automatic.
            return wording().cell(chosen, meta.kind).removesuffix("%").strip()
        return say(self.automatic()) if self.option.nullable and not under_choice else ""

    def _pick(self) -> None:
        if self.choice.key != _TYPED:
            self.commit(self.choice.key)
            return
        if isinstance(self.hint.automatic, float) and not self.line.text():
            self.commit(float(f"{self.hint.automatic:.4g}"))
        self.line.show()
        self.line.setFocus()

    def abandon_entry(self) -> None:
        """Drop what is being typed, and show the study's value again."""
        self.line.setModified(False)
        self.rejected.emit("")
        self.refresh()

    def _take_line(self) -> None:
        if self.line.isModified():
            self.commit_read(self._read_line)

    def _read_line(self) -> object:
        value = value_of(self.option, self.line.text(), wording())
        self.line.setModified(False)
        return value

    def _slide(self, dragging: bool) -> None:
        low, high = self._slider_range
        self.commit(float(f"{low * (high / low) ** (self.slider.value() / _SLIDER_STEPS):.4g}"), dragging)


class TicksEditor(Editor):
    """A tick box for each choice, for an option that takes any number of them."""

    def build(self) -> None:
        self.boxes: dict[Any, QCheckBox] = {}
        self._grid = QGridLayout()
        self._grid.setSpacing(1)
        self.column.addLayout(self._grid)

    def refresh(self) -> None:
        option, picked = self.option, self.value or ()
        values = dict.fromkeys([*option.literals, *option.meta.choices, *self.hint.choices, *picked])
        if values.keys() != self.boxes.keys():
            clear(self._grid)
            self.boxes = {value: tick_box(option.meta.choices.get(value, value)) for value in values}
            across = 2 if all(box.sizeHint().width() < 122 for box in self.boxes.values()) else 1
            for at, box in enumerate(self.boxes.values()):
                box.clicked.connect(self._tick)
                self._grid.addWidget(box, at // across, at % across)
        for value, box in self.boxes.items():
            box.setChecked(value in picked)

    def _tick(self) -> None:
        picked = tuple(value for value, box in self.boxes.items() if box.isChecked())
        self.commit(None if self.option.nullable and not picked else picked)


class SeriesEditor(Editor):
    """Buttons to paste or import a list of numbers that is too long to type."""

    def build(self) -> None:
        self._count = plain_label(colour=theme().muted)
        paste = button(tr("Paste"), self._paste, tr("Take a column of numbers from the clipboard."))
        load = button(tr("Import…"), self._import, tr("Read one column of numbers from a text file or a workbook."))
        self.column.addWidget(self._count)
        self.column.addLayout(row(paste, load))
        self.first_input = paste

    def refresh(self) -> None:
        values = self.value or ()
        self._count.setText(
            say(
                trn("{n:count} value: {first}", "{n:count} values: {first}…", n=len(values), first=values[:3])
                if values
                else tr("None")
            )
        )

    def _paste(self) -> None:
        self._take(lambda: read_values(QGuiApplication.clipboard().text(), wording().decimal).series())

    def _take(self, read: Callable[[], tuple[float, ...]]) -> None:
        self.commit_read(lambda: read_value(self.option, read(), ""))

    def _import(self) -> None:
        self.context.import_numbers(lambda numbers: self._take(lambda: numbers))
