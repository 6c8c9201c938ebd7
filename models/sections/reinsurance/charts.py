"""The programmes compared: their net losses, and their cost against their capital."""

import math
from collections.abc import Sequence

import numpy as np

from ...book.settlement import Sweep
from ...core.arrays import Floats, floats
from ...core.text import Label, tr
from ...core.views import Axis, Chart, Marker, Series
from ...maths.reinsurance.appraisal import EXCEEDANCES, Appraisal
from .names import capital_title
from .result import ReinsuranceResult

_COST = tr("Yearly cost of the reinsurance")


def comparison_charts(result: ReinsuranceResult, gross: Appraisal) -> list[Chart]:
    """The net exceedance curves and, where they exist, the cost against the capital and the sweep of the retention."""
    charts = [_exceedance_chart(result, gross)]
    if gross.total_cost(0.0) is not None:
        charts.append(_frontier_chart(result, gross))
    if result.sweep:
        charts.append(_sweep_chart(result, result.sweep))
    return charts


def _exceedance_chart(result: ReinsuranceResult, gross: Appraisal) -> Chart:
    """The first view spans the net curves: a heavy gross tail would otherwise squeeze them into one line."""
    shown = max(20 / len(result.forecast.years), EXCEEDANCES[-1]) <= EXCEEDANCES
    curves = [Series(tr("Gross"), gross.curve[shown], EXCEEDANCES[shown], "dashed", "data")]
    curves += [
        Series(programme.name, programme.appraisal.curve[shown], EXCEEDANCES[shown], colour=at)
        for at, programme in enumerate(result.programmes)
    ]
    rarest = max(min(1 - result.basis.level, 0.005) / 2.5, float(EXCEEDANCES[shown][-1]))
    nets = np.array([curve.x[rarest <= curve.y] for curve in curves[1:]])
    low, high = float(nets.min()), float(nets.max())
    high = max(high, min(gross.var[-1].value, low + 2 * (high - low)))
    return Chart(
        "exceedance",
        tr("The chance that the net loss exceeds an amount"),
        Axis(tr("Net loss of the year"), "amount", span=(low, high + 0.05 * (high - low)) if high > low else None),
        Axis(tr("Probability"), "probability", log=True, span=(rarest, 1.0), return_periods=True),
        curves,
        [Marker(tr("Level {level:percent}", level=result.basis.level), 1 - result.basis.level, "y")],
        tr("Claims kept plus reinstatement premiums, without the premiums paid up front."),
        tr("Net loss"),
    )


def _capitals_and_costs(appraisals: Sequence[Appraisal]) -> tuple[Floats, Floats]:
    costs = floats([math.nan if one.total_cost(0.0) is None else one.price.cost for one in appraisals])
    return np.where(np.isnan(costs), math.nan, [one.capital or 0.0 for one in appraisals]), costs


def _frontier_chart(result: ReinsuranceResult, gross: Appraisal) -> Chart:
    layers, sweep = [], result.sweep
    named: list[tuple[Label, Appraisal]] = [(programme.name, programme.appraisal) for programme in result.programmes]
    if sweep:
        name = tr("“{programme}” at other retentions", programme=result.programmes[result.swept].name)
        layers.append(
            Series(name, *_capitals_and_costs([*sweep.appraisals, sweep.without_layers]), "thin", result.swept)
        )
        if sweep.cheapest is not None:
            name = tr("Cheapest: retention {amount:short}", amount=sweep.retentions[sweep.cheapest])
            point = _capitals_and_costs([sweep.appraisals[sweep.cheapest]])
            layers.append(Series(name, *point, "dots", len(named), [tr("Cheapest")]))
    layers.append(Series("", *_capitals_and_costs([gross]), "dots", "data", [tr("Gross")]))
    layers += [Series("", *_capitals_and_costs([one]), "dots", at, [name]) for at, (name, one) in enumerate(named)]
    rate, capital = result.options.cost_of_capital, gross.capital or 0.0
    least = min(float(np.nanmin(layer.x, initial=capital)) for layer in layers)
    ends = floats([min(max(least, 0.0), capital), capital])
    name = tr("Break-even at {rate:percent}", rate=rate)
    dots = [layer for layer in layers if layer.style == "dots"]
    return Chart(
        "frontier",
        tr("Cost against capital"),
        Axis(capital_title(result.basis), "amount"),
        Axis(_COST, "amount", span=_cost_span(dots, rate * (capital - ends[0])) if sweep else None),
        [Series(name, ends, rate * (capital - ends), "dashed", "faint"), *layers],
        note=tr("Below the dashed line, the reinsurance costs less than holding the capital that it saves."),
        page=tr("Cost and capital"),
    )


def _cost_span(dots: Sequence[Series], break_even: float) -> tuple[float, float] | None:
    """The lowest retentions cost so much that they would flatten the part where the choice lies."""
    costs = np.concatenate([[0.0, break_even], *(series.y for series in dots)])
    low, high = float(np.nanmin(costs)), float(np.nanmax(costs))
    return (low - 0.05 * (high - low), high + 0.5 * (high - low)) if high > low else None


def _sweep_chart(result: ReinsuranceResult, sweep: Sweep) -> Chart:
    rate, retentions = result.options.cost_of_capital, floats(sweep.retentions)
    capitals, costs = _capitals_and_costs(sweep.appraisals)
    charges = rate * np.maximum(capitals, 0.0)
    layers = [
        Series(tr("Cost of the reinsurance"), retentions, costs, "thin", 1),
        Series(tr("Capital at {rate:percent}", rate=rate), retentions, charges, "thin", 2),
        Series(tr("Total"), retentions, costs + charges),
    ]
    bare = sweep.without_layers.total_cost(rate)
    if (at := sweep.cheapest) is not None:
        label = tr("Cheapest: retention {amount:short}", amount=sweep.retentions[at])
        layers.append(Series(label, retentions[[at]], (costs + charges)[[at]], "dots"))
    least = float(np.nanmin(costs + charges, initial=math.inf))
    high = min(float(np.nanmax(costs + charges, initial=0.0)), 2 * max(least, bare or 0.0))
    return Chart(
        "sweep",
        tr("The yearly cost of “{programme}” by retention", programme=result.programmes[result.swept].name),
        Axis(tr("Retention"), "amount", log=bool(retentions[0] > 0)),
        Axis(tr("Yearly cost"), "amount", span=(0.0, 1.1 * max(high, bare or 0.0)) if 0 < least <= high else None),
        layers,
        [] if bare is None else [Marker(tr("No layer"), bare, "y")],
        tr("Each layer keeps its top and its loading. Real quotes load the higher part of a layer more."),
        tr("Retention"),
    )
