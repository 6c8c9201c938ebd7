"""The probability of ruin and the capital for a target, ultimate or within a horizon, each with bounds.

This chooses among the closed form, Seal's formula and the Pollaczek-Khinchine formula, and refines the grid of the
last by Richardson extrapolation.
"""

import math
from collections.abc import Callable

import numpy as np

from ...core.progress import SILENT, Progress
from .bounded_value import BoundedValue
from .mixed_poisson import StructureLaw
from .pollaczek_khinchine import RenewalEquation, RuinGrid
from .ruin_curve import MixedRuinCurve, RuinCurve, closed_form, first_guess
from .seal import SealLattice
from .seal_negative_drift import SealNegativeDrift
from .surplus import LARGEST, SMALLEST, Surplus

_TOLERANCE = 1e-5
_MIXED_TOLERANCE = 1.5e-4
_MOST_CELLS = 1 << 18
_MOST_TERMS = 2048
_MOST_WORK = 1 << 22  # cells times terms of one grid
_WORK_FOR_BOUNDS = 1 << 18
_ROOM = 1.07  # the bounds read the grid on both sides of the capital


def ruin_probability(
    surplus: Surplus,
    capital: float,
    horizon: float | None = None,
    progress: Progress = SILENT,
    width: float = 2e-3,
    tolerance: float = _TOLERANCE,
) -> BoundedValue:
    """The probability of ruin ψ(capital, horizon), which is ultimate where the horizon is None.

    The grid is refined, within reason, until the bounds are a share `width` apart and the figure changes by less than
    the share `tolerance`.
    """
    if horizon is None and not surplus.is_profitable:
        return BoundedValue.exactly(1.0)
    if horizon is None and capital == 0:
        return BoundedValue.exactly(surplus.expected_claims / surplus.premium)
    if horizon is not None and surplus.mixing:
        found = _mixed_probability(surplus, surplus.mixing, capital, horizon, progress)
    elif form := closed_form(surplus, horizon):
        found = BoundedValue.exactly(form[0] * math.exp(-form[1] * capital))
    elif lattice := SealLattice.of(surplus, capital, horizon):
        found = lattice.probability(capital)
    elif seal := SealNegativeDrift.of(surplus, horizon, progress):
        found = seal.probability(capital)
    else:
        found = _refined(
            RenewalEquation(surplus, horizon, progress),
            _ROOM * max(capital, 1e-5 * min(surplus.typical_claim, surplus.premium * (horizon or math.inf))),
            lambda grid: (float(grid.probability(capital)), capital),
            lambda grid: grid.probability_bounds(capital),
            width,
            tolerance,
        )
    return found if found.value > SMALLEST else BoundedValue(0.0, 0.0, SMALLEST)


def required_capital(
    surplus: Surplus, target: float, horizon: float | None = None, progress: Progress = SILENT, width: float = 1e-3
) -> BoundedValue:
    """The least capital whose probability of ruin is at most `target`."""
    if horizon is None and not surplus.is_profitable:
        return BoundedValue.exactly(math.inf)
    if form := closed_form(surplus, horizon):
        return BoundedValue.exactly(max(math.log(form[0] / target) / form[1], 0.0))
    if horizon is not None and surplus.mixing:
        return _mixed_capital(surplus, surplus.mixing, target, horizon, progress)
    if seal := SealNegativeDrift.of(surplus, horizon, progress):
        return seal.capital(target)
    renewal = RenewalEquation(surplus, horizon, progress)
    rough = RuinCurve(renewal, 1024).capital(target, first_guess(surplus), share=0.5)
    if rough == 0:
        return BoundedValue.exactly(0.0)
    if math.isinf(rough):
        return BoundedValue(math.inf, LARGEST, math.inf)
    if (lattice := SealLattice.of(surplus, 1.2 * rough, horizon)) and (summed := lattice.capital(target, 1.2 * rough)):
        return summed

    def read(grid: RuinGrid) -> tuple[float, float]:
        capital = min(max(grid.capital(target), 1e-6 * grid.step), grid.end)
        return capital, capital

    end = 1.1 * rough
    while (found := _refined(renewal, end, read, lambda grid: grid.capital_bounds(target), width)).value > 0.99 * end:
        end *= 1.5
    return found


def exact_method(surplus: Surplus, capital: float, horizon: float | None) -> str:
    """The name of the way in which `ruin_probability` goes about it."""
    if surplus.mixing_within(horizon):
        return "mixed_poisson"
    if horizon is not None:
        return (
            "seal"
            if SealNegativeDrift.of(surplus, horizon, SILENT) or SealLattice.of(surplus, capital, horizon)
            else "laplace"
        )
    if not surplus.is_profitable:
        return "certain"
    return "closed_form" if closed_form(surplus, horizon) else "fft"


