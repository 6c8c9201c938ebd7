"""Ruin against capital without bounds or extrapolation: for charts, searches and bootstrap replicates."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats
from ...core.progress import SILENT, Progress
from ..laws.families.exponential import Exponential
from .pollaczek_khinchine import Grid, Ladder
from .seal import Lattice
from .sinking import Sinking
from .surplus import LARGEST, SMALLEST, Surplus

_LEAST_STEPS = 12
_MOST_TERMS = 256
_MOST_WORK = 1 << 17  # cells times terms
_LEAST_BIAS = 0.3  # over the cells: less is left in
_MOST_BIAS = 0.3  # more calls for a finer grid


def closed_form(surplus: Surplus, horizon: float | None) -> tuple[float, float] | None:
    """ψ(0) and R where ψ(u) = ψ(0)·exp(−Ru) exactly: exponential claims, for ever."""
    if horizon is not None or not isinstance(surplus.law, Exponential) or not surplus.is_profitable:
        return None
    start = surplus.expected_claims / surplus.premium
    return start, (1 - start) / surplus.law.scale


class Sketch:
    """Grids of `cells` cells, added as they are needed: each serves the capitals that it resolves."""

    def __init__(self, ladder: Ladder, cells: int) -> None:
        self._ladder, self._cells = ladder, cells
        self._grids: list[Grid] = []

    def add(self, end: float) -> Grid:
        end = max(end, 1e-3 * self._ladder.surplus.typical_claim)
        grid = self._ladder.grid(end, self._cells, self._ladder.clock(end))
        while (
            grid.ripple[self._cells // 2 :].max() > max(1e-3 * grid.values[self._cells // 2], grid.noise[-1])
            and len(grid.clock.roots) < _MOST_TERMS
        ):
            grid = self._ladder.grid(end, self._cells, self._ladder.longer(grid.clock))
        while grid.bias > _MOST_BIAS and grid.cells.count * len(grid.clock.roots) < _MOST_WORK:
            if grid.values[-1] < SMALLEST:
                break
            grid = self._ladder.grid(end, 2 * grid.cells.count, grid.clock)
        if grid.bias > _LEAST_BIAS / self._cells:
            grid = grid.extrapolated(self._ladder.grid(end, grid.cells.count // 2, grid.clock))
        self._grids.append(grid)
        return grid

    def probabilities(self, capitals: Floats) -> Floats:
        found = np.full(capitals.shape, math.nan)
        for grid in self._grids:
            found = np.where(self._resolves(grid, capitals), grid.probability(capitals), found)
        while (missing := np.isnan(found)).any():
            end = float(capitals[missing].max())
            grid = self.add(end)
            served = missing & (self._resolves(grid, capitals) | (capitals == end))
            found[served] = grid.probability(capitals[served])
        return np.where(found < SMALLEST, 0.0, found)

    def capital(self, target: float, guess: float, share: float = 0.1) -> float:
        """The capital for `target`, read from a grid of which it fills at least `share`."""
        low, high = 0.0, math.inf
        grid = self.add(guess)
        while True:
            found = grid.capital(target)
            if found == 0 or (share * grid.end <= found < math.inf and self._resolves(grid, floats(found))):
                return found
            if math.isinf(found):
                if grid.end >= LARGEST:
                    return math.inf
                low, end = grid.end, min(grid.end * _growth(grid, target), LARGEST)
            else:
                high, end = grid.end, 1.2 * found
                if high <= 1.01e-3 * self._ladder.surplus.typical_claim:
                    return found
            if high < 1.1 * low:
                return min(found, high)
            grid = self.add(end if 1.02 * low < end < high / 1.02 else math.sqrt(max(low, high / 4)) * math.sqrt(high))

    def _resolves(self, grid: Grid, capitals: Floats) -> np.ndarray:
        fine = grid.cells.area[1] > (1 - min(100 / self._cells, 0.1)) * grid.cells.area[0]
        spaced = (capitals >= max(_LEAST_STEPS, self._cells / 80) * grid.step) | (
            (fine | (capitals == 0)) & (grid.start < 1)
        )
        sound = (grid.doubt(capitals, grid.noise) < 1e-4) & (grid.doubt(capitals, grid.ripple) < 1e-2)
        sound &= grid.values[-1] > SMALLEST  # or else its bias is unknown
        return (capitals <= grid.end) & ((spaced & sound) | (grid.probability(capitals) < SMALLEST))


def _growth(grid: Grid, target: float) -> float:
    """How much further the target may lie, were the curve to go on as a power."""
    middle, last = np.log(grid.probability([grid.end / 2, grid.end]))
    power = max((middle - last) / math.log(2), 1e-9)
    return math.exp(min(max((last - math.log(target)) / power + 0.3, 0.7), math.log(30) if last > -1.0 else 12.0))


def first_guess(surplus: Surplus) -> float:
    return 100 * surplus.typical_claim


def ruin_curve(
    surplus: Surplus, capitals: ArrayLike, horizon: float | None = None, progress: Progress = SILENT
) -> Floats:
    """ψ at each capital: to about five digits for ever, and three within a horizon."""
    at = floats(capitals)
    if horizon is None and not surplus.is_profitable:
        return np.ones(at.shape)
    if form := closed_form(surplus, horizon):
        return form[0] * np.exp(-form[1] * at)
    if sinking := Sinking.of(surplus, horizon, progress):
        return floats([sinking.value(capital).probability for capital in at.ravel().tolist()]).reshape(at.shape)
    return Sketch(Ladder(surplus, horizon, progress), 1 << 14 if horizon is None else 1 << 11).probabilities(at)


class QuickRuin(NamedTuple):
    probability: float
    required_capital: float
    curve: Floats


def quick_ruin(
    surplus: Surplus,
    capital: float,
    target: float,
    horizon: float | None = None,
    capitals: ArrayLike = (),
    guess: float | None = None,
) -> QuickRuin:
    """About three digits, for a bootstrap replicate. A `guess` at the required capital saves a search."""
    at = np.append(floats(capitals), capital)
    found: Floats
    if horizon is None and not surplus.is_profitable:
        found, required = np.ones(at.shape), math.inf
    elif form := closed_form(surplus, horizon):
        found, required = ruin_curve(surplus, at), max(math.log(form[0] / target) / form[1], 0.0)
    elif sinking := Sinking.of(surplus, horizon, SILENT):
        found, required = ruin_curve(surplus, at, horizon), sinking.rough_capital(target)
    else:
        sketch = Sketch(Ladder(surplus, horizon, SILENT, rough=True), 1024 if horizon is None else 512)
        start = 1.6 * guess if guess and math.isfinite(guess) else first_guess(surplus)
        required = sketch.capital(target, max(start, float(at.max())))
        found = sketch.probabilities(at)
        if lattice := Lattice.of(surplus, capital, horizon):
            found[-1] = lattice.probability(capital).value
    return QuickRuin(float(found[-1]), required, found[:-1])
