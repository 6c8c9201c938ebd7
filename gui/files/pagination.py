"""Keeps headings with what follows them, and short tables whole, which Qt's text layout does not do."""

from collections.abc import Iterator
from itertools import islice

from PySide6.QtGui import QTextBlock, QTextCursor, QTextDocument, QTextFormat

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
        layout.blockBoundingRect(table.cellAt(row, 0).lastCursorPosition().block()).bottom()
        for row in (min(4, table.rows() - 1), table.rows() - 1)
    )
    return whole if whole <= furthest else first_rows


def _from(block: QTextBlock) -> Iterator[QTextBlock]:
    while block.isValid() and not block.blockFormat().headingLevel():
        yield block
        block = block.next()


def _is_picture(block: QTextBlock) -> bool:
    return block.text() == "\N{OBJECT REPLACEMENT CHARACTER}"
