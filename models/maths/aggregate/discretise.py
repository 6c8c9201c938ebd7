"""Puts a claim-size law on the multiples of a step.

A discretised law is held as its survival probabilities P(X > k · step), which keep their precision in
the tail. What lies past the last node stays there: it is never spread back over the grid.

With step h and the limited mean L(x) = E min(X, x), the rule "mean" gives P(X > kh) = (L((k + 1)h) − L(kh))/h.
Gerber (1982), "On the numerical evaluation of the distribution of aggregate claims and its stop-loss premiums".
"""

import math
from fractions import Fraction
from functools import cache
from typing import Literal

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.progress import SILENT, Progress
from ..laws.law import Law

Rule = Literal["mean", "nearest", "round_up", "round_down"]

# An amount this close to a node, in relative terms, is on it: 3 × 0.1 is not 0.3 in binary.
ON_NODE = 1e-11
_BLOCK = 1 << 16
_PANEL, _DEGREE = 256, 13  # steps on which one polynomial may stand for the survival function, and its degree
_FEWEST_PANELS, _MOST_ROUGH_RUNS = 16, 4


def discretise(law: Law, step: float, nodes: int, rule: Rule = "mean", progress: Progress = SILENT) -> Floats:
    """P(rounded claim > k · step) for k from 0 to nodes − 1."""
    survival = np.zeros(nodes)
    for first in range(0, nodes, _BLOCK):
        progress.check()
        last = min(first + _BLOCK, nodes)
        edges = np.arange(first, last + 1) * step
        if rule == "mean":
            survival[first:last] = average_survival(law, edges, step)
        elif rule == "round_up":
            survival[first:last] = law.sf(edges[:-1] * (1 + ON_NODE))
        elif rule == "round_down":
            survival[first:last] = law.sf(edges[1:] * (1 - ON_NODE))
        else:
            survival[first:last] = law.sf((edges[:-1] + step / 2) * (1 + ON_NODE))
        if last < nodes and law.logsf(edges[-1] - step) < -600:
            break
    return np.clip(survival, 0.0, 1.0, out=survival)


def average_survival(law: Law, edges: Floats, step: float) -> Floats:
    """The average of S between `edges` that are one `step` apart.

    Where S is smooth, a few of its values give the averages of a whole panel of steps.
    """
    panels = (len(edges) - 1) // _PANEL
    if panels < _FEWEST_PANELS:
        return _exact_averages(law, edges, step)
    points, to_coefficients, to_averages = _chebyshev_rule()
    values = law.sf(edges[: panels * _PANEL : _PANEL, None] + _PANEL * step * points)
    coefficients = values @ to_coefficients
    averages = np.empty(len(edges) - 1)
    np.matmul(coefficients, to_averages, out=averages[: panels * _PANEL].reshape(panels, _PANEL))
    # S never rises, so nothing can hide between the points: any jump or bend shows in the last coefficients.
    is_rough = np.abs(coefficients[:, -3:]).max(axis=1) > 1e-13 * values[:, -1]
    is_rough = np.append(is_rough, len(averages) % _PANEL > 0)
    runs = _PANEL * np.flatnonzero(np.diff(is_rough, prepend=False, append=False)).reshape(-1, 2)
    # Each call of the law has its cost, so the runs that lie closest together are joined.
    gaps = np.sort(np.argsort(runs[:-1, 1] - runs[1:, 0])[: _MOST_ROUGH_RUNS - 1])
    for first, last in zip([*runs[:1, 0], *runs[gaps + 1, 0]], [*runs[gaps, 1], *runs[-1:, 1]], strict=True):
        averages[first:last] = _exact_averages(law, edges[first : last + 1], step)
    return averages


@cache
def _chebyshev_rule() -> tuple[Floats, Floats, Floats]:
    """Points of a panel from 0 to 1, and the matrices from values there to coefficients and on to step averages.

    Trefethen (2013), "Approximation Theory and Approximation Practice", chapters 3 and 8.
    """
    points = chebyshev.chebpts2(_DEGREE + 1)
    integrals = chebyshev.chebval(np.linspace(-1, 1, _PANEL + 1), chebyshev.chebint(np.eye(_DEGREE + 1)))
    return (points + 1) / 2, np.linalg.inv(chebyshev.chebvander(points, _DEGREE)).T, np.diff(integrals) * _PANEL / 2


def _exact_averages(law: Law, edges: Floats, step: float) -> Floats:
    averages = _areas(law, edges) / step
    if np.any(np.diff(averages) > 1e-10 * averages[0]):
        # The step is so small that the areas lost their digits; S at its two ends still encloses the average.
        ends = law.sf(edges)
        return np.clip(averages, ends[1:], ends[:-1])
    return averages


def _areas(law: Law, edges: Floats) -> Floats:
    """∫ S between edges, from the limited mean or the stop-loss premium, whichever loses fewer digits."""
    stride = max(len(edges) // 16, 1)
    turn = len(edges) - 1
    if math.isfinite(law.mean):
        turn = min(turn, stride * int(np.count_nonzero(law.limited_mean(edges[::stride]) < 0.99 * law.mean)))
    if turn == len(edges) - 1:
        return np.diff(law.limited_mean(edges))
    return np.concatenate([np.diff(law.limited_mean(edges[: turn + 1])), -np.diff(law.stop_loss(edges[turn:]))])


def masses(survival: Floats) -> Floats:
    """The probability of each node."""
    found = np.empty(len(survival))
    found[:1] = 1 - survival[:1]
    np.subtract(survival[:-1], survival[1:], out=found[1:])
    return found


def rounded_mean(law: Law, survival: Floats, step: float, rule: Rule) -> float:
    """The mean of the rounded claim, with the part past the grid taken from the law itself."""
    shift = {"round_up": -0.5, "round_down": 0.5}.get(rule, 0.0)
    return float(step * survival.sum() + law.stop_loss((len(survival) + shift) * step))


def on_nodes(amounts: Floats, step: float) -> NDArray[np.bool_]:
    """Whether each amount is a multiple of `step`, but for rounding."""
    with np.errstate(all="ignore"):
        position = amounts / step
        return np.abs(position - np.rint(position)) <= ON_NODE * position


def common_step(amounts: Floats) -> float | None:
    """The largest step of which all the positive `amounts` are multiples, if they have one."""
    step = smallest = float(amounts.min())
    while not (placed := on_nodes(amounts, step)).all():
        ratio = float(amounts[~placed][0]) / step
        parts = Fraction(ratio).limit_denominator(100_000).denominator if math.isfinite(ratio) else 1
        step /= parts
        if parts == 1 or step < 1e-8 * smallest:
            return None
    return float(f"{step:.14g}")
