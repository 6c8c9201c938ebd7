"""The observation period, typed or taken from the dates."""

import re

import numpy as np

from ..core.arrays import code_counts
from ..core.notices import Refusal
from ..core.text import tr
from .columns.date_spellings import FIRST_YEAR, LAST_YEAR, Days

Day = np.datetime64

_MOST_STRAYS = 0.02  # of the dates; one or two can always be strays
_STRAY_GAP = 60  # days
_STRAY_CHANCE = 1e-3


def span_of(first: Day, last: Day, unit: str) -> tuple[Day, Day]:
    """The first day of the year ("Y"), month ("M") or day of `first`, and the last of that of `last`."""
    one = np.timedelta64(1)
    return first.astype(f"M8[{unit}]").astype("M8[D]"), (last.astype(f"M8[{unit}]") + one).astype("M8[D]") - one


def typed_period(start: str | int | None, end: str | int | None) -> tuple[Day | None, Day | None]:
    """The first and last day that the options name."""
    first, last = _typed_span(start, "start")[0], _typed_span(end, "end")[1]
    if first is not None and last is not None and last < first:
        raise Refusal(tr("The period ends before it starts: change one of its ends."), "end")
    return first, last


def _typed_span(value: str | int | None, key: str) -> tuple[Day | None, Day | None]:
    text = "" if value is None else str(value).strip()
    if not text:
        return None, None
    if re.fullmatch(r"[0-9]{4}(-[0-9]{2}){0,2}", text) and FIRST_YEAR <= int(text[:4]) <= LAST_YEAR:
        try:
            return span_of(Day(text), Day(text), "YMD"[text.count("-")])
        except ValueError:
            pass
    raise Refusal(tr("“{value}” is not a date: write it as 2019, 2019-07 or 2019-07-15.", value=text), key)


def years_between(first: Day, last: Day) -> float:
    """The length of a period in years.

    Both days included. Every month counts for a twelfth, and part of one in proportion.
    """
    (first_month, first_part), (last_month, last_part) = _months(first), _months(last + np.timedelta64(1, "D"))
    return (last_month - first_month + last_part - first_part) / 12


def _months(day: Day) -> tuple[int, float]:
    start, end = span_of(day, day, "M")
    return int(day.astype("M8[M]").astype(np.int64)), day_number(day, start) / (day_number(end, start) + 1)


def stray_days(days: Days, years_only: bool) -> tuple[int, int]:
    """The first and last day of the main run of dates: a few beyond a gap that chance cannot explain are strays."""
    first = int(days.min())
    counts = code_counts(days - first, int(days.max()) - first + 1)
    busy = np.flatnonzero(counts)
    before = np.cumsum(counts[busy])[:-1]
    gaps = np.diff(busy) - (366 if years_only else 1)
    few = min(max(2, _MOST_STRAYS * len(days)), len(days) / 4)
    core = busy[np.searchsorted(before, [few, len(days) - few - 1], side="right")]
    span = core[1] - core[0] + (365 if years_only else 30)
    # The chance that a spacing of n uniform dates is this wide, beside the span of the others.
    unlikely = (gaps >= _STRAY_GAP) & (
        np.log(few + 1) - len(days) * np.log1p(gaps.clip(0) / span) < np.log(_STRAY_CHANCE)
    )
    early, late = np.flatnonzero(unlikely & (before <= few)), np.flatnonzero(unlikely & (len(days) - before <= few))
    return first + int(busy[early[-1] + 1 if len(early) else 0]), first + int(busy[late[0] if len(late) else -1])


def day_number(day: Day, origin: Day | None = None) -> int:
    """Days since `origin`, or since 1970-01-01."""
    return int(day.astype(np.int64)) - (0 if origin is None else int(origin.astype(np.int64)))


def year_of(day: Day) -> int:
    """The calendar year in which a day falls."""
    return int(day.astype("M8[Y]").astype(np.int64)) + 1970
