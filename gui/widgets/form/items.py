"""A list of named items with options of their own, such as programmes, shown one at a time."""

from dataclasses import replace
from itertools import count
from typing import Any

from PySide6.QtWidgets import QSizePolicy

from models.core.options import options_of
from models.core.text import tr
from models.sections.law_spec import LawSpec

from ...words import say
from ..basics import Choice, button, row
from .editors import Editor, TextEntry


def is_item(cls: type) -> bool:
    """Whether the class has a name and is too deep for one row of a table."""
    declared = options_of(cls)
    nested = any(option.classes and LawSpec not in option.classes for option in declared)
    return nested and any(option.name == "name" for option in declared)


class ItemsEditor(Editor):
    """A drop-down of named items, with buttons to add, duplicate, rename and remove them."""

    def build(self) -> None:
        self._at = 0
        self._names: list[str] | None = None
        self.choice, self.line = Choice(), TextEntry()
        for widget in (self.choice, self.line):
            widget.setAccessibleName(say(self.option.meta.label))
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.choice.picked.connect(lambda: self._turn(self.choice.key))
        self.line.editingFinished.connect(self._take_name)
        self.line.abandoned.connect(self._end_renaming)
        self.line.hide()
        self._add_button = button(tr("Add"), self._add, tr("Add a new one to the list."))
        self._on_item = [
            button(tr("Duplicate"), self._duplicate, tr("Add a copy of this one, to try other terms.")),
            button(tr("Rename"), self._rename, tr("Give this one another name.")),
            button(tr("Remove"), self._remove, tr("Take this one off the list.")),
        ]
        buttons = (self._add_button, *self._on_item)
        for each in buttons:
            each.setMinimumWidth(40)
        self._buttons_width = sum(self.fontMetrics().horizontalAdvance(each.text()) + 20 for each in buttons)
        self.column.addLayout(row(self.choice, self.line))
        self.column.addLayout(row(*buttons))

    def show_item(self, options: Any, key: str) -> None:
        """Show the options of the chosen item, whose study key is `key`; None if the list is empty."""
        raise NotImplementedError

    def focus_item(self) -> None:
        """Give the keyboard's focus to the options of the chosen item."""
        raise NotImplementedError

    @property
    def _items(self) -> tuple[Any, ...]:
        return self.value or ()

    def refresh(self) -> None:
        names = [item.name for item in self._items]
        if self._names is not None and len(names) == len(self._names) + 1:  # show the newcomer, whoever added it
            self._at = next((at for at, name in enumerate(names) if name not in self._names), self._at)
        self._names, self._at = names, max(min(self._at, len(names) - 1), 0)
        self.choice.offer({at: name or str(at + 1) for at, name in enumerate(names)})
        self.choice.select(self._at)
        self.choice.setVisible(bool(names) and self.line.isHidden())
        for widget in self._on_item:
            widget.setVisible(bool(names))
        self.wanted_width = self._buttons_width if names else 0
        self.first_input = self.choice if names else self._add_button
        self.show_item(self._items[self._at] if names else None, f"{self.key}.{self._at}")

    def turn_to(self, path: str) -> None:
        if (position := path.partition(".")[0]).isdigit():
            self._turn(int(position))

    def _turn(self, at: int) -> None:
        self._at = at
        self.refresh()
        self.context.reshaped()

    def _append(self, item: Any) -> None:
        label = next(option.meta.label for option in options_of(type(item)) if option.name == "name")
        stem = item.name.rstrip("0123456789").rstrip() or say(label)
        numbered = (f"{stem} {number}".strip() for number in count(2 if item.name else 1))
        taken = {"", *(each.name for each in self._items)}
        name = item.name if item.name not in taken else next(name for name in numbered if name not in taken)
        items = (*self._items, replace(item, name=name))
        self.commit(items)
        self.show_value(items)

    def _add(self) -> None:
        self._append(self.option.classes[0]())
        self.focus_item()

    def _duplicate(self) -> None:
        self._append(self._items[self._at])

    def _remove(self) -> None:
        self.commit(tuple(item for at, item in enumerate(self._items) if at != self._at))

    def _rename(self) -> None:
        self.line.setText(self._items[self._at].name)
        self.line.setModified(True)  # so that Escape abandons it
        self.line.show()
        self.line.setFocus()
        self.line.selectAll()
        self.choice.hide()

    def _take_name(self) -> None:
        if self.line.isHidden() or not self._items:
            return
        name, items = self.line.text().strip(), list(self._items)
        if not name or any(item.name == name for at, item in enumerate(items) if at != self._at):
            self.rejected.emit(tr("This name is empty or already taken: type another."))
            return
        items[self._at] = replace(items[self._at], name=name)
        self._end_renaming()
        self.commit(tuple(items))

    def _end_renaming(self) -> None:
        self.rejected.emit("")
        self.line.hide()
        self.refresh()
