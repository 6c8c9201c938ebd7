"""The probability of ruin and the capital for a target, for ever or within a horizon, each with bounds."""

import math
from collections.abc import Callable

import numpy as np

from ...core.progress import SILENT, Progress
from .pollaczek_khinchine import Grid, Ladder
from .seal import Lattice
from .sinking import Sinking
from .sketch import Sketch, closed_form, first_guess
from .surplus import LARGEST, SMALLEST, Estimate, Surplus

_TOLERANCE = 1e-5
_MOST_CELLS = 1 << 18
_MOST_TERMS = 2048
_MOST_WORK = 1 << 22  # cells times terms of one grid
_WORK_FOR_BOUNDS = 1 << 18
_ROOM = 1.07  # the bounds read the grid on both sides of the capital


def ruin_probability(
    surplus: Surplus, capital: float, horizon: float | None = None, progress: Progress = SILENT, width: float = 2e-3
) -> Estimate:
    """ψ(capital, horizon). The grid is refined, within reason, until the bounds are a share `width` apart."""
    if horizon is None and not surplus.is_profitable:
        return Estimate.exactly(1.0)
    if horizon is None and capital == 0:
        return Estimate.exactly(surplus.expected_claims / surplus.premium)
    if form := closed_form(surplus, horizon):
        found = Estimate.exactly(form[0] * math.exp(-form[1] * capital))
    elif lattice := Lattice.of(surplus, capital, horizon):
        found = lattice.probability(capital)
    elif sinking := Sinking.of(surplus, horizon, progress):
        found = sinking.probability(capital)
    else:
        found = _refined(
            Ladder(surplus, horizon, progress),
            _ROOM * max(capital, 1e-5 * min(surplus.typical_claim, surplus.premium * (horizon or math.inf))),
            lambda grid: (float(grid.probability(capital)), capital),
            lambda grid: grid.probability_bounds(capital),
            width,
        )
    return found if found.value > SMALLEST else Estimate(0.0, 0.0, SMALLEST)


def required_capital(
    surplus: Surplus, target: float, horizon: float | None = None, progress: Progress = SILENT, width: float = 1e-3
) -> Estimate:
    """The least capital whose probability of ruin is at most `target`."""
    if horizon is None and not surplus.is_profitable:
        return Estimate.exactly(math.inf)
    if form := closed_form(surplus, horizon):
        return Estimate.exactly(max(math.log(form[0] / target) / form[1], 0.0))
    if sinking := Sinking.of(surplus, horizon, progress):
        return sinking.capital(target)
    ladder = Ladder(surplus, horizon, progress)
    rough = Sketch(ladder, 1024).capital(target, first_guess(surplus), share=0.5)
    if rough == 0:
        return Estimate.exactly(0.0)
    if math.isinf(rough):
        return Estimate(math.inf, LARGEST, math.inf)
    if (lattice := Lattice.of(surplus, 1.2 * rough, horizon)) and (summed := lattice.capital(target, 1.2 * rough)):
        return summed

    def read(grid: Grid) -> tuple[float, float]:
        capital = min(max(grid.capital(target), 1e-6 * grid.step), grid.end)
        return capital, capital

    end = 1.1 * rough
    while (found := _refined(ladder, end, read, lambda grid: grid.capital_bounds(target), width)).value > 0.99 * end:
        end *= 1.5
    return found


def exact_method(surplus: Surplus, capital: float, horizon: float | None) -> str:
    """The name of the way in which `ruin_probability` goes about it."""
    if horizon is not None:
        return "seal" if Sinking.of(surplus, horizon, SILENT) or Lattice.of(surplus, capital, horizon) else "laplace"
    if not surplus.is_profitable:
        return "certain"
    return "closed_form" if closed_form(surplus, horizon) else "fft"


def _refined(
    ladder: Ladder,
    end: float,
    read: Callable[[Grid], tuple[float, float]],
    bracket: Callable[[Grid], tuple[float, float]],
    width: float,
) -> Estimate:
    """Halve the step until the figure settles. `read` gives the figure and the capital where it was read."""
    clock, cells = ladder.clock(end), 512
    coarse: Grid | None = None
    limits = [math.inf]
    while True:
        grid = ladder.grid(end, cells, clock)
        value, capital = read(grid)
        terms = len(clock.roots)
        ripple = _nearby_ripple(grid, capital)
        noise = float(grid.doubt(capital, grid.noise))
        if value < SMALLEST:
            return Estimate(0.0, 0.0, SMALLEST)
        if ripple > max(4 * _TOLERANCE, 4 * noise) and terms < _MOST_TERMS and 2 * terms * cells <= _MOST_WORK // 2:
            clock = ladder.longer(clock)
            continue
        correction = math.log(value / read(coarse)[0]) * grid.leverage(coarse) if coarse else 0.0
        limits.append(math.log(value) + correction)
        change = abs(limits[-1] - limits[-2])
        lower, upper = bracket(grid)
        # Bounds that are still far apart deserve more work than those that are nearly there.
        effort = min(max((upper - lower) / (5 * width * value), 1.0), 4.0)
        narrow = upper - lower <= width * value or cells * max(terms, 2) >= effort * _WORK_FOR_BOUNDS
        tolerance = _TOLERANCE * max(1.0, 2 * cells * terms / _WORK_FOR_BOUNDS)
        settled = len(limits) > 3 and change < max(min(tolerance, 1e-4), ripple, noise)
        if (settled and narrow) or cells >= _MOST_CELLS or 2 * cells * terms > _MOST_WORK:
            value = min(max(math.exp(limits[-1]), lower), upper)
            return Estimate(value, lower, upper, min(value * (change + ripple + noise), upper - lower))
        coarse, cells = grid, 2 * cells


def _nearby_ripple(grid: Grid, capital: float) -> float:
    """The largest error of the inversion in time around a capital: at one point it may vanish by chance."""
    return float(grid.doubt(capital * np.linspace(0.99, 1.01, 9), grid.ripple).max())