def _mixed_probability(
    surplus: Surplus, mixing: StructureLaw, capital: float, horizon: float, progress: Progress
) -> BoundedValue:
    """ψ(u, T) = E ψ(u, T | Θ). The bounds are three times the estimated error, and are not proved."""
    given: dict[float, BoundedValue] = {}

    def probability(factor: float) -> float:
        given[factor] = ruin_probability(
            surplus.at_factor(factor), capital, horizon, progress, math.inf, _MIXED_TOLERANCE / 3
        )
        return given[factor].value

    found = mixing.expectation(probability, _MIXED_TOLERANCE)
    value = float(found.value[0])
    of_grids = found.shares @ [given[factor].relative_error for factor in found.factors.tolist()]
    error = float(found.error[0] + value * of_grids)
    margin = 3 * error + _MIXED_TOLERANCE * value
    return BoundedValue(value, max(value - margin, 0.0), min(value + margin, 1.0), error)


def _mixed_capital(
    surplus: Surplus, mixing: StructureLaw, target: float, horizon: float, progress: Progress
) -> BoundedValue:
    """One step of Newton's method from the capital on a rough curve, whose slope also gives the bounds."""
    curve = MixedRuinCurve(surplus, mixing, horizon, progress)
    rough = curve.capital(target)
    if rough == 0:
        return BoundedValue.exactly(0.0)
    if math.isinf(rough):
        return BoundedValue(math.inf, LARGEST, math.inf)
    found = _mixed_probability(surplus, mixing, rough, horizon, progress)
    gap = math.log(max(found.value, SMALLEST) / target)
    for reach in (0.01, 0.1, 0.5):
        before, after = np.log(np.maximum(curve.probabilities(rough * np.array([1 - reach, 1 + reach])), SMALLEST))
        if before - after > 0.02:
            break
    scale = 2 * reach * rough / max(float(before - after), 1e-9)
    capital = max(rough + min(max(scale * gap, -reach * rough), reach * rough), 0.0)
    error = scale * (found.relative_error + abs(gap) / 20) + abs(rough + scale * gap - capital)
    margin = 3 * error + scale * _MIXED_TOLERANCE
    return BoundedValue(capital, max(capital - margin, 0.0), capital + margin, error)


def _refined(
    renewal: RenewalEquation,
    end: float,
    read: Callable[[RuinGrid], tuple[float, float]],
    bracket: Callable[[RuinGrid], tuple[float, float]],
    width: float,
    sought: float = _TOLERANCE,
) -> BoundedValue:
    """Halve the step until the figure settles. `read` gives the figure and the capital where it was read."""
    contour, cells = renewal.contour(end), 512 if sought <= _TOLERANCE else 256
    coarse: RuinGrid | None = None
    limits = [math.inf]
    while True:
        grid = renewal.grid(end, cells, contour)
        value, capital = read(grid)
        terms = len(contour.roots)
        inversion_error = _inversion_error_near(grid, capital)
        noise = float(grid.relative_error(capital, grid.noise))
        if value < SMALLEST:
            return BoundedValue(0.0, 0.0, SMALLEST)
        if (
            inversion_error > max(4 * _TOLERANCE, 4 * noise)
            and terms < _MOST_TERMS
            and 2 * terms * cells <= _MOST_WORK // 2
        ):
            contour = renewal.longer(contour)
            continue
        correction = math.log(value / read(coarse)[0]) * grid.richardson_factor(coarse) if coarse else 0.0
        limits.append(math.log(value) + correction)
        change = abs(limits[-1] - limits[-2])
        lower, upper = bracket(grid)
        # Bounds that are still far apart deserve more work than those that are nearly there.
        effort = min(max((upper - lower) / (5 * width * value), 1.0), 4.0)
        narrow = upper - lower <= width * value or cells * max(terms, 2) >= effort * _WORK_FOR_BOUNDS
        tolerance = max(sought, _TOLERANCE * 2 * cells * terms / _WORK_FOR_BOUNDS)
        settled = len(limits) > 3 and change < max(min(tolerance, 1e-4), inversion_error, noise)
        if (settled and narrow) or cells >= _MOST_CELLS or 2 * cells * terms > _MOST_WORK:
            value = min(max(math.exp(limits[-1]), lower), upper)
            return BoundedValue(value, lower, upper, min(value * (change + inversion_error + noise), upper - lower))
        coarse, cells = grid, 2 * cells


def _inversion_error_near(grid: RuinGrid, capital: float) -> float:
    """The largest error of the inversion in time around a capital: at one point it may vanish by chance."""
    return float(grid.relative_error(capital * np.linspace(0.99, 1.01, 9), grid.inversion_error).max())
