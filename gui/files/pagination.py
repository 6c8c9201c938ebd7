"""Cuts a document into pages: headings and charts kept with what follows, short tables whole, page numbers.

The document is laid out as one endless column, and each page is a slice of it. Qt's own pages are not used, since
moving one break makes it lay out the whole document again.
"""

from bisect import bisect_right
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QTextBlock, QTextCursor, QTextDocument, QTextFormat, QTextTable

from models.export.appendix import PAGE_TO_COME

_SHORT = 0.45  # of a page: a paragraph, row or table up to this height is never cut
_MOST_NOTICES = 6
_FIRST_ROWS = 5  # of a long table, with its header
_PICTURE_STEP = 16  # pixels between the places at which a picture taller than a page may be cut
_TABLE_EDGE = 6  # pixels above and below a table's text, which hold its padding and its last line
_RULE = 1  # pixels, so that the line under a row stays with that row

_Extent = tuple[float, float]  # a top and a bottom, in pixels down the column


@dataclass
class PageSlice:
    """The stretch of the column that a page shows, under the `header` of a table that it continues."""

    top: float
    bottom: float
    header: _Extent | None = None

    def paint(self, painter: QPainter, document: QTextDocument) -> None:
        """Draw the slice at the top of the painter's page."""
        y = document.documentMargin()
        for top, bottom in filter(None, (self.header, (self.top, self.bottom))):
            painter.save()
            painter.translate(0, y - top)
            document.drawContents(painter, QRectF(0, top, document.textWidth(), bottom - top))
            painter.restore()
            y += bottom - top


@dataclass
class _Strip:
    """What no break may cross. The column down to `reach` belongs on the same page."""

    top: float
    bottom: float
    reach: float
    header: _Extent | None = None
    starts_page: bool = False


@dataclass
class _Passage:
    """A heading, a paragraph, a picture or a table."""

    strips: list[_Strip]
    heading_level: int = 0
    is_picture: bool = False
    is_prose: bool = False


def paginate(document: QTextDocument, page_height: float) -> Generator[float, None, list[PageSlice]]:
    """The pages of a document that has a text width. Yields 0 between short steps, to let the window breathe."""
    room = page_height - 2 * document.documentMargin()
    passages: list[_Passage] = []
    block = document.begin()
    while block.isValid():
        if table := QTextCursor(block).currentTable():
            passages.append(_table(table, room))
            block = table.lastCursorPosition().block()
            yield 0.0
        elif block.text():
            passages.append(_paragraph(block, room))
        block = block.next()
    _keep_together(passages)
    return _cut([strip for passage in passages for strip in passage.strips], room)


def number_contents(document: QTextDocument, pages: Sequence[PageSlice]) -> None:
    """Put in the table of contents the page of each chapter of the appendix."""
    contents = (table for table in _tables(document) if table.columns() == 2)
    table = next((each for each in contents if _cell(each, 0, 1).text() == PAGE_TO_COME), None)
    if table is None:
        return
    numbers, block = [], table.lastCursorPosition().block()
    while (block := block.next()).isValid():
        if block.blockFormat().headingLevel() == 2:
            numbers.append(bisect_right(pages, _box(block).center().y(), key=lambda page: page.top))
    editing = QTextCursor(document)
    editing.beginEditBlock()
    for row, number in enumerate(numbers):
        cursor = table.cellAt(row, 1).firstCursorPosition()
        cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
        cursor.insertText(str(number))
    editing.endEditBlock()
    document.setTextWidth(document.textWidth())  # Qt's partial relayout drops later paragraphs: start it afresh


def _cut(strips: Sequence[_Strip], room: float) -> list[PageSlice]:
    pages: list[PageSlice] = []
    foot = kept = 0.0
    for strip in strips:
        # What opened the page may reach beyond it. It then fills the page, or its heading would be left alone.
        needed = strip.bottom if strip.bottom <= kept else strip.reach
        if not pages or strip.starts_page or needed > foot:
            pages.append(PageSlice(strip.top, strip.bottom, strip.header))
            header_top, header_bottom = strip.header or (0, 0)
            foot, kept = strip.top + room - (header_bottom - header_top), strip.reach
        pages[-1].bottom = strip.bottom
    return pages


def _keep_together(passages: Sequence[_Passage]) -> None:
    """Extend the reach of pictures and headings, last first, so that each takes on the reach of what follows."""
    for at in reversed(range(len(passages) - 1)):
        passage, kept = passages[at], passages[at + 1]
        if passage.heading_level == 2:  # a section's notices stay with its first chart
            opening = takewhile(
                lambda each: each.is_prose or each.is_picture, passages[at + 1 : at + 1 + _MOST_NOTICES]
            )
            kept = next((each for each in opening if each.is_picture), kept)
        if passage.heading_level or (passage.is_picture and kept.is_prose):
            passage.strips[0].reach = kept.strips[0].reach


def _paragraph(block: QTextBlock, room: float) -> _Passage:
    box, style = _box(block), block.blockFormat()
    is_picture = block.text() == "\N{OBJECT REPLACEMENT CHARACTER}"
    cuts: Sequence[float] = _line_cuts(block, room)
    if is_picture and box.height() > room:
        cuts = range(int(box.top()) + _PICTURE_STEP, int(box.bottom()), _PICTURE_STEP)
    strips = list(_strips([box.top(), *cuts, box.bottom()]))
    strips[0].starts_page = bool(style.pageBreakPolicy() & QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
    return _Passage(strips, style.headingLevel(), is_picture, is_prose=not (is_picture or style.headingLevel()))


def _table(table: QTextTable, room: float) -> _Passage:
    """Measured by its text, for Qt's box of a table is shifted by the place of the text in its first cell."""
    tallest = [
        max((_cell(table, row, column) for column in range(table.columns())), key=lambda cell: _box(cell).height())
        for row in range(table.rows())
    ]
    top, bottom = _box(tallest[0]).top() - _TABLE_EDGE, _box(tallest[-1]).bottom() + _TABLE_EDGE
    edges = [top, *_line_cuts(tallest[0], room)]
    for above, below in pairwise(tallest):
        edges += [(_box(above).bottom() + _box(below).top()) / 2 + _RULE, *_line_cuts(below, room)]
    strips = list(_strips([*edges, bottom]))
    if header_rows := table.format().headerRowCount():
        for strip in strips[header_rows:]:
            strip.header = top, strips[header_rows - 1].bottom
    strips[0].reach = bottom if bottom - top <= _SHORT * room else strips[:_FIRST_ROWS][-1].bottom
    return _Passage(strips)


def _strips(edges: Sequence[float]) -> Iterator[_Strip]:
    return (_Strip(top, bottom, reach=bottom) for top, bottom in pairwise(edges))


def _line_cuts(block: QTextBlock, room: float) -> list[float]:
    """Where a long paragraph may be cut: between any two of its lines."""
    box, lines = _box(block), block.layout()
    if box.height() <= _SHORT * room:
        return []
    return [box.top() + lines.lineAt(at).y() for at in range(1, lines.lineCount())]


def _tables(document: QTextDocument) -> list[QTextTable]:
    return [frame for frame in document.rootFrame().childFrames() if isinstance(frame, QTextTable)]


def _cell(table: QTextTable, row: int, column: int) -> QTextBlock:
    return table.cellAt(row, column).lastCursorPosition().block()


def _box(block: QTextBlock) -> QRectF:
    return block.document().documentLayout().blockBoundingRect(block)
