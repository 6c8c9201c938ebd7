"""The charts of the forecast."""

import numpy as np

from ...book.bridge import Bridge
from ...book.past_years import PastYears, past_years
from ...book.settings import HEADLINE_LEVEL
from ...core.arrays import Floats, floats
from ...core.figures import Figure
from ...core.text import Text, tr
from ...core.views import Axis, Band, Bars, Chart, Marker, Series
from ...maths.forecast.risk_measures import quantiles
from ...maths.forecast.track_record import FAN_LEVELS, TrackRecord
from .notices import verdict
from .result import ForecastResult

_FEWEST_BEYOND = 20  # simulated years, where the exceedance curve ends
_LOSS = tr("Yearly loss")


def charts(result: ForecastResult) -> list[Chart]:
    """The past years, next year's exceedance curve, the bridge, the track record and the trends, where they exist."""
    past = past_years(result.fitted)
    found = [_history(result, past)] if past else []
    found.append(_exceedance(result, past))
    if result.bridge:
        found.append(_bridge(result.bridge))
    if result.track_record and result.track_record.tested:
        found.append(_track_record(result.track_record))
    if past and result.fitted.count_trend and len(past.years) > 1:
        found += _trends(result, past)
    return found


def _year_axis(result: ForecastResult) -> Axis:
    if result.year is None:
        return Axis(tr("Year"), categories=(tr("Average past year"), tr("Next year")))
    return Axis(tr("Year"), "plain")


def _history(result: ForecastResult, past: PastYears) -> Chart:
    last, fan = float(past.years[-1]), quantiles(result.ascending, FAN_LEVELS)
    # The fan opens over the gap to next year, and stays open long enough to be read on a century's axis.
    reach = max(0.4, len(past.years) / 25)
    x, start = floats([last, last + 1, last + 1 + reach]), float(fan[2])

    def opening(amount: float) -> Floats:
        return floats([start, amount, amount])

    top = Figure(float(fan[5]), "short", float(fan[5]) / 200)
    layers: list[Series | Band] = [
        Series(tr("As it was"), past.years, past.totals, "bars", "faint"),
        Band(tr("90% range"), x, opening(fan[0]), opening(fan[4])),
        Band(tr("50% range"), x, opening(fan[1]), opening(fan[3])),
        Series(tr("Median"), x, opening(start)),
        Series(tr("1 in 200"), x[1:], opening(fan[5])[1:], "dashed", "alert", labels=[top, None]),
        Series(tr("As if next year"), past.years, past.as_if, "dots", "data"),
    ]
    note = tr("As if next year, a past year has next year's exposure, cost of claims and trend.")
    title = tr("Past years and next year's forecast")
    return Chart("history", title, _year_axis(result), Axis(_LOSS, "amount"), layers, note=note, page=tr("History"))


def _exceedance(result: ForecastResult, past: PastYears | None) -> Chart:
    ascending = result.ascending
    beyond = np.geomspace(0.999, _FEWEST_BEYOND / len(ascending), 400)
    layers = [Series(tr("Forecast"), quantiles(ascending, 1 - beyond), beyond)]
    if past and len(past.years) > 1:
        seen = np.sort(past.as_if[np.isfinite(past.as_if)])[::-1]
        positions = np.arange(1.0, len(seen) + 1) / (len(seen) + 1)
        layers.append(Series(tr("Past years as if next year"), seen, positions, "dots", "data"))
    var = result.headline_var
    label = tr("1 in 200: {var}", var=Figure(var.value, "short", max(var.error, var.value / 1000)))
    y = Axis(tr("Probability of exceeding"), "probability", log=True, return_periods=True)
    title = tr("How often next year's loss exceeds an amount")
    return Chart(
        "exceedance", title, Axis(_LOSS, "amount"), y, layers, [Marker(label, var.value)], page=tr("Exceedance")
    )


def bridge_steps() -> tuple[Text, ...]:
    """The names of the steps that lead from the average past year's VaR to the forecast's."""
    return tr("Average past year"), tr("Trend"), tr("Yearly swings"), tr("Parameter error"), tr("Forecast")


def _bridge(bridge: Bridge) -> Chart:
    values = floats([step.value for step in bridge])
    error = max(*(step.error for step in bridge), values.max() / 500)

    def labels(amounts: Floats) -> list[Figure]:
        return [Figure(amount, "short", error) for amount in amounts.tolist()]

    ends = values[[0, -1]]
    layers = [
        Bars("", floats([0, 4]), np.zeros(2), ends, 0, labels=labels(ends)),
        Bars("", floats([1, 2, 3]), values[:-1], values[1:], 1, labels=labels(np.diff(values))),
    ]
    note = tr(
        "The first bar takes the average past year and its fitted parameters as known, as a textbook does. The trend "
        "includes the exposure and the index."
    )
    y = Axis(tr("VaR {level:percent}", level=HEADLINE_LEVEL), "amount")
    title = tr("From the textbook VaR to the forecast's")
    return Chart("bridge", title, Axis(tr("Step"), categories=bridge_steps()), y, layers, note=note, page=tr("Bridge"))


def _track_record(record: TrackRecord) -> Chart:
    years, actual = floats([[year.year, year.actual] for year in record.tested]).T
    fan = floats([year.quantiles for year in record.tested]).T
    inside = np.array([year.is_inside for year in record.tested])
    ticks = (years[:, None] + [-0.35, 0.35, np.nan]).ravel()
    layers: list[Series | Band] = [
        Bars(tr("90% range"), years, fan[0], fan[4], "faint"),
        Series(tr("Median"), ticks, np.repeat(fan[2], 3)),
        Series(tr("1 in 200"), ticks, np.repeat(fan[5], 3), "dashed", "alert"),
        Series(tr("Actual loss"), years[inside], actual[inside], "dots", "data"),
    ]
    if not inside.all():
        layers.append(Series(tr("Outside the range"), years[~inside], actual[~inside], "dots", "alert"))
    y = Axis(_LOSS, "amount", log=bool(fan[5].max() > 8 * np.median(fan[2]) and min(fan.min(), actual.min()) > 0))
    title = tr("Each past year beside its own forecast")
    return Chart(
        "track_record", title, Axis(tr("Year"), "plain"), y, layers, note=verdict(record), page=tr("Track record")
    )


def _trends(result: ForecastResult, past: PastYears) -> list[Chart]:
    through = np.append(past.years, past.years[-1] + 1)
    drawn = [("count_trend", tr("Claims at next year's exposure"), "number", past.rates, result.fitted.count_trend)]
    drawn.append(("size_trend", tr("Typical claim (geometric mean)"), "amount", past.sizes, result.fitted.size_trend))
    return [
        Chart(
            key,
            title,
            Axis(tr("Year"), "plain"),
            Axis("", "amount" if kind == "amount" else "number"),
            [
                Series(tr("Observed"), past.years, seen, "dots", "data"),
                Series(tr("Trend"), through, np.exp(np.append(trend.levels, trend.next_level))),
            ],
            page=tr("Trends"),
        )
        for key, title, kind, seen, trend in drawn
        if trend
    ]
