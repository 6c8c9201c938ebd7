"""The bands on the exceedance and ruin curves, and the distribution of the replicates."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import interpolate

from ...core.arrays import Floats, floats
from ...core.figures import Headline
from ...core.text import Label, Text, tr, trn
from ...core.views import Axis, Band, Chart, Marker, Series
from .figures import Interval
from .result import UncertaintyResult

_POINTS = 200
_WIDE = 8  # a ratio of amounts that calls for a logarithmic axis
_SMALLEST = 1e-280


def interval_title(result: UncertaintyResult) -> Text:
    """The name of the parameter interval, with its confidence."""
    return tr("{level:percent} parameter interval", level=result.options.level)


def band_charts(result: UncertaintyResult) -> Iterator[Chart]:
    """The yearly loss's exceedance curve and the ruin curve, each with its bootstrap band."""
    if result.chain.yearly:
        yield from _exceedance(result)
    if result.chain.ruin:
        yield _ruin(result)


def _intervals(result: UncertaintyResult, name: str) -> list[tuple[Floats, Floats] | None]:
    """The parameter interval and the model range of a curve."""

    def ends(interval: Interval) -> tuple[Floats, Floats] | None:
        return (getattr(interval.lower, name), getattr(interval.upper, name)) if interval.lower.has(name) else None

    return [ends(result.bootstrap.interval), ends(result.model_range)]


def _layers(
    result: UncertaintyResult, x: Floats, own: Floats, bands: list[tuple[Floats, Floats] | None], floor: float
) -> list[Series | Band]:
    def shown(y: Floats) -> Floats:
        return np.where(y > floor, y, math.nan)

    parameter, model = bands
    layers: list[Series | Band] = []
    if parameter:
        layers.append(Band(interval_title(result), x, np.maximum(parameter[0], floor), np.maximum(parameter[1], floor)))
    if model:
        both = np.concatenate([shown(model[0]), [math.nan], shown(model[1])])
        layers.append(Series(tr("Model range"), np.concatenate([x, x[-1:], x]), both, "dashed", 1))
    return [*layers, Series(tr("In use"), x, shown(own))]


def _exceedance(result: UncertaintyResult) -> Iterator[Chart]:
    """The bands are those of the quantiles, so that they cross each level at the ends of its VaR's interval."""
    assert result.chain.yearly
    tails, own, bands = result.chain.yearly.tails, result.exact.quantiles, _intervals(result, "quantiles")
    amounts = np.concatenate([own, *(end for band in bands if band for end in band)])
    amounts = amounts[(amounts > 0) & np.isfinite(amounts)]
    if not amounts.size:
        return
    low, high = amounts.min(), min(amounts.max(), 10 * own[-1] or math.inf)
    is_log = bool(high > _WIDE * low)
    x = np.geomspace(low, high, _POINTS) if is_log else np.linspace(0.995 * low, 1.005 * high, _POINTS)

    def exceedance(quantiles: Floats) -> Floats:
        # Of several levels that share one amount, the rarest holds just beyond it.
        positions = np.log(np.maximum(np.maximum.accumulate(quantiles), low / 2))
        return np.exp(np.interp(np.log(x), positions, np.log(tails)))

    def inside(y: Floats) -> Floats:
        return np.where(y < tails[0] * (1 - 1e-9), y, math.nan)

    parameter, model = ((exceedance(band[0]), exceedance(band[1])) if band else None for band in bands)
    edges = (inside(model[0]), inside(model[1])) if model else None
    layers = _layers(result, x, inside(exceedance(own)), [parameter, edges], float(tails[-1]) * (1 + 1e-9))
    loss = result.chain.yearly.base
    levels = [loss.options.levels[loss.main_level]] if loss.main_level is not None else []
    yield Chart(
        "exceedance",
        tr("Yearly loss"),
        Axis(tr("Yearly loss"), "amount", is_log),
        Axis(tr("Probability of exceeding"), "probability", log=True),
        layers,
        [Marker(tr("VaR {level:percent}", level=level), 1 - level, "y") for level in levels],
        _band_note(result),
    )


def _ruin(result: UncertaintyResult) -> Chart:
    ruin, capitals = result.chain.ruin, result.chain.capitals
    assert ruin
    is_log = bool(capitals[0] > 0)
    scale = np.log if is_log else floats
    x = (np.geomspace if is_log else np.linspace)(capitals[0], capitals[-1], _POINTS)

    def smooth(curve: Floats) -> Floats:
        falling = np.maximum(np.minimum.accumulate(curve), _SMALLEST)  # each point of a band has its own correction
        logs = interpolate.pchip_interpolate(scale(capitals), np.log(falling), scale(x))
        return floats(np.exp(logs))

    own = smooth(result.exact.ruin_curve)
    bands = [(smooth(band[0]), smooth(band[1])) if band else None for band in _intervals(result, "ruin_curve")]
    floor = max(min(float(own.min()), ruin.options.target) / 30, 2 * _SMALLEST)
    markers = [Marker(tr("Target"), ruin.options.target, "y")]
    if capitals[0] <= ruin.capital <= capitals[-1]:
        markers.append(Marker(tr("Capital"), ruin.capital))
    return Chart(
        "ruin",
        tr("Ruin"),
        Axis(tr("Capital"), "amount", is_log),
        Axis(tr("Probability of ruin"), "probability", log=True),
        _layers(result, x, own, bands, floor),
        markers,
        _band_note(result),
    )


def _band_note(result: UncertaintyResult) -> Text:
    if not result.bootstrap.has_interval:
        return tr("There are too few replicates to draw a band.")
    return tr(
        "The band comes from {count:count} replicates and holds at each point separately. The model range is not "
        "a confidence interval.",
        count=len(result.bootstrap.found),
    )


def histograms(result: UncertaintyResult) -> Iterator[Chart]:
    """The distribution of the replicates of each headline figure that has an interval, apart from the mean."""
    for headline in result.chain.headlines:
        if headline.key != "mean" and (ends := result.spread(headline.key).parameter):
            yield from _histogram(result, headline, ends)


def _histogram(result: UncertaintyResult, headline: Headline, ends: tuple[float, float]) -> Iterator[Chart]:
    values = result.bootstrap.rows.values(headline.key)
    finite = values[np.isfinite(values)]
    if not finite.size or finite.min() == finite.max():
        return
    # The last hundredth can lie orders of magnitude away.
    low, high = float(finite.min()), float(np.quantile(finite, 0.99, method="higher"))
    high = high if high > low else float(finite.max())
    is_log = 0 < _WIDE * low < high
    bins = int(np.clip(2 * math.sqrt(finite.size), 5, 60))
    edges = (np.geomspace if is_log else np.linspace)(low, high, bins + 1)
    counts = np.bincount(np.clip(np.searchsorted(edges, finite[finite <= high]) - 1, 0, bins - 1), minlength=bins)
    title: Label = headline.label
    if infinite := values.size - finite.size:
        title = trn(
            "{figure} ({n:count} infinite value)",
            "{figure} ({n:count} infinite values)",
            figure=headline.label,
            n=infinite,
        )
    marks = (("", ends[0]), (tr("In use"), result.exact.at(headline.key)), ("", ends[1]))
    yield Chart(
        f"replicates.{headline.key}",
        title,
        Axis(headline.label, headline.kind, is_log),
        Axis(tr("Replicates"), "count"),
        [Series("", edges, floats(counts), "bars")],
        [Marker(label, value) for label, value in marks if low <= value <= high],
        tr("The outer lines are the ends of the interval. The highest 1% of the finite values are not drawn."),
        page=tr("Replicates"),
        in_report=False,
    )
