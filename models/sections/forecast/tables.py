"""The tables of the forecast."""

import math

from ...book.past_years import PastYears, past_years
from ...core.figures import Figure, Kind
from ...core.text import Label, tr
from ...core.views import Cell, Column, Table
from ...maths.forecast.risk_measures import CONFIDENCE, Simulated
from ...maths.forecast.track_record import TrackRecord
from .notices import verdict
from .result import ForecastResult
from .summary import assumptions


def tables(result: ForecastResult) -> list[Table]:
    """Next year's figures and assumptions and, for dated claims, the past years and the track record."""
    found = [_figures(result), _assumptions(result)]
    if result.year is not None and (past := past_years(result.fitted)):
        found.append(_past_years(past))
    if result.track_record and result.track_record.tested:
        found.append(_track_record(result.track_record))
    return found


def _row(name: Label, period: float | None, figure: Simulated, kind: Kind = "amount") -> list[Cell]:
    error = Figure(figure.error, kind, figure.error / 10) if math.isfinite(figure.value) else None
    odds = None if period is None else Figure(period, "odds")
    return [name, odds, *(Figure(value, kind, figure.error) for value in (figure.value, *figure.bounds)), error]


def _figures(result: ForecastResult) -> Table:
    measures, options = result.measures, result.options
    rows = [_row(tr("Expected loss"), None, measures.mean)]
    for level, var, tvar in zip(options.levels, measures.var, measures.tvar, strict=True):
        rows.append(_row(tr("VaR {level:percent}", level=level), 1 - level if level >= 0.5 else None, var))
        rows.append(_row(tr("TVaR {level:percent}", level=level), None, tvar))
    for amount, cdf in zip(options.at, result.cdf, strict=True):
        rows.append(_row(tr("Probability of at most {amount:amount}", amount=amount), None, cdf, "probability"))
    titles = (tr("Figure"), tr("Exceeded"), tr("Value"), tr("Lower limit"), tr("Upper limit"), tr("Standard error"))
    note = tr(
        "The errors and the {confidence:percent} limits are those of simulating {years:count} years. The error of the "
        "parameters is already in the figures.",
        confidence=CONFIDENCE,
        years=len(result.years),
    )
    return Table("figures", tr("Next year"), [Column(title) for title in titles], rows, note)


def _assumptions(result: ForecastResult) -> Table:
    rows = [[assumption.label, assumption.value] for assumption in assumptions(result)]
    return Table(
        "assumptions", tr("Assumptions"), [Column(tr("Assumption")), Column(tr("Value"))], rows, in_report=False
    )


def _past_years(past: PastYears) -> Table:
    columns = [
        Column(tr("Year"), "plain"),
        Column(tr("Claims"), "count"),
        Column(tr("As it was"), "amount"),
        Column(tr("As if next year"), "amount"),
    ]
    rows = [
        [int(year), int(count), total, as_if if math.isfinite(as_if) else None]
        for year, count, total, as_if in zip(*(values.tolist() for values in past[:4]), strict=True)
    ]
    return Table("past_years", tr("Past years"), columns, rows)


def _track_record(record: TrackRecord) -> Table:
    amounts = (tr("Actual loss"), "5%", tr("Median"), "95%", tr("1 in 200"))
    columns = [Column(tr("Year"), "plain"), *(Column(title, "amount") for title in amounts)]
    columns.append(Column(tr("Rank"), "probability", tr("The probability that the forecast gave to a smaller loss.")))
    rows: list[list[Cell]] = [
        [
            year.year,
            year.actual,
            *(Figure(amount, "amount", amount / 50) for amount in year.quantiles[[0, 2, 4, 5]].tolist()),
            Figure(year.rank, "probability", 0.005),
        ]
        for year in record.tested
    ]
    return Table("tested_years", tr("Track record"), columns, rows, verdict(record))
