"""Opens a claims file of any format as one table."""

from collections.abc import Callable
from functools import cache, partial
from typing import BinaryIO

from ...core.notices import Notice
from ...core.progress import Progress
from ...core.text import tr
from ..findings import Findings
from ..options import DataOptions
from .archives import is_archive, members
from .formats import COMPOUND, HEAD, ZIP, check_signature, codec_of, detect_encoding, is_markup, not_a_table
from .markup import markup_tables
from .sheets import Sheets, choose_sheets
from .table import Source
from .text import open_text
from .workbook import Workbook


def open_source(
    file: BinaryIO, size: int, name: str, options: DataOptions, findings: Findings, progress: Progress
) -> Source:
    """The table in a claims file, whether that is text, a workbook, a web page or an archive of these."""
    if is_archive(file):
        sheets = _sheets_of_archive(file, name, options, progress)
    else:
        sheets = _sheets_of(file, size, name, options, progress)
    if list(sheets.openers) == [""]:
        source = sheets.openers[""]()
        if options.sheet:
            message = tr("A text file has no sheets, so the sheet is ignored.")
            findings.notices.append(Notice("unused_key", message, warning=False))
    else:
        source = choose_sheets(sheets, name, options, findings, progress)
    findings.settings.update(source.settings)
    return source


def _sheets_of(file: BinaryIO, size: int, name: str, options: DataOptions, progress: Progress) -> Sheets:
    """The tables of one file. The only table of a text file has no name."""
    file.seek(0)
    head = file.read(HEAD)
    if head.startswith((ZIP, COMPOUND)):
        book = Workbook(file, name, progress)
        openers: dict[str, Callable[[], Source]] = {s: cache(partial(book.sheet, s, progress)) for s in book.sheets}
        return Sheets(openers, book.visible or book.sheets)
    check_signature(head, name)
    detected = detect_encoding(file, head, name, progress)
    encoding = options.encoding or detected
    if not is_markup(head.decode(codec_of(encoding, head), "replace")):
        return Sheets({"": cache(partial(open_text, file, size, head, encoding, name, options, progress))}, ("",))
    tables = markup_tables(file, size, head, encoding, name, progress)
    return Sheets({title: partial(tables.__getitem__, title) for title in tables}, tuple(tables))


def _sheets_of_archive(file: BinaryIO, name: str, options: DataOptions, progress: Progress) -> Sheets:
    """The tables of every file in an archive, as if they were the sheets of one workbook."""
    files = members(file, name, progress)
    if not files:
        raise not_a_table(name, tr("a compressed archive with no table in it"))
    openers: dict[str, Callable[[], Source]] = {}
    visible = []
    for member, content in files.items():
        inner = _sheets_of(content, content.seek(0, 2), member if len(files) > 1 else name, options, progress)
        if len(files) == 1:
            return inner
        for sheet, opener in inner.openers.items():
            title = f"{member}: {sheet}" if len(inner.openers) > 1 else member
            openers[title] = opener
            visible += [title] * (sheet in inner.visible)
    return Sheets(openers, tuple(visible))
