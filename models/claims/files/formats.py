"""What a file is, told from its content: a workbook, text in some encoding, or no table at all."""

import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...core.text import Text, tr
from ..words import shortened
from .limits import unusable

HEAD = 1 << 16
ZIP = b"PK\x03\x04"
COMPOUND = b"\xd0\xcf\x11\xe0"  # XLS, and any encrypted Office file
_STRAY_BYTES = "lundberg-windows-1252"

_NOT_TABLES = (
    (rb"\s*%PDF-", tr("a PDF document")),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0\0\0\0", tr("an image")),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", tr("a compressed archive")),
    (rb"\{\\rtf", tr("a word-processor document")),
)
_JSON = re.compile(r"\s*(\{\s*\"[^\n]*\"\s*:|\[\s*[\[{])")
_MARKUP = re.compile(
    r"[\ufeff\s]*<(\?xml|!doctype|!--|(html|table|meta|head|body|div|style|span|center|font|form|title|link|p|h\d|br"
    r"|(\w+:)?workbook)[\s/>])",
    re.IGNORECASE,
)
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1e]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("windows-1252", "replace"), error.end


# Exports joined end to end may mix the two encodings.
codecs.register_error(_STRAY_BYTES, _as_windows_text)


def decoded(content: bytes, encoding: str) -> str:
    """The bytes as text, never failing. Bytes that are not valid in a UTF-8 file are read as Windows-1252."""
    return content.decode(encoding, _STRAY_BYTES if encoding == "utf-8" else "replace")


@dataclass(frozen=True)
class Coding:
    """How text becomes the bytes of a block. Narrow files pass through Latin-1, which leaves every byte as it is."""

    carrier: str
    encoding: str

    def text(self, carried: str) -> str:
        """The true text of what was read through the `carrier` encoding."""
        return decoded(carried.encode(self.carrier, "replace"), self.encoding)


UNICODE = Coding("utf-8", "utf-8")


def not_a_table(name: str, what: Text) -> Refusal:
    """The refusal of a file that is something other than a table, which `what` names."""
    return unusable(tr("“{name}” is {what}, not a table: export the claims as CSV or XLSX.", name=name, what=what))


def check_signature(head: bytes, name: str) -> None:
    """Refuses a file whose first bytes show a PDF, an image, a compressed archive or an RTF document."""
    for signature, what in _NOT_TABLES:
        if re.match(signature, head, re.DOTALL):
            raise not_a_table(name, what)


def detect_encoding(file: BinaryIO, head: bytes, name: str, progress: Progress) -> str:
    """The encoding of a text file; anything else is refused."""
    encoding = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)
    if encoding is None and (zeros := head.rstrip(b"\0").count(0)) > len(head) / 4:
        encoding = "utf-32" if zeros > 0.6 * len(head) else "utf-16"
    text = head.decode(codec_of(encoding or "utf-8", head), "replace").lstrip("\ufeff")
    text = text.rstrip("\0") or text
    if len(_CONTROLS.findall(text)) > len(text) / 100 or (encoding and not re.search("[0-9A-Za-z]|^\\s*$", text)):
        raise not_a_table(name, tr("a binary file"))
    if _JSON.match(text):
        raise not_a_table(name, tr("a web page, XML or JSON"))
    return encoding or _narrow_encoding(file, progress)


def is_markup(head: str) -> bool:
    """Whether a file's first characters are those of a web page or of XML."""
    return bool(_MARKUP.match(head))


def _narrow_encoding(file: BinaryIO, progress: Progress) -> str:
    """Accented Windows text is almost never valid UTF-8, so the first accents decide, wherever they are."""
    file.seek(0)
    while chunk := file.read(1 << 20):
        progress.check()
        if not chunk.isascii():
            chunk += file.readline(HEAD)
            valid = chunk.decode("utf-8", "ignore")
            accents = len(valid) - len(valid.encode("ascii", "ignore"))
            return "utf-8" if 10 * accents >= len(chunk) - len(valid.encode()) else "windows-1252"
    return "utf-8"


def encoding_doubts(names: Iterable[str]) -> Iterator[Notice]:
    """A warning if one of these names looks garbled by a wrong encoding.

    Another code page, read as Windows-1252, gives words made mostly of accents and symbols.
    """
    garbled = next((name for name in names if re.search("[^\0-\x7f]{3}|[\ufffd‚ƒ„…†‡ˆ‰ŽÃ]", name)), None)
    if garbled:
        message = tr(
            "The text is read as Windows-1252, which gives “{value}”: if that is wrong, choose the encoding "
            "or save the file as UTF-8.",
            value=shortened(garbled),
        )
        yield Notice("doubtful_encoding", message)


def codec_of(encoding: str, head: bytes) -> str:
    """The codec to use, with the byte order that the file's first bytes show."""
    if encoding not in ("utf-16", "utf-32"):
        return encoding
    marked_little, marked_big = head.startswith(codecs.BOM_UTF16_LE), head.startswith(codecs.BOM_UTF16_BE)
    size = 2 if encoding == "utf-16" else 4
    big = marked_big or (not marked_little and head[::size].count(0) > head[size - 1 :: size].count(0))
    return f"{encoding}-{'be' if big else 'le'}"
