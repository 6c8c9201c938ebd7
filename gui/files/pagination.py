"""What Qt's text layout does not do: headings and charts kept with what follows, tables whole, page numbers."""

from collections.abc import Iterator
from itertools import islice

from PySide6.QtGui import QTextBlock, QTextCursor, QTextDocument, QTextFormat, QTextTable

from models.export.appendix import PAGE_TO_COME

_SHORT = 0.45  # of a page
_MOST_NOTICES = 6
_NEW_PAGE = QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore


def keep_together(document: QTextDocument) -> Iterator[None]:
    """Yields before each heading, chart and table, so that the caller can let the window breathe."""
    height = document.pageSize().height()
    block = document.begin()
    while block.isValid():
        if table := QTextCursor(block).currentTable():
            yield
            _place_table(document, table)
            block = table.lastCursorPosition().block()
        elif block.blockFormat().headingLevel() > 1:
            yield
            top = document.documentLayout().blockBoundingRect(block).top()
            if top // height != _end_of_opening(document, block, top + _SHORT * height) // height:
                _start_page(document, block)
        elif _is_picture(block):
            yield
            if _page_of(document, block, foot=True) != _page_of(document, _last_of_chart(block), foot=True):
                _start_page(document, block)
        block = block.next()


def _start_page(document: QTextDocument, block: QTextBlock) -> None:
    spacing = block.blockFormat()
    spacing.setPageBreakPolicy(_NEW_PAGE)
    QTextCursor(block).setBlockFormat(spacing)
    _lay_out(document)


def _place_table(document: QTextDocument, table: QTextTable) -> None:
    box, height = document.documentLayout().frameBoundingRect(table), document.pageSize().height()
    first_page = _page_of(document, _row(table, 0))
    if box.bottom() // height == first_page:
        return
    style, last = table.format(), table.rows() - 1
    if max(_page_of(document, _row(table, last, column), foot=True) for column in range(table.columns())) == first_page:
        style.setHeaderRowCount(0)  # only its border spills over, which would repeat its heading over what follows
    elif box.height() <= _SHORT * height:
        style.setPageBreakPolicy(_NEW_PAGE)
    table.setFormat(style)
    _lay_out(document)


def _lay_out(document: QTextDocument) -> None:
    """Qt's partial relayout drops later paragraphs from the page: start it afresh."""
    document.setPageSize(document.pageSize())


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
    _lay_out(document)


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
        return layout.blockBoundingRect(_last_of_chart(block) if _is_picture(block) else block).bottom()
    first_rows, whole = (
        layout.blockBoundingRect(_row(table, row)).bottom() for row in (min(4, table.rows() - 1), table.rows() - 1)
    )
    return whole if whole <= furthest else first_rows


def _from(block: QTextBlock) -> Iterator[QTextBlock]:
    while block.isValid() and not block.blockFormat().headingLevel():
        yield block
        block = block.next()


def _last_of_chart(picture: QTextBlock) -> QTextBlock:
    """The note under a picture, or else the picture."""
    after = picture.next()
    is_prose = after.text() and not (_is_picture(after) or after.blockFormat().headingLevel())
    return after if is_prose and not QTextCursor(after).currentTable() else picture


def _is_picture(block: QTextBlock) -> bool:
    return block.text() == "\N{OBJECT REPLACEMENT CHARACTER}"
