"""The charts that help to choose a threshold. But for the line and the current fit, none depends on it."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, floats
from ...core.claims import Claims, of_the_claims
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Axis, Band, Chart, Marker, Series
from ...maths.extremes.gerstengarbe import gerstengarbe
from ...maths.extremes.goodness_of_fit import AD_CRITICAL_5
from ...maths.extremes.profile_likelihood import Z
from ...maths.extremes.shape_estimators import moment_variance, pickands_variance, shape_estimates
from ...maths.extremes.spacings import SpacingsFit, search
from ...maths.extremes.spacings_body import SPACINGS_BODIES
from ...maths.extremes.threshold_stability import LEVEL, ThresholdStability, threshold_stability
from .analysis import TailResult
from .threshold_axis import INTERVAL, Layer, ThresholdAxis, band, drawn, span_of

_SHAPE = tr("Shape ξ")
_FIT = tr("Current fit")


def stability_charts(
    result: TailResult, axis: ThresholdAxis, across: dict[float, float], progress: Progress
) -> list[Chart]:
    """The shape, the modified scale, a high quantile and the misfit, each against the threshold.

    `across` holds the quantile at each reasonable threshold.
    """
    fits, tail = threshold_stability(result.claims, progress), result.law.tail
    x, page = fits.thresholds, tr("Stability")
    scale = tail.sigma - tail.xi * tail.threshold

    def layers(values: Floats, errors: Floats, current: float) -> list[Layer]:
        return [band(x, values, Z * errors), Series(tr("Estimate"), x, values), _level(tail.threshold, x, current)]

    return [
        axis.chart(
            "shape",
            tr("Shape by threshold"),
            page,
            Axis(_SHAPE, span=_shape_span(fits)),
            layers(fits.xi, fits.xi_se, tail.xi),
            tr("Above a good threshold the current shape stays inside the band."),
            in_report=True,
        ),
        axis.chart(
            "modified_scale",
            tr("Modified scale by threshold"),
            page,
            Axis("σ − ξu", "amount", span=span_of(fits.modified_scale[: 4 * len(x) // 5], 1.0)),
            layers(fits.modified_scale, fits.modified_scale_se, scale),
            tr("The modified scale should stay level there."),
        ),
        _quantile_chart(axis, fits, across),
        _misfit_chart(axis, fits),
    ]


def _level(threshold: float, x: Floats, value: float) -> Series:
    return Series(_FIT, floats([threshold, x.max(initial=threshold)]), floats([value, value]), "dashed", 1)


def _shape_span(fits: ThresholdStability) -> tuple[float, float] | None:
    return span_of(_where_fair(fits, fits.xi, fits.xi + fits.xi_se, fits.xi - fits.xi_se), 0.6)


def _where_fair(fits: ThresholdStability, *curves: Floats) -> Floats:
    """Values to set a first view by: just below a heavy tie the fit is wild, and would flatten the rest."""
    fair = fits.anderson_darling <= max(10 * AD_CRITICAL_5, fits.anderson_darling.min(initial=math.inf))
    return np.concatenate([curve[fair] for curve in curves])


_QUANTILE_PAGE = tr("Quantile and fit")


def _quantile_chart(axis: ThresholdAxis, fits: ThresholdStability, across: dict[float, float]) -> Chart:
    others = {threshold: value for threshold, value in across.items() if threshold != axis.threshold}
    ends = _where_fair(fits, fits.quantile_low, fits.quantile_high, fits.quantile)
    span = span_of(ends, 0.25)
    if span:
        span = min(max(span[0], 0.0), 0.97 * min(across.values())), max(span[1], 1.03 * max(across.values()))
    layers: list[Layer] = [
        Band(INTERVAL, fits.thresholds, fits.quantile_low, fits.quantile_high),
        Series(tr("Estimate"), fits.thresholds, fits.quantile),
        Series(tr("Reasonable thresholds"), floats(list(others)), floats(list(others.values())), "dots", 2),
        Series("", floats([axis.threshold]), floats([across[axis.threshold]]), "dots", 1),
    ]
    return axis.chart(
        "quantile",
        tr("{level:percent} quantile by threshold", level=LEVEL),
        _QUANTILE_PAGE,
        Axis(tr("Quantile of one claim"), "amount", span=span),
        layers,
        tr(
            "Across the reasonable thresholds, the quantile runs from {low:amount} to {high:amount}.",
            low=min(across.values()),
            high=max(across.values()),
        ),
        in_report=True,
    )


def _misfit_chart(axis: ThresholdAxis, fits: ThresholdStability) -> Chart:
    chart = axis.chart(
        "misfit",
        tr("Goodness of fit by threshold"),
        _QUANTILE_PAGE,
        Axis(tr("Anderson-Darling distance"), log=True),
        [Series("", fits.thresholds, fits.anderson_darling)],
        tr("A distance above the 5% line rejects the generalised Pareto tail."),
    )
    return replace(chart, markers=(*chart.markers, Marker(tr("5% level"), AD_CRITICAL_5, "y")))


def estimator_charts(result: TailResult, axis: ThresholdAxis, progress: Progress) -> Iterator[Chart]:
    """The Hill, moment and Pickands estimates of ξ against the threshold, and the Gerstengarbe plot."""
    claims = result.claims
    curves = _estimator_curves(claims)
    first_page, second_page = tr("Hill and moment"), tr("Pickands and Gerstengarbe")
    for key, title, page, note in (
        ("hill", tr("Hill estimator"), first_page, tr("Look for a level stretch; Hill's estimator needs ξ > 0.")),
        ("moment", tr("Moment estimator"), first_page, tr("The moment estimator holds for any ξ.")),
        ("pickands", tr("Pickands estimator"), second_page, tr("Pickands's k is a quarter of the exceedances.")),
    ):
        x, layers, span = curves[key]
        current = _level(result.threshold, x, result.law.tail.xi)
        yield axis.chart(key, title, page, Axis(_SHAPE, span=span), [*layers, current], note)
    progress.check()
    yield axis.chart(
        "gerstengarbe",
        tr("Gerstengarbe plot"),
        second_page,
        Axis(tr("Mann-Kendall statistic")),
        _gerstengarbe_curves(claims),
        tr("Gerstengarbe's curves cross where the gaps change trend."),
    )


@of_the_claims
def _estimator_curves(claims: Claims) -> dict[str, tuple[Floats, list[Layer], tuple[float, float] | None]]:
    estimates = shape_estimates(claims)
    count = len(estimates.hill)
    curves = {}
    for key, values, variance, claims_used in (
        ("hill", estimates.hill, np.square, 1),
        ("moment", estimates.moment, moment_variance, 1),
        ("pickands", estimates.pickands, pickands_variance, 4),
    ):
        k = drawn(count // claims_used)[:1:-1] + 1
        x, y = estimates.thresholds[claims_used * k - 1], values[k - 1]
        margin = Z * np.sqrt(variance(y) / (k * estimates.uncapped_share[claims_used * k - 1]))
        upper = claims_used * k <= 0.75 * count
        span = span_of(np.concatenate([(y - margin)[upper], (y + margin)[upper]]))
        layers: list[Layer] = [band(x, y, margin), Series(tr("Estimate"), x, y, "thin")]
        curves[key] = x, layers, span
    return curves


@of_the_claims
def _gerstengarbe_curves(claims: Claims) -> list[Layer]:
    curves = gerstengarbe(claims)
    at = drawn(len(curves.amounts))
    return [
        band(curves.amounts[[0, -1]], np.zeros(2), np.full(2, Z), "faint"),
        Series(tr("From the smallest"), curves.amounts[at], curves.forward[at]),
        Series(tr("From the largest"), curves.amounts[at], curves.backward[at], colour=2),
        Series("", curves.crossings[:1], curves.heights[:1], "dots", 1),
    ]


def spacings_charts(result: TailResult, axis: ThresholdAxis) -> list[Chart]:
    """The profile of every search made on these claims, whatever chose the current threshold."""
    done = (result.splice.search, *(result.cache.peek(search, result.data, body) for body in SPACINGS_BODIES))
    searches = {found.body.family: found for found in (*done[1:], done[0]) if found}
    if not searches:
        return []
    best = max(searches.values(), key=lambda found: found.moran)
    peak = Series(tr("Maximum"), floats([best.tail.threshold]), floats([0.0]), "dots", "alert")
    near = best.thresholds[best.profile >= best.moran - 15]
    window = float(near[0]) / 1.02, float(near[-1]) * 1.02
    page, y = tr("Product of spacings"), tr("Moran's statistic less its maximum")

    def chart(key: str, title: Text, low: float, high: float, x: Axis, span: tuple[float, float] | None) -> Chart:
        layers = [_profile(found, best.moran, low, high) for found in searches.values()]
        note = tr("Maximum {value:score} at {threshold:amount}.", value=best.moran, threshold=best.tail.threshold)
        whole = span is None
        return axis.chart(key, title, page, Axis(y, span=span), [*layers, peak], note if whole else "", x, whole)

    zoom = axis.amount_axis(tr("Threshold"), window)
    return [
        chart("spacings", tr("Over every candidate"), 0, np.inf, axis.amount_axis(tr("Threshold")), None),
        chart("spacings_peak", tr("Near the maximum"), *window, zoom, (-20.0, 2.0)),
    ]


def _profile(found: SpacingsFit, top: float, low: float, high: float) -> Series:
    start, stop = np.searchsorted(found.thresholds, [low, high])
    x, y = found.thresholds[start:stop], found.profile[start:stop]
    at = np.union1d(drawn(len(x)), [y.argmax()]) if len(x) else drawn(0)
    colour = SPACINGS_BODIES.index(found.body.family)
    return Series(found.body.title, x[at], np.where(np.isfinite(y[at]), y[at] - top, np.nan), "thin", colour)
