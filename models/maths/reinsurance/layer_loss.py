"""What a layer pays in a year: exactly for a known model, or from simulated years."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import SILENT, Progress
from ..aggregate.counts import CountLaw
from ..aggregate.discretise import average_survival, discretise, masses
from ..aggregate.fft import WRAPPED, compound_survival
from ..aggregate.grid import NestedGrids
from ..aggregate.measures import Loss, Request, edges
from ..aggregate.portfolio import Portfolio, compound_moments
from ..aggregate.solution import solve
from ..forecast.risk_measures import average
from ..laws.atomic import AtomicShaped
from ..laws.law import Law
from ..laws.layered import Slice, layered, paid
from ..treaties.terms import Layer

_FIRST_NODES, _MOST_NODES, _MOST_EXACT_NODES = 1 << 11, 1 << 15, 1 << 18
# The relative change, on doubling the step, at which each figure of `_Reading` has settled.
_TOLERANCES = floats([1e-5, 1e-5, 2e-4, 5e-4, 5e-4])
_JUST = 1e-9  # a relative nudge that passes an atom and nothing else
_ROUNDING_NOISE = 2e-11  # of the transform, as a share of the chance of any loss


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


def simulated_layer_loss(layer: Layer, losses: Floats, tail_index: float = math.inf) -> LayerLoss:
    """From the losses to the layer in simulated years, in their order. `tail_index` is that of the claims."""
    recovery = paid(losses, layer.recovered)
    mean, cover = average(recovery), layer.annual_cover
    index = tail_index if layer.limit is None and cover is None else math.inf
    return LayerLoss(
        mean.value if index > 1 else math.inf,
        float(recovery.std()) if index > 2 else math.inf,
        float(paid(losses, layer.reinstated).mean()),
        float(np.mean(losses > layer.annual_deductible * (1 + _JUST))),
        None if cover is None else float(np.mean(recovery >= cover * (1 - _JUST))),
        mean.error if index > 1 else 0.0,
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

    The grid need only reach the last annual term, so a few thousand nodes are mostly enough. It is refined
    until a grid of twice the step gives the same figures. A layer that would need more gets the long grids of the
    yearly loss.
    """
    portfolio = Portfolio.of(counts, layered(law, [Slice(layer.retention, layer.top)]))
    any_loss = 0.0 - float(np.expm1(counts.log_pgf(-law.sf([layer.retention])))[0])
    if any_loss == 0:
        reading, error = _Reading(0.0, 0.0, 0.0, 0.0, 0.0), 0.0
    elif not layer.has_annual_terms:
        reading, error = _Reading(portfolio.mean, 0.0, _deviation(portfolio), any_loss, 0.0), 0.0
    else:
        reading, error = _on_short_grids(layer, law, portfolio, progress) or _on_long_grids(layer, portfolio, progress)
    hit = reading.hit if layer.annual_deductible else any_loss
    exhausted = None if layer.annual_cover is None else min(reading.exhausted, hit)
    return LayerLoss(reading.mean, reading.deviation, reading.reinstated, hit, exhausted, error)


def _on_short_grids(layer: Layer, law: Law, portfolio: Portfolio, progress: Progress) -> tuple[_Reading, float] | None:
    reach, width = edges(layer.recovered)[-1], min(layer.top, law.upper) - layer.retention
    counts, lattice = portfolio.lines[0].counts, portfolio.lattice if isinstance(law, AtomicShaped) else None

    def claim(step: float, nodes: int) -> Floats:
        inside = math.ceil(min(width / step - 1e-6, nodes))
        amounts = layer.retention + np.minimum(step * np.arange(inside + 1), width)
        return np.append(average_survival(law, amounts, step), np.zeros(nodes - inside))

    if lattice and reach / lattice < _MOST_EXACT_NODES:
        survival = discretise(portfolio.lines[0].law, lattice, int(reach / lattice) + 8, "nearest")
        total = _Total(compound_survival([(counts, survival)]), lattice, width, exact=True)
        return total.read(layer, portfolio), total.noise * reach
    # The largest loss to the layer has a probability of its own, and must fall on a node.
    step = 1.05 * reach / _FIRST_NODES
    step = width / (2 * math.floor(width / step / 2)) if 2 * step <= width < reach * 1.05 else step
    nodes = _FIRST_NODES
    while nodes <= _MOST_NODES:
        survival = claim(step, nodes)
        fine, coarse = (
            _Total(compound_survival([(counts, part)], progress=progress), length, width, exact=False)
            for part, length in ((survival, step), ((survival[::2] + survival[1::2]) / 2, 2 * step))
        )
        reading, noise = fine.read(layer, portfolio), fine.noise
        floors = floats(
            [noise * reach, noise * reach / (layer.limit or math.inf), math.sqrt(noise) * reach, noise, noise]
        )
        change = [
            abs(new - old) if new != old else 0.0
            for new, old in zip(reading, coarse.read(layer, portfolio), strict=True)
        ]
        if np.all(floats(change) <= _TOLERANCES * floats(reading) + 10 * floors):
            return reading, change[0] + noise * reach
        step, nodes = step / 4, 4 * nodes
    return None


