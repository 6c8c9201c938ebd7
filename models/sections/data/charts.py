"""The charts for exploring the claims."""

import math

import numpy as np
from scipy.special import pdtrik

from ...core.arrays import Floats, floats, thinned
from ...core.claims import Claims
from ...core.progress import Progress
from ...core.text import Label, tr
from ...core.views import Axis, Band, Chart, Colour, Series
from .analysis import DataResult
from .statistics import Year, dispersion

_LINEAR_LEVEL = 0.99
_MOST_POINTS, _LARGEST_POINTS = 3000, 1000


def charts(result: DataResult, progress: Progress) -> list[Chart]:
    """Histograms and distribution of the amounts and, with dates, the yearly counts and the claims over time."""
    claims = result.claims
    dated = [] if claims.dates is None else [_yearly_counts(result.years), _over_time(claims)]
    progress.check()
    ascending = claims.ascending
    return [_log_histogram(ascending), *dated, *_distribution(ascending), _linear_histogram(ascending)]


def _amount_axis(log: bool) -> Axis:
    return Axis(tr("Claim amount"), "amount", log)


def _bars(ascending: Floats, edges: Floats) -> Series:
    """Each bar holds its left edge, and the last one both."""
    below = np.searchsorted(ascending, edges)
    below[-1] = np.searchsorted(ascending, edges[-1], side="right")
    return Series("", edges, floats(np.diff(below)), "bars")


def _bar_count(ascending: Floats) -> int:
    return min(80, max(5, round(2.5 * len(ascending) ** (1 / 3))))


def _log_histogram(ascending: Floats) -> Chart:
    low, high = ascending[0], ascending[-1]
    if high < low * (1 + 1e-9):
        low, high = low / 2, high * 2
    bars = _bars(ascending, np.geomspace(low, high, _bar_count(ascending) + 1))
    return Chart("log_histogram", tr("Histogram, log scale"), _amount_axis(True), Axis(tr("Claims"), "count"), [bars])


def _linear_histogram(ascending: Floats) -> Chart:
    """A heavy tail would squeeze all the claims into one bar, so the largest are counted in a note."""
    top = ascending[math.ceil(_LINEAR_LEVEL * (len(ascending) - 1))]
    top = top if ascending[-1] > 1.5 * top else ascending[-1]
    low = ascending[0] if ascending[0] < top * (1 - 1e-9) else 0.0
    bars = _bars(ascending, np.linspace(low, top, _bar_count(ascending) + 1))
    beyond = len(ascending) - int(bars.y.sum())
    note: Label = tr("Claims above {top:amount} are not drawn: {count:count}.", top=top, count=beyond) if beyond else ""
    y = Axis(tr("Claims"), "count")
    return Chart("histogram", tr("Histogram, linear scale"), _amount_axis(False), y, [bars], note=note, in_report=False)


def _distribution(ascending: Floats) -> list[Chart]:
    count = len(ascending)
    amounts = np.unique(ascending[thinned(count)])
    at_most = np.searchsorted(ascending, amounts, side="right") / count
    at_least = (count - np.searchsorted(ascending, amounts)) / count
    steps = Series("", np.append(amounts[0], amounts), np.append(0, at_most), "steps")
    return [
        Chart(
            "cdf",
            tr("Empirical distribution function"),
            _amount_axis(True),
            Axis(tr("Share of claims up to the amount"), "probability"),
            [steps],
            in_report=False,
        ),
        Chart(
            "survival",
            tr("Empirical tail"),
            _amount_axis(True),
            Axis(tr("Share of claims from the amount up"), "probability", log=True),
            [Series("", amounts, at_least, "points")],
            in_report=False,
        ),
    ]


def _over_time(claims: Claims) -> Chart:
    assert claims.dates is not None
    shown = np.flatnonzero(~np.isnat(claims.dates))
    layers = [(tr("Claims"), shown)]
    if len(shown) > _MOST_POINTS:
        order = np.argpartition(claims.amounts[shown], -_LARGEST_POINTS)
        sample = np.random.default_rng(0).choice(
            order[:-_LARGEST_POINTS], _MOST_POINTS - _LARGEST_POINTS, replace=False
        )
        layers = [
            (tr("The {count:count} largest", count=_LARGEST_POINTS), shown[order[-_LARGEST_POINTS:]]),
            (tr("A sample of the others"), shown[sample]),
        ]
    series = []
    colours: tuple[Colour, ...] = (0, "data")
    for colour, (name, rows) in zip(colours, layers, strict=False):
        dates = claims.dates[rows]
        x = dates.astype("M8[Y]").astype(np.int64) + 1970 if claims.years_only else dates.astype(np.int64)
        series.append(Series(name if len(layers) > 1 else "", floats(x), claims.amounts[rows], "points", colour))
    axis = Axis(tr("Year"), "plain") if claims.years_only else Axis(tr("Date"), "date")
    return Chart("over_time", tr("Claims over time"), axis, _amount_axis(True), series)


def _yearly_counts(years: tuple[Year, ...]) -> Chart:
    edges = years[0].year - 0.5 + np.arange(len(years) + 1)
    counts, whole = floats([year.claims for year in years]), np.array([year.whole for year in years])
    layers: list[Series | Band] = []
    if whole.any():
        layers.append(Series(tr("Whole years"), edges, counts * whole, "bars"))
    if not whole.all():
        layers.append(Series(tr("Part years"), edges, counts * ~whole, "bars", "faint"))
    note: Label = ""
    if test := dispersion(years):
        low, high = np.ceil(pdtrik([0.025, 0.975], test.mean))
        ends = np.append(edges[[0, -1]], np.nan)
        layers.append(Series(tr("Mean"), ends[:2], np.full(2, test.mean), "line", 1))
        layers.append(Series(tr("95% of Poisson years"), np.tile(ends, 2), np.repeat([low, high], 3), "dashed", 1))
        note = tr(
            "Variance over mean of the whole years: {ratio}. Poisson counts give about 1, "
            "and this much or more with probability {p:probability}.",
            ratio=test.index,
            p=test.p_value,
        )
    return Chart(
        "yearly_counts", tr("Counts by year"), Axis(tr("Year"), "plain"), Axis(tr("Claims"), "count"), layers, note=note
    )
