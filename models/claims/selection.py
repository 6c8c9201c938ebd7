"""From a ledger's rows to the claims: cover, payments, period, indexation and threshold, in that order."""

from dataclasses import replace

import numpy as np

from ..core.arrays import code_counts
from ..core.claims import Claims
from ..core.notices import Notice, Refusal, Remedy
from ..core.progress import Progress
from ..core.text import Text, tr
from .choices import offers, pick
from .columns.date_spellings import NO_DAY, DateForm
from .files.cells import joined_words
from .files.error_cells import is_error
from .findings import Findings
from .options import UNITS, DataOptions
from .period import Day, day_number, span_of, typed_period, year_of, years_between
from .rows.account import REASONS, Fate, count_fates, set_aside
from .rows.ledger import Ledger
from .rows.repeats import resolve_repeats
from .rows.scan import UNKNOWN_FLAG
from .words import folded
from .years.history import history_of

# The claims that bound the period: a cover, a currency or a threshold was observed as long as the whole file.
_IN_PERIOD = np.isin(list(Fate), (Fate.USED, Fate.OTHER_COVER, Fate.OTHER_CURRENCY, Fate.BELOW_THRESHOLD))
FILL_DOWN = Remedy(tr("Fill blanks from above"), {"data.fill_down": True})


def select_claims(ledger: Ledger, options: DataOptions, findings: Findings, progress: Progress) -> Claims:
    """The claims to analyse: the ledger's rows after cover, payments, period, indexation and threshold.

    Gives every row its fate, and leaves each claim's amount before indexation at its first row.
    """
    fates, amounts = ledger.fates, ledger.amounts
    _keep_cover(ledger, options, findings)
    set_aside(fates, ledger.blank, Fate.BLANK)
    set_aside(fates, np.isnan(amounts), Fate.NOT_A_NUMBER)
    _check_readable(ledger)
    valuations = resolve_repeats(ledger, options, findings, progress)
    progress(0.4)
    set_aside(fates, amounts == 0, Fate.ZERO)
    set_aside(fates, amounts < 0, Fate.NEGATIVE)
    start, end = typed_period(options.start, options.end)
    _keep_period(ledger, options, start, end)
    set_aside(fates, amounts < options.truncation, Fate.BELOW_THRESHOLD)
    _check_some_remain(ledger, options)
    years_only = _has_years_only(ledger)
    period = _period(ledger, start, end, years_only)
    truncation = options.truncation
    if options.index_rate and period is not None:
        amounts, truncation = _indexed(ledger, options, period, findings)
        set_aside(fates, amounts < truncation, Fate.BELOW_THRESHOLD)
        _check_some_remain(ledger, options)
    progress(0.7)
    # A clean file needs no copy of its columns.
    used = slice(None) if (is_used := fates == Fate.USED).all() else is_used
    dates = None
    if ledger.days is not None and (days := ledger.days[used]).max() != NO_DAY:
        dates = days.astype("M8[D]")
        dates[days == NO_DAY] = np.datetime64("NaT")
    segments, names = _segments(ledger, used)
    years = findings.settings["years"] = options.years or (years_between(*period) if period else None)
    if period is not None:
        findings.settings.update(start=str(period[0]), end=str(period[1]))
    censored = ledger.flags[used] == 1 if ledger.flags is not None and ledger.roles.censored is not None else None
    claims = Claims(amounts[used], dates, years_only, censored, segments, names, truncation, years, period)
    reports = None if ledger.reports is None else (ledger.reports[used], ledger.reports_by_year)
    history = history_of(claims, reports, options, findings)
    currency = str(findings.settings.get("currency", ""))
    claim_id = ledger.roles.claim_id
    return replace(
        claims,
        history=history,
        currency=currency,
        unit=UNITS[str(findings.settings["unit"])],
        ids=None if claim_id is None else joined_words([words[used] for words in ledger.ids[claim_id]]),
        events=None if ledger.events is None else ledger.events[used],
        valuations=valuations and valuations.take(used),
    )


def _no_cover(name: str, names: tuple[str, ...]) -> Text:
    return tr("No claim has the cover “{name}”: use one of {known}.", name=name, known=names)


