"""A table of options, such as a programme's layers, that can be typed or pasted."""

import textwrap
from dataclasses import replace
from itertools import count
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence, QPalette
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QTableWidget, QTableWidgetItem, QWidget

from models.core.codec import read_value
from models.core.notices import Refusal
from models.core.options import Option, options_of
from models.core.text import tr
from models.core.views import Hint

from ...theme import theme
from ...words import say, tip, wording
from ..basics import Choice, Note, button, row
from ..table import Index
from .editors import Editor, TextEntry
from .entry import text_of, value_of
from .pasting import keys_in_text, rows_of

_PLACEHOLDER = Qt.ItemDataRole.UserRole
_MOST_ROWS_IN_VIEW = 12
_PADDING = 10
_WIDEST_COLUMN = 150


class _Cells(QStyledItemDelegate):
    """Shows in grey what an empty cell stands for, and offers a column's choices in a drop-down."""

    def __init__(self, columns: list[Option], parent: QWidget) -> None:
        super().__init__(parent)
        self._columns = columns

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        column = self._columns[index.column()]
        if column.scalars or not column.literals or column.many:
            return super().createEditor(parent, option, index)
        values = [*[None] * column.nullable, *column.literals]
        choice = Choice()
        choice.setParent(parent)
        choice.offer({value: text_of(column, value, wording()) for value in values})
        choice.picked.connect(lambda: self.commitData.emit(choice))
        return choice

    def initStyleOption(self, option: Any, index: Index) -> None:
        super().initStyleOption(option, index)
        if not option.text:
            option.text = index.data(_PLACEHOLDER) or ""
            option.palette.setColor(QPalette.ColorRole.Text, QColor(theme().disabled))


