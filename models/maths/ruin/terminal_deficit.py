"""The probability of a deficit at the horizon, P(S(T) > u + cT), which looks at the last instant alone.

The compound Poisson law of S(T) has the transform exp(λT(f̂ − 1)). It is inverted by an FFT that is tilted to the
saddle point, so that a rare deficit keeps its digits.

Grübel and Hermesmeier (1999), Computation of compound distributions I: aliasing errors and exponential tilting, ASTIN
Bulletin 29.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import fft, optimize

from ...core.arrays import Floats
from ...core.progress import SILENT, Progress
from .quadrature import LinearSurvival, UniformCells, geometric_edges
from .seal import lattice_step
from .surplus import SMALLEST, Surplus

_MOST_CELLS = 1 << 17
_DEVIATIONS = 12
_MANY_CLAIMS = 50
_FEW_ATOMS = 8
_SMOOTHING_CLAIMS = 5000


@dataclass(frozen=True)
class TerminalDeficit:
    """The probability that the surplus is negative at the horizon: a lower bound on that of ruin by then."""

    probability: float
    error: float = 0.0
    density: float = 0.0  # of the total claims, where they just use up the surplus
    lattice: float = 0.0  # the step of which every claim is a multiple, if the grid found one
    smoothed: float = 0.0  # the probability with the steps of such a lattice evened out


def terminal_deficit(
    surplus: Surplus, capital: float, horizon: float, progress: Progress = SILENT, tolerance: float = 2e-5
) -> TerminalDeficit:
    """P(S(T) > u + cT), by a tilted FFT over the window of totals that matter, refined until it settles."""
    if surplus.mixing:
        given = cache(lambda factor: terminal_deficit(surplus.at_factor(factor), capital, horizon, progress, tolerance))
        mixed = surplus.mixing.expectation(lambda factor: given(factor).probability, max(tolerance, 1.5e-4))
        value = float(mixed.value[0]) if mixed.value[0] > SMALLEST else 0.0
        errors = [given(factor).error / max(given(factor).probability, SMALLEST) for factor in mixed.factors.tolist()]
        return TerminalDeficit(value, float(mixed.error[0] + value * (mixed.shares @ errors)), smoothed=value)
    amount, count = capital + surplus.premium * horizon, surplus.rate * horizon
    floor, spread = _least_total(surplus, count, amount)
    if floor >= amount:
        return TerminalDeficit(1.0, smoothed=1.0)
    span = max(amount - floor, spread)
    most = _MOST_CELLS if tolerance < 1e-3 else _MOST_CELLS // 8
    if step := lattice_step(surplus.law, span / (4 * most if tolerance < 1e-4 else most)):
        return _on_grid(surplus, count, amount, floor, UniformCells(surplus, step, math.ceil(span / step) + 3), True)
    values, masses = surplus.law.atoms
    atom = float(values[np.argmax(masses * (values > 0))]) if values.size else 0.0
    spiky = count < _SMOOTHING_CLAIMS and np.sort(masses)[-_FEW_ATOMS:].sum() > 1 - 1e-13
    cells, previous, changes = most // 64 if tolerance < 1e-3 else 512, math.inf, [math.inf]
    while True:
        progress.check()
        step = span / (cells - 3)
        # With the heaviest atom on a node, its multiples stay on the right side of the amount.
        step = atom / math.floor(atom / step) if step < atom < span else step
        found = _on_grid(surplus, count, amount, floor, UniformCells(surplus, step, cells), False)
        changes.append(abs(found.probability - previous))
        error = max(changes[-1], changes[-2] / 4)
        if spiky:  # rounding splits a total that falls on the amount, however fine the grid
            error += 3 * math.sqrt(count) * step * found.density
        if error <= tolerance * found.probability or cells >= most:
            return TerminalDeficit(found.probability, error, found.density, smoothed=found.probability)
        cells, previous = 2 * cells, found.probability


def _least_total(surplus: Surplus, count: float, amount: float) -> tuple[float, float]:
    """A total that the claims exceed but for a chance of exp(−72), and how far that is below their centre."""
    pieces = LinearSurvival.of(
        surplus.law, geometric_edges(0.01 * min(surplus.typical_claim, amount), amount, 1.3, np.empty(0))
    )
    unit = math.sqrt(amount) * math.sqrt(surplus.typical_claim)
    spreads = _DEVIATIONS * unit * np.sqrt(count * np.abs(pieces.limited_squares(unit)))
    floors = count * np.cumsum(pieces.area) - spreads
    best = int(np.argmax(floors))
    return (float(floors[best]), float(spreads[best])) if floors[best] > 0 else (0.0, 0.0)


class _DiscretisedClaims(NamedTuple):
    """The horizon's claims in steps, rounded so as to keep their mean. One past the grid is a deficit by itself."""

    fatal: float  # the expected number of those
    tails: Floats  # the expected number of the others above each node
    small: Floats  # the first three cumulants of claims that are kept off the grid
    added: Floats  # the same for what rounding adds

    @classmethod
    def of(cls, surplus: Surplus, count: float, cells: UniformCells, exact: bool) -> "_DiscretisedClaims":
        step = cells.step
        fatal = count * float(cells.area[-1]) / step
        tails = count * np.maximum(cells.area - cells.area[-1], 0) / step
        small, variances = np.zeros(3), np.zeros(cells.count)
        if not exact and count >= _MANY_CLAIMS:
            variances = -count * cells.slope / (6 * step)
            if step > surplus.typical_claim:
                # Rounding would swamp the variance of claims smaller than a step.
                passing = float(surplus.law.sf(step))
                small = count * (cells.head.moments(step) - passing)
                tails[0], variances[0] = max(count * passing - fatal, 0.0), 0.0
        added = np.array([0.0, variances.sum(), 3 * variances @ (np.arange(cells.count) + 0.5)])
        return cls(fatal, tails, small, added)


