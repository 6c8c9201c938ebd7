"""What Qt's text layout does not do: headings kept with what follows, short tables whole, and page numbers."""

from collections.abc import Iterator
from itertools import islice

from PySide6.QtGui import QTextBlock, QTextCursor, QTextDocument, QTextFormat, QTextTable

from models.export.appendix import PAGE_TO_COME

_SHORT = 0.45  # of a page
_MOST_NOTICES = 6


def keep_together(document: QTextDocument) -> Iterator[None]:
    """Yields before each heading, so that the caller can let the window breathe."""
    height = document.pageSize().height()
    block = document.begin()
    while block.isValid():
        if block.blockFormat().headingLevel() > 1:
            yield
            top = document.documentLayout().blockBoundingRect(block).top()
            if top // height != _end_of_opening(document, block, top + _SHORT * height) // height:
                spacing = block.blockFormat()
                spacing.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(block).setBlockFormat(spacing)
                # Qt's partial relayout drops later paragraphs from the page: start it afresh.
                document.setPageSize(document.pageSize())
        block = block.next()
    for table in _tables(document):
        # A table that ends at the foot of a page would have its heading repeated over what follows it.
        last_page = _page_of(document, _row(table, table.rows() - 1))
        if document.documentLayout().frameBoundingRect(table).bottom() // height > last_page:
            style = table.format()
            style.setHeaderRowCount(0)
            table.setFormat(style)
            document.setPageSize(document.pageSize())
            yield


def number_contents(document: QTextDocument) -> None:
    """Put in the table of contents the page of each chapter of the appendix."""
    contents = (table for table in _tables(document) if table.columns() == 2)
    table = next((each for each in contents if _row(each, 0, 1).text() == PAGE_TO_COME), None)
    if table is None:
        return
    pages, block = [], table.lastCursorPosition().block()
    while (block := block.next()).isValid():
        if block.blockFormat().headingLevel() == 2:
            pages.append(_page_of(document, block, foot=True) + 1)
    editing = QTextCursor(document)
    editing.beginEditBlock()
    for row, page in enumerate(pages):
        cursor = table.cellAt(row, 1).firstCursorPosition()
        cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
        cursor.insertText(str(page))
    editing.endEditBlock()
    document.setPageSize(document.pageSize())


def _tables(document: QTextDocument) -> list[QTextTable]:
    return [frame for frame in document.rootFrame().childFrames() if isinstance(frame, QTextTable)]


def _row(table: QTextTable, row: int, column: int = 0) -> QTextBlock:
    return table.cellAt(row, column).lastCursorPosition().block()


def _page_of(document: QTextDocument, block: QTextBlock, foot: bool = False) -> int:
    box = document.documentLayout().blockBoundingRect(block)
    return int((box.bottom() - 1 if foot else box.top()) // document.pageSize().height())


def _end_of_opening(document: QTextDocument, heading: QTextBlock, furthest: float) -> float:
    """The foot of the paragraph, picture or table under a heading; of a long table, only the first rows count."""
    layout, block = document.documentLayout(), heading.next()
    while block.isValid() and block.blockFormat().headingLevel():
        block = block.next()
    if heading.blockFormat().headingLevel() == 2:  # a section's notices stay with its first chart
        block = next(filter(_is_picture, islice(_from(block), _MOST_NOTICES)), block)
    table = QTextCursor(block).currentTable()
    if table is None:
        return layout.blockBoundingRect(block).bottom()
    first_rows, whole = (
        layout.blockBoundingRect(_row(table, row)).bottom() for row in (min(4, table.rows() - 1), table.rows() - 1)
    )
    return whole if whole <= furthest else first_rows


def _from(block: QTextBlock) -> Iterator[QTextBlock]:
    while block.isValid() and not block.blockFormat().headingLevel():
        yield block
        block = block.next()


def _is_picture(block: QTextBlock) -> bool:
    return block.text() == "\N{OBJECT REPLACEMENT CHARACTER}"
