"""What a layer pays in a year: exactly for a known model, or from simulated years."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import SILENT, Progress
from ..aggregate.counts import CountLaw
from ..aggregate.discretise import discretise
from ..aggregate.fft import compound_survival
from ..aggregate.grid import NestedGrids
from ..aggregate.measures import Loss, Request, edges
from ..aggregate.portfolio import Portfolio, compound_moments
from ..aggregate.solution import solve
from ..forecast.risk_measures import average
from ..laws.atomic import AtomicShaped
from ..laws.law import Law
from ..laws.layered import Slice, layered, paid
from ..treaties.terms import Layer
from .layer_total import JUST, LayerTotal, layer_totals

_NODES = (1 << 11, 1 << 13, 1 << 15, 1 << 17)
_MOST_EXACT_NODES = 1 << 18
# The relative change, on doubling the step, at which each figure of `_LayerFigures` has settled.
_TOLERANCES = floats([1e-5, 1e-5, 2e-4, 5e-4, 5e-4])


@dataclass(frozen=True)
class LayerLoss:
    """What a layer pays in a year. Of the whole layer, whatever the share placed."""

    mean: float
    deviation: float
    reinstated: float  # E W: the expected reinstatement premiums as a multiple of the premium
    hit: float  # the chance that it pays in a year
    exhausted: float | None  # the chance that it pays all its annual capacity, if that is limited
    error: float  # of the mean: a standard error if simulated, else the last change on refining the grid
    years: int = 0  # simulated; none for exact figures


def simulated_layer_loss(layer: Layer, losses: Floats, tail_index: float = math.inf) -> LayerLoss:
    """What a layer pays, by simulation.

    From the losses to the layer in simulated years, in their order. `tail_index` is that of the claims.
    """
    recovery = paid(losses, layer.recovered)
    mean, capacity = average(recovery), layer.annual_capacity
    index = tail_index if layer.limit is None and capacity is None else math.inf
    return LayerLoss(
        mean.value if index > 1 else math.inf,
        float(recovery.std()) if index > 2 else math.inf,
        float(paid(losses, layer.reinstated).mean()),
        float(np.mean(losses > layer.annual_deductible * (1 + JUST))),
        None if capacity is None else float(np.mean(recovery >= capacity * (1 - JUST))),
        mean.error if index > 1 else 0.0,
        len(losses),
    )


class _LayerFigures(NamedTuple):
    mean: float
    reinstated: float
    deviation: float
    hit: float
    exhausted: float


def exact_layer_loss(layer: Layer, counts: CountLaw, law: Law, progress: Progress = SILENT) -> LayerLoss:
    """What a layer pays, exactly.

    From the law of the year's losses to the layer, by the fast Fourier transform.

    The grid need only reach the last annual term, so a few thousand nodes are mostly enough. It is refined until a grid
    of twice the step gives the same figures. A layer that would need more gets the long grids of the yearly loss.
    """
    portfolio = Portfolio.of(counts, layered(law, [Slice(layer.retention, layer.top)]))
    any_loss = 0.0 - float(np.expm1(counts.log_pgf(-law.sf([layer.retention])))[0])
    if any_loss == 0:
        figures, error = _LayerFigures(0.0, 0.0, 0.0, 0.0, 0.0), 0.0
    elif not layer.has_annual_terms:
        figures, error = _LayerFigures(portfolio.mean, 0.0, _deviation(portfolio), any_loss, 0.0), 0.0
    else:
        figures, error = _on_short_grids(layer, law, portfolio, progress) or _on_long_grids(layer, portfolio, progress)
    hit = min(figures.hit, any_loss) if layer.annual_deductible else any_loss
    exhausted = None if layer.annual_capacity is None else min(figures.exhausted, hit)
    return LayerLoss(figures.mean, figures.deviation, figures.reinstated, hit, exhausted, error)


def _on_short_grids(
    layer: Layer, law: Law, portfolio: Portfolio, progress: Progress
) -> tuple[_LayerFigures, float] | None:
    reach, (counts, in_layer) = edges(layer.recovered)[-1], portfolio.lines[0]
    lattice = portfolio.lattice if isinstance(law, AtomicShaped) else None
    if lattice and reach / lattice < _MOST_EXACT_NODES:
        survival = compound_survival([(counts, discretise(in_layer, lattice, int(reach / lattice) + 8, "nearest"))])
        total = LayerTotal(survival, lattice, in_layer.upper, exact=True)
        return _read(layer, portfolio, total, total), total.noise * reach
    for nodes in _NODES:
        far = near = layer_totals(layer, counts, law, reach, nodes, progress)
        if 0 < layer.annual_deductible < reach / 64:
            near = layer_totals(layer, counts, law, 2 * layer.annual_deductible, nodes, progress)
        figures, rough = (_read(layer, portfolio, *totals) for totals in zip(far, near, strict=True))
        change = floats([abs(new - old) if new != old else 0.0 for new, old in zip(figures, rough, strict=True)])
        noise, limit = far[0].noise, layer.limit or math.inf
        floors = floats([noise * reach, noise * reach / limit, math.sqrt(noise) * figures.mean, noise, noise])
        if np.all(change <= _TOLERANCES * floats(figures) + 10 * floors):
            return figures, float(change[0]) + noise * reach
    return None


def _read(layer: Layer, portfolio: Portfolio, far: LayerTotal, near: LayerTotal) -> _LayerFigures:
    """`far` reaches the last annual term; `near` may be a finer grid that only passes the annual deductible."""
    start, capacity = layer.annual_deductible, layer.annual_capacity
    amounts, weights = far.atoms
    part = np.minimum(amounts, start) if capacity is None else paid(amounts, layer.recovered)
    mean = float(weights @ part)
    variance, reinstated = float(weights @ (part - mean) ** 2), float(weights @ paid(amounts, layer.reinstated))
    if capacity is None:
        # C = min(C, L) + R, and the covariance of the two parts is (L − E min(C, L)) · E R.
        kept, mean, whole = mean, portfolio.mean - mean, _deviation(portfolio)
        variance = whole**2 - variance - 2 * (start - kept) * mean if math.isfinite(whole) else math.inf
    if near is not far:
        missed = far.limited_mean(start) - near.limited_mean(start)
        mean += missed
        reinstated += missed * sum(rate for first, _, rate in layer.reinstated if first == start)
    if mean <= far.noise * amounts[-1]:
        return _LayerFigures(0.0, 0.0, 0.0, 0.0, 0.0)
    hit = near.chance_beyond(start, inclusive=False) if start else 1.0
    exhausted = far.chance_beyond(start + capacity, inclusive=True) if capacity else 0.0
    return _LayerFigures(mean, max(reinstated, 0.0), math.sqrt(max(variance, 0.0)), hit, exhausted)


def _on_long_grids(layer: Layer, portfolio: Portfolio, progress: Progress) -> tuple[_LayerFigures, float]:
    start, capacity = layer.annual_deductible, layer.annual_capacity or 0.0
    recoveries = sorted({edge - start for edge in edges(layer.reinstated)})
    solution = solve(portfolio, Request(retentions=tuple(recoveries)), progress, layer.recovered)
    mean, deviation, _ = solution.moments(progress)
    chances = solution.total.sf([start * (1 + JUST), (start + capacity) * (1 - JUST)]).tolist()
    coarse = NestedGrids.finest_first(portfolio, [one.coarse for one in solution.refined])
    error = abs(mean - Loss(coarse, layer.recovered).mean) if math.isfinite(mean) else 0.0
    return _LayerFigures(mean, Loss(solution.total, layer.reinstated).mean, deviation, *chances), error


def _deviation(portfolio: Portfolio) -> float:
    return compound_moments([(counts, [law.mean, law.moment(2), 0.0]) for counts, law in portfolio.lines]).sd
