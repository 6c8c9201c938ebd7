"""Headings, paragraphs and tables in the subset of HTML that both a browser and Qt's text engine lay out."""

from collections.abc import Callable, Iterator, Sequence
from html import escape

from ..core.text import Label, tr
from ..core.views import Chart, Table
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
_LINE, _PADDING, _WRAPPED = 104, 2, 22

Picture = Callable[[Chart, tuple[int, int]], str]


def chart_size(chart: Chart) -> tuple[int, int]:
    return PAGE_WIDTH, max(270, 100 + 16 * len(chart.y.categories))


class Html:
    """`picture` gives the address of a chart's image at a size."""

    def __init__(self, words: Wording, picture: Picture) -> None:
        self.words, self._picture = words, picture

    def text(self, content: object) -> str:
        return escape(self.words(content))

    def tag(self, tag: str, content: object, attributes: str = "") -> str:
        return f"<{tag} {attributes}>{self.text(content)}</{tag}>" if content else ""

    def note(self, content: Label) -> str:
        return self.tag("p", content, 'class="note"')

    def warning(self, message: Label) -> str:
        return self.tag("p", tr("Warning: {message}", message=message), 'class="warning"')

    def chart(self, chart: Chart, size: tuple[int, int]) -> str:
        source, alt = self._picture(chart, size), self.text(chart.title)
        return f'<p style="margin-top: 8px"><img src="{source}" width="{size[0]}" height="{size[1]}" alt="{alt}"></p>'

    def table(self, table: Table, numeric_from: int | None = None, most_rows: int = MOST_ROWS) -> str:
        """No number is ever wrapped: a table too wide for the page is cut in blocks, each with the first column."""
        rows = [table.rows[at] for at in range(min(len(table.rows), most_rows))]
        heads = [self.words.heading(column.title, column.kind) for column in table.columns]
        texts = [[self.words.cell(cell, c.kind) for cell, c in zip(row, table.columns, strict=True)] for row in rows]
        is_number = [
            [number_in(cell, c) is not None for cell, c in zip(row, table.columns, strict=True)] for row in rows
        ]
        sides, widths = [], []
        for at, head in enumerate(heads):
            numeric = any(row[at] for row in is_number) if numeric_from is None else at >= numeric_from
            sides.append('align="right"' if numeric else 'align="left"')
            least = [
                len(row[at]) if kinds[at] else min(len(row[at]), _WRAPPED)
                for row, kinds in zip(texts, is_number, strict=True)
            ]
            widths.append(max(*least, *(1.15 * len(word) for word in head.split(" ")), 1) + _PADDING)
        lines = []
        for block in _blocks(widths):
            head = "".join(f"<th {sides[at]}>{escape(heads[at])}</th>" for at in block)
            lines.append(f'<table width="100%" cellspacing="0" style="margin-top: 6px"><thead><tr>{head}</tr></thead>')
            for row, kinds in zip(texts, is_number, strict=True):
                lines.append(f"<tr>{''.join(_cell(row[at], sides[at], kinds[at]) for at in block)}</tr>")
            lines.append("</table>")
        return "\n".join([*lines, self.note(table.note), self.note(cut_note(table, most_rows))])


def _cell(text: str, side: str, is_number: bool) -> str:
    whole = ' style="white-space: nowrap"' if is_number or len(text) <= _WRAPPED / 2 else ""
    return f"<td {side}{whole}>{escape(text)}</td>"


def _blocks(widths: Sequence[float]) -> Iterator[list[int]]:
    """The columns in as few blocks of like width as fit the page."""
    room, rest = _LINE - widths[0], sum(widths[1:])
    even = rest / max(-(-rest // max(room, 1)), 1)
    block, used = [0], 0.0
    for at in range(1, len(widths)):
        if len(block) > 1 and (used + widths[at] > room or used >= even):
            yield block
            block, used = [0], 0.0
        block, used = [*block, at], used + widths[at]
    yield block
