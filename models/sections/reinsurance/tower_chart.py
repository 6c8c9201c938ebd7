"""The towers beside the past claims, with edges that can be dragged."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...core.arrays import floats
from ...core.text import Label, tr
from ...core.views import Axis, Bars, Chart, Marker, Series
from ...maths.forecast.experience import Experience
from ...maths.treaties.terms import Layer
from .names import extent
from .result import ReinsuranceResult

_CLAIMS_DRAWN = 400
_CLAIM_PLACES = 2  # the width of the past claims, in towers
_WIDTH = 0.9


def tower_chart(result: ReinsuranceResult) -> Chart:
    """Each programme's layers beside the large past claims, with edges that can be dragged.

    The claims fill the first places of the axis, in order of date, and each programme has one after them.
    """
    past, levels = result.forecast.past, result.large_claims(10, 200)
    towers = [programme.placement.programme.layers for programme in result.programmes]
    names: list[Label] = [tr("Model")] if past is None else _period_names(past)
    places = len(names)
    drawn: list[Series | Bars] = [] if past is None else [_past_claims(past)]
    markers = [
        Marker(tr("One claim in {years} years", years=years), level, "y", extent=(-0.5, places - 0.5))
        for level, years in {level: years for years, level in reversed(levels.items())}.items()
    ]
    layers = [layer for tower in towers for layer in tower]
    amounts = [layer.retention for layer in layers] + [
        3 * layer.retention if layer.limit is None else layer.top for layer in layers
    ]
    amounts += [result.return_levels[0.5], *levels.values(), *([] if past is None else [past.claims.amounts.max()])]
    low, high = float(min(amounts)), float(max(amounts)) or 1.0
    log = 0 < 5 * low < high
    span = (low / 2, 1.6 * high) if log else (0.0, 1.15 * high)
    for at, tower in enumerate(towers):
        drawn += _bars(tower, places + at, span[1], at)
        markers += _edges(tower, f"reinsurance.programmes.{at}.layers", places + at)
    return Chart(
        "tower",
        tr("Layers against large claims") if towers else tr("Large claims"),
        Axis(
            tr("Past claims as if next year") if past else tr("Programmes"),
            categories=(*names, *(programme.name for programme in result.programmes)),
            span=(-0.5, places + len(towers) - 0.5),
        ),
        Axis(tr("One claim"), "amount", log, span=span),
        drawn,
        markers,
        tr("In the window, drag an edge to move a layer.")
        if layers
        else tr("Add a programme, then type a layer such as “5m xs 5m”."),
        tr("Tower"),
        in_report=bool(towers),
    )


def _period_names(past: Experience) -> list[Label]:
    if past.years is None:
        return [""] * _CLAIM_PLACES
    return [str(past.years[int(len(past.years) * (place + 0.5) / _CLAIM_PLACES)]) for place in range(_CLAIM_PLACES)]


def _past_claims(past: Experience) -> Series:
    amounts = past.claims.amounts
    largest = (
        np.argpartition(amounts, -_CLAIMS_DRAWN)[-_CLAIMS_DRAWN:]
        if len(amounts) > _CLAIMS_DRAWN
        else np.arange(len(amounts))
    )
    # Claims that have no date are spread evenly, over their year or over the whole period.
    spread = (np.arange(len(largest)) * (math.sqrt(5) - 1) / 2 + 0.5) % 1
    period = past.period_of[largest]
    if past.years is not None and past.claims.dates is not None and not past.claims.years_only:
        dates = past.claims.dates[largest]
        spread = np.where(period < 0, spread, (dates - dates.astype("datetime64[Y]")).astype(np.int64) / 366)
    position = np.where(period < 0, spread, (period + spread) / len(past.volumes))
    return Series("", _CLAIM_PLACES * position - 0.5, amounts[largest], "points", "data")


def _bars(layers: Sequence[Layer], place: int, height: float, colour: int) -> Iterator[Bars]:
    """A layer is as wide as its share placed, and stands beside those that it overlaps."""
    for at, layer in enumerate(layers):
        beside = [
            other
            for other in layers
            if other.retention < layer.top * (1 - 1e-9) and layer.retention < other.top * (1 - 1e-9)
        ]
        before = sum(other.share for other in layers[:at] if other in beside)
        unit = _WIDTH / max(sum(other.share for other in beside), 1.0)
        x = place - _WIDTH / 2 + unit * (before + layer.share / 2)
        top = height if layer.limit is None else layer.top
        yield Bars(
            "", floats([x]), floats([layer.retention]), floats([top]), colour, unit * layer.share, [extent(layer)]
        )


def _edges(layers: Sequence[Layer], key: str, place: int) -> Iterator[Marker]:
    """One line for each edge. It moves every layer that starts or ends there, so that the tower stays whole."""
    done: list[float] = []
    for at, layer in enumerate(layers):
        for name, edge in (("retention", layer.retention), ("limit", layer.top)):
            if math.isinf(edge) or any(math.isclose(edge, other) for other in done):
                continue
            done.append(edge)

            def moved(to: float, edge: float = edge) -> dict[str, object]:
                return _moved_edge(layers, key, edge, to)

            span = (place - _WIDTH / 2, place + _WIDTH / 2)
            yield Marker("", edge, "y", f"{key}.{at}.{name}", sets=moved, extent=span)


def _moved_edge(layers: Sequence[Layer], key: str, edge: float, to: float) -> dict[str, object]:
    edits: dict[str, object] = {}
    for at, layer in enumerate(layers):
        if math.isclose(layer.retention, edge):
            edits[f"{key}.{at}.retention"] = to
            if layer.limit is not None:
                edits[f"{key}.{at}.limit"] = float(f"{layer.top - to:.13g}")
        elif math.isclose(layer.top, edge):
            edits[f"{key}.{at}.limit"] = float(f"{to - layer.retention:.13g}")
    return edits
