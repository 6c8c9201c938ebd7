"""Unpacks the files of a gzip or ZIP archive, within the size limit."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import PurePosixPath
from typing import IO, BinaryIO

from ...core.progress import Progress
from ...core.text import tr
from .formats import ZIP
from .limits import LARGEST_UNPACKED, MOST_FILES, unusable

_GZIP = b"\x1f\x8b"
_NOT_CLAIMS = re.compile(
    r"(^|/)(__MACOSX/|\.|~\$|thumbs\.db$)|\.(pdf|docx?|pptx?|png|jpe?g|gif|md|json|msg|eml)$", re.I
)


def is_archive(file: BinaryIO) -> bool:
    """Whether a file is a gzip or ZIP archive to unpack.

    Workbooks and other documents are ZIP files too, but list their own parts.
    """
    file.seek(0)
    head = file.read(len(ZIP))
    if head == ZIP:
        with suppress(zipfile.BadZipFile, NotImplementedError, ValueError), zipfile.ZipFile(file) as archive:
            return not {"[Content_Types].xml", "content.xml", "word/document.xml"} & set(archive.namelist())
    return head.startswith(_GZIP)


def members(file: BinaryIO, name: str, progress: Progress) -> dict[str, io.BytesIO]:
    """The content of each file that may be a table, in the order of their names."""
    room = LARGEST_UNPACKED

    def unpacked(packed: IO[bytes] | gzip.GzipFile) -> io.BytesIO:
        nonlocal room
        content = io.BytesIO()
        with packed:
            while chunk := packed.read(1 << 20):
                progress.check()
                if (room := room - content.write(chunk)) < 0:
                    raise unusable(tr("The archive “{name}” unpacks to over 1 GB: unpack it first.", name=name))
        return content

    file.seek(0)
    try:
        if file.read(len(_GZIP)) == _GZIP:
            file.seek(0)
            return {name: unpacked(gzip.GzipFile(fileobj=file, mode="rb"))}
        with zipfile.ZipFile(file) as archive:
            files = [m for m in archive.infolist() if m.file_size and not _NOT_CLAIMS.search(m.filename)]
            if len(files) > MOST_FILES:
                message = tr(
                    "The archive “{name}” holds over {most:count} files: join them first.", name=name, most=MOST_FILES
                )
                raise unusable(message)
            if any(member.flag_bits & 1 for member in files):
                raise unusable(tr("The archive “{name}” is encrypted: unpack it first.", name=name))
            short = len({PurePosixPath(member.filename).name for member in files}) == len(files)
            return {
                PurePosixPath(member.filename).name if short else member.filename: unpacked(archive.open(member))
                for member in sorted(files, key=lambda member: member.filename)
            }
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, NotImplementedError, ValueError):
        raise unusable(tr("The archive “{name}” is damaged or incomplete: get it again.", name=name)) from None
