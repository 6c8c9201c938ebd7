"""What the names of sheets that are read as one tell of their rows: a year, or a cover."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...core.notices import Notice
from ...core.text import tr
from ..columns.date_spellings import DateForm, Days
from ..files.table import SheetStart
from ..findings import Findings
from ..options import DataOptions
from ..words import shortened
from .account import Fate, Fates

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_MOST_NAMED = 40


def note_sheets(parts: Sequence[SheetStart], fates: Fates, first_row: int, findings: Findings) -> None:
    """Account for the later sheets' titles and headers, and say how the rows are numbered."""
    if not parts:
        return
    for part in parts[1:]:
        fates[part.start + 1 - first_row : part.first_claim + 1 - first_row] = Fate.HEADING
    findings.sheets = tuple(part.name for part in parts)
    starts = tuple(tr("{name} from row {row}", name=shortened(part.name), row=part.start + 1) for part in parts)
    message = tr(
        "Sheets or files with the same columns are read as one, and their rows are numbered on: {starts}.",
        starts=(*starts[:_MOST_NAMED], *["…"] * (len(starts) > _MOST_NAMED)),
    )
    findings.notices.append(Notice("sheets_joined", message, warning=False))


def _sheet_of_each_row(parts: Sequence[SheetStart], rows: int, first_row: int) -> NDArray[np.int16]:
    starts = [0, *(part.start + 1 - first_row for part in parts[1:]), rows]
    return np.repeat(np.arange(len(parts), dtype=np.int16), np.diff(starts))


def years_of_sheets(
    parts: Sequence[SheetStart], rows: int, first_row: int, options: DataOptions, findings: Findings
) -> tuple[Days, NDArray[np.uint8]] | tuple[None, None]:
    """For a table without dates, the days and forms of the years in its sheets' names, if each has its own."""
    years = [found[0] for part in parts if (found := _YEAR.search(part.name))]
    if options.date is not None or len(years) < len(parts) or len(set(years)) < 2:
        return None, None
    del findings.settings["date"]
    findings.notices.append(Notice("date_guessed", tr("Each claim is dated by the year in its sheet's name."), False))
    days = np.array(years, dtype="M8[Y]").astype("M8[D]").astype(np.int32)
    return days[_sheet_of_each_row(parts, rows, first_row)], np.full(rows, DateForm.YEAR, dtype=np.uint8)


def covers_of_sheets(
    parts: Sequence[SheetStart], rows: int, first_row: int, options: DataOptions, findings: Findings
) -> tuple[NDArray[np.int16] | None, tuple[str, ...]]:
    """For a table without covers, its sheets' names, unless these are numbered or dated."""
    if options.segment is not None or not parts or any(re.search(r"\d", part.name) for part in parts):
        return None, ()
    del findings.settings["segment"]
    names = [re.sub(r"\.[A-Za-z]{3,4}$", "", part.name) for part in parts]
    distinct = len(set(names)) == len(names)
    return _sheet_of_each_row(parts, rows, first_row), tuple(names if distinct else (part.name for part in parts))
