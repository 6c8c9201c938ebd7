"""Parts the claims into early and later years."""

from dataclasses import dataclass, replace

import numpy as np

from ...core.claims import Claims
from ...core.notices import Refusal
from ...core.text import tr, trn

_FEWEST_CLAIMS = 5
_DAYS_A_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class Split:
    """The claims before the year `test_from`, those from it on, and the number that have no date."""

    test_from: int
    early: Claims
    later: Claims
    undated: int


def split_claims(claims: Claims, test_from: int | None) -> Split:
    """Part the claims at the year `test_from`; by default, so that about two thirds are left to fit on."""
    years = claims.calendar_years
    if years is None or np.isnan(years).all():
        raise Refusal(tr("The claims have no dates, so they have no later years: choose a date column."), "data.date")
    found, counts = np.unique(years[~np.isnan(years)], return_counts=True)
    first, last = int(found[0]), int(found[-1])
    if first == last:
        message = tr("All the claims are of {year}: this test needs claims of two years or more.", year=first)
        raise Refusal(message, "comparison.test_from")
    if test_from is None:
        early_shares = np.cumsum(counts)[:-1] / counts.sum()
        test_from = int(found[1 + np.argmin(np.abs(early_shares - 2 / 3))])
    if not first < test_from <= last:
        message = tr(
            "{year} leaves no claims on one side: give a year from {first} to {last}.",
            year=test_from,
            first=first + 1,
            last=last,
        )
        raise Refusal(message, "comparison.test_from")
    early, later = claims.take(years < test_from), claims.take(years >= test_from)
    if min(len(early), len(later)) < _FEWEST_CLAIMS:
        message = trn(
            "{year} leaves {n:count} claim to fit and {later:count} to test: choose a year that leaves {fewest} "
            "on each side.",
            "{year} leaves {n:count} claims to fit and {later:count} to test: choose a year that leaves {fewest} "
            "on each side.",
            year=test_from,
            n=len(early),
            later=len(later),
            fewest=_FEWEST_CLAIMS,
        )
        raise Refusal(message, "comparison.test_from")
    return Split(test_from, _ending_before(early, test_from), later, len(claims) - len(early) - len(later))


def _ending_before(early: Claims, year: int) -> Claims:
    """The early claims over their own period, so that their yearly rate owes nothing to later years."""
    if early.period is None:
        return replace(early, years=None)
    start, end = early.period[0], np.datetime64(f"{year:04d}-01-01")
    day = np.timedelta64(1, "D")
    return replace(early, period=(start, end - day), years=float((end - start) / day) / _DAYS_A_YEAR)
