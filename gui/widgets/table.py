"""A section's tables, one at a time. Only the rows in view are read."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView, QVBoxLayout, QWidget

from models.core.notices import Remedy
from models.core.text import tr
from models.core.views import Cell, Table
from models.export.cells import number_in

from ..theme import theme
from ..words import say, tip, wording
from .basics import Note, add_action, menu_button, row, show_copy_key
from .selector import Selector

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
        self.titles: list[str] = []
        self._shown: dict[int, list[str]] = {}

    def show_table(self, table: Table) -> None:
        same_shape = (len(table.rows), len(table.columns) + bool(table.actions)) == (
            self.rowCount(),
            self.columnCount(),
        )
        if not same_shape:
            self.beginResetModel()
        self.table, self._shown = table, {}
        self.titles = [wording().heading(column.title, column.kind) for column in table.columns]
        self.titles += [""] * bool(table.actions)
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
            self._shown[at] = [wording().cell(cell, column.kind) for cell, column in cells]
            if self.table.actions:
                self._shown[at].append(say(action.label) if (action := self.table.actions[at]) else "")
        return self._shown[at]

    def action_at(self, index: Index) -> Remedy | None:
        return self.table.actions[index.row()] if index.column() == len(self.table.columns) else None

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.columns) + bool(self.table.actions)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.texts(index.row())[index.column()]
        if index.column() == len(self.table.columns):
            return QColor(theme().accent) if role == Qt.ItemDataRole.ForegroundRole else None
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
        if section >= len(self.table.columns):
            return "" if role == _DISPLAY else None
        column = self.table.columns[section]
        if role == _ALIGNMENT:
            return _RIGHT if self.numeric[section] else _LEFT
        return (
            f" {self.titles[section]} ".replace("\n", " \n ") if role == _DISPLAY else tip(column.help or column.title)
        )


class TablePages(QWidget):
    """Shows a section's tables under tabs, with a menu to export them and the actions that their rows offer."""

    action_taken = Signal(object)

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
        self.view.setMouseTracking(True)
        self.view.entered.connect(self._point_at)
        self.view.clicked.connect(self._act)
        self.view.activated.connect(self._act)
        self._note = Note()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(row(self.selector, menu_button(tr("Export"), self._menu)))
        layout.addWidget(self.view, 1)
        layout.addWidget(self._note)

    def show_tables(self, tables: Sequence[Table]) -> None:
        """Offer a tab for each table, and draw the one that is chosen."""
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
        titles = self._model.titles

        def width(at: int) -> int:
            texts = (*titles[at].split("\n"), *(cells[at] for cells in sampled))
            return min(max(map(metrics.horizontalAdvance, texts)) + 20, 520)

        if sum(map(width, range(len(titles)))) > self.width() - 20:  # headings on two lines may spare a scroll
            for at, title in enumerate(titles):
                before, titles[at] = width(at), _on_two_lines(title)
                if width(at) == before:
                    titles[at] = title
            self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(titles) - 1)
        for at in range(len(titles)):
            self.view.setColumnWidth(at, width(at))
        header = self.view.horizontalHeader()
        order = list(range(header.count()))
        if table.actions:  # beside the row's name, for the last column may be out of view
            order.insert(2 if self._model.numeric[:2] == [True, False] else 1, order.pop())
        for place, at in enumerate(order):
            header.moveSection(header.visualIndex(at), place)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._draw()

    def _point_at(self, index: Index) -> None:
        shape = Qt.CursorShape
        self.view.viewport().setCursor(shape.PointingHandCursor if self._model.action_at(index) else shape.ArrowCursor)

    def _act(self, index: Index) -> None:
        if not self.outdated and (action := self._model.action_at(index)):
            self.action_taken.emit(action)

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
        columns = sorted({at for b in blocks for at in range(b.left(), min(b.right() + 1, len(table.columns)))})
        lines = sorted({at for block in blocks for at in range(block.top(), block.bottom() + 1)})
        if len(columns) * len(lines) in (0, 1, len(table.rows) * len(table.columns)):
            return table
        return replace(table, columns=[table.columns[at] for at in columns], rows=_Picked(table, lines, columns))


def _on_two_lines(title: str) -> str:
    spaces = [at for at, letter in enumerate(title) if letter == " "]
    at = min(spaces, key=lambda at: abs(2 * at - len(title)), default=None)
    return title if at is None else f"{title[:at]}\n{title[at + 1 :]}"


class _Picked(Sequence[Sequence[Cell]]):
    def __init__(self, table: Table, lines: list[int], columns: list[int]) -> None:
        self._table, self._lines, self._columns = table, lines, columns

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, at: Any) -> Any:
        cells = self._table.rows[self._lines[at]]
        return [cells[column] for column in self._columns]