def _keep_cover(ledger: Ledger, options: DataOptions, findings: Findings) -> None:
    if not options.cover:
        return
    if ledger.covers is None:
        message = tr("No column is known to hold the cover “{name}”: name the cover column.", name=options.cover)
        others = [name for at, name in enumerate(ledger.names) if at not in (ledger.roles.amount, ledger.roles.date)]
        everything = Remedy(tr("All covers"), {"data.cover": None})
        raise Refusal(message, "data.segment", (*offers(others, "data.segment"), everything))
    present = findings.choices["cover"]
    wanted = ledger.cover_names.index(present[pick(options.cover, present, "data.cover", _no_cover)])
    if "" in ledger.cover_names:
        unnamed = (
            (ledger.covers == ledger.cover_names.index("")) & (ledger.fates == Fate.USED) & ~np.isnan(ledger.amounts)
        )
        if unnamed.any():
            message = tr(
                "Rows without a cover are left out: {count:count}, the first in row {row}.",
                count=int(unnamed.sum()),
                row=ledger.first_row + int(unnamed.argmax()),
            )
            findings.notices.append(Notice("blank_cover", message, remedies=(FILL_DOWN,) * (not options.fill_down)))
    set_aside(ledger.fates, ledger.covers != wanted, Fate.OTHER_COVER)


def _check_readable(ledger: Ledger) -> None:
    """Refuse a date column that is mostly unreadable, and a censoring flag that is unreadable anywhere."""
    used = ledger.fates == Fate.USED
    if ledger.days is not None and ledger.forms is not None:
        written = used & (ledger.forms != DateForm.BLANK)
        faulty = written & (ledger.days == NO_DAY)
        if 2 * np.count_nonzero(faulty) > np.count_nonzero(written):
            row = ledger.first_row + int(faulty.argmax())
            message = tr(
                "Most of the column “{name}” cannot be read as dates, as in row {row}: "
                "check the date order, choose another column, or use none.",
                name=ledger.names[ledger.roles.date or 0],
                row=row,
            )
            raise Refusal(message, "data.date", (Remedy(tr("Use no dates"), {"data.date": ""}),))
    if ledger.flags is not None and ledger.roles.censored is not None:
        unknown = used & (ledger.flags == UNKNOWN_FLAG)
        if unknown.any():
            row = ledger.first_row + int(unknown.argmax())
            message = tr(
                "“{value}” (row {row}) is not a censoring flag: use a column of 1 and 0, or of yes and no.",
                value=ledger.flag_texts.get(row, "…"),
                row=row,
            )
            raise Refusal(message, "data.censored", (Remedy(tr("No column"), {"data.censored": None}),))


def _keep_period(ledger: Ledger, options: DataOptions, start: Day | None, end: Day | None) -> None:
    typed = {"data.start": start is not None, "data.end": end is not None, "data.index_rate": options.index_rate != 0}
    if not any(typed.values()):
        return
    if ledger.days is None:
        if start is not None and end is not None and not options.index_rate:
            return  # the period then only gives the rate
        message = tr("This setting needs the claims' dates: name the date column, or clear it.")
        raise Refusal(message, next(key for key in reversed(typed) if typed[key]))
    if _has_years_only(ledger):
        for key, day, side in (("data.start", start, 0), ("data.end", end, 1)):
            if day is not None and day != span_of(day, day, "Y")[side]:
                raise Refusal(tr("The claims are dated by year only: give a whole year."), key)
    set_aside(ledger.fates, ledger.days == NO_DAY, Fate.NO_DATE)
    if start is not None:
        set_aside(ledger.fates, ledger.days < day_number(start), Fate.OUTSIDE_PERIOD)
    if end is not None:
        set_aside(ledger.fates, ledger.days > day_number(end), Fate.OUTSIDE_PERIOD)


def _has_years_only(ledger: Ledger) -> bool:
    if ledger.forms is None:
        return False
    forms = ledger.forms[(ledger.fates == Fate.USED) & (ledger.forms > DateForm.UNREADABLE)]
    return len(forms) > 0 and bool((forms == DateForm.YEAR).all())


def days_of_the_file(ledger: Ledger) -> np.ndarray:
    """The dates of the claims of every cover and size."""
    assert ledger.days is not None
    return np.compress(_IN_PERIOD[ledger.fates] & (ledger.days != NO_DAY) & (ledger.amounts > 0), ledger.days)


def _period(ledger: Ledger, start: Day | None, end: Day | None, years_only: bool) -> tuple[Day, Day] | None:
    if start is not None and end is not None:
        return start, end
    if ledger.days is None or not ((ledger.fates == Fate.USED) & (ledger.days != NO_DAY)).any():
        return None
    days = days_of_the_file(ledger)
    first, last = span_of(Day(int(days.min()), "D"), Day(int(days.max()), "D"), "Y" if years_only else "M")
    return first if start is None else start, last if end is None else end