class _Total(NamedTuple):
    """The year's losses to the layer. Each value of `survival` is the average of P(C > x) over one step."""

    survival: Floats
    step: float
    width: float  # the largest loss from one claim, whose multiples are atoms
    exact: bool  # the losses are multiples of the step

    @property
    def noise(self) -> float:
        """What rounding errors and wrap-around may add to a probability."""
        return _ROUNDING_NOISE * float(self.survival[0]) + WRAPPED * abs(float(self.survival[-1]))

    def read(self, layer: Layer, portfolio: Portfolio) -> _Reading:
        start, cover = layer.annual_deductible, layer.annual_cover
        amounts = self.step * np.arange(len(self.survival) + 1)
        weights = masses(np.append(self.survival, 0.0))
        part = np.minimum(amounts, start) if cover is None else paid(amounts, layer.recovered)
        mean = max(float(weights @ part), 0.0)
        variance = float(weights @ (part - mean) ** 2)
        if cover is None:
            # C = min(C, L) + R, and the covariance of the two parts is (L − E min(C, L)) · E R.
            kept, mean, whole = mean, max(portfolio.mean - mean, 0.0), _deviation(portfolio)
            variance = whole**2 - variance - 2 * (start - kept) * mean if math.isfinite(whole) else math.inf
        if mean <= self.noise * amounts[-1]:
            return _Reading(0.0, 0.0, 0.0, 0.0, 0.0)
        reinstated = max(float(weights @ paid(amounts, layer.reinstated)), 0.0)
        hit, exhausted = self._beside(start, 1), self._beside(start + cover, -1) if cover else 0.0
        return _Reading(mean, reinstated, math.sqrt(max(variance, 0.0)), hit, exhausted)

    def _beside(self, amount: float, side: int) -> float:
        """P(C > amount) for the side 1, P(C ≥ amount) for −1: extrapolated from steps with no atom."""
        position = amount / self.step
        if self.exact:
            chance = self.survival[math.floor(position * (1 + side * _JUST))]
        else:
            past_atom = math.remainder(amount, self.width)
            if abs(past_atom) > _JUST * amount:
                side = 1 if past_atom > 0 else -1
            cell = math.ceil(position * (1 - _JUST)) if side > 0 else max(math.floor(position * (1 + _JUST)) - 1, 1)
            near, far = self.survival[cell], self.survival[cell + side]
            chance = near + (near - far) * abs(cell + 0.5 - position)
        return min(float(chance), 1.0) if chance > self.noise else 0.0


def _on_long_grids(layer: Layer, portfolio: Portfolio, progress: Progress) -> tuple[_Reading, float]:
    start, cover = layer.annual_deductible, layer.annual_cover or 0.0
    recoveries = sorted({edge - start for edge in edges(layer.reinstated)})
    solution = solve(portfolio, Request(retentions=tuple(recoveries)), progress, layer.recovered)
    mean, deviation, _ = solution.moments(progress)
    chances = solution.total.sf([start * (1 + _JUST), (start + cover) * (1 - _JUST)]).tolist()
    coarse = NestedGrids.finest_first(portfolio, [one.coarse for one in solution.refined])
    error = abs(mean - Loss(coarse, layer.recovered).mean) if math.isfinite(mean) else 0.0
    return _Reading(mean, Loss(solution.total, layer.reinstated).mean, deviation, *chances), error


def _deviation(portfolio: Portfolio) -> float:
    return compound_moments([(counts, [law.mean, law.moment(2), 0.0]) for counts, law in portfolio.lines]).sd
