"""Reads XLSX, XLSB, XLS and ODS workbooks through python-calamine."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from itertools import chain, islice, repeat
from typing import Any, BinaryIO

from ...core.notices import Refusal
from ...core.progress import Progress
from ...core.text import tr
from .cells import STORED_NUMBER, Block
from .formats import ZIP, not_a_table
from .limits import LARGEST_UNPACKED, MOST_SHEET_CELLS, unusable

_CELLS_A_BLOCK = 10_000
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_DIMENSION = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')


class Workbook:
    def __init__(self, file: BinaryIO, name: str, progress: Progress) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._name = name
        self.counts_from_1904 = False
        with self._refusing():
            file.seek(0)
            if file.read(len(ZIP)) == ZIP:
                self._inspect_archive(file, progress)
            else:
                self._inspect_compound(file)
            file.seek(0)
            self._book = CalamineWorkbook.from_filelike(file)
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(sheet.name for sheet in sheets)
        self.visible = tuple(sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible)

    def sheet(self, name: str) -> "Sheet":
        with self._refusing():
            return Sheet(self._book.get_sheet_by_name(name))

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        from python_calamine import CalamineError, PasswordError

        try:
            yield
        except PasswordError:
            raise self._encrypted() from None
        except BaseException as error:
            damage = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError)
            # A Rust panic arrives as a class that cannot be imported.
            if not isinstance(error, damage) and type(error).__name__ != "PanicException":
                raise
            message = tr(
                "“{name}” is a damaged or incomplete workbook, or another kind of document: "
                "save it again as XLSX or CSV.",
                name=self._name,
            )
            raise unusable(message) from None

    def _encrypted(self) -> Refusal:
        return unusable(tr("“{name}” is an encrypted workbook: save a copy without a password.", name=self._name))

    def _too_large(self) -> Refusal:
        return unusable(tr("The workbook “{name}” unpacks to over 1 GB: save its claims as CSV.", name=self._name))

    def _inspect_compound(self, file: BinaryIO) -> None:
        if file.seek(0, 2) > LARGEST_UNPACKED:
            raise self._too_large()
        file.seek(0)
        content = file.read()
        if _ENCRYPTED in content:
            raise self._encrypted()
        # The DATEMODE record of XLS, set to 1, followed by the PRECISION record.
        self.counts_from_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00" in content

    def _inspect_archive(self, file: BinaryIO, progress: Progress) -> None:
        with zipfile.ZipFile(file) as archive:
            members = archive.infolist()
            names = {member.filename for member in members}
            if any(member.flag_bits & 1 for member in members):
                raise self._encrypted()
            if "word/document.xml" in names:
                raise not_a_table(self._name, tr("a word-processor document"))
            if not names & {"[Content_Types].xml", "content.xml"}:
                raise not_a_table(self._name, tr("a compressed archive"))
            if sum(member.file_size for member in members) > LARGEST_UNPACKED:
                raise self._too_large()
            for member in members:
                with archive.open(member) as part:
                    if member.filename == "xl/workbook.xml":
                        self.counts_from_1904 = bool(re.search(rb"date1904=.(1|true)", part.read(1 << 20)))
                    elif member.filename == "META-INF/manifest.xml" and b"encryption-data" in part.read(1 << 20):
                        raise self._encrypted()
                    elif re.fullmatch(r"xl/worksheets/[^/]+\.xml", member.filename):
                        self._check_extent(part, progress)

    def _check_extent(self, part: Any, progress: Progress) -> None:
        """One stray cell in a far corner would make the reader allocate the whole rectangle, and abort."""
        chunk = part.read(1 << 19)
        declared = _DIMENSION.search(chunk)
        if declared and _column_number(declared[1]) * int(declared[2]) <= MOST_SHEET_CELLS:
            return
        width = height = 0
        while chunk:
            progress.check()
            if cells := _FILLED_CELL.findall(chunk):
                width = max(width, *map(_column_number, {letters for letters, _ in cells}))
                height = max(height, int(cells[-1][1]))
            more = part.read(1 << 19)
            chunk = more and chunk[-200:] + more
        if width * height > MOST_SHEET_CELLS:
            message = tr(
                "A sheet of the workbook “{name}” spans over {most:count} cells: "
                "delete the cells far from the table, or save it as CSV.",
                name=self._name,
                most=MOST_SHEET_CELLS,
            )
            raise unusable(message)


class Sheet:
    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet

    def blocks(self, progress: Progress) -> Iterator[Block]:
        """Every row from the sheet's first, and every column from A, so that both keep their numbers."""
        if self._sheet.end is None:
            return
        height, width = (last + 1 for last in self._sheet.end)
        rows = self._sheet.iter_rows()
        done = 0
        while batch := list(islice(rows, max(1, _CELLS_A_BLOCK // width))):
            done += len(batch)
            progress(done / height)
            yield Block.of_rows([list(chain(repeat("", width - len(row)), map(_as_text, row))) for row in batch])


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else STORED_NUMBER + repr(value)
    return value.isoformat()[:10] if isinstance(value, date) else str(value)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
