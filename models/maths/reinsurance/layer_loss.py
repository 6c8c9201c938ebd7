"""What a layer pays in a year: exactly for a known model, or from simulated years."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import SILENT, Progress
from ..aggregate.counts import CountLaw
from ..aggregate.grid import NestedGrids, fft_grid
from ..aggregate.measures import Loss, Request, edges
from ..aggregate.portfolio import Portfolio, compound_moments
from ..aggregate.solution import solve
from ..forecast.risk_measures import average
from ..laws.law import Law
from ..laws.layered import Slice, layered, paid
from ..treaties.terms import Layer

_FIRST_NODES, _MOST_NODES = 1 << 9, 1 << 15
# The relative change, on halving the step, at which each figure of `_Reading` has settled.
_TOLERANCES = floats([1e-5, 1e-5, 2e-4, 5e-4, 5e-4])
_JUST = 1e-9  # a relative nudge that passes an atom and nothing else
_LOG_DISTANCES = np.linspace(-12.0, 0.0, 385)


@dataclass(frozen=True)
class LayerLoss:
    """Of the whole layer, whatever the share placed."""

    mean: float
    deviation: float
    reinstated: float  # E W: the expected reinstatement premiums as a multiple of the premium
    hit: float  # the chance that it pays in a year
    exhausted: float | None  # the chance that it pays all its annual cover, if that is limited
    error: float  # of the mean: a standard error if simulated, else the last change on refining the grid
    years: int = 0  # simulated; none for exact figures


def simulated_layer_loss(layer: Layer, losses: Floats, finite_mean: bool = True) -> LayerLoss:
    """From the losses to the layer in simulated years, in their order."""
    recovery = paid(losses, layer.recovered)
    mean, cover = average(recovery), layer.annual_cover
    infinite = not finite_mean and layer.limit is None and cover is None
    return LayerLoss(
        math.inf if infinite else mean.value,
        math.inf if infinite else float(recovery.std()),
        float(paid(losses, layer.reinstated).mean()),
        float(np.mean(losses > layer.annual_deductible * (1 + _JUST))),
        None if cover is None else float(np.mean(recovery >= cover * (1 - _JUST))),
        0.0 if infinite else mean.error,
        len(losses),
    )


class _Reading(NamedTuple):
    mean: float
    reinstated: float
    deviation: float
    hit: float
    exhausted: float


def exact_layer_loss(layer: Layer, counts: CountLaw, law: Law, progress: Progress = SILENT) -> LayerLoss:
    """From the law of the year's losses to the layer, by the fast Fourier transform.

    The grid need only reach the last annual term, so a few thousand nodes are mostly enough. Its step is halved
    until the figures settle; a layer that would need more gets the long grids of the yearly loss.
    """
    portfolio = Portfolio.of(counts, layered(law, [Slice(layer.retention, layer.top)]))
    if portfolio.any_loss == 0:
        reading, error = _Reading(0.0, 0.0, 0.0, 0.0, 0.0), 0.0
    elif not layer.has_annual_terms:
        reading, error = _Reading(portfolio.mean, 0.0, _deviation(portfolio), portfolio.any_loss, 0.0), 0.0
    else:
        reading, error = _on_short_grids(layer, portfolio, progress) or _on_long_grids(layer, portfolio, progress)
    exhausted = None if layer.annual_cover is None else reading.exhausted
    return LayerLoss(reading.mean, reading.deviation, reading.reinstated, reading.hit, exhausted, error)


def _on_short_grids(layer: Layer, portfolio: Portfolio, progress: Progress) -> tuple[_Reading, float] | None:
    reaches = edges(layer.recovered)[-1:]
    if 0 < layer.annual_deductible < reaches[0] / 64:
        reaches.append(layer.annual_deductible)
    nodes, before = _FIRST_NODES, None
    while nodes <= _MOST_NODES:
        steps = [_step(layer, portfolio, reach) * _FIRST_NODES / nodes for reach in reaches]
        grids = [fft_grid(portfolio, step, nodes, from_zero=True, progress=progress) for step in steps]
        reading = _read(layer, NestedGrids.finest_first(portfolio, grids))
        if all(grid.exact for grid in grids):
            return reading, grids[0].area_noise
        if before is not None:
            noise = grids[0].area_noise
            floors = floats([noise, noise / (layer.limit or math.inf), math.sqrt(noise * reaches[0]), 1e-9, 1e-9])
            change = [0.0 if new == old else abs(new - old) for new, old in zip(reading, before, strict=True)]
            if np.all(floats(change) <= _TOLERANCES * floats(reading) + 10 * floors):
                return reading, change[0] + noise
        nodes, before = 2 * nodes, reading
    return None


def _step(layer: Layer, portfolio: Portfolio, reach: float) -> float:
    """A step at which the first grid passes `reach`, with the claims' atoms on its nodes, or at least the limit."""
    least = 1.1 * reach / _FIRST_NODES
    unit = portfolio.lattice or 0.0
    if unit * _MOST_NODES / _FIRST_NODES < least:
        unit = min(layer.limit or reach, reach)
    return unit / math.floor(unit / least) if unit >= least else unit * 2.0 ** math.ceil(math.log2(least / unit))


