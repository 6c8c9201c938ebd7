"""The law of the time of ruin τ: P(τ ≤ t) = ψ(u, t), by Laplace inversion at several horizons."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from .mixed_poisson import StructureLaw
from .pollaczek_khinchine import RenewalEquation
from .quadrature import LinearSurvival, geometric_edges
from .seal_negative_drift import SealNegativeDrift
from .surplus import SMALLEST, Surplus

_SHARES = np.geomspace(1, 1 / 6, 37)  # the horizons that one inversion can serve
_MIXED_SHARES = np.unique(np.append(np.geomspace(1 / 30, 1, 12), np.linspace(0, 1, 31)[2:-1]))
_TERMS = 72
_FEWEST_CELLS = 384
_MOST_INVERSIONS = 24
_MOST_BISECTIONS = 30
_LONGEST = 1e12  # years


@dataclass(frozen=True, eq=False)
class RuinTimes:
    """The distribution function of the time of ruin, P(τ ≤ t), at ascending times."""

    times: Floats
    probabilities: Floats

    def at(self, times: Floats) -> Floats:
        """The probability of ruin by each of these times, interpolated on log scales."""
        return np.exp(np.interp(np.log(times), np.log(self.times), np.log(self.probabilities)))

    def reaching(self, probability: float) -> float:
        """The time by which ruin has reached this probability, kept within the times computed."""
        return float(np.exp(np.interp(math.log(probability), np.log(self.probabilities), np.log(self.times))))


def ruin_times(
    surplus: Surplus, capital: float, horizon: float | None, probability: float, ultimate: float, progress: Progress
) -> RuinTimes:
    """ψ(capital, t) to about three digits, from a thousandth of `probability` to near the `ultimate` one.

    With a random rate it stops at the horizon.
    """
    if horizon is not None and surplus.mixing:
        return _mixed_ruin_times(surplus, surplus.mixing, capital, horizon, probability, progress)
    found: dict[float, float] = {}

    def descend(time: float, stop: float) -> None:
        for _ in range(_MOST_INVERSIONS):
            times, values = _inversion(surplus, capital, time, progress)
            found.update(zip(times.tolist(), values.tolist(), strict=True))
            time = float(times[-1] * _SHARES[1])
            if time <= stop or values[-1] < 1e-3 * probability:
                return

    last = _late_time(surplus, capital)
    if horizon is not None:
        last = min(max(last, 2 * horizon), 200 * horizon)
        descend(horizon, 0.0)
    descend(last, horizon or 0.0)
    while horizon is None and found[last] < 0.98 * ultimate and last < _LONGEST and len(found) < 300:
        descend(6 * last, 1.1 * last)
        last *= 6
    for _ in range(_MOST_BISECTIONS if SealNegativeDrift.of(surplus, last, progress) else 0):
        times, values = floats(sorted(found.items())).T
        steepest = int(np.argmax(np.diff(np.sqrt(np.maximum(values, 0)))))
        middle = float(times[steepest] + times[steepest + 1]) / 2
        if seal := SealNegativeDrift.of(surplus, middle, progress):
            found[middle] = seal.value(capital).probability
    times, values = floats(sorted(found.items())).T
    return RuinTimes(times, np.maximum.accumulate(np.clip(values, SMALLEST, max(ultimate, SMALLEST))))


def _mixed_ruin_times(
    surplus: Surplus, mixing: StructureLaw, capital: float, horizon: float, probability: float, progress: Progress
) -> RuinTimes:
    """E ψ(capital, t | Θ) up to the horizon, to about two digits."""
    times = horizon * _MIXED_SHARES

    def given(factor: float) -> Floats:
        found: list[tuple[float, float]] = []
        time, poisson = horizon, surplus.at_factor(factor)
        while time >= 1.1 * times[0] and not (found and found[-1][1] < 1e-3 * probability):
            found += zip(*(part.tolist() for part in _inversion(poisson, capital, time, progress)), strict=True)
            time = found[-1][0] * 0.9
        own, values = floats(found[::-1]).T
        logs = np.log(np.maximum.accumulate(np.clip(values, SMALLEST, 1.0)))
        # Before the first time computed, ruin falls at least in proportion to the time.
        return np.exp(np.interp(np.log(times), np.log(own), logs)) * np.minimum(times / own[0], 1.0)

    values = mixing.expectation(given, 0.1, 10, 0.2 * probability).value
    return RuinTimes(times, np.maximum.accumulate(np.maximum(values * (probability / values[-1]), SMALLEST)))


def _late_time(surplus: Surplus, capital: float) -> float:
    """Roughly when most ruin is over, from the drift and the spread of the surplus."""
    depth = capital + surplus.typical_claim
    edges = geometric_edges(0.01 * surplus.typical_claim, 10 * depth, 1.5, np.empty(0))
    pieces = LinearSurvival.of(surplus.law, edges)
    variance = max(surplus.rate * float(pieces.limited_squares(depth)[-1]), 1e-300)
    drift = max(abs(surplus.premium - surplus.rate * float(pieces.area.sum())) / depth, 1e-100)
    return min((6 + 10 * variance / drift) / drift + (0 if surplus.is_profitable else 5 / surplus.rate), 400 / variance)


def _cell_count(surplus: Surplus, capital: float) -> int:
    """A falling surplus is ruined by many ladder heights, so a cell must be well under their mean, E X²/2μ."""
    if surplus.is_profitable or capital <= 300 * surplus.typical_claim:
        return _FEWEST_CELLS
    pieces = LinearSurvival.of(surplus.law, geometric_edges(0.01 * surplus.typical_claim, capital, 1.5, np.empty(0)))
    height = capital * float(pieces.limited_squares(capital)[-1]) / (2 * float(pieces.area.sum()) / capital)
    return next((count for count in (_FEWEST_CELLS, 1024) if capital / count < height / 4), 4096)


def _inversion(surplus: Surplus, capital: float, horizon: float, progress: Progress) -> tuple[Floats, Floats]:
    """Descending times from `horizon`, as far as one inversion is precise, and ψ at each."""
    if seal := SealNegativeDrift.of(surplus, horizon, progress):
        value = seal.value(capital).probability
        if value > 1 - 1e-6 and (earlier := SealNegativeDrift.of(surplus, horizon / 2, progress)):
            halved = earlier.value(capital).probability
            return horizon * floats([1, 0.5]), floats([value, halved])
        return floats([horizon]), floats([value])
    renewal = RenewalEquation(surplus, horizon, progress, rough=True)
    end = max(capital, 1e-5 * min(surplus.typical_claim, surplus.premium * horizon))
    contour = renewal.contour(end, _TERMS)
    cells = renewal.cells(end, _cell_count(surplus, capital))
    rows, noise = renewal.solve(cells, contour, contour.checked_weights(_SHARES))
    values, checks = np.split(rows[:, -1], 2)
    errors = np.abs(values - checks) + noise[-1] * np.exp(contour.damping * (_SHARES - 1))
    count = 1 + int(np.argmin(np.append(errors[1:] < 0.03 * values[1:], False)))
    return horizon * _SHARES[:count], values[:count]
