"""A section's tables, one at a time. Only the rows in view are read."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPoint, Qt
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView, QVBoxLayout, QWidget

from models.core.text import tr
from models.core.views import Cell, Table
from models.export.cells import number_in

from ..words import say, tip, wording
from .basics import Note, Selector, add_action, menu_button, row, show_copy_key

if TYPE_CHECKING:
    from ..files.exports import Exports

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_DISPLAY, _TIP, _ALIGNMENT = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.TextAlignmentRole
_LEFT, _RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_SAMPLED_ROWS = 30


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table("", "", (), ())
        self.numeric: list[bool] = []
        self._shown: dict[int, list[str]] = {}

    def show_table(self, table: Table) -> None:
        same_shape = (len(table.rows), len(table.columns)) == (self.rowCount(), self.columnCount())
        if not same_shape:
            self.beginResetModel()
        self.table, self._shown = table, {}
        sample = [table.rows[at] for at in range(min(len(table.rows), _SAMPLED_ROWS))]
        self.numeric = [any(number_in(r[at], column) for r in sample) for at, column in enumerate(table.columns)]
        if same_shape:  # keeps the scroll position and the selection
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        else:
            self.endResetModel()

    def texts(self, at: int) -> list[str]:
        if at not in self._shown:
            if len(self._shown) > 500:
                self._shown.clear()
            cells = zip(self.table.rows[at], self.table.columns, strict=True)
            self._shown[at] = [say(cell, column.kind) for cell, column in cells]
        return self._shown[at]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.texts(index.row())[index.column()]
        if role == _ALIGNMENT:
            return _RIGHT if self.numeric[index.column()] else _LEFT
        if role == _TIP:
            figure = number_in(self.table.rows[index.row()][index.column()], self.table.columns[index.column()])
            whole = figure is not None and figure.kind != "date" and abs(figure.value) < float("inf")
            return tip(wording().typed(figure.value) if figure and whole else self.data(index))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT, _TIP) or orientation != Qt.Orientation.Horizontal:
            return None
        column = self.table.columns[section]
        if role == _ALIGNMENT:
            return _RIGHT if self.numeric[section] else _LEFT
        return f" {say(column.title)} " if role == _DISPLAY else tip(column.help or column.title)


class TablePages(QWidget):
    def __init__(self, exports: "Exports") -> None:
        super().__init__()
        self.outdated = False
        self._exports = exports
        self._tables: dict[str, Table] = {}
        self.selector = Selector(tr("Table"))
        self.selector.picked.connect(self._draw)
        self._model = _Model(self)
        self.view = QTableView(showGrid=False, wordWrap=False)
        self.view.setAlternatingRowColors(True)
        self.view.setTabKeyNavigation(False)
        self.view.setModel(self._model)
        self.view.setAccessibleName(say(tr("Table")))
        self.view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.view.setMinimumHeight(70)
        self.view.setStyleSheet("QTableView::item { padding: 0 4px; }")
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.view.verticalHeader().setMinimumSectionSize(10)
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.view.horizontalHeader().setHighlightSections(False)
        self._menu = QMenu(self)
        self.copy = add_action(self._menu, tr("Copy"), lambda: self._export(exports.copy_table, self._selected()))
        show_copy_key(self.copy)
        add_action(self._menu, tr("Save as CSV…"), lambda: self._export(exports.save_table, self._model.table))
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._open_menu)
        self._note = Note()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(row(self.selector, None, menu_button(tr("Export"), self._menu)))
        layout.addWidget(self.view, 1)
        layout.addWidget(self._note)

    def show_tables(self, tables: Sequence[Table]) -> None:
        self._tables = {table.key: table for table in tables}
        self.selector.offer({table.key: table.title for table in tables})
        self._draw()

    def _draw(self) -> None:
        table = self._tables.get(self.selector.key)
        if table is None:
            return
        self._model.show_table(table)
        self._note.show_note(table.note)
        count, metrics = len(table.rows), self.view.fontMetrics()
        sampled = [self._model.texts(at) for at in {*range(min(count, _SAMPLED_ROWS)), *range(count)[-1:]}]
        for at, column in enumerate(table.columns):
            widest = max(metrics.horizontalAdvance(text) for text in (say(column.title), *(r[at] for r in sampled)))
            self.view.setColumnWidth(at, min(widest + 20, 520))

    def _export(self, action: Callable[[Table], None], table: Table) -> None:
        if self.outdated:
            self._exports.refuse_outdated()
        elif table.columns:
            action(table)

    def _open_menu(self, point: QPoint) -> None:
        self._menu.popup(self.view.viewport().mapToGlobal(point))

    def _selected(self) -> Table:
        """The selected block under its headings; the whole table unless several cells are selected."""
        table, selection = self._model.table, self.view.selectionModel().selection()
        blocks = [selection.at(at) for at in range(selection.count())]
        cells = sum(block.width() * block.height() for block in blocks)
        if cells <= 1 or cells == len(table.rows) * len(table.columns):
            return table
        columns = sorted({at for block in blocks for at in range(block.left(), block.right() + 1)})
        lines = sorted({at for block in blocks for at in range(block.top(), block.bottom() + 1)})
        return replace(table, columns=[table.columns[at] for at in columns], rows=_Picked(table, lines, columns))


class _Picked(Sequence[Sequence[Cell]]):
    def __init__(self, table: Table, lines: list[int], columns: list[int]) -> None:
        self._table, self._lines, self._columns = table, lines, columns

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, at: Any) -> Any:
        cells = self._table.rows[self._lines[at]]
        return [cells[column] for column in self._columns]