def _on_grid(
    surplus: Surplus, count: float, amount: float, floor: float, cells: UniformCells, exact: bool
) -> TerminalDeficit:
    step, nodes = cells.step, cells.count
    fatal, tails, small, added = _DiscretisedClaims.of(surplus, count, cells, exact)
    with np.errstate(divide="ignore"):
        logs = np.log(np.where(tails > 1e-305, tails, 0))
    position, first = amount / step - small[0], math.floor(floor / step - small[0]) - 8
    saddle, chernoff = _saddle(logs, added[1] - small[1], position)
    if chernoff < math.log(SMALLEST) - 20:
        return TerminalDeficit(-math.expm1(-fatal), smoothed=-math.expm1(-fatal))
    rare = saddle * nodes > 9
    tilt = (saddle if rare else 0.0) - 6 / nodes
    size = fft.next_fast_len(4 * nodes + 64, real=True)
    less_one = np.expm1(tilt - 2j * math.pi * np.arange(size // 2 + 1) / size)
    second = less_one**2 / (1 + less_one) / 2
    third = second * less_one * (2 + less_one) / (1 + less_one) / 6
    rounded = less_one * fft.rfft(np.exp(logs + tilt * np.arange(nodes)), size) + small[1] * second + small[2] * third
    exponent = rounded - added[1] * second - added[2] * third
    scale = float(exponent[0].real)
    # Taking the rounding back must not sharpen the spikes that a few atoms make at high frequencies.
    exponent.real = np.minimum(exponent.real - scale, (rounded.real - rounded[0].real) / 2)
    tilted = np.roll(fft.irfft(np.exp(exponent), size), -(first % size))
    at = math.floor(position + 1e-12 * amount / step) - first

    def masses(start: int, stop: int) -> Floats:
        return tilted[start:stop] * np.exp(scale - fatal - tilt * (first + np.arange(start, stop)))

    above = float(masses(at + 1, size).sum()) - math.expm1(-fatal) if rare else 1 - float(masses(0, at + 1).sum())
    above, offset = min(max(above, 0.0), 1.0), min(max(float(position) - first - at, 0.0), 1.0)
    before, after = np.maximum(masses(at, at + 2), 0.0).tolist()
    # Extrapolate from the right, as a total that equals the amount is no deficit.
    smoothed = min(above * (1 - after / above if after < 0.9 * above else 1.0) ** (offset - 0.5), 1.0)
    density = before ** (1 - offset) * after**offset / step
    return TerminalDeficit(above if exact else smoothed, 0.0, density, step if exact else 0.0, smoothed)


def _saddle(log_tails: Floats, added: float, position: float) -> tuple[float, float]:
    """The tilt, a step, that makes Chernoff's bound on the total least, and the logarithm of that bound."""
    steps = np.flatnonzero(np.isfinite(log_tails))
    if not steps.size:
        return 0.0, -math.inf
    logs = log_tails[steps]

    def exponent(tilt: float) -> float:
        growth = math.expm1(tilt) * float(np.exp(np.minimum(logs + tilt * steps, 500)).sum())
        return growth - 2 * added * math.sinh(tilt / 2) ** 2 - tilt * position

    high = 1 / len(log_tails)
    while -2000 < exponent(high) < 0 and high < 64:
        high *= 2
    found = optimize.minimize_scalar(
        lambda tilt: math.asinh(exponent(tilt)),
        bounds=(0, high),
        method="bounded",
        options={"xatol": 0.1 / len(log_tails)},
    )
    return float(found.x), exponent(found.x)
