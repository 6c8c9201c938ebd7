"""Headings, paragraphs and tables in the subset of HTML that both a browser and Qt's text engine lay out."""

from collections.abc import Callable, Iterator, Sequence
from html import escape
from textwrap import wrap
from typing import NamedTuple

from ..core.text import Label, tr
from ..core.views import Cell, Chart, Column, Table
from ..core.wording import Wording
from .cells import number_in
from .tables import cut_note

MOST_ROWS = 40
PAGE_WIDTH = 660
NEW_PAGE = 'style="page-break-before: always"'
STYLE = """
body { font-family: 'Segoe UI', 'Helvetica Neue', 'DejaVu Sans', sans-serif; font-size: 11px; color: #1d232a; }
h1 { font-size: 22px; color: #12406b; margin-bottom: 2px; }
h2 { font-size: 16px; color: #12406b; margin-top: 16px; margin-bottom: 4px; }
h3 { font-size: 12px; margin-top: 12px; margin-bottom: 4px; }
p { margin-top: 4px; margin-bottom: 4px; }
a { color: #12406b; text-decoration: none; }
table { border-collapse: collapse; }
th { background-color: #e8eef4; font-size: 10px; padding: 3px 5px; }
td { border-bottom: 1px solid #d5dbe1; font-size: 10px; padding: 3px 5px; }
td.card { background-color: #f1f5f9; border: 3px solid white; padding: 6px 8px; }
.large { color: #12406b; font-size: 19px; font-weight: bold; }
.note { color: #59636e; font-size: 10px; }
.warning { color: #8a4b00; }
"""
BROWSER_STYLE = """
body { max-width: 820px; margin: 2em auto; padding: 0 1em; font-size: 15px; line-height: 1.4; background: white; }
th, td, .note { font-size: 13px; } h3 { font-size: 15px; } h2 { font-size: 21px; } h1, .large { font-size: 26px; }
img { width: 100%; height: auto; }
"""
# In characters of the tables' font: the width of the page, a cell's padding, and the least for wrapped words.
_LINE, _PADDING, _WRAPPED = 106, 2, 22
_BOLD = 1.12
_WHOLE = "white-space: nowrap"

Picture = Callable[[Chart, tuple[int, int]], str]


def chart_size(chart: Chart) -> tuple[int, int]:
    """A chart's width and height in the report: the page's width, and taller for many categories."""
    return PAGE_WIDTH, max(270, 100 + 16 * len(chart.y.categories))


class Html:
    """Writes the report's elements in one wording. `picture` gives the address of a chart's image at a size."""

    def __init__(self, words: Wording, picture: Picture) -> None:
        self.words, self._picture = words, picture

    def text(self, content: object) -> str:
        """Any message or value in words, escaped so that a user's text cannot become markup."""
        return escape(self.words(content))

    def tag(self, tag: str, content: object, attributes: str = "") -> str:
        """One element around the escaped content; nothing if the content is empty."""
        return f"<{tag} {attributes}>{self.text(content)}</{tag}>" if content else ""

    def note(self, content: Label) -> str:
        """A paragraph in small grey type, as under a chart or a table."""
        return self.tag("p", content, 'class="note"')

    def warning(self, message: Label) -> str:
        """A paragraph that is worded and coloured as a warning."""
        return self.tag("p", tr("Warning: {message}", message=message), 'class="warning"')

    def chart(self, chart: Chart, size: tuple[int, int]) -> str:
        """A chart as an image of this size, with its title as the alternative text."""
        source, alt = self._picture(chart, size), self.text(chart.title)
        return f'<p style="margin-top: 8px"><img src="{source}" width="{size[0]}" height="{size[1]}" alt="{alt}"></p>'

    def table(self, table: Table, numeric_from: int | None = None, most_rows: int = MOST_ROWS) -> str:
        """A table's first `most_rows` rows, with its note.

        No number is ever wrapped: a table too wide for the page is cut in blocks, each with the rows' names.
        """
        rows = [table.rows[at] for at in range(min(len(table.rows), most_rows))]
        columns = [
            self._column(column, [row[at] for row in rows], None if numeric_from is None else at >= numeric_from)
            for at, column in enumerate(table.columns)
        ]
        lines = []
        for block in _blocks(columns):
            head = "".join(column.head for column in block)
            lines.append(f'<table width="100%" cellspacing="0" style="margin: 6px 0"><thead><tr>{head}</tr></thead>')
            lines += [f"<tr>{''.join(row)}</tr>" for row in zip(*(column.cells for column in block), strict=True)]
            lines.append("</table>")
        return "\n".join([*lines, self.note(table.note), self.note(cut_note(table, most_rows))])

    def _column(self, column: Column, cells: Sequence[Cell], numeric: bool | None) -> "_Laid":
        heading = self.words.heading(column.title, column.kind)
        texts = [self.words.cell(cell, column.kind) for cell in cells]
        numbers = [number_in(cell, column) is not None for cell in cells]
        numeric = any(numbers) if numeric is None else numeric
        whole = [is_number or len(text) <= _WRAPPED for text, is_number in zip(texts, numbers, strict=True)]
        least = max((len(text) if kept else _WRAPPED for text, kept in zip(texts, whole, strict=True)), default=1)
        # Qt would break a heading in mid-word, so its lines are set here.
        heads = wrap(heading, max(least, 8, len(heading) // 3), break_long_words=False, break_on_hyphens=False)
        side = 'align="right" style="' if numeric else 'align="left" style="padding-left: 9px; '
        head = f'<th {side}{_WHOLE}" valign="bottom">{"<br>".join(map(escape, heads))}</th>'
        laid = [f'<td {side}{_WHOLE * kept}">{escape(text)}</td>' for text, kept in zip(texts, whole, strict=True)]
        return _Laid(head, laid, numeric, max(least, _BOLD * max(map(len, heads), default=0)) + _PADDING)


class _Laid(NamedTuple):
    head: str
    cells: list[str]
    numeric: bool
    width: float


def _blocks(columns: Sequence[_Laid]) -> Iterator[list[_Laid]]:
    """The columns in as few blocks of like width as fit the page."""
    count = 2 if len(columns) > 2 and not (columns[0].numeric or columns[1].numeric) else 1
    names, others = list(columns[:count]), columns[count:]
    room, rest = max(_LINE - sum(column.width for column in names), 1), sum(column.width for column in others)
    even = rest / max(-(-rest // room), 1)
    block, used = names, 0.0
    for column in others:
        if used and (used + column.width > room or used >= even):
            yield block
            block, used = names, 0.0
        block, used = [*block, column], used + column.width
    yield block
