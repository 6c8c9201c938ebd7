"""The chart of ruin against capital."""

import math
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Axis, Chart, Marker, Series
from ...maths.ruin.approximations import cramer_lundberg, de_vylder, embrechts_veraverbeke, lundberg_bound
from ...maths.ruin.ruin_curve import curve_points
from ...maths.ruin.surplus import SMALLEST
from .result import RuinResult

_POINTS = 241


def capital_chart(result: RuinResult, progress: Progress) -> Chart:
    """The probability of ruin against the capital, within the horizon and ultimately, with its approximations."""
    surplus, options = result.surplus, result.options
    capitals, logarithmic = _capitals(result)
    layers, has_ultimate = [], surplus.is_profitable and surplus.mixing is None
    if options.horizon is not None:
        within = curve_points(surplus, capitals, options.horizon, _rarest(result), progress)
        layers.append(Series(tr("Within the horizon"), *within))
    if has_ultimate or options.horizon is None:
        ultimate = curve_points(surplus, capitals, None, _rarest(result), progress)
        layers.append(Series(tr("Ultimate ruin"), *ultimate, colour=len(layers)))
    least = max(float(layers[0].y[layers[0].y > 0].min(initial=options.target)), 1e-4 * _rarest(result))
    for colour, (name, values) in enumerate(_approximations(result, capitals), 2):
        if values is not None:
            layers.append(Series(name, capitals, np.where(values <= 1, values, math.nan), "dashed", colour))
    # An approximation that plunges would squash the curve that matters into the top of the chart.
    layers = [replace(layer, y=np.where(layer.y >= max(least / 3, SMALLEST), layer.y, math.nan)) for layer in layers]
    points = floats([(result.capital, result.probability), (result.required_capital, options.target)])
    points = points[np.isfinite(points[:, 0]) & (points[:, 0] > 0) & (points[:, 1] > 0)]
    return Chart(
        "capital",
        tr("Ruin against capital"),
        Axis(tr("Capital"), "amount", log=logarithmic),
        Axis(tr("Probability of ruin"), "probability", log=True),
        [*layers, Series("", points[:, 0], points[:, 1], "dots")],
        [
            Marker(
                tr("Capital") if result.holds_capital else tr("Required capital"), result.capital, key="ruin.capital"
            ),
            Marker(tr("Target"), options.target, "y", key="ruin.target"),
        ],
        tr("The dashed lines approximate ultimate ruin.") if options.horizon and has_ultimate else "",
    )


def _rarest(result: RuinResult) -> float:
    return min(result.exact.value or 1.0, result.options.target)


def _capitals(result: RuinResult) -> tuple[Floats, bool]:
    """The capitals to draw, and whether they call for a logarithmic axis."""
    amounts = (result.capital if result.exact.value else 0.0, result.required_capital)
    marked = [amount for amount in amounts if 0 < amount < math.inf]
    marked = marked or [10 * result.surplus.typical_claim]
    if result.surplus.law.mgf_limit == 0 and max(marked) > 30 * min(marked):
        return np.geomspace(min(marked) / 10, 3 * max(marked), _POINTS), True
    return np.linspace(0, 1.5 * max(marked), _POINTS), False


def _approximations(result: RuinResult, capitals: Floats) -> list[tuple[Text, Floats | None]]:
    surplus, coefficient = result.surplus, result.adjustment_coefficient
    if not surplus.is_profitable or surplus.mixing:
        return []
    found = [(tr("De Vylder"), de_vylder(surplus, capitals))]
    if coefficient is None:
        return [*found, (tr("Heavy-tail approximation"), embrechts_veraverbeke(surplus, capitals))]
    return [
        *found,
        (tr("Lundberg's bound"), lundberg_bound(coefficient, capitals)),
        (tr("Cramér-Lundberg"), cramer_lundberg(surplus, coefficient, capitals)),
    ]
