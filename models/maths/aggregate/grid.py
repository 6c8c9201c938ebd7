"""The law of a portfolio's total on one grid, and on several that serve different ranges."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats
from ...core.progress import SILENT, Progress
from .discretise import ON_NODE, Rule, discretise, masses, on_nodes, rounded_mean
from .fft import TILT, WRAPPED, Part, compound_survival, damping, window_start
from .portfolio import Portfolio

_EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True, eq=False)
class Grid:
    """The total of the rounded claims at the nodes `start`, `start` + 1, and so on.

    Where claims were moved to reach a node, its probability is read as spread over the step around it.
    Past the last node every figure is NaN.
    """

    portfolio: Portfolio
    step: float
    rule: Rule
    start: int
    parts: Sequence[Part]
    survival: Floats
    exact: bool  # no claim was moved
    _quantiles: dict[float, float] = field(default_factory=dict, init=False, repr=False)

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return len(self.survival)

    @property
    def first(self) -> float:
        """The total at the first node."""
        return self.start * self.step

    @property
    def last(self) -> float:
        """The total at the last node, past which no figure is known."""
        return (self.start + self.nodes - 1) * self.step

    @property
    def lost_mass(self) -> float:
        """The probability that the total lies past the last node."""
        return float(self._falling[-1])

    def with_survival(self, survival: Floats) -> "Grid":
        """The same grid with the survival probabilities of another method, such as Panjer's recursion."""
        return replace(self, survival=survival)

    def sf(self, x: ArrayLike) -> Floats:
        """The exceedance probability P(S > x)."""
        position = self._position(x)
        node = np.clip(np.floor(position + 0.5), 0, self.nodes - 1).astype(np.intp)
        offset = position - node
        spread = self._spread[node]
        above = np.where(node + self.start == 0, 1 - 2 * offset, 0.5 - offset)
        value = self._falling[node] + spread * above + (self._masses[node] - spread) * (offset < 0)
        return np.where(position > self.nodes - 1, math.nan, np.where(position < -0.5, 1.0, np.clip(value, 0, 1)))

    def isf(self, q: ArrayLike) -> Floats:
        """The total that is exceeded with the probability `q`."""
        tail = floats(q)
        # The allowance keeps a level that falls exactly on a step from slipping to the next atom.
        allowance = 2 * WRAPPED * tail + self._noise
        found = np.searchsorted(self._rising, -tail - allowance)
        on_step = self.exact | (self._masses[np.minimum(found, self.nodes - 1)] > 100 * allowance)
        found = np.where(on_step, found, np.searchsorted(self._rising, -tail))
        node = np.minimum(found, self.nodes - 1)
        spread, mass = self._spread[node], self._masses[node]
        needed = np.maximum(tail - self._falling[node], 0.0)
        needed = np.where(needed <= spread / 2, needed, np.maximum(needed - (mass - spread), spread / 2))
        offset = np.where(spread > 0, 0.5 - np.minimum(needed, spread) / np.maximum(spread, 1e-300), 0.0)
        if self.start == 0:
            at_zero = np.clip((self.portfolio.any_loss - tail) / max(self._spread[0], 1e-300), 0.0, 1.0) / 2
            offset = np.where(node == 0, at_zero * (self._spread[0] > 0), offset)
        return np.where(node + offset + (found - node) > self.nodes - 1, math.nan, self._amount(node + offset))

    def var(self, tail: float) -> float:
        """The VaR at the level 1 − `tail`, kept because the search for a grid asks for it again and again."""
        if tail not in self._quantiles:
            self._quantiles[tail] = float(self.isf(tail))
        return self._quantiles[tail]

    def node_isf(self, q: ArrayLike) -> Floats:
        """The quantile of the rounded total itself, infinite past the grid."""
        node = np.searchsorted(self._rising, -floats(q))
        return np.where(node < self.nodes, self._amount(node), math.inf)

    def node_sf(self, x: ArrayLike) -> Floats:
        """The survival probability of the rounded total itself."""
        node = np.floor(self._position(x))
        return np.where(node < 0, 1.0, self._falling[np.clip(node, 0, self.nodes - 1).astype(np.intp)])

    def limited_mean(self, x: ArrayLike) -> Floats:
        """The limited mean E min(S, x)."""
        position = self._position(x)
        node = np.clip(np.floor(position), 0, self.nodes - 1).astype(np.intp)
        area = self._areas[node] + (np.clip(position, 0, self.nodes) - node) * self.survival[node]
        return np.where(position > self.nodes - 1, math.nan, np.minimum(x, self.first) + self.step * area)

    def stop_loss(self, x: ArrayLike) -> Floats:
        """The stop-loss premium E(S − x)₊.

        It is the mean less the limited mean, which stays right however much probability lies past the last node.
        """
        return np.maximum(self.mean - self.limited_mean(x), 0.0)

    def spread_near(self, x: float, reach: float) -> float:
        """The probability within `reach` of x that the grid does not hold as an atom."""
        edges = np.clip(self._position([x - reach, x + reach]) + 0.5, 0, self.nodes)
        nodes = np.arange(math.floor(edges[0]), math.ceil(edges[1]))
        return float(self._spread[nodes] @ (np.minimum(nodes + 1, edges[1]) - np.maximum(nodes, edges[0])))

    @cached_property
    def mean(self) -> float:
        """The expected total of the rounded claims, with what lies past the grid included."""
        rule: Rule = "mean" if self.exact else self.rule
        lines = zip(self.portfolio.lines, self.parts, strict=True)
        return sum(n.mean * rounded_mean(law, part[1], self.step, rule) for (n, law), part in lines if n.mean > 0)

    @cached_property
    def sf_noise(self) -> float:
        """What rounding errors and wrap-around may add to a probability."""
        return self._noise + WRAPPED * self.lost_mass

    @cached_property
    def area_noise(self) -> float:
        """What rounding errors and wrap-around may add to a limited mean or a stop-loss premium."""
        arithmetic = 4 * _EPSILON * math.exp(TILT) * (float(np.abs(self._damped).sum()) + self.start / 20)
        return self.step * (arithmetic + WRAPPED * self.lost_mass * self.nodes)

    @cached_property
    def _noise(self) -> float:
        size = math.sqrt(float(self._damped @ self._damped) / self.nodes)
        return 4 * _EPSILON * math.exp(TILT) * (size + self.start / self.nodes)

    @cached_property
    def _damped(self) -> Floats:
        return self.survival * damping(self.nodes)

    @cached_property
    def _falling(self) -> Floats:
        falling = np.clip(self.survival, 0.0, 1.0)
        # Only noise makes it rise, and that is mostly at its start, where it is all but 1.
        if (rises := np.flatnonzero(falling[1:] > falling[:-1])).size:
            end = rises[-1] + 2
            np.minimum.accumulate(falling[:end], out=falling[:end])
            np.minimum(falling[end:], falling[end - 1], out=falling[end:])
        return falling

    @cached_property
    def _rising(self) -> Floats:
        """For searches, which need an ascending order."""
        return -self._falling

    @cached_property
    def _masses(self) -> Floats:
        return masses(self._falling)

    @cached_property
    def _areas(self) -> Floats:
        areas = np.zeros(self.nodes + 1)
        np.cumsum(self.survival, out=areas[1:])
        return areas

    @cached_property
    def _spread(self) -> Floats:
        """Each node's probability less that of the years in which every claim was on a node already."""
        if self.exact or self.rule in ("round_up", "round_down"):
            return np.zeros(self.nodes)
        unmoved = self._unmoved_parts()
        if unmoved:
            return np.clip(self._masses - masses(compound_survival(unmoved, self.start)), 0.0, self._masses)
        if self.start > 0:
            return self._masses
        return np.append(max(self.portfolio.any_loss - self._falling[0], 0.0), self._masses[1:])

    def _unmoved_parts(self) -> list[Part]:
        """The claims with all but their atoms on nodes sent past the grid; empty if that leaves no atom but zero."""
        if not on_nodes(self.portfolio.atoms[0], self.step).any():
            return []
        parts, log_all_unmoved = [], 0.0
        for counts, law in self.portfolio.lines:
            values, weights = law.atoms
            kept = (values > 0) & (values < (self.nodes - 0.5) * self.step) & on_nodes(values, self.step)
            placed = np.bincount(np.rint(values[kept] / self.step).astype(np.intp), weights[kept], self.nodes)
            survival = np.maximum(law.sf(0.0) - np.cumsum(placed), 0.0)
            parts.append((counts, survival))
            log_all_unmoved += float(counts.log_pgf(-survival[-1:])[0])
        return parts if log_all_unmoved > -30 else []

    def _position(self, x: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            position = np.minimum(floats(x) / self.step, 1e18)
        nearest = np.rint(position)
        return np.where(np.abs(position - nearest) <= ON_NODE * position, nearest, position) - self.start

    def _amount(self, position: ArrayLike) -> Floats:
        return (self.start + floats(position)) * self.step


def fft_grid(
    portfolio: Portfolio,
    step: float,
    nodes: int,
    rule: Rule = "mean",
    *,
    from_zero: bool = False,
    progress: Progress = SILENT,
) -> Grid:
    """The law of the total on one grid, by discretising the claims and taking their Fourier transform.

    Unless `from_zero`, the grid starts where the total's probability does.
    """
    exact = portfolio.is_atomic and bool(on_nodes(portfolio.atoms[0], step).all())
    parts = [(n, discretise(law, step, nodes, "nearest" if exact else rule, progress)) for n, law in portfolio.lines]
    start = 0 if from_zero else window_start(parts)
    return Grid(portfolio, step, rule, start, parts, compound_survival(parts, start, progress), exact)


@dataclass(frozen=True, eq=False)
class NestedGrids:
    """Grids in order of preference: each figure comes from the first that reaches it."""

    portfolio: Portfolio
    grids: Sequence[Grid]

    @classmethod
    def finest_first(cls, portfolio: Portfolio, grids: Sequence[Grid]) -> "NestedGrids":
        """The grids in order of step, so that each figure is read on the finest that reaches it."""
        return cls(portfolio, sorted(grids, key=lambda grid: grid.step))

    def grid_at(self, x: float) -> Grid | None:
        """The first grid that reaches the total `x`; None if none does."""
        return next((grid for grid in self.grids if x <= grid.last), None)

    def isf(self, q: ArrayLike) -> Floats:
        """The total that is exceeded with the probability `q`; NaN past every grid."""
        tail = floats(q)
        return self._read(Grid.isf, tail, np.where(tail >= self.portfolio.any_loss * (1 - 1e-12), 0.0, math.nan))

    def sf(self, x: ArrayLike) -> Floats:
        """The exceedance probability P(S > x). Where noise hides it, that of the largest claim stands in."""

        def read(grid: Grid, at: Floats) -> Floats:
            return _above_noise(grid.sf(at), grid.sf_noise, lambda: self.portfolio.largest_claim_sf(at))

        return self._by_amount(read, x, self.portfolio.any_loss)

    def stop_loss(self, x: ArrayLike) -> Floats:
        """The stop-loss premium E(S − x)₊, which is infinite where the total has no mean."""

        def read(grid: Grid, at: Floats) -> Floats:
            return _above_noise(grid.stop_loss(at), grid.area_noise, lambda: self.portfolio.largest_claims_excess(at))

        if math.isinf(self.portfolio.mean):
            return np.full(np.shape(x), math.inf)
        return self._by_amount(read, x, self.portfolio.mean)

    def limited_mean(self, x: ArrayLike) -> Floats:
        """The limited mean E min(S, x)."""
        return self._by_amount(Grid.limited_mean, x, 0.0)

    def _by_amount(self, read: Callable[[Grid, Floats], Floats], x: ArrayLike, at_zero: float) -> Floats:
        at = floats(x)
        return self._read(read, at, np.where((at <= 0) | (self.portfolio.any_loss == 0), at_zero, math.nan))

    def _read(self, read: Callable[[Grid, Floats], Floats], at: Floats, known: Floats) -> Floats:
        for grid in self.grids:
            missing = np.isnan(known) & ~np.isnan(at)
            if not missing.any():
                break
            known[missing] = read(grid, at[missing])
        return known


def _above_noise(values: Floats, noise: float, lower_bound: Callable[[], Floats]) -> Floats:
    """Where a figure is lost in the noise, its bound from single claims is the better value."""
    if not (values < 1000 * noise).any():
        return values
    return np.maximum(np.where(values < 2 * noise, 0.0, values), np.where(values < 1000 * noise, lower_bound(), 0.0))
