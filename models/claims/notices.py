"""The notices that put the claims, once read, in doubt."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..core.arrays import code_counts
from ..core.claims import Claims
from ..core.notices import Notice, Remedy
from ..core.text import tr
from .account import Fate
from .columns.date_spellings import NO_DAY, Form
from .ledger import Ledger
from .options import DataOptions
from .period import Day, day_number, span_of, years_between
from .selection import sign_remedy

_HEAVY_TIE = 0.05  # the share of one amount
_COMMON_TIE, _COMMON_TIES = 0.01, 0.2  # or of each of several, and of them all
_FEWEST_TIED = 5


def notices_of(ledger: Ledger, claims: Claims, counts: Mapping[Fate, int], options: DataOptions) -> Iterator[Notice]:
    yield from _about_rows(ledger, counts, options)
    yield from _about_dates(ledger, claims, counts)
    yield from _about_period(ledger, claims, counts, options)
    yield from _about_amounts(ledger, claims)


def _first(ledger: Ledger, rows: np.ndarray) -> int:
    return ledger.first_row + int(rows.argmax())


def _about_rows(ledger: Ledger, counts: Mapping[Fate, int], options: DataOptions) -> Iterator[Notice]:
    def first(fate: Fate) -> int:
        return _first(ledger, ledger.fates == fate)

    if counts[Fate.NOT_A_NUMBER]:
        row = first(Fate.NOT_A_NUMBER)
        message = tr(
            "Rows whose amount is not a number are skipped: {count:count}, the first in row {row} (“{value}”).",
            value=ledger.amount_texts.get(row, "…"),
            count=counts[Fate.NOT_A_NUMBER],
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


def _about_dates(ledger: Ledger, claims: Claims, counts: Mapping[Fate, int]) -> Iterator[Notice]:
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
        yield Notice("undated_claims", message)
    forms = ledger.forms[used]
    if not claims.years_only and (forms == Form.YEAR).any():
        message = tr(
            "Some dates are a year alone, as in row {row}: they count as 1 January.",
            row=_first(ledger, used & (ledger.forms == Form.YEAR)),
        )
        yield Notice("mixed_dates", message)
    ordered = (forms == Form.ORDERED) | (forms == Form.ORDERED_SHORT)
    if ordered.any() and (converted := (forms == Form.PLAIN) | (forms == Form.SERIAL)).any():
        dates = ledger.days[used][converted].astype("M8[D]")
        if len(dates) >= 3 and (dates - dates.astype("M8[M]")).astype(np.int64).max() < 12:
            message = tr(
                "Only the dates up to the 12th of a month are stored as dates, so a spreadsheet may have swapped "
                "their day and month: check them against the source."
            )
            yield Notice("mixed_dates", message)


def _about_period(ledger: Ledger, claims: Claims, counts: Mapping[Fate, int], options: DataOptions) -> Iterator[Notice]:
    if claims.years is None:
        message = tr("The claims have no dates: give the years observed to have a yearly claim rate.")
        yield Notice("no_period", message, warning=False)
    if claims.period is None or claims.dates is None or ledger.days is None:
        return
    first, last = claims.period
    spanned = years_between(first, last)
    if options.years is not None:
        if options.years < spanned - (1 if claims.years_only else 1 / 6):
            message = tr(
                "The claims span {spanned} years, more than the {years} given: the claim rate may be too high.",
                spanned=spanned,
                years=options.years,
            )
            yield Notice("period_conflict", message, remedies=(Remedy(tr("From the dates"), {"data.years": None}),))
        return
    yield from _empty_stretch(
        ledger.days[(ledger.fates == Fate.USED) & (ledger.days != NO_DAY)], claims.period, claims.years_only
    )
    if (counts[Fate.OTHER_COVER] or counts[Fate.BELOW_THRESHOLD]) and options.start is None and options.end is None:
        days = ledger.days[(ledger.days != NO_DAY) & (ledger.fates != Fate.TOTAL)]
        whole = span_of(Day(int(days.min()), "D"), Day(int(days.max()), "D"), "Y" if claims.years_only else "M")
        if years_between(*whole) > 1.02 * spanned:
            message = tr(
                "The claims kept span {spanned} years but the file {whole}: their yearly rate is too high "
                "if they were observed throughout.",
                spanned=spanned,
                whole=years_between(*whole),
            )
            remedy = Remedy(tr("Use the file's period"), {"data.start": str(whole[0]), "data.end": str(whole[1])})
            yield Notice("short_period", message, remedies=(remedy,))
    if spanned < 1:
        message = tr(
            "The claims span {months:count} months only: the yearly rate extrapolates them.", months=12 * spanned
        )
        yield Notice("short_period", message, remedies=(Remedy(tr("The file covers one year"), {"data.years": 1.0}),))


def _empty_stretch(days: np.ndarray, period: tuple[Day, Day], years_only: bool) -> Iterator[Notice]:
    """A mistyped year stretches the period and dilutes the rate. It shows as a gap that chance cannot explain."""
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
            message = tr(
                "The column “{name}” seems to mark {count:count} capped claims, which count as exact amounts "
                "until it is named as the censoring flag.",
                name=name,
                count=int(flags.sum()),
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
