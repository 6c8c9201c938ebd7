"""Chooses the column that dates the losses, from the headings and from the order of the dates."""

import re
from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats
from ...core.notices import Notice, Remedy
from ...core.text import tr
from ..choices import listed, offers
from ..findings import Findings
from .profiles import Profile
from .vocabulary import AMOUNT, TIME, Meaning

_AFTER_THE_LOSS = Meaning.REPORT | Meaning.CLOSING | Meaning.PAID
_NO_DATE = Meaning.IDENTIFIER | Meaning.OTHER_DATE
_MOST_FAULTY_ROWS = 0.05
_LONGEST_USUAL_DELAY = 3650  # days; a date that precedes the others by more is a birth or the like


def dated_columns(columns: Sequence[Profile]) -> list[Profile]:
    """The columns of dates or years that may belong to a claim."""
    found = []
    for column in columns:
        if column.says(_NO_DATE) or column.kind == "blank":
            continue
        if column.kind == "date" or column.says(TIME) or (column.says(Meaning.VALUATION) and not column.says(AMOUNT)):
            if column.holds_dates and (column.holds_years or not column.says(Meaning.UNDERWRITING)):
                found.append(column)
        elif _has_unheaded_dates(column):
            found.append(column)
    return found


def _has_unheaded_dates(column: Profile) -> bool:
    """Whether a table without a header has years, or dates such as 20190105, beside other numbers."""
    if column.layout.header_row or column.layout.kinds.count("number") < 2:
        return False
    return all(re.fullmatch(r"(19|20)\d\d((0[1-9]|1[0-2])[0-3]\d)?", text) for text in column.texts)


def guess_date(columns: Sequence[Profile], findings: Findings) -> Profile | None:
    """The column that most likely holds the date of loss, with a notice of any doubt; None if none is clear."""
    dated = dated_columns(columns)
    possible = [column for column in dated if not _is_the_extracts(column, dated)]
    later = [column for column in possible if column.says(_AFTER_THE_LOSS)]
    days = [column for column in possible if column not in later and not column.holds_years]
    years = [column for column in possible if column not in later and column.holds_years]
    loss_years = [column for column in years if column.says(Meaning.OCCURRENCE)]
    reports = [column for column in later if column.says(Meaning.REPORT)]
    # A date of no stated kind is not the loss's if it follows the report, or falls after the year of loss.
    unstated = [
        column
        for column in days
        if not column.says(Meaning.OCCURRENCE)
        and not any(_share_after(column, other) > 0.5 for other in reports)
        and not any(_share_after(column, other) > _MOST_FAULTY_ROWS for other in loss_years)
    ]
    tiers = (
        [column for column in days if column.says(Meaning.OCCURRENCE)],
        [column for column in unstated if not column.says(Meaning.UNKNOWN) and not _lags(column, years)],
        loss_years,
        [column for column in unstated if not any(_share_after(column, year) > _MOST_FAULTY_ROWS for year in years)],
        [column for column in years if not column.says(Meaning.UNDERWRITING)],
        years,
        reports,
        possible,
    )
    candidates = next(filter(None, tiers), [])
    if not candidates:
        _explain_no_date(columns, dated, findings)
        return None
    first = [column for column in candidates if all(_precedes(column, other) for other in candidates)]
    if not first:
        names = [column.name for column in candidates]
        message = tr("Several columns hold dates ({found}), so none is used: choose one.", found=listed(names))
        findings.notices.append(Notice("date_not_chosen", message, remedies=offers(names, "data.date")))
        return None
    chosen = first[0]
    _explain_choice(chosen, [column for column in possible if column is not chosen], findings)
    return chosen


def _is_the_extracts(column: Profile, dated: Sequence[Profile]) -> bool:
    """A valuation date by its heading, or one date for every claim that no other date of the file passes."""
    if column.says(Meaning.VALUATION):
        return True
    days = column.days[~np.isnan(column.days)]
    if len(days) < 3 or np.ptp(days) or (column.says(Meaning.OCCURRENCE) and not column.says(_AFTER_THE_LOSS)):
        return False
    varying = [other for other in dated if np.nanmin(other.days) < np.nanmax(other.days)]
    return any(_share_after(other, column) <= _MOST_FAULTY_ROWS for other in varying)


