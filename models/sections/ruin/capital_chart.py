"""The chart of ruin against capital."""

import math
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Axis, Chart, Marker, Series
from ...maths.ruin.approximations import cramer_lundberg, de_vylder, lundberg_bound, one_large_claim
from ...maths.ruin.pollaczek_khinchine import Ladder
from ...maths.ruin.sinking import Sinking
from ...maths.ruin.sketch import Sketch, ruin_curve
from ...maths.ruin.surplus import SMALLEST
from .result import RuinResult

_POINTS = 241
_BISECTIONS = 30


def capital_chart(result: RuinResult, progress: Progress) -> Chart:
    surplus, options = result.surplus, result.options
    capitals, logarithmic = _capitals(result)
    layers = []
    if options.horizon is not None:
        layers.append(Series(tr("Within the horizon"), *_curve(result, capitals, options.horizon, progress)))
    if surplus.is_profitable or options.horizon is None:
        layers.append(Series(tr("For ever"), *_curve(result, capitals, None, progress), colour=len(layers)))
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
            Marker(tr("Capital"), result.capital, key="ruin.capital"),
            Marker(tr("Target"), options.target, "y", key="ruin.target"),
        ],
        tr("The dashed lines are for ruin at any time.") if options.horizon and surplus.is_profitable else "",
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


def _curve(result: RuinResult, capitals: Floats, horizon: float | None, progress: Progress) -> tuple[Floats, Floats]:
    surplus = result.surplus
    if horizon is None and result.exact_method in ("certain", "closed_form"):
        return capitals, ruin_curve(surplus, capitals)
    if horizon is not None and Sinking.of(surplus, horizon, progress):
        return _bisected(result, capitals[:: _POINTS // 12], horizon, progress)
    # Far into the tail of a horizon, one grid serves only a few points.
    capitals = capitals[::8] if horizon and _rarest(result) < 1e-20 else capitals
    ladder = Ladder(surplus, horizon, progress, rough=True)
    return capitals, Sketch(ladder, 1024 if horizon else 4096).probabilities(capitals)


def _bisected(result: RuinResult, capitals: Floats, horizon: float, progress: Progress) -> tuple[Floats, Floats]:
    """For a curve whose every point is a computation of its own: the points gather where it falls."""
    values = ruin_curve(result.surplus, capitals, horizon, progress)
    for _ in range(_BISECTIONS):
        at = 1 + int(np.argmin(np.diff(np.log(np.maximum(values, 1e-3 * _rarest(result))))))
        middle = (capitals[at - 1] + capitals[at]) / 2
        capitals = np.insert(capitals, at, middle)
        values = np.insert(values, at, ruin_curve(result.surplus, [middle], horizon, progress))
    return capitals, values


def _approximations(result: RuinResult, capitals: Floats) -> list[tuple[Text, Floats | None]]:
    surplus, coefficient = result.surplus, result.adjustment_coefficient
    if not surplus.is_profitable:
        return []
    found = [(tr("De Vylder"), de_vylder(surplus, capitals))]
    if coefficient is None:
        return [*found, (tr("Heavy-tail approximation"), one_large_claim(surplus, capitals))]
    return [
        *found,
        (tr("Lundberg's bound"), lundberg_bound(coefficient, capitals)),
        (tr("Cramér-Lundberg"), cramer_lundberg(surplus, coefficient, capitals)),
    ]
