"""Builds the history of the years from the claims' dates and the analyst's table of years."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, floats
from ...core.claims import Claims, History
from ...core.notices import Notice, Refusal, Remedy
from ...core.text import Text, tr
from ..columns.date_spellings import Days
from ..findings import Findings
from ..options import DataOptions, YearRow
from ..period import Day, span_of, year_of, years_between
from .chain_ladder import shares_reported
from .short_years import short_years

_KEY = "data.history"
_GROWTH_YEARS = 5  # an index is continued at its mean growth over this many years
_USUAL_STEPS = {"exposure": (0.2, 5.0), "index": (0.8, 2.0)}  # from one year to the next
_NAMES = {"exposure": tr("exposure"), "index": tr("index")}


def history_of(
    claims: Claims, reports: tuple[Days, bool] | None, options: DataOptions, findings: Findings
) -> History | None:
    """Each year's exposure, cost index, fraction observed and share reported, with next year's exposure and index.

    None for claims without dates. `reports` holds each claim's report day, and whether those are years alone.
    """
    typed = [row for row in options.history if (row.exposure, row.index, row.reported) != (None, None, None)]
    if claims.dates is None or claims.period is None:
        if typed:
            message = tr("The table of years needs the claims' dates: choose the date column, or empty the table.")
            raise Refusal(message, _KEY, (Remedy(tr("Empty the table"), {_KEY: ()}),))
        if options.report_date:
            message = tr("Report dates need the dates of loss too: choose the date column, or use no report dates.")
            raise Refusal(message, "data.report_date", (Remedy(tr("No column"), {"data.report_date": None}),))
        return None
    years = np.arange(year_of(claims.period[0]), year_of(claims.period[1]) + 1)
    _check_overlap(typed, years)
    counts = claims.by_year[0]
    observed = _observed(claims.period, counts, claims.years_only, options.years)
    exposure = _completed(typed, "exposure", years, findings)
    index = _net_of_indexation(_completed(typed, "index", years, findings), years, options, findings)
    exposure = np.ones(len(years) + 1) if exposure is None else exposure
    estimated = None if reports is None else shares_reported(claims, *reports, findings)
    reported = _reported(typed, years, estimated, findings)
    history = History(years, observed, exposure[:-1], index[:-1], reported, float(exposure[-1]), float(index[-1]))
    short = short_years(counts, history.weights, observed)
    return replace(history, short_years=tuple(years[short].tolist()))


def _check_overlap(typed: Sequence[YearRow], years: Days) -> None:
    if typed and not any(years[0] <= row.year <= years[-1] + 1 for row in typed):
        message = tr(
            "The table of years has none of the claims' years, {first} to {last}: correct its years, or empty it.",
            first=int(years[0]),
            last=int(years[-1]),
        )
        raise Refusal(message, _KEY, (Remedy(tr("Empty the table"), {_KEY: ()}),))


def _observed(period: tuple[Day, Day], counts: Floats, years_only: bool, length: float | None) -> Floats:
    """The fraction of each year in the period. A typed length is met by the end years, or else by all alike."""
    observed = np.ones(len(counts))
    for at, day in ((0, period[0]), (-1, period[1])):
        first, last = span_of(day, day, "Y")
        observed[at] = years_between(max(first, period[0]), min(last, period[1]))
    if length is None or abs(length - observed.sum()) < 1e-9:
        return observed
    left = length - (len(counts) - 2)
    if len(counts) > 1 and 0 < left <= 2:
        shares = counts[[0, -1]] + 0.5 if years_only else observed[[0, -1]]
        observed[0] = np.clip(left * shares[0] / shares.sum(), left - 1, 1)
        observed[-1] = left - observed[0]
        return observed
    if length > len(counts):
        observed[:] = 1
    return floats(observed * (length / observed.sum()))


def _column(typed: Sequence[YearRow], name: str) -> dict[int, float]:
    return dict(sorted((row.year, value) for row in typed if (value := getattr(row, name)) is not None))


def _completed(typed: Sequence[YearRow], name: str, years: Days, findings: Findings) -> Floats | None:
    """The exposure or the index of each year and of the next; None if the table gives none.

    A gap grows at a constant rate. Beyond the table, an exposure stays level and an index keeps its mean growth.
    """
    given = _column(typed, name)
    if not given:
        return None
    wanted = np.append(years, years[-1] + 1)
    known, logs = np.array(list(given)), np.log(list(given.values()))
    filled = np.interp(wanted, known, logs)
    if name == "index" and (span := min(_GROWTH_YEARS, known[-1] - known[0])):
        for end, inward in ((0, span), (-1, -span)):
            growth = (np.interp(known[end] + inward, known, logs) - logs[end]) / inward
            beyond = (wanted - known[end]) * inward < 0
            filled[beyond] += growth * (wanted[beyond] - known[end])
    values = floats([given.get(int(year), np.exp(log)) for year, log in zip(wanted, filled.clip(-99, 99), strict=True)])
    if missing := [int(year) for year in years if year not in given]:
        rule = (
            tr("a gap is interpolated, and the index keeps its mean growth beyond the table")
            if name == "index"
            else tr("a gap is interpolated, and a year beyond the table takes the nearest exposure")
        )
        message = tr(
            "The table of years has no {name} for {years}: {rule}. Complete the table.",
            name=_NAMES[name],
            years=_runs(missing),
            rule=rule,
        )
        findings.notices.append(Notice("history_gaps", message))
    if wanted[-1] not in given:
        message = tr(
            "The table of years has no {name} for next year, {year}, so {value} is assumed, "
            "after {last}: type it in a row for that year.",
            name=_NAMES[name],
            year=int(wanted[-1]),
            value=float(values[-1]),
            last=float(values[-2]),
        )
        findings.notices.append(Notice("next_year_assumed", message))
    steps, (least, most) = values[1:] / values[:-1], _USUAL_STEPS[name]
    if (odd := (steps < least) | (steps > most)).any():
        at = int(odd.argmax())
        message = tr(
            "The {name} goes from {before} to {after} in {year}: check the table of years, "
            "which takes levels in one unit, not rates of change.",
            name=_NAMES[name],
            before=float(values[at]),
            after=float(values[at + 1]),
            year=int(wanted[at + 1]),
        )
        findings.notices.append(Notice("doubtful_history", message))
    return values


def _runs(years: list[int]) -> tuple[Text | int, ...]:
    """Years in order, with consecutive ones written as a range."""
    runs = np.split(np.array(years), np.flatnonzero(np.diff(years) > 1) + 1)
    return tuple(
        tr("{first} to {last}", first=int(run[0]), last=int(run[-1])) if len(run) > 1 else int(run[0]) for run in runs
    )


def _net_of_indexation(index: Floats | None, years: Days, options: DataOptions, findings: Findings) -> Floats:
    """The index that is left to apply to amounts that the yearly indexation has brought to the valuation year."""
    if not options.index_rate:
        return np.ones(len(years) + 1) if index is None else index
    growth, valuation = 1 + options.index_rate, options.valuation_year or int(years[-1])
    if index is None:
        return np.append(np.ones(len(years)), growth ** (int(years[-1]) + 1 - valuation))
    message = tr(
        "Both a yearly indexation and an index are given. The forecast follows the index alone, "
        "and the analyses of the past claims follow the yearly indexation alone."
    )
    remedy = Remedy(tr("No yearly indexation"), {"data.index_rate": 0.0})
    findings.notices.append(Notice("two_indexes", message, warning=False, remedies=(remedy,)))
    return floats(index * np.append(growth ** (valuation - floats(years)), 1))


def _reported(typed: Sequence[YearRow], years: Days, estimated: Floats | None, findings: Findings) -> Floats:
    """A typed share overrides the chain ladder's. Without either, years before the first typed one are complete."""
    given = {year: share for year, share in _column(typed, "reported").items() if year <= years[-1]}
    if not given:
        return np.ones(len(years)) if estimated is None else estimated
    if estimated is None:
        latest = max(given)
        if latest < years[-1] and given[latest] < 1:
            message = tr(
                "The claims of {year} are not all reported, so those of {later} cannot be: "
                "give its share reported too.",
                year=latest,
                later=max(latest + 1, int(years[0])),
            )
            raise Refusal(message, _KEY)
        estimated = np.interp(years, list(given), list(given.values()), left=1)
    shares = floats([given.get(int(year), share) for year, share in zip(years, estimated, strict=True)])
    if (rising := np.diff(shares) > 0.02).any():
        year = int(years[rising.argmax()])
        message = tr(
            "The share reported is higher for {later} than for {year}, though its claims are more recent: "
            "check the table of years.",
            year=year,
            later=year + 1,
        )
        findings.notices.append(Notice("doubtful_history", message))
    return shares
