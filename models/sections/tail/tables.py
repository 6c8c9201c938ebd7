"""The tables of the fitted tail."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...core.arrays import floats
from ...core.figures import Figure, Kind
from ...core.options import options_of
from ...core.text import Label, tr
from ...core.views import Cell, Column, Table
from ...maths.extremes.threshold_stability import LEVEL
from .analysis import TailResult

_PROFILE = tr("From the profile likelihood, with the error of the share of exceedances.")
_ENDS = (Column(tr("Lower 95%"), "amount", _PROFILE), Column(tr("Upper 95%"), "amount", _PROFILE))


def tables(result: TailResult, across: dict[float, float]) -> Iterator[Table]:
    """The fit, its return levels and mean excesses, the quantile `across` thresholds, and the estimators of ξ."""
    yield _fit(result)
    if result.claims.rate and result.options.periods:
        periods = result.options.periods
        yield Table(
            "tail_returns",
            tr("Return levels"),
            (Column(tr("Return period (years)")), Column(tr("Return level"), "amount"), *_ENDS),
            _rows(periods, *result.return_levels(floats(periods))),
        )
    amounts = result.options.at or (result.threshold, *(q for q in result.quantiles()[0] if q > result.threshold))
    yield Table(
        "tail_mean_excesses",
        tr("Fitted mean excess"),
        (Column(tr("Above"), "amount"), Column(tr("Mean excess"), "amount"), *_ENDS),
        _rows(amounts, *result.mean_excesses(floats(amounts))),
        in_report=bool(result.options.at),
    )
    yield _across(result, across)
    counts = result.options.k or (result.exceedances // 4 or 1, result.exceedances // 2, result.exceedances)
    yield Table(
        "tail_estimators",
        tr("Estimators of the shape"),
        (Column(tr("Largest claims, k"), "count"), Column("Hill"), Column(tr("Moment")), Column("Pickands")),
        _rows(counts, *result.shape_estimates(counts).values()),
        in_report=bool(result.options.k),
    )


def _rows(*columns: Iterable[float]) -> list[list[Cell]]:
    return [[None if math.isnan(value) else float(value) for value in row] for row in zip(*columns, strict=True)]


def _row(label: Label, kind: Kind, *values: float) -> list[Cell]:
    """A figure, then its standard error and the ends of its interval as far as it has them."""
    cells: list[Cell] = ["" if math.isnan(value) else Figure(float(value), kind) for value in values]
    return [label, *cells, *[""] * (4 - len(cells))]


def _fit(result: TailResult) -> Table:
    tail, region = result.law.tail, result.region
    xi, sigma = [tail.xi], [tail.sigma]
    if region and result.standard_errors:
        xi += [result.standard_errors[0], region.xi.min(), region.xi.max()]
        sigma += [result.standard_errors[1], region.sigma.min(), region.sigma.max()]
    rows = [
        _row(tr("Claims above {threshold:amount}", threshold=result.threshold), "count", result.exceedances),
        _row(tr("Shape ξ"), "number", *xi),
        _row(tr("Scale σ"), "amount", *sigma),
        *(
            _row(tr("{level:percent} quantile", level=level), "amount", value, math.nan, low, high)
            for level, value, low, high in zip(result.options.levels, *result.quantiles(), strict=True)
        ),
        _row(tr("Mean claim"), "amount", result.law.mean),
        _row(tr("Probability of the tail"), "probability", result.law.tail_share),
        *_body_rows(result),
    ]
    columns: tuple[Column, ...] = (Column(tr("Figure")), Column(tr("Estimate")), Column(tr("Standard error")))
    columns += tuple(replace(end, kind="number") for end in _ENDS)  # not every row is an amount
    return Table("tail_fit", tr("Fitted tail"), columns, rows)


def _body_rows(result: TailResult) -> Iterator[list[Cell]]:
    search, fit = result.splice.search, result.splice.body_fit
    if search:
        yield _row(tr("Moran's statistic"), "score", search.moran)
    body = (fit.limit or fit.law) if fit else search.body if search else None
    if body and (fit or body.family == result.options.body):
        for option in options_of(type(body)):
            label = tr("{law} body: {parameter}", law=body.title, parameter=option.meta.label)
            yield _row(label, option.meta.kind, getattr(body, option.name))


def _across(result: TailResult, across: dict[float, float]) -> Table:
    laws = [result.law_at(threshold) for threshold in across]
    quantiles = floats(list(across.values()))
    columns = (
        Column(tr("Threshold"), "amount"),
        Column(tr("Exceedances"), "count"),
        Column("ξ"),
        Column(tr("{level:percent} quantile", level=LEVEL), "amount"),
        Column(tr("Change"), "percent", tr("Of the quantile, from that at the threshold in use.")),
        Column(tr("Mean claim"), "amount"),
    )
    rows = _rows(
        across,
        map(result.data.count_above, across),
        (law.tail.xi for law in laws),
        quantiles,
        np.round(quantiles / across[result.threshold] - 1, 3),
        (law.mean for law in laws),
    )
    return Table("tail_across", tr("Reasonable thresholds"), columns, rows)
