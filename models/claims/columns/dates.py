"""Reads a column of dates under every order of day, month and year, and lets the whole column decide."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.notices import Notice, Refusal, Remedy
from ...core.text import tr
from ..files.cells import Cells
from ..findings import Findings
from ..options import DataOptions
from ..words import shortened
from .date_spellings import NO_DAY, DateForm, Days, date_spelling, readings

_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST = range(3)
_ORIGINS = {"excel": -25_569, "excel_1904": -24_107, "sas": -3_653}
_PLACEHOLDERS = (-25_569, -25_567)  # 1899-12-30 to 1900-01-01: what systems write for "no date"
_EARLIEST_LIKELY_SERIAL = 27_395  # 1975 for Excel, 2035 for SAS


@dataclass(frozen=True)
class _Example:
    row: int
    text: str
    days: tuple[int, ...]  # under each reading


class DateReader:
    """Reads a column of dates block by block, and keeps the first example of each thing that a message may cite."""

    def __init__(self) -> None:
        self._days: list[Days] = []
        self._forms: list[NDArray[np.uint8]] = []
        self._examples: dict[str, _Example] = {}

    @property
    def examples(self) -> dict[int, str]:
        """The cells kept, by row number."""
        return {example.row: example.text for example in self._examples.values()}

    def read(self, cells: Cells, first_row: int) -> NDArray[np.bool_]:
        """Take in a block, and tell which of its cells are dates under some reading."""
        days, forms = np.full((3, len(cells)), NO_DAY, np.int32), np.empty(len(cells), np.uint8)
        for shape, rows, digits in cells.with_plain_digits().shapes():
            spelling = date_spelling(shape)
            if spelling.form in (DateForm.BLANK, DateForm.UNREADABLE):
                forms[rows] = spelling.form
            else:
                rows_or_all = rows if len(rows) < len(cells) else slice(None)
                *found, forms[rows_or_all] = readings(spelling, digits)
                days[:, rows_or_all] = found
        days[(days >= _PLACEHOLDERS[0]) & (days <= _PLACEHOLDERS[1]) & (forms != DateForm.YEAR)] = NO_DAY
        valid = days != NO_DAY
        dated: NDArray[np.bool_] = np.logical_or.reduce(valid)
        forms[~dated & (forms != DateForm.BLANK)] = DateForm.UNREADABLE
        by_day, by_month = valid[_DAY_FIRST], valid[_MONTH_FIRST]
        for name, shown in (
            ("day only", by_day & ~by_month),
            ("month only", by_month & ~by_day),
            ("either", by_day & by_month & (days[_DAY_FIRST] != days[_MONTH_FIRST])),
            ("short", (forms == DateForm.ORDERED_SHORT) | (forms == DateForm.PLAIN_SHORT)),
            ("serial", forms == DateForm.SERIAL),
        ):
            if name not in self._examples and shown.any():
                at = int(shown.argmax())
                self._examples[name] = _Example(first_row + at, shortened(cells.text(at)), tuple(days[:, at].tolist()))
        self._days.append(days)
        self._forms.append(forms)
        return dated

    def settle(self, options: DataOptions, origin: str, findings: Findings) -> tuple[Days, NDArray[np.uint8]]:
        """Each row's day, or NO_DAY, and the form of its cell."""
        forms = np.concatenate(self._forms)
        year_first = self._year_first(options, forms, findings)
        order = _DAY_FIRST if self._day_first(options, forms, year_first, findings) else _MONTH_FIRST
        days = self._reading(order)
        if year_first:
            short = (forms == DateForm.ORDERED_SHORT) | (forms == DateForm.PLAIN_SHORT)
            days[short] = self._reading(_YEAR_FIRST)[short]
        self._days.clear()
        if (split := forms == DateForm.SPLIT_YEAR).any():
            _settle_split_years(days, forms, split)
        if short_example := self._examples.get("short"):
            day = short_example.days[_YEAR_FIRST if year_first else order]
            if day != NO_DAY:
                message = tr(
                    "Years have two digits: “{value}” is read as {day:date}.", value=short_example.text, day=day
                )
                findings.notices.append(Notice("two_digit_years", message, warning=False))
        if "serial" in self._examples:
            self._count_serials(days, forms == DateForm.SERIAL, options, origin, findings)
        return days, forms

    def _reading(self, order: int) -> Days:
        return np.concatenate([days[order] for days in self._days])

    def _year_first(self, options: DataOptions, forms: NDArray[np.uint8], findings: Findings) -> bool:
        """Days taken for years scatter the claims over three decades, so the tighter reading is the likely one."""
        example = self._examples.get("short")
        if example is None:
            return False
        findings.settings["year_first"] = bool(options.year_first)
        if options.year_first is not None:
            return options.year_first
        short = (forms == DateForm.ORDERED_SHORT) | (forms == DateForm.PLAIN_SHORT)
        ranks = [_implausibility(self._reading(order)[short]) for order in range(3)]
        year_last = _DAY_FIRST if ranks[_DAY_FIRST] <= ranks[_MONTH_FIRST] else _MONTH_FIRST
        if ranks[year_last] <= ranks[_YEAR_FIRST]:
            return False
        del findings.settings["year_first"]
        message = tr(
            "“{value}” (row {row}) may start or end with its year: say whether the year comes first.",
            value=example.text,
            row=example.row,
        )
        raise Refusal(message, "data.year_first", _both(example, "data.year_first", _YEAR_FIRST, year_last))

    def _day_first(self, options: DataOptions, forms: NDArray[np.uint8], year_first: bool, findings: Findings) -> bool:
        if not ((forms == DateForm.ORDERED).any() or (not year_first and (forms == DateForm.ORDERED_SHORT).any())):
            return True
        day, month, either = (self._examples.get(name) for name in ("day only", "month only", "either"))
        if options.day_first is None and day and month:
            message = tr(
                "The dates mix two orders, as in “{day}” (row {day_row}) and “{month}” (row {month_row}): "
                "correct the file, or set the date order to leave the others undated.",
                day=day.text,
                day_row=day.row,
                month=month.text,
                month_row=month.row,
            )
            remedies = tuple(
                Remedy(tr("Keep dates like {value}", value=example.text), {"data.day_first": example is day})
                for example in (day, month)
            )
            raise Refusal(message, "data.day_first", remedies)
        if options.day_first is None and either and not (day or month):
            message = tr(
                "“{value}” (row {row}) may have its day or its month first, and no other date tells which: "
                "say whether the day comes first.",
                value=either.text,
                row=either.row,
            )
            raise Refusal(message, "data.day_first", _both(either, "data.day_first", _DAY_FIRST, _MONTH_FIRST))
        day_first = month is None if options.day_first is None else options.day_first
        findings.settings["day_first"] = day_first
        return day_first

    def _count_serials(
        self, days: Days, serial: NDArray[np.bool_], options: DataOptions, origin: str, findings: Findings
    ) -> None:
        origin = findings.settings["serial_origin"] = options.serial_origin or origin
        doubtful = days[serial].max() < _EARLIEST_LIKELY_SERIAL
        days[serial] += _ORIGINS[origin]
        if options.serial_origin is None:
            example = self._examples["serial"]
            other = "sas" if doubtful else "excel" if origin == "excel_1904" else "excel_1904"
            message = tr(
                "Dates are numbers of days: “{value}” is read as {day:date}.",
                value=example.text,
                day=example.days[0] + _ORIGINS[origin],
            )
            label = tr("{value} is {day:date}", value=example.text, day=example.days[0] + _ORIGINS[other])
            remedy = Remedy(label, {"data.serial_origin": other})
            findings.notices.append(Notice("serial_dates", message, bool(doubtful), (remedy,)))