def _on_long_grids(layer: Layer, portfolio: Portfolio, progress: Progress) -> tuple[_Reading, float]:
    recoveries = sorted({edge - layer.annual_deductible for edge in edges(layer.reinstated)})
    solution = solve(portfolio, Request(retentions=tuple(recoveries)), progress, layer.recovered)
    coarse = NestedGrids.finest_first(portfolio, [one.coarse for one in solution.refined])
    reading, rough = _read(layer, solution.total), Loss(coarse, layer.recovered).mean
    error = 0.0 if rough == reading.mean else abs(reading.mean - rough)
    return reading._replace(deviation=solution.moments(progress).sd), error


def _read(layer: Layer, total: NestedGrids) -> _Reading:
    start, cover = layer.annual_deductible, layer.annual_cover
    mean = Loss(total, layer.recovered).mean
    hit, exhausted = total.sf([start * (1 + _JUST), (start + (cover or 0.0)) * (1 - _JUST)]).tolist()
    if cover is not None:
        variance = _variance_between(total, start, start + cover)
    elif math.isinf(whole := _deviation(total.portfolio)):
        variance = math.inf
    else:
        # C = min(C, L) + R, and the covariance of the two parts is (L − E min(C, L)) · E R.
        variance = (
            whole**2 - _variance_between(total, 0.0, start) - 2 * (start - float(total.limited_mean(start))) * mean
        )
    return _Reading(mean, Loss(total, layer.reinstated).mean, math.sqrt(max(variance, 0.0)), hit, exhausted)


def _deviation(portfolio: Portfolio) -> float:
    return compound_moments([(counts, [law.mean, law.moment(2), 0.0]) for counts, law in portfolio.lines]).sd


def _variance_between(total: NestedGrids, low: float, high: float) -> float:
    """Var Y = 2∫ E(t − Y)₊ dt up to E Y, plus 2∫ E(Y − t)₊ dt above it, for the total clipped to `low`, `high`."""
    at_low, at_high = total.limited_mean([low, high]).tolist()
    centre = min(max(low + at_high - at_low, low), high)
    below, above = (reach * np.exp(_LOG_DISTANCES) for reach in (centre - low, high - centre))
    short = centre - below - low - (total.limited_mean(np.maximum(centre - below, low)) - at_low)
    excess = at_high - total.limited_mean(np.minimum(centre + above, high))
    # Simpson's rule in the logarithm of the distance from the mean, which suits any scale.
    terms = short * below + excess * above
    area = (terms[:-2:2] + 4 * terms[1::2] + terms[2::2]).sum() * (_LOG_DISTANCES[1] - _LOG_DISTANCES[0]) / 3
    return 2 * float(area + terms[0])
