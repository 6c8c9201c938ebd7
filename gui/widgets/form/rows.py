"""A table of options, such as policy classes, that can be typed or pasted."""

from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from models.core.options import options_of, with_value
from models.core.text import tr

from ...words import say, tip, wording
from ..basics import button, row
from .editors import Editor
from .entry import rows_of, text_of, value_of


class RowsEditor(Editor):
    def build(self) -> None:
        self._cls = self.option.classes[0]
        self._columns = options_of(self._cls)
        self._listed: tuple[Any, ...] | None = None
        self.table = QTableWidget(0, len(self._columns))
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.table.setAccessibleName(say(self.option.meta.label))
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.table.setFixedHeight(128)
        for at, column in enumerate(self._columns):
            heading = QTableWidgetItem(say(column.meta.label) + (" %" if column.meta.kind == "percent" else ""))
            heading.setToolTip(tip(column.meta.help))
            heading.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
            self.table.setHorizontalHeaderItem(at, heading)
        self.table.itemChanged.connect(self._take_cell)
        self.table.currentCellChanged.connect(self._show_current)
        self.table.installEventFilter(self)
        paste_help = tr(
            "Replace the rows with those copied from a spreadsheet, in the order of these columns. "
            "A law is a fixed amount, or a family with its parameters: gamma shape=2 scale=500."
        )
        buttons = [
            button(tr("Add"), self._add, tr("Add a copy of the selected row.")),
            button(tr("Remove"), self._remove, tr("Remove the selected row.")),
            button(tr("Paste"), self._paste, paste_help),
        ]
        for widget in buttons:
            widget.setMinimumWidth(40)
        self.column.addWidget(self.table)
        self.column.addLayout(row(*buttons))
        self.first_input = self.table

    def show_row(self, options: Any, key: str) -> None:
        """Show the selected row in full."""
        raise NotImplementedError

    @property
    def _rows(self) -> tuple[Any, ...]:
        return self.value or ()

    def refresh(self) -> None:
        if self._rows != self._listed:
            self._listed = self._rows
            self.table.blockSignals(True)
            self.table.setRowCount(len(self._rows))
            for line, options in enumerate(self._rows):
                for at, column in enumerate(self._columns):
                    if (item := self.table.item(line, at)) is None:
                        self.table.setItem(line, at, item := QTableWidgetItem())
                    item.setText(text_of(column, getattr(options, column.name), wording()))
            self.table.resizeColumnsToContents()
            if self.table.currentRow() < 0:
                self.table.setCurrentCell(0, 0)
            self.table.blockSignals(False)
        self._show_current()

    def _show_current(self) -> None:
        line = self.table.currentRow()
        self.show_row(self._rows[line] if 0 <= line < len(self._rows) else None, f"{self.key}.{line}")

    def _take_cell(self, item: QTableWidgetItem) -> None:
        column = self._columns[item.column()]
        self._listed = None
        path, text = f"{item.row()}.{column.name}", item.text()
        self.commit_read(lambda: with_value(self._rows, path, value_of(column, text, wording())))

    def _add(self) -> None:
        rows = (*self._rows, self._rows[max(self.table.currentRow(), 0)] if self._rows else self._cls())
        self.commit(rows)
        self.show_value(rows)  # now, so that there is a new row to select
        self.table.setCurrentCell(len(rows) - 1, 0)

    def _remove(self) -> None:
        self.commit(tuple(options for line, options in enumerate(self._rows) if line != self.table.currentRow()))

    def _paste(self) -> None:
        self.commit_read(lambda: rows_of(self._cls, QGuiApplication.clipboard().text(), wording()))

    def eventFilter(self, watched: Any, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Paste)):
            return False
        event.accept()  # keeps the key from the window's own Paste
        if event.type() == QEvent.Type.KeyPress:
            self._paste()
        return True