def _indexed(
    ledger: Ledger, options: DataOptions, period: tuple[Day, Day], findings: Findings
) -> tuple[np.ndarray, float]:
    """The amounts in the valuation year's money, and the level above which every year is then complete."""
    assert ledger.days is not None
    first, last = year_of(period[0]), year_of(period[1])
    valuation = findings.settings["valuation_year"] = options.valuation_year or last
    factors = (1 + options.index_rate) ** (valuation - np.arange(first, last + 1.0))
    if not 1e-9 < factors.min() <= factors.max() < 1e9:
        message = tr("Indexation would change some claims a billionfold: check the rate, the year and the dates.")
        raise Refusal(message, "data.index_rate")
    new_years = np.arange(str(first + 1), str(last + 1), dtype="M8[Y]").astype("M8[D]").astype(np.int32)
    truncation = options.truncation * float(factors.max())
    if truncation:
        message = tr(
            "Indexed to {year}, the reporting threshold reaches {threshold:amount}: smaller claims are left out "
            "of every year, so that the years are comparable.",
            year=valuation,
            threshold=truncation,
        )
        findings.notices.append(Notice("indexed_threshold", message, warning=False))
    return ledger.amounts * factors[np.searchsorted(new_years, ledger.days, side="right")], truncation


def _check_some_remain(ledger: Ledger, options: DataOptions) -> None:
    if (ledger.fates == Fate.USED).any():
        return
    counts = count_fates(ledger.fates)
    if counts[Fate.BELOW_THRESHOLD]:
        message = tr(
            "The reporting threshold, {threshold:amount}, leaves no claim (the largest is {largest:amount}): lower it.",
            threshold=options.truncation,
            largest=float(ledger.amounts[ledger.fates == Fate.BELOW_THRESHOLD].max()),
        )
        raise Refusal(message, "data.truncation", (Remedy(tr("No threshold"), {"data.truncation": 0.0}),))
    if counts[Fate.OUTSIDE_PERIOD] and ledger.days is not None:
        days = ledger.days[ledger.fates == Fate.OUTSIDE_PERIOD]
        message = tr(
            "No claim falls in the period (they run from {first:date} to {last:date}): widen it.",
            first=int(days.min()),
            last=int(days.max()),
        )
        remedy = Remedy(tr("All dates"), {"data.start": None, "data.end": None})
        raise Refusal(message, "data.end" if options.start is None else "data.start", (remedy,))
    if counts[Fate.NEGATIVE]:
        message = tr("No claim is positive: reverse the signs if payments are written as negative amounts.")
        raise Refusal(message, "data.reverse_signs", (sign_remedy(options),))
    if faulty := [(row, text) for row, text in ledger.amount_texts.items() if is_error(text)]:
        raise Refusal(faulty_cells(faulty), "data.amount")
    reasons = tuple(
        tr("{reason}: {count:count}", reason=REASONS[fate], count=count) for fate, count in counts.items() if count
    )
    raise Refusal(tr("No row gives a claim ({reasons}): check the amount column.", reasons=reasons), "data.amount")


def faulty_cells(cells: list[tuple[int, str]]) -> Text:
    """Names the spreadsheet errors or the uncalculated formulas that stand in place of amounts, by row and text."""
    row, text = min(cells)
    if text.startswith("="):
        return tr(
            "Amounts are formulas with no saved value ({count:count}, the first in row {row}), and cannot be read: "
            "open the file in a spreadsheet program and save it again.",
            count=len(cells),
            row=row,
        )
    return tr(
        "Amounts are spreadsheet errors ({count:count}, the first in row {row}: {value}), and their claims are "
        "missing: correct the formulas.",
        count=len(cells),
        row=row,
        value=text,
    )


def sign_remedy(options: DataOptions) -> Remedy:
    """The remedy for a ledger whose payments come out negative: to reverse the signs."""
    return Remedy(tr("Reverse the signs"), {"data.reverse_signs": not options.reverse_signs})


def _segments(ledger: Ledger, used: np.ndarray | slice) -> tuple[np.ndarray | None, tuple[str, ...]]:
    """The covers that claims have, in alphabetical order."""
    if ledger.covers is None:
        return None, ()
    covers = ledger.covers[used]
    counts = code_counts(covers, len(ledger.cover_names))
    present = sorted(np.flatnonzero(counts).tolist(), key=lambda at: folded(ledger.cover_names[at]))
    positions = np.zeros(len(ledger.cover_names), dtype=np.int16)
    positions[present] = np.arange(len(present))
    return positions[covers], tuple(ledger.cover_names[at] for at in present)
