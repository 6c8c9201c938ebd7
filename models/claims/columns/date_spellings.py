"""The ways in which a date is written, and the calendar days that each may stand for."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..files.cells import Bytes, whole_numbers
from ..words import folded

Days = NDArray[np.integer[Any]]  # since 1970-01-01
NO_DAY = np.iinfo(np.int32).min
FIRST_YEAR, LAST_YEAR = 1800, 2199
_MONTH_STARTS = np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="M8[M]").astype("M8[D]").astype(np.int32)
_PIVOT = 69  # as in POSIX: 69 is 1969 and 68 is 2068

_MONTH_NAMES = (
    "january janvier januar enero gennaio januari janv jan ene gen",
    "february fevrier februar febrero febbraio februari fevr febr fev feb",
    "march mars marz maerz marzo maart mrz mrt mar",
    "april avril abril aprile apr avr abr",
    "may mai mayo maggio mei mag",
    "june juin juni junio giugno jun giu",
    "july juillet juli julio luglio juil juill jul lug",
    "august aout agosto augustus aug aou ago",
    "september septembre septiembre settembre sept sep set",
    "october octobre oktober octubre ottobre oct okt ott",
    "november novembre noviembre nov",
    "december decembre dezember diciembre dicembre dec dez dic",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAY = (
    r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|(?:lun|mer|jeu|ven|sam|dim)|mar(?=\.? 00? [a-z]))"
)
_TIME = r"(?:t|:|_|,? (?:at |a )?)0{1,2}(?:[:h]00(?::00(?:[.,]0+)?)?|\.00\.00|00(?:00)?) ?(?:[ap]\.?m\.?)?"
_ZONE = r" ?(?:z|utc|gmt|[cewmp][ecds]?s?t)? ?(?:[-+]00(?::?00)?)?"
_AFTER_DAY = rf"(?:{_TIME}{_ZONE}|z|[-+]00:00)?"
_GAP = r"(?:[-/.] ?| )"
_NAME = r"[-/. ]*(?:de )?(?P<name>[a-z]{3,10})[-/., ]*(?:de )?"
_YEAR_LABEL = r"(?:[acfpu]y|uwy?|yoa|[gsz]j|bj|ex|ej|es|year|exercice|annee|jahr|ejercicio|ano|esercizio|anno|jaar)"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|er)?"


class DateForm(IntEnum):
    """How a cell writes its date, which tells how precise it is and whether it can be read in several ways."""

    BLANK = 0
    UNREADABLE = 1
    PLAIN = 2  # one reading only: 2019-01-05, 5 Jan 2019
    PLAIN_SHORT = 3  # 05-Jan-19
    ORDERED = 4  # 05/01/2019
    ORDERED_SHORT = 5  # 05/01/19
    MONTH = 6
    YEAR = 7
    SERIAL = 8  # 43470
    PACKED = 9  # 20190105 or 05012019: the digits tell which
    SPLIT_YEAR = 10  # 2019/20, which is 2019; but 2008/09 may be a month, and the column tells


_TIMED = (DateForm.PLAIN, DateForm.ORDERED, DateForm.PACKED)
_PATTERNS = tuple(
    (form, re.compile(rf"(?:{_WEEKDAY}\.?,? )?{pattern}{_AFTER_DAY if form in _TIMED else ''}"))
    for form, pattern in (
        (DateForm.YEAR, r"(?P<year>0000)(?:[.,]0+)?"),
        (DateForm.YEAR, rf"{_YEAR_LABEL}[-_.' ]*(?P<year>0000|00)(?: ?[-/] ?(?:0000|00))?"),
        (DateForm.YEAR, rf"(?P<year>0000)(?:[-/](?:0000|00))?[-_ ]?{_YEAR_LABEL}"),
        (DateForm.SPLIT_YEAR, r"(?P<year>0000) ?[-/] ?(?P<month>0000|00)"),
        (DateForm.SPLIT_YEAR, r"(?P<year>00)/(?P<month>00)"),
        (DateForm.SERIAL, r"(?P<day>00000)(?:[.,]0+)?"),
        (DateForm.MONTH, r"(?P<year>0000)[-/m]?(?P<month>00)"),
        (DateForm.MONTH, r"(?P<month>00?)[-/](?P<year>0000)"),
        (DateForm.PACKED, r"(?P<day>0{7,8})(?:\.0)?"),
        (DateForm.PLAIN, r"(?P<year>0000)(?P<month>00)(?P<day>00)0{4}(?:00)?"),
        (DateForm.PLAIN, rf"(?P<year>0000)({_GAP})(?P<month>00?)\2(?P<day>00?)\.?"),
        (DateForm.PLAIN, r"(?P<year>0000)年(?P<month>00?)月(?P<day>00?)日"),
        (DateForm.ORDERED, rf"(?P<day>00?)({_GAP})(?P<month>00?)\2(?P<year>0000|00)"),
        (DateForm.PLAIN, rf"{_DAY}{_NAME}(?P<year>0000|00)"),
        (DateForm.MONTH, rf"{_NAME}(?P<year>0000|00)"),
        (DateForm.PLAIN, rf"{_NAME}{_DAY}[-/., ]+(?P<year>0000|00)"),
        (DateForm.PLAIN, rf"(?P<year>0000){_NAME}{_DAY}"),
    )
)


@dataclass(frozen=True)
class DateSpelling:
    """Which of a cell's digits give each field."""

    form: DateForm
    year: range = range(0)
    month: range = range(0)
    day: range = range(0)
    named_month: int = 1


