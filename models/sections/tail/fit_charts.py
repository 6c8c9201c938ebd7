"""The charts that set the fitted tail against the claims. They follow the threshold as it is dragged."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, floats
from ...core.claims import Claims, of_the_claims
from ...core.text import tr
from ...core.views import Axis, Band, Chart, Series
from ...maths.extremes.ordered import ordered
from ...maths.extremes.profile_likelihood import Z
from ...maths.extremes.shape_estimators import mean_excesses
from .analysis import TailResult
from .threshold_axis import INTERVAL, Layer, ThresholdAxis, drawn, finite

_CLAIMS = tr("Claims")
_FITTED = tr("Fitted tail")
_AMOUNT = tr("Claim amount")
_POINTS = 60


@dataclass(frozen=True, eq=False)
class _Observed:
    """The claims, thinned for drawing."""

    amounts: Floats
    survivals: Floats  # halfway down each step, so that the largest claim can be drawn
    mean_excess: list[Layer]
    last_mean_excess: float  # the highest threshold with a mean excess worth drawing


@of_the_claims
def _observed(claims: Claims) -> _Observed:
    data = ordered(claims)
    uncapped = np.flatnonzero(data.complete)
    at = uncapped[drawn(len(uncapped))]
    survivals = (data.survival + np.append(1.0, data.survival[:-1])) / 2
    means, errors = mean_excesses(data)
    shown = drawn(max(int(np.count_nonzero(data.above >= 3)), 1))
    x, means, errors = data.values[shown], means[shown], errors[shown]
    # The mean excess is positive and skewed, so its band is drawn on the log scale.
    factor = np.exp(Z * errors / means)
    layers: list[Layer] = [
        Band(INTERVAL, x, means / factor, means * factor, "faint"),
        Series(_CLAIMS, x, means, "points", "data"),
    ]
    return _Observed(data.values[at], survivals[at], layers, float(x[-1]))


def _amounts(start: float, end: float) -> Floats:
    return np.append(start, np.geomspace(max(start, 1e-6 * end), end, _POINTS)[1:])


def first_charts(result: TailResult, axis: ThresholdAxis) -> list[Chart]:
    """The mean excess plot and the survival function, with the fitted tail over the claims."""
    observed, law, page = _observed(result.claims), result.law, tr("Mean excess")
    start = axis.first_amount
    x = _amounts(result.threshold, max(observed.last_mean_excess, 1.01 * result.threshold))
    excesses = result.mean_excesses(x)[0]
    if result.data.capped[-1]:
        # The claims tell nothing beyond the cap, so the fit is shown on the same footing.
        cap = float(result.data.values[-1])
        with np.errstate(divide="ignore", invalid="ignore"):
            excesses = (law.limited_mean(cap) - law.limited_mean(x)) / law.sf(x)
        note = tr("The largest claim is capped, so both mean excesses are limited to {cap:amount}.", cap=cap)
    elif math.isfinite(law.mean):
        note = tr("Above a good threshold the claims follow the fitted tail.")
    else:
        note = tr("The fitted tail has an infinite mean, so its mean excess is not drawn.")
    mean_excess = axis.chart(
        "mean_excess",
        tr("Mean excess"),
        page,
        axis.amount_axis(tr("Mean excess")),
        [*observed.mean_excess, Series(_FITTED, x, finite(excesses), colour=1)],
        note,
        axis.amount_axis(tr("Threshold"), (start, float(x[-1])) if start < x[-1] else None),
        in_report=True,
    )
    end = axis.beyond(float(result.data.values[-1]))
    x = _amounts(result.threshold, end)
    layers: list[Layer] = [Series(_CLAIMS, observed.amounts, observed.survivals, "points", "data")]
    if result.region:
        low, high = result.region.survivals(x)
        layers.insert(0, Band(INTERVAL, x, np.maximum(low, 1e-3 / result.data.size), high, 1))
    if result.options.body != "empirical" and result.data.values[0] < result.threshold:
        below = _amounts(float(result.data.values[0]), result.threshold)
        layers.append(Series(tr("Body"), below, law.sf(below)))
    layers.append(Series(_FITTED, x, law.sf(x), colour=1))
    survival = axis.chart(
        "survival",
        tr("Tail survival"),
        page,
        Axis(tr("Probability of a larger claim"), "probability", log=True, span=(0.1 / result.data.size, 1.0)),
        layers,
        tr("{count:count} exceedances, ξ = {xi:score}.", count=result.exceedances, xi=law.tail.xi),
        axis.amount_axis(_AMOUNT, (start, end)),
        in_report=True,
    )
    return [mean_excess, survival]


def quantile_plots(result: TailResult, axis: ThresholdAxis) -> list[Chart]:
    """The exponential and the Pareto quantile plots, in which a straight line shows that kind of tail.

    The two differ only in their axis of amounts.
    """
    observed, page = _observed(result.claims), tr("QQ plots")
    x = _amounts(result.threshold, float(result.data.values[-1]))
    depths = -np.log(observed.survivals)
    layers = [
        Series(_CLAIMS, observed.amounts, depths, "points", "data"),
        Series(_FITTED, x, finite(-result.law.logsf(x)), colour=1),
    ]
    y = Axis(tr("Exponential quantile"), span=(0.0, 1.1 * float(depths[-1])))
    exponential = tr("An exponential tail is straight on a linear axis of amounts.")
    pareto = tr("A Pareto tail is straight on a log axis.")
    return [
        axis.chart("exponential_qq", tr("Exponential QQ"), page, y, layers, exponential, Axis(_AMOUNT, "amount")),
        axis.chart("pareto_qq", tr("Pareto QQ"), page, y, layers, pareto, Axis(_AMOUNT, "amount", log=True)),
    ]


def tail_charts(result: TailResult, axis: ThresholdAxis) -> list[Chart]:
    """The quantile plot of the exceedances against the fitted tail, and the return levels, each with its band."""
    observed, data, page = _observed(result.claims), result.data, tr("Return levels")
    in_tail = observed.amounts > result.threshold
    amounts, survivals = observed.amounts[in_tail], observed.survivals[in_tail]
    conditional = survivals / data.share_above(result.threshold)
    # An order statistic's share is nearly normal on the log-odds scale.
    count = result.exceedances
    factor = np.exp(Z / np.sqrt((count + 1) * conditional * (1 - conditional)))
    odds, tail = (1 - conditional) / conditional, result.law.tail
    fitted, low, high = (finite(tail.isf(1 / (1 + odds * times))) for times in (1, 1 / factor, factor))
    start, largest = axis.first_amount, float(data.values[-1])
    ends = floats([start, largest])
    qq = axis.chart(
        "qq",
        tr("Tail QQ"),
        page,
        axis.amount_axis(tr("Fitted quantile"), (start, axis.beyond(max(largest, float(fitted[-1]))))),
        [
            Band(INTERVAL, amounts, low, high, "faint"),
            Series("", ends, ends, colour=1),
            Series(tr("Exceedances"), amounts, fitted, "points", "data"),
        ],
        tr("Points below the diagonal are claims that the fitted tail understates."),
        axis.amount_axis(_AMOUNT, (start, axis.beyond(largest))),
        in_report=True,
    )
    rate = result.claims.rate or 1.0
    rarest = min(0.1 / data.size, 1 / (rate * max(result.options.periods, default=1.0)), result.law.tail_share / 10)
    grid = np.geomspace(result.law.tail_share * (1 - 1e-9), rarest, _POINTS)
    levels, low, high = result.amounts_exceeded(grid)
    x = 1 / (rate * grid)
    returns = Chart(
        "tail_return_levels",
        tr("Return levels"),
        Axis(tr("Return period (years)") if result.claims.rate else tr("Return period (claims)"), log=True),
        axis.amount_axis(_AMOUNT, (start, axis.beyond(float(np.nanmax([largest, *finite(levels)]))))),
        [
            Band(INTERVAL, x, finite(low), finite(high), 1),
            Series(tr("Exceedances"), 1 / (rate * survivals), amounts, "points", "data"),
            Series(_FITTED, x, finite(levels), colour=1),
        ],
        (axis.marker("y"),),
        tr("A return level is exceeded once a period on average."),
        page,
    )
    return [qq, returns]