def _delays(column: Profile, other: Profile) -> Floats:
    """By how many days the first follows the second, on the rows that have both. A year stands for all its days."""
    both = ~np.isnan(column.days + other.days)
    first, second = (profile.days[both].astype("i8").astype("M8[D]") for profile in (column, other))
    if column.holds_years or other.holds_years:
        first, second = first.astype("M8[Y]").astype("M8[D]"), second.astype("M8[Y]").astype("M8[D]")
    return np.asarray(first - second).astype(np.float64)


def _share_after(column: Profile, other: Profile) -> float:
    delays = _delays(column, other)
    return float((delays > 0).mean()) if len(delays) else 0.0


def _lags(column: Profile, years: Sequence[Profile]) -> bool:
    """Whether it often falls two years or more after a column of years, as only a long policy's losses would."""
    delays = [_delays(column, year) for year in years if not year.says(Meaning.UNDERWRITING)]
    return any(len(found) and (found > 366).mean() > _MOST_FAULTY_ROWS for found in delays)


def _precedes(column: Profile, other: Profile) -> bool:
    delays = _delays(other, column)
    return bool(len(delays) and (delays < 0).mean() <= _MOST_FAULTY_ROWS and np.median(delays) < _LONGEST_USUAL_DELAY)


def _explain_choice(chosen: Profile, rivals: list[Profile], findings: Findings) -> None:
    others = [column.name for column in rivals]
    remedies = offers([chosen.name, *others], "data.date")
    if chosen.says(_AFTER_THE_LOSS):
        message = tr(
            "The claims are dated by “{name}”, which comes after the loss: a claim may fall in a later year "
            "than its own.",
            name=chosen.name,
        )
        findings.notices.append(Notice("date_guessed", message, remedies=remedies))
    elif others and not chosen.says(Meaning.OCCURRENCE):
        message = tr("The claims are dated by “{name}”, not by {others}.", name=chosen.name, others=listed(others))
        in_doubt = chosen.says(Meaning.UNKNOWN) or any(rival.meaning == Meaning.DAY for rival in rivals)
        findings.notices.append(Notice("date_guessed", message, in_doubt, remedies if in_doubt else ()))


def _explain_no_date(columns: Sequence[Profile], dated: Sequence[Profile], findings: Findings) -> None:
    names = [
        column.name
        for column in columns
        if column.says(TIME)
        and column not in dated
        and not column.says(~(TIME | Meaning.OCCURRENCE | Meaning.CLAIM | Meaning.COST | Meaning.OTHER_NUMBER))
        and not column.looks_like_money
    ]
    if names:
        message = tr("The column “{name}” does not start with readable dates, so it is not used.", name=names[0])
        remedies = (*offers(names, "data.date"), Remedy(tr("Use no dates"), {"data.date": ""}))
        findings.notices.append(Notice("date_not_chosen", message, remedies=remedies))


def valuation_column(columns: Sequence[Profile]) -> Profile | None:
    """The column that tells successive valuations apart: named so, or holding nothing but month ends."""
    for column in columns:
        is_stage = column.kind == "number" and not column.says(AMOUNT | Meaning.VALUE) and not column.looks_like_money
        if column.says(Meaning.VALUATION) and (is_stage or (column.kind == "date" and column.holds_dates)):
            return column
    for column in dated_columns(columns):
        days = column.days[~np.isnan(column.days)].astype("i8").astype("M8[D]")
        month_ends = days.astype("M8[M]") != (days + np.timedelta64(1, "D")).astype("M8[M]")
        if not column.says(Meaning.PAID | Meaning.MOVEMENT | Meaning.CLOSING) and month_ends.all():
            return column
    return None