@lru_cache(maxsize=4096)
def date_spelling(shape: str) -> DateSpelling:
    """Parse a cell whose digits are all written as 0."""
    text = re.sub("[–‐‑−]", "-", folded(shape)).strip("'\"=#")
    if not text:
        return DateSpelling(DateForm.BLANK)
    if text.count("0") != shape.count("0"):  # folding turned another script's digit into a 0
        return DateSpelling(DateForm.UNREADABLE)
    for form, pattern in _PATTERNS:
        match = pattern.fullmatch(text)
        if match and (month := _MONTHS.get(match.groupdict().get("name", "jan"))):
            fields = {
                name: range(text.count("0", 0, match.start(name)), text.count("0", 0, match.end(name)))
                for name in match.groupdict()
                if name != "name"
            }
            if len(fields.get("year", ())) == 2:
                form = {DateForm.PLAIN: DateForm.PLAIN_SHORT, DateForm.ORDERED: DateForm.ORDERED_SHORT}.get(form, form)
            return DateSpelling(form, named_month=month, **fields)
    return DateSpelling(DateForm.UNREADABLE)


def readings(spelling: DateSpelling, digits: Bytes) -> tuple[Days, Days, Days, NDArray[np.uint8] | DateForm]:
    """The days that cells of one shape stand for if the day, the month or the year comes first, and their form."""
    form = spelling.form
    year, month, day = (
        whole_numbers(digits[at.start : at.stop]) for at in (spelling.year, spelling.month, spelling.day)
    )
    if form == DateForm.SERIAL:
        return day, day, day, form
    if form == DateForm.PACKED:
        # 19 and 20 are no months, so eight digits never make both a YYYYMMDD and a DDMMYYYY.
        plain = calendar_days(day // 10_000, day // 100 % 100, day % 100)
        year, left, middle = day % 10_000, day // 1_000_000, day // 10_000 % 100
        is_plain = plain != NO_DAY
        day_first = np.where(is_plain, plain, calendar_days(year, middle, left))
        month_first = np.where(is_plain, plain, calendar_days(year, left, middle))
        return day_first, month_first, day_first, np.where(is_plain, DateForm.PLAIN, DateForm.ORDERED).astype(np.uint8)
    if form == DateForm.SPLIT_YEAR:
        follows = month == (year + 1) % 10 ** len(spelling.month)
        is_month = (month >= 1) & (month <= 12) & (len(spelling.year) > len(spelling.month))
        year = _with_century(year) if len(spelling.year) == 2 else year
        days = calendar_days(year, np.where(is_month, month, follows), day + 1)
        forms = np.where(follows, np.where(is_month, DateForm.SPLIT_YEAR, DateForm.YEAR), DateForm.MONTH).astype(
            np.uint8
        )
        return days, days, days, forms
    full_year = _with_century(year) if len(spelling.year) == 2 else year
    month = month if spelling.month else month + spelling.named_month
    days = calendar_days(full_year, month, day if spelling.day else day + 1)
    month_first = calendar_days(full_year, day, month) if form in (DateForm.ORDERED, DateForm.ORDERED_SHORT) else days
    year_first = (
        calendar_days(_with_century(day), month, year)
        if form in (DateForm.ORDERED_SHORT, DateForm.PLAIN_SHORT)
        else days
    )
    return days, month_first, year_first, form


def _with_century(year: Days) -> Days:
    return year + np.where(year < _PIVOT, 2000, 1900)


def calendar_days(year: Days, month: Days, day: Days) -> Days:
    """Each date as days since 1970-01-01; NO_DAY where the calendar has no such date."""
    months = (year - FIRST_YEAR) * 12 + month - 1
    days = _MONTH_STARTS.take(months, mode="clip") + day - 1
    exists = (
        (months >= 0) & (month >= 1) & (month <= 12) & (day >= 1) & (days < _MONTH_STARTS.take(months + 1, mode="clip"))
    )
    return np.where(exists, days, NO_DAY)
