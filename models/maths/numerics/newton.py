"""Newton's method in a box, for a few coordinates on very different scales.

SciPy's quasi-Newton methods stop early on the flat ridges of truncated likelihoods. Here each difference step
follows the curvature of its own coordinate, and a step that pays is doubled, which runs down a ridge quickly.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ...core.arrays import Floats

Objective = Callable[[Floats], float]  # of order one, and −inf where it is undefined

_STEP = 3e-4  # of a difference, in units of 1/√curvature
_WIDEST_STEP = 0.02
_LONGEST_MOVE = 2.0
_SETTLED = 1e-12
_ITERATIONS = 150


@dataclass(frozen=True, eq=False)
class Peak:
    """Where a maximisation ended, the objective's value there, and whether it converged."""

    point: Floats
    value: float
    steps: Floats  # the difference steps that suit this point
    settled: bool


def _derivatives(objective: Objective, point: Floats, value: float, steps: Floats) -> tuple[Floats, Floats]:
    """The gradient, and the Hessian with its sign changed, by central differences and in units of `steps`."""
    moves = np.diag(steps)
    up = [objective(point + move) - value for move in moves]
    down = [objective(point - move) - value for move in moves]
    curvature = -np.diag(np.add(up, down))
    for i, j in combinations(range(len(point)), 2):
        both = objective(point + moves[i] + moves[j]) + objective(point - moves[i] - moves[j]) - 2 * value
        curvature[i, j] = curvature[j, i] = -(both + curvature[i, i] + curvature[j, j]) / 2
    return np.subtract(up, down) / 2, curvature


def maximise(objective: Objective, start: Floats, low: Floats, high: Floats, steps: Floats) -> Peak:
    """The local maximum reached from `start`, between `low` and `high`. `steps` are the first difference steps.

    Nocedal and Wright (2006), "Numerical Optimization", chapter 3.
    """
    point = np.clip(start, low, high)
    value = objective(point)
    if not point.size or not math.isfinite(value):
        return Peak(point, value, steps, settled=True)
    for _ in range(_ITERATIONS):
        gradient, curvature = _derivatives(objective, point, value, steps)
        if not np.isfinite(curvature).all():
            steps = steps / 10
            if steps.max() < 1e-13:
                break
            continue
        used = steps
        wanted = used * _STEP / np.sqrt(np.maximum(np.abs(np.diag(curvature)), 1e-30))
        steps = np.clip(wanted, used / 100, np.minimum(used * 30, _WIDEST_STEP))
        steps_suit = bool(np.all((steps < 4 * used) & (used < 4 * steps)))
        held = ((point <= low) & (gradient < 0)) | ((point >= high) & (gradient > 0))
        direction = _ascent(gradient, curvature, ~held)
        promised = float(gradient @ direction) / 2
        before = value
        if promised > 1e-3 * _SETTLED:
            point, value = _line_search(objective, point, value, direction * used, promised, low, high)
        if value - before < _SETTLED and (steps_suit or promised < _SETTLED):
            return Peak(point, value, steps, settled=True)
    return Peak(point, value, steps, settled=False)


def error_moves(
    objective: Objective, peak: Peak, count: float, figures: Callable[[Floats], Floats]
) -> list[Floats] | None:
    """The delta method, where `objective` is a log-likelihood divided by `count`; None if the peak is flat.

    Each item is the move of `figures` for one standard error in one of the independent directions.
    """
    if not peak.point.size:
        return []
    _, curvature = _derivatives(objective, peak.point, peak.value, peak.steps)
    if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature)[0] <= 1e-18:
        return None
    slopes = [(figures(peak.point + move) - figures(peak.point - move)) / 0.02 for move in np.diag(peak.steps / 100)]
    return list(np.linalg.solve(np.linalg.cholesky(curvature * count), slopes))


def _ascent(gradient: Floats, curvature: Floats, free: np.ndarray) -> Floats:
    """Newton's direction, turned uphill wherever the surface is not concave."""
    direction = np.zeros(len(gradient))
    if free.any():
        sizes, axes = np.linalg.eigh(curvature[free][:, free])
        direction[free] = axes @ (gradient[free] @ axes / np.maximum(np.abs(sizes), 1e-15))
    return direction


def _line_search(
    objective: Objective, point: Floats, value: float, move: Floats, promised: float, low: Floats, high: Floats
) -> tuple[Floats, float]:
    length = min(1.0, _LONGEST_MOVE / np.abs(move).max())
    whole = length
    for _ in range(30):
        best = np.clip(point + length * move, low, high)
        reached = objective(best)
        if reached > value:
            break
        length /= 2
        if length * promised < 0.1 * _SETTLED:
            return point, value
    else:
        return point, value
    # More gain than a parabola promised is the mark of a ridge.
    if length == whole and reached - value > 1.1 * length * promised:
        for _ in range(3):
            length *= 2
            further = np.clip(point + length * move, low, high)
            if (beyond := objective(further)) <= reached:
                break
            best, reached = further, beyond
    return best, reached