class RowsEditor(Editor):
    """An editable table for a list of options: a row for each item, and a column for each basic option."""

    def build(self) -> None:
        self._cls = self.option.classes[0]
        self.columns = [option for option in options_of(self._cls) if option.meta.in_form and not option.meta.advanced]
        self._listed: tuple[object, ...] = ()
        self.table = QTableWidget(0, len(self.columns))
        self.table.setItemDelegate(_Cells(self.columns, self.table))
        self.table.setStyleSheet(
            f"QTableWidget:!focus {{ selection-background-color: {theme().note}; selection-color: {theme().text} }}"
        )
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.table.setAccessibleName(say(self.option.meta.label))
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.table.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setMinimumSectionSize(20)
        header.setStyleSheet("QHeaderView { font-size: 11px; }")
        self.table.itemChanged.connect(self._take_cell)
        self.table.currentCellChanged.connect(self._show_current)
        self.table.installEventFilter(self)
        paste_help = tr(
            "Replace the rows with those copied from a spreadsheet, under their headings or in the order of these "
            "columns."
        )
        self._remove_button = button(tr("Remove"), self._remove, tr("Remove the selected row."))
        buttons = [
            button(tr("Add"), self._add, tr("Add a row at the end.")),
            self._remove_button,
            button(tr("Paste"), self._paste, paste_help),
        ]
        for widget in buttons:
            widget.setMinimumWidth(40)
        self.line = TextEntry()
        self.line.setAccessibleName(say(self.option.meta.label))
        self.line.returnPressed.connect(self._take_line)
        self.line.abandoned.connect(self.line.clear)
        self._remarks = Note()
        self.column.addWidget(self.table)
        self.column.addLayout(controls := row(self.line, *buttons))
        self.column.addWidget(self._remarks)
        controls.setStretch(0, 1)
        self._example = getattr(self._cls, "text_example", "")
        self.line.setPlaceholderText(self._example)
        self.line.setToolTip(tip(tr("Type a new row like {example}, and press Enter.", example=self._example)))
        self.line.setVisible(bool(self._example))
        self.first_input = self.line if self._example else self.table

    def show_row(self, options: Any, key: str) -> None:
        """Show what the table leaves out of the selected row."""
        raise NotImplementedError

    def turn_to(self, path: str) -> None:
        line, _, name = path.partition(".")
        if line.isdigit() and int(line) < len(self._rows):
            names = [column.name for column in self.columns]
            self.table.setCurrentCell(int(line), names.index(name) if name in names else 0)

    @property
    def _rows(self) -> tuple[Any, ...]:
        return self.value or ()

    def refresh(self) -> None:
        listed = (self._rows, self.context.hints, wording())
        if listed != self._listed:
            self._listed = listed
            self.table.blockSignals(True)
            self._fill()
            if self.table.currentRow() < 0:
                self.table.setCurrentCell(0, 0)
            self.table.blockSignals(False)
            self._remove_button.setEnabled(bool(self._rows))
        self._show_current()

    def _fill(self) -> None:
        self.table.setRowCount(len(self._rows))
        self._widths = []
        for at, column in enumerate(self.columns):
            numeric = not column.classes and not column.meta.choices and str not in column.scalars
            side = Qt.AlignmentFlag.AlignRight if numeric else Qt.AlignmentFlag.AlignLeft
            widest = 0
            for line, options in enumerate(self._rows):
                if (item := self.table.item(line, at)) is None:
                    self.table.setItem(line, at, item := QTableWidgetItem())
                text, placeholder = text_of(column, getattr(options, column.name), wording()), self._empty(line, column)
                if (text, placeholder) != (item.text(), item.data(_PLACEHOLDER)):
                    item.setText(text)
                    item.setData(_PLACEHOLDER, placeholder)
                    item.setToolTip(tip(text or placeholder))
                    item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
                widest = max(widest, self.fontMetrics().horizontalAdvance(text or placeholder[:9]))
            self._widths.append(max(min(widest, _WIDEST_COLUMN), self._head(at, column)) + _PADDING)
        scrolls = len(self._rows) > _MOST_ROWS_IN_VIEW
        self.wanted_width = sum(self._widths) + 4 + scrolls * self.table.verticalScrollBar().sizeHint().width()
        self._fit()

    def _empty(self, line: int, column: Option) -> str:
        chosen = self.context.hints.get(f"{self.key}.{line}.{column.name}", Hint()).automatic
        if chosen is None:
            return say(column.meta.none)
        return wording().cell(chosen, column.meta.kind).removesuffix("%").strip()

    def _head(self, at: int, column: Option) -> int:
        """Write a column's heading on two lines at most, and return its width."""
        title = wording().heading(column.meta.label, column.meta.kind)
        title += " (%)" if column.meta.kind == "percent" else ""
        ways = (textwrap.wrap(title, width, break_long_words=False) for width in count(8))
        lines = next(lines for lines in ways if len(lines) <= 2)
        heading = QTableWidgetItem("\n".join(lines))
        heading.setToolTip(tip(column.meta.help))
        self.table.setHorizontalHeaderItem(at, heading)
        header = self.table.horizontalHeader()
        header.ensurePolished()
        return max(map(header.fontMetrics().horizontalAdvance, lines))

    def _fit(self) -> None:
        """Share out the spare width, and be as tall as the rows."""
        spare = self.table.width() - self.wanted_width
        for at, width in enumerate(self._widths):
            self.table.setColumnWidth(at, width + max(spare, 0) // len(self._widths))
        lines = min(max(len(self._rows), 1), _MOST_ROWS_IN_VIEW)
        self.table.setFixedHeight(
            self.table.horizontalHeader().sizeHint().height()
            + lines * self.table.verticalHeader().defaultSectionSize()
            + (self.table.horizontalScrollBar().sizeHint().height() if spare < 0 else 0)
            + 2 * self.table.frameWidth()
        )

    def _show_current(self) -> None:
        line = self.table.currentRow()
        self.show_row(self._rows[line] if 0 <= line < len(self._rows) else None, f"{self.key}.{line}")

    def commit(self, value: object, dragging: bool = False) -> None:
        self._remarks.show_note("")
        super().commit(value, dragging)

    def _typed_in(self, options: Any, text: str) -> Any | None:
        """The row once it has taken a piece of text that stands for several keys."""
        keys = keys_in_text(self._cls, text, wording())
        declared = {option.name: option for option in options_of(self._cls)}
        return keys and replace(options, **{name: read_value(declared[name], raw, "") for name, raw in keys.items()})

    def _take_cell(self, item: QTableWidgetItem) -> None:
        column, line, text = self.columns[item.column()], item.row(), item.text()
        self._listed = ()

        def read() -> tuple[Any, ...]:
            edited = self._typed_in(self._rows[line], text)
            edited = edited or replace(self._rows[line], **{column.name: value_of(column, text, wording())})
            return (*self._rows[:line], edited, *self._rows[line + 1 :])

        self.commit_read(read)

    def _take_line(self) -> None:
        def read() -> tuple[Any, ...]:
            added = [self._typed_in(self._cls(), text) for text in self.line.text().split(";") if text.strip()]
            if not all(added):
                raise Refusal(tr("This could not be read: type it like {example}.", example=self._example))
            self.line.clear()
            return (*self._rows, *added)

        self.commit_read(read)

    def _add(self) -> None:
        if self.line.text().strip():
            self._take_line()
            return
        if not self._rows:
            rows = self.hint.rows or (self._cls(),)
        elif hasattr(self._cls, "following"):
            rows = (*self._rows, self._rows[-1].following())
        else:
            rows = (*self._rows, self._rows[max(self.table.currentRow(), 0)])
        self.commit(rows)
        self.show_value(rows)  # now, so that there is a new row to select
        self.table.setCurrentCell(len(rows) - 1, 0)

    def _remove(self) -> None:
        self.commit(tuple(options for line, options in enumerate(self._rows) if line != self.table.currentRow()))

    def _paste(self) -> None:
        try:
            pasted = rows_of(self._cls, self.columns, QGuiApplication.clipboard().text(), wording())
        except Refusal as refusal:
            self.rejected.emit(refusal.message)
        else:
            self.commit(pasted.rows)
            self._remarks.show_note(" ".join(map(say, pasted.remarks)))

    def _paste_at_cell(self) -> None:
        """A single column goes down from the selected cell, as in a spreadsheet; anything else replaces the rows."""
        cells = QGuiApplication.clipboard().text().strip("\r\n").splitlines()
        first, at = self.table.currentRow(), self.table.currentColumn()
        fits = cells and first >= 0 and first + len(cells) <= len(self._rows)
        if not fits or any("\t" in cell or keys_in_text(self._cls, cell, wording()) for cell in cells):
            self._paste()
            return

        def read() -> tuple[Any, ...]:
            rows, column = list(self._rows), self.columns[at]
            for line, cell in enumerate(cells, first):
                rows[line] = replace(rows[line], **{column.name: value_of(column, cell, wording())})
            return tuple(rows)

        self.commit_read(read)

    def eventFilter(self, watched: Any, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and self._listed:
            self._fit()
        if not isinstance(event, QKeyEvent):
            return False
        item = self.table.currentItem()
        if event.key() == Qt.Key.Key_Delete and event.type() == QEvent.Type.KeyPress and item is not None:
            item.setText("")
            return True
        if not event.matches(QKeySequence.StandardKey.Paste):
            return False
        event.accept()  # keeps the key from the window's own Paste
        if event.type() == QEvent.Type.KeyPress:
            self._paste_at_cell()
        return True
