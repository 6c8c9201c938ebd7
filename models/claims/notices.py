"""The notices that put the claims, once read, in doubt."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..core.arrays import code_counts
from ..core.claims import Claims
from ..core.notices import Notice, Remedy
from ..core.text import tr, trn
from .columns.date_spellings import NO_DAY, DateForm
from .files.error_cells import is_error
from .options import DataOptions
from .period import Day, day_number, span_of, stray_days, years_between
from .rows.account import Fate
from .rows.ledger import Ledger
from .selection import FILL_DOWN, days_of_the_file, faulty_cells, sign_remedy

_HEAVY_TIE = 0.05  # the share of one amount
_COMMON_TIE, _COMMON_TIES = 0.01, 0.2  # or of each of several, and of them all
_FEWEST_TIED = 5
_LARGEST_COMPARED = 2000  # large claims seldom share an amount by chance


def notices_of(ledger: Ledger, claims: Claims, counts: Mapping[Fate, int], options: DataOptions) -> Iterator[Notice]:
    """The data checks on the claims read: skipped rows, doubtful dates, gaps in the period, ties and copies."""
    yield from _about_rows(ledger, counts, options)
    yield from _about_dates(ledger, claims, counts, options)
    yield from _about_period(ledger, claims, options)
    yield from _about_amounts(ledger, claims)
    if not ledger.ids and options.repeats is None and options.claim_id is None:
        yield from _about_copies(claims)


def _first(ledger: Ledger, rows: np.ndarray) -> int:
    return ledger.first_row + int(rows.argmax())


def _about_rows(ledger: Ledger, counts: Mapping[Fate, int], options: DataOptions) -> Iterator[Notice]:
    def first(fate: Fate) -> int:
        return _first(ledger, ledger.fates == fate)

    unreadable = ledger.fates == Fate.NOT_A_NUMBER
    faulty = [
        (row, text)
        for row, text in ledger.amount_texts.items()
        if unreadable[row - ledger.first_row] and is_error(text)
    ]
    if faulty:
        yield Notice("unreadable_amounts", faulty_cells(faulty))
        unreadable[[row - ledger.first_row for row, _ in faulty]] = False
    if counts[Fate.NOT_A_NUMBER] > len(faulty):
        row = _first(ledger, unreadable)
        message = tr(
            "Rows whose amount is not a number are skipped: {count:count}, the first in row {row} (“{value}”).",
            value=ledger.amount_texts.get(row, "…"),
            count=counts[Fate.NOT_A_NUMBER] - len(faulty),
            row=row,
        )
        yield Notice("unreadable_amounts", message)
    if counts[Fate.BLANK]:
        message = tr(
            "Rows without an amount are skipped: {count:count}, the first in row {row}.",
            count=counts[Fate.BLANK],
            row=first(Fate.BLANK),
        )
        yield Notice("blank_amounts", message, warning=100 * counts[Fate.BLANK] > counts[Fate.USED])
    if counts[Fate.TOO_MANY_CELLS]:
        message = tr(
            "Rows with too many cells are skipped: {count:count}, the first in row {row}.",
            count=counts[Fate.TOO_MANY_CELLS],
            row=first(Fate.TOO_MANY_CELLS),
        )
        yield Notice("ragged_rows", message)
    if counts[Fate.NEGATIVE]:
        message = tr(
            "Negative amounts are skipped, not netted off: {count:count}, the first in row {row}, "
            "{total:amount} in all.",
            total=float(ledger.amounts[ledger.fates == Fate.NEGATIVE].sum()),
            count=counts[Fate.NEGATIVE],
            row=first(Fate.NEGATIVE),
        )
        mostly = counts[Fate.NEGATIVE] > counts[Fate.USED]
        yield Notice("negative_amounts", message, remedies=(sign_remedy(options),) if mostly else ())
    if counts[Fate.ZERO]:
        message = tr(
            "Zero amounts are skipped and do not count in the claim rate: {count:count}.", count=counts[Fate.ZERO]
        )
        yield Notice("zero_amounts", message, warning=False)
    if (short := ledger.short & (ledger.fates <= Fate.MERGED)).any():
        message = tr(
            "Rows with fewer cells than the header are used: {count:count}, the first in row {row}. "
            "Check that their cells have not moved.",
            count=int(short.sum()),
            row=_first(ledger, short),
        )
        yield Notice("short_rows", message)


def _about_dates(ledger: Ledger, claims: Claims, counts: Mapping[Fate, int], options: DataOptions) -> Iterator[Notice]:
    if ledger.days is None or ledger.forms is None:
        return
    used = ledger.fates == Fate.USED
    if counts[Fate.NO_DATE]:
        message = tr(
            "Claims without a readable date are left out, as the period or the indexation needs one: "
            "{count:count}, the first in row {row}.",
            count=counts[Fate.NO_DATE],
            row=_first(ledger, ledger.fates == Fate.NO_DATE),
        )
        yield Notice("undated_claims", message)
    elif (undated := used & (ledger.days == NO_DAY)).any():
        row = _first(ledger, undated)
        message = tr(
            "Claims without a readable date are kept, but fall in no year: {count:count}, the first in {place}.",
            count=int(undated.sum()),
            place=tr("row {row} (“{value}”)", row=row, value=ledger.date_texts[row])
            if row in ledger.date_texts
            else tr("row {row}", row=row),
        )
        mostly_blank = 2 * int(np.count_nonzero(used & (ledger.forms == DateForm.BLANK))) > counts[Fate.USED]
        yield Notice("undated_claims", message, remedies=(FILL_DOWN,) * (mostly_blank and not options.fill_down))
    if (column := ledger.roles.possible_report_date) is not None and claims.history is not None:
        name = ledger.names[column]
        message = tr("The column “{name}” can give the share of each year's claims that is reported.", name=name)
        remedy = Remedy(tr("Use “{name}”", name=name), {"data.report_date": name})
        yield Notice("report_date_not_used", message, warning=False, remedies=(remedy,))
    forms = ledger.forms[used]
    if not claims.years_only and (forms == DateForm.YEAR).any():
        message = tr(
            "Some dates are a year alone, as in row {row}: they count as 1 January.",
            row=_first(ledger, used & (ledger.forms == DateForm.YEAR)),
        )
        yield Notice("mixed_dates", message)
    ordered = (forms == DateForm.ORDERED) | (forms == DateForm.ORDERED_SHORT)
    if ordered.any() and (converted := (forms == DateForm.PLAIN) | (forms == DateForm.SERIAL)).any():
        dates = ledger.days[used][converted].astype("M8[D]")
        if len(dates) >= 3 and (dates - dates.astype("M8[M]")).astype(np.int64).max() < 12:
            message = tr(
                "Only the dates up to the 12th of a month are stored as dates, so a spreadsheet may have swapped "
                "their day and month: check them against the source."
            )
            yield Notice("mixed_dates", message)


def _about_period(ledger: Ledger, claims: Claims, options: DataOptions) -> Iterator[Notice]:
    if claims.years is None:
        message = tr("The claims have no dates: give the years observed to have a yearly claim rate.")
        yield Notice("no_period", message, warning=False)
    if claims.period is None or claims.dates is None or ledger.days is None:
        return
    first, last = claims.period
    spanned = years_between(first, last)
    if options.years is not None:
        if options.years < spanned - (1 if claims.years_only else 1 / 6):
            message = trn(
                "The claims span {n} year, more than the {years} given: the claim rate may be too high.",
                "The claims span {n} years, more than the {years} given: the claim rate may be too high.",
                n=spanned,
                years=options.years,
            )
            yield Notice("period_conflict", message, remedies=(Remedy(tr("From the dates"), {"data.years": None}),))
        return
    days = days_of_the_file(ledger)
    days = days[(days >= day_number(first)) & (days <= day_number(last))] if options.start or options.end else days
    own = days if len(days) == len(claims) else ledger.days[(ledger.fates == Fate.USED) & (ledger.days != NO_DAY)]
    strays = list(_strays(days, claims.period, claims.years_only))
    yield from strays or _empty_stretch(own, claims.period, claims.years_only)
    if spanned < 1:
        message = trn(
            "The claims span {n:count} month only: the yearly rate extrapolates it.",
            "The claims span {n:count} months only: the yearly rate extrapolates them.",
            n=max(1, round(12 * spanned)),
        )
        remedies = [Remedy(tr("The file covers one year"), {"data.years": 1.0})]
        if len(days) > 2 and not np.ptp(days):
            message = tr("Every claim has the same date, which may be that of the extract: the yearly rate is unknown.")
            remedies.append(Remedy(tr("Use no dates"), {"data.date": ""}))
        yield Notice("short_period", message, remedies=tuple(remedies))


def _strays(days: np.ndarray, period: tuple[Day, Day], years_only: bool) -> Iterator[Notice]:
    """A few dates far from all the others stretch the period and dilute the rate."""
    early, late = stray_days(days, years_only)
    first, last = span_of(Day(early, "D"), Day(late, "D"), "Y" if years_only else "M")
    edits = {"data.start": str(first)} if early > days.min() else {}
    edits |= {"data.end": str(last)} if late < days.max() else {}
    if not edits:
        return
    first, last = first if "data.start" in edits else period[0], last if "data.end" in edits else period[1]
    if (stretch := years_between(*period) / years_between(first, last)) > 1.02:
        strays = days[(days < early) | (days > late)]
        message = trn(
            "{n:count} claim is dated far from the others ({day:date}), which lowers the yearly rate by "
            "{fall:probability}: check its date, or leave it out.",
            "{n:count} claims are dated far from the others (one on {day:date}), which lowers the yearly rate by "
            "{fall:probability}: check their dates, or leave them out.",
            n=len(strays),
            day=int(strays[0]),
            fall=1 - 1 / stretch,
        )
        label = tr("Keep {first:date} to {last:date}", first=day_number(first), last=day_number(last))
        yield Notice("period_gap", message, remedies=(Remedy(label, edits),))


def _about_copies(claims: Claims) -> Iterator[Notice]:
    """Without ids, an extract pasted twice shows in its largest claims, which come in identical pairs."""
    largest = claims.ascending[-_LARGEST_COMPARED:]
    amounts, counts = np.unique(largest, return_counts=True)
    if np.count_nonzero(counts > 1) < _FEWEST_TIED:
        return
    if claims.dates is None or claims.years_only:
        doubled = counts[-1] > 1 and (counts[1:] % counts[-1] == 0).all() and np.median(counts) == counts[-1]
    else:
        rows = np.flatnonzero(claims.amounts >= amounts[0])[: 4 * _LARGEST_COMPARED]
        pairs, twins = np.unique([claims.amounts[rows], claims.dates[rows].astype(float)], axis=1, return_counts=True)
        tied = len(rows) - len(np.unique(pairs[0]))
        doubled = len(np.unique(pairs[0][twins > 1])) >= _FEWEST_TIED and 2 * (len(rows) - len(twins)) > tied
    if doubled:
        message = tr("Many claims appear twice or more, with the same amount and date: the file may repeat its rows.")
        remedies = (
            Remedy(tr("Keep one of each"), {"data.repeats": "copies"}),
            Remedy(tr("Each row is a claim"), {"data.claim_id": ""}),
        )
        yield Notice("duplicate_rows", message, remedies=remedies)


def _empty_stretch(days: np.ndarray, period: tuple[Day, Day], years_only: bool) -> Iterator[Notice]:
    """Missing years, or a cover that started late, dilute the rate. They show as a gap that chance cannot explain."""
    first, last = day_number(period[0]), day_number(period[1])
    busy = first + np.flatnonzero(code_counts(days - first, int(days.max()) - first + 1))
    edges = np.concatenate([[first - 1], busy, [last + 1]])
    lengths = np.diff(edges) - (366 if years_only else 1)
    widest = int(lengths.argmax())
    share = lengths[widest] / (last - first + 1)
    if lengths[widest] < 180 or share < 0.03 or len(days) * (1 - share) ** (len(days) - 1) > 1e-4:
        return
    before, after = int(edges[widest]), int(edges[widest + 1])
    message = tr(
        "No claim falls between {before:date} and {after:date}, which lowers the yearly rate: "
        "check the dates, or type the period.",
        before=max(before, first),
        after=min(after, last),
    )
    earlier, unit = int((days <= before).sum()), "Y" if years_only else "M"
    if 2 * earlier < len(days):
        day = span_of(Day(after, "D"), Day(after, "D"), unit)[0]
        remedy = Remedy(tr("Start on {day:date}", day=day_number(day)), {"data.start": str(day)})
    else:
        day = span_of(Day(before, "D"), Day(before, "D"), unit)[1]
        remedy = Remedy(tr("End on {day:date}", day=day_number(day)), {"data.end": str(day)})
    yield Notice("period_gap", message, remedies=(remedy,))


def _about_amounts(ledger: Ledger, claims: Claims) -> Iterator[Notice]:
    if ledger.flags is not None and (column := ledger.roles.possible_censored) is not None:
        flags = ledger.flags[ledger.fates == Fate.USED]
        if flags.max() == 1:
            name = ledger.names[column]
            message = trn(
                "The column “{name}” seems to mark {n:count} capped claim, which counts as an exact amount "
                "until the column is named as the censoring flag.",
                "The column “{name}” seems to mark {n:count} capped claims, which count as exact amounts "
                "until the column is named as the censoring flag.",
                name=name,
                n=int(flags.sum()),
            )
            remedies = (
                Remedy(tr("Use “{name}”", name=name), {"data.censored": name}),
                Remedy(tr("No claim is capped"), {"data.censored": ""}),
            )
            yield Notice("censoring_not_used", message, remedies=remedies)
    ascending, count = claims.ascending, len(claims)
    # An amount that fills a hundredth of the sample cannot be missed by steps of that size.
    amounts = np.unique(ascending[:: max(1, int(_COMMON_TIE * count))])
    repeats = np.searchsorted(ascending, amounts, side="right") - np.searchsorted(ascending, amounts)
    common = repeats[repeats >= max(_FEWEST_TIED, _COMMON_TIE * count)]
    if len(common) and (common.max() >= _HEAVY_TIE * count or common.sum() >= _COMMON_TIES * count):
        message = tr(
            "Many claims share an amount ({share:probability} are exactly {amount:precise}), as with fixed "
            "settlements or rounding: continuous laws and goodness-of-fit tests suit them poorly.",
            share=float(common.max() / count),
            amount=float(amounts[repeats.argmax()]),
        )
        yield Notice("ties", message)
    at_top = count - int(np.searchsorted(ascending, ascending[-1]))
    if claims.censored is None and 3 <= at_top < count / 2 and len(amounts) > 20:
        message = tr(
            "The largest amount, {amount:amount}, occurs {count:count} times: if it is a policy limit, "
            "the tail is understated until a censoring flag marks these claims.",
            amount=float(ascending[-1]),
            count=at_top,
        )
        yield Notice("repeated_maximum", message)
