"""Reads XLSX, XLSB, XLS and ODS workbooks through python-calamine."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from html import unescape
from itertools import chain, repeat
from typing import Any, BinaryIO

from ...core.notices import Refusal
from ...core.progress import Progress
from ...core.text import tr
from .cells import STORED_NUMBER, Block
from .error_cells import NO_SAVED_VALUE
from .formats import ZIP, not_a_table
from .limits import LARGEST_UNPACKED, MOST_SHEET_CELLS, unusable
from .table import Source, blocks_of, unmerged

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_DIMENSION = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FORMULA = rb"<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)\s*"
_CELL = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"'
_ERROR_CELL = re.compile(_CELL + rb'[^>]* t="e"[^>]*>\s*(?:' + _FORMULA + rb")?<(?:\w+:)?v>([^<]+)")
_UNSAVED_CELL = re.compile(
    _CELL + rb'(?![^>]* t="str")[^>]*>\s*' + _FORMULA + rb"(?:<(?:\w+:)?v ?(?:/>|></(?:\w+:)?v>))?\s*</(?:\w+:)?c>()"
)
Faults = dict[int, dict[int, str]]  # the text of faulty cells, by row and column


class Workbook:
    """An opened XLSX, XLSB, XLS or ODS file. One that is encrypted, damaged or too large is refused."""

    def __init__(self, file: BinaryIO, name: str, progress: Progress) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._file, self._name = file, name
        self._parts: dict[str, str] = {}  # each sheet's XML in an XLSX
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

    def sheet(self, name: str, progress: Progress) -> Source:
        """One sheet as a table.

        Every row from the sheet's first, and every column from A, so that both keep their numbers.
        """
        with self._refusing():
            sheet = self._book.get_sheet_by_name(name)
            merges = [
                (left, top, bottom) for (top, left), (bottom, _) in sheet.merged_cell_ranges or () if bottom > top
            ]
            faults = self._faults(name, progress)
        height, width = (0, 0) if sheet.end is None else (last + 1 for last in sheet.end)
        whole_height = max(height, max(faults, default=-1) + 1)

        def rows() -> Iterator[list[str]]:
            for at, row in enumerate(chain(sheet.iter_rows() if height else (), repeat((), whole_height - height))):
                cells = list(chain(repeat("", width - len(row)), map(_as_text, row)))
                for column, text in faults.get(at, {}).items() if faults else ():
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = text
                yield cells

        def blocks(progress: Progress) -> Iterator[Block]:
            return blocks_of(unmerged(rows(), merges) if merges else rows(), whole_height, width, progress)

        return Source(blocks, serial_origin="excel_1904" if self.counts_from_1904 else "excel")

    def _faults(self, name: str, progress: Progress) -> Faults:
        """The error cells and the formulas without a saved value, which the reader gives as blanks."""
        faults: Faults = {}
        if name not in self._parts:
            return faults
        with zipfile.ZipFile(self._file) as archive, archive.open(self._parts[name]) as part:
            chunk = b""
            while more := part.read(1 << 19):
                progress.check()
                chunk = chunk[-(1 << 14) :] + more  # longer than any formula
                for pattern, signs in ((_ERROR_CELL, (b' t="e"',)), (_UNSAVED_CELL, (b"<f", b":f"))):
                    for letters, row, error in pattern.findall(chunk) if any(sign in chunk for sign in signs) else ():
                        text = error.decode(errors="replace") or NO_SAVED_VALUE
                        faults.setdefault(int(row) - 1, {})[_column_number(letters) - 1] = text
        return faults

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
            if names >= {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"}:
                self._parts = {sheet: part for sheet, part in _sheet_parts(archive).items() if part in names}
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


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    def elements(part: str, tag: str) -> list[dict[str, str]]:
        found = re.findall(rf"<(?:\w+:)?{tag}\s([^>]*)>", archive.read(part).decode(errors="replace"))
        return [dict(re.findall(r'(\w+)="([^"]*)"', attributes)) for attributes in found]

    targets = {
        link.get("Id"): link.get("Target", "") for link in elements("xl/_rels/workbook.xml.rels", "Relationship")
    }
    return {
        unescape(sheet.get("name", "")): "xl/" + targets.get(sheet.get("id"), "").removeprefix("/xl/")
        for sheet in elements("xl/workbook.xml", "sheet")
    }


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
