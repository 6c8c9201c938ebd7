"""Places nodes until a density is as good as linear between them."""

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from ..numerics.quadrature import Curve

FINE, COARSE = 1e-7, 1e-5  # the mass that a panel may misplace, as a share of the nearer tail

_ROUNDS = 10
_MOST_PIECES = 8
_MOST_ADDED = 100_000
_MANY_PANELS = 10_000  # enough for their small errors to add up
_CHUNK = 1 << 14


def refine(density: Curve, seeds: Floats, scale: float, tolerance: float, progress: Progress) -> tuple[Floats, Floats]:
    """Nodes between which the density is as good as linear, and its value at each.

    The `seeds` must touch every bump; `scale` is a typical amount.
    """

    def evaluate(at: Floats) -> Floats:
        parts = []
        for start in range(0, len(at), _CHUNK):
            progress.check()
            parts.append(density(at[start : start + _CHUNK]))
        return np.concatenate(parts)

    nodes, heights = seeds, evaluate(seeds)
    if not np.isfinite(heights[0]):
        nodes, heights = nodes[1:], heights[1:]
    room = float(_MOST_ADDED + len(seeds))
    for _ in range(_ROUNDS):
        wanted = _pieces_wanted(nodes, heights, scale, tolerance)
        added = np.ceil(wanted) - 1
        if added.sum() > room / 2:
            added = np.floor(added * room / 2 / added.sum())
        if not added.any():
            break
        room -= added.sum()
        panel = np.repeat(np.arange(len(added)), added.astype(np.intp))
        place = np.arange(1, len(panel) + 1) - (np.cumsum(added) - added)[panel]
        new = nodes[panel] + np.diff(nodes)[panel] * place / (added[panel] + 1)
        nodes, heights = np.insert(nodes, panel + 1, new), np.insert(heights, panel + 1, evaluate(new))
    if len(nodes) > _MANY_PANELS and np.isfinite(tolerance):
        return _with_simpson_masses(evaluate, nodes, heights)
    return nodes, heights


def _with_simpson_masses(density: Curve, nodes: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Halve each panel, at the height that gives it the mass of Simpson's rule: chords alone are biased."""
    left = np.flatnonzero(np.diff(nodes) > 1e-13 * nodes[1:])
    middles = (nodes[left] + nodes[left + 1]) / 2
    found = density(middles)
    corrected = np.maximum((8 * found - heights[left] - heights[left + 1]) / 6, found / 2)
    return np.insert(nodes, left + 1, middles), np.insert(heights, left + 1, corrected)


def _pieces_wanted(nodes: Floats, heights: Floats, scale: float, tolerance: float) -> Floats:
    widths = np.diff(nodes)
    masses = widths * (heights[:-1] + heights[1:]) / 2
    total = masses.sum()
    if not total > 0:
        return np.ones(len(widths))
    bend, span = np.abs(np.diff(np.diff(heights) / widths)), widths[:-1] + widths[1:]
    from_left, from_right = np.append(0.0, bend * (widths[1:] / span)), np.append(bend * (widths[:-1] / span), 0.0)
    misplaced = np.minimum(np.maximum(from_left, from_right) * widths * widths / 4, masses)
    # Far out, a mass matters for as long as it still weighs on the variance.
    negligible = 1e-7 * total / np.maximum(nodes[1:] / scale, 1.0) ** 2
    above = np.maximum(np.cumsum(masses[::-1])[::-1], negligible)
    below = np.maximum(np.cumsum(masses), 1e-2 * total)
    pieces = np.cbrt(misplaced / (tolerance * np.minimum(above, below)))
    return np.where(widths > 1e-13 * nodes[1:], np.clip(pieces, 1, _MOST_PIECES), 1.0)
