"""The share of each year's claims that is reported so far, by the chain ladder on counts."""

import numpy as np

from ...core.arrays import Floats, floats
from ...core.claims import Claims
from ...core.notices import Notice, Refusal, Remedy
from ...core.text import tr, trn
from ..columns.date_spellings import NO_DAY, Days
from ..findings import Findings
from ..period import Day, day_number, span_of, stray_days

_STILL_DEVELOPING = 1.02


def development_factors(triangle: Floats, ages: Days, skip_first: bool = False) -> Floats:
    """The factors f_k = Σ C[y, k+1] / Σ C[y, k], over the years y that have reached age k + 1.

    `triangle` holds cumulative counts, and `ages` each year's latest column. A factor is NaN where no count supports
    it. `skip_first` keeps the first year out of f_0. Mack (1993), "Distribution-free calculation of the standard
    error of chain ladder reserve estimates".
    """
    reached = ages[:, None] > np.arange(triangle.shape[1] - 1)
    reached[0, :1] &= not skip_first
    before, after = (triangle[:, :-1] * reached).sum(axis=0), (triangle[:, 1:] * reached).sum(axis=0)
    return floats(after / np.where(before > 0, before, np.nan))


def shares_reported(claims: Claims, reports: Days, years_only: bool, findings: Findings) -> Floats:
    """For each year of the period, one over the product of its remaining development factors.

    Development years end on the anniversaries of the valuation, so a file drawn in June has whole diagonals too.
    """
    assert claims.dates is not None and claims.period is not None
    losses, reports = _usable(claims.dates, reports, years_only, findings)
    valuation = _valuation(reports, claims.period[1], years_only, findings)
    first, last = (int(day.astype("M8[M]").astype(np.int64)) for day in claims.period)
    loss_months = losses.astype("M8[M]").astype(np.int64)
    report_months = reports.astype("M8[D]").astype("M8[M]").astype(np.int64)
    ages = valuation // 12 - np.arange(first // 12, last // 12 + 1)
    rows = loss_months // 12 - first // 12
    columns = (ages[rows] - (valuation - report_months).clip(0) // 12).clip(0)
    shape = (len(ages), int(ages[0]) + 1)

    def factors_of(kept: np.ndarray | slice) -> Floats:
        counts = np.bincount((rows * shape[1] + columns)[kept], minlength=shape[0] * shape[1]).reshape(shape)
        # The claims of a year that starts late have had less time than others to be reported within it.
        return development_factors(floats(counts.cumsum(axis=1)), ages, skip_first=first % 12 > 1)

    factors = factors_of(slice(None))
    # A last year that ends early is compared with the same months of the earlier years.
    latest = factors_of(loss_months % 12 <= last % 12)[ages[-1] :]
    shares = floats([1 / np.nanprod(factors[age:]) for age in ages[:-1]] + [1 / np.nanprod(latest)])
    if shape[1] == 1 or np.isnan(latest[:1]).any():
        message = tr(
            "The earlier years have too few claims to tell how many are still to be reported: "
            "type the shares reported in the table of years."
        )
        findings.notices.append(Notice("doubtful_reporting", message))
    elif factors[-1] > _STILL_DEVELOPING:
        message = tr(
            "The oldest year's claims still grew by {growth:probability} in the latest year, and later reports "
            "are not allowed for: the shares reported may be too high.",
            growth=float(factors[-1] - 1),
        )
        findings.notices.append(Notice("doubtful_reporting", message))
    if years_only and last % 12 < 10 and not ages[-1]:
        message = tr(
            "The claims stop during the last year but are reported by year only, so the shares reported "
            "are too high if the file was drawn before that year's end."
        )
        findings.notices.append(Notice("doubtful_reporting", message))
    return shares


def _usable(dates: np.ndarray, reports: Days, years_only: bool, findings: Findings) -> tuple[np.ndarray, Days]:
    """The loss and report dates of the claims that have both."""
    dated = ~np.isnat(dates)
    dates, reports = dates[dated], reports[dated]
    missing = reports == NO_DAY
    earliest = (dates.astype("M8[Y]").astype("M8[D]") if years_only else dates).astype(np.int64)
    early = ~missing & (reports < earliest)
    if 2 * np.count_nonzero(missing | early) > len(dates):
        message = tr("Most report dates are missing or come before the loss: choose another column, or none.")
        raise Refusal(message, "data.report_date", (Remedy(tr("No column"), {"data.report_date": None}),))
    if count := int(np.count_nonzero(missing | early)):
        message = trn(
            "{n:count} claim has no report date, or one before its loss: it plays no part in the shares reported.",
            "{n:count} claims have no report date, or one before their loss: they play no part in the shares reported.",
            n=count,
        )
        findings.notices.append(Notice("unusable_report_dates", message, warning=50 * count > len(dates)))
    return dates[~(missing | early)], reports[~(missing | early)]


def _valuation(reports: Days, period_end: Day, years_only: bool, findings: Findings) -> int:
    """The month, counted from 1970, up to which the reports are known: that of the latest that is no stray."""
    latest = Day(int(reports[reports <= stray_days(reports, years_only)[1]].max()), "D")
    day = max(period_end, span_of(latest, latest, "Y" if years_only else "M")[1])
    findings.reported_by = day_number(day)
    return int(day.astype("M8[M]").astype(np.int64))