def _settle_split_years(days: Days, forms: NDArray[np.uint8], split: NDArray[np.bool_]) -> None:
    """2008/09 is a year if the column has other such years and no plain month; otherwise it is September."""
    others = forms[~split & (forms > DateForm.UNREADABLE)]
    if (others == DateForm.YEAR).all() and (len(others) or np.ptp(days[split])):
        days[split] = days[split].astype("M8[D]").astype("M8[Y]").astype("M8[D]").astype(np.int32)
        forms[split] = DateForm.YEAR
    else:
        forms[split] = DateForm.MONTH


def _implausibility(days: Days) -> tuple[bool, int]:
    """Whether over 5% of the dates are impossible, then how many years the others span."""
    valid = days[days != NO_DAY]
    return len(valid) < 0.95 * len(days), int(np.ptp(valid)) // 365 if len(valid) else 0


def _both(example: _Example, key: str, if_true: int, if_false: int) -> tuple[Remedy, ...]:
    names = {_DAY_FIRST: tr("Day first"), _MONTH_FIRST: tr("Month first"), _YEAR_FIRST: tr("Year first")}
    return tuple(
        Remedy(
            names[order]
            if example.days[order] == NO_DAY
            else tr("{order}: {value} is {day:date}", order=names[order], value=example.text, day=example.days[order]),
            {key: order == if_true},
        )
        for order in (if_true, if_false)
    )
