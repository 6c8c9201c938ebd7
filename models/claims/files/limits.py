"""How large a claims file may be, and the refusals of a file that is no usable table."""

import stat
from pathlib import Path

from ...core.files import unreadable
from ...core.notices import Refusal
from ...core.text import Text, tr

MOST_ROWS = 10_000_000
SPARE_ROWS = 1000  # titles, header and totals do not count towards the limit
LARGEST_FILE = 2 << 30
LARGEST_UNPACKED = 1 << 30
MOST_SHEET_CELLS = 40_000_000  # a sheet is held whole, at about 32 bytes a cell, empty or not
LONGEST_ROW = 4 << 20
LARGEST_MARKUP = 200 << 20  # a web page or XML is parsed in Python and held whole
MOST_FILES = 1000  # in an archive
MOST_COVERS = 10_000


def unusable(message: Text) -> Refusal:
    """The refusal of a claims file as a whole.

    No setting can mend this file, so the window keeps what it had loaded.
    """
    return Refusal(message, "data.file")


def check_size(path: Path, name: str) -> int:
    """The file's size in bytes. One that is missing, empty or too large is refused under `name`."""
    try:
        status = path.stat()
    except OSError as error:
        raise unreadable(name, error, "data.file") from None
    except ValueError:
        status = None
    if status is None or not stat.S_ISREG(status.st_mode):
        raise unusable(tr("“{name}” is a folder or a device, not a file: choose a claims file.", name=name))
    if status.st_size == 0:
        raise empty_file(name)
    if status.st_size > LARGEST_FILE:
        raise unusable(
            tr("“{name}” is larger than the limit of 2 GB: export fewer columns or split it by cover.", name=name)
        )
    return status.st_size


def empty_file(name: str) -> Refusal:
    """The refusal of a file that holds nothing."""
    return unusable(tr("“{name}” is empty: choose a file that lists claims.", name=name))


def too_many_rows(name: str) -> Refusal:
    """The refusal of a file of more than `MOST_ROWS` rows."""
    message = tr("“{name}” has more than {most:count} rows: split it by cover or by period.", name=name, most=MOST_ROWS)
    return unusable(message)
