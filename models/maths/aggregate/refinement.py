"""Grid refinement: finds the range that each figure needs, then cuts the step until the figure converges.

The error of a mean-preserving grid falls as the square of its step, so the change from a grid of twice the step is
about three times the error. Richardson (1911), "The approximate arithmetical solution by finite differences of
physical problems involving differential equations".
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...core.progress import Progress
from .discretise import Rule
from .grid import Grid, NestedGrids, fft_grid
from .portfolio import Portfolio
from .rounding_bounds import RoundingBounds

PILOT_NODES = 1 << 11
_FIRST_NODES = 1 << 16
_MOST_NODES = 1 << 21
_NODES_FOR_BOUNDS = 1 << 18
_MARGIN = 1.2  # the transform is noisiest at the end of its grid
_SMALLEST, _LARGEST = 1e-280, 1e280


class QuantileOverflow(OverflowError):
    """The total at the level asked for is beyond the range of floating-point numbers."""


@dataclass(frozen=True)
class Level:
    """The VaR and the TVaR at the level 1 − `tail`."""

    tail: float

    def place(self, grid: Grid) -> float:
        """Where the figures are read; NaN past the grid."""
        return grid.var(self.tail)

    def guess(self, portfolio: Portfolio) -> float:
        """A rough total at which the figures are read, to size a first grid."""
        return portfolio.rough_quantile(self.tail)

    def gap(self, grid: Grid, other: Grid) -> float:
        """How far the figures of two grids differ, as a multiple of what is allowed."""
        figures = [(self.place(one), self._tvar(one)) for one in (grid, other)]
        return max(_relative(*pair) for pair in zip(*figures, strict=True)) / 3e-5

    def resolution_error(self, pair: "GridPair") -> float:
        """What two grids may miss alike, as a multiple of what is allowed.

        Beside an atom, the VaR is only right to a step.
        """
        grid = pair.grid
        allowed = 4e-5 if len(grid.portfolio.atoms[0]) else 1e-4
        var = max(self.place(grid), _SMALLEST)
        error = grid.step / (allowed * var)
        if grid.nodes >= _NODES_FOR_BOUNDS and needed_width(grid, self) > 0.5 * grid.nodes * grid.step:
            return error
        # The bounds are far wider than the error. Narrowing them is worth some more nodes, but not all of them.
        return max(error, min(float(pair.bounds.shift(1e-3 * self.tail)) / (1.5e-3 * var), 10.0))

    def _tvar(self, grid: Grid) -> float:
        var = self.place(grid)
        return var + float(grid.stop_loss(var)) / self.tail


@dataclass(frozen=True)
class Amount:
    """The exceedance probability and the stop-loss premium at x."""

    x: float

    def place(self, grid: Grid) -> float:
        """The total at which the figures are read; NaN past the grid."""
        return self.x if self.x <= grid.last else math.nan

    def guess(self, portfolio: Portfolio) -> float:
        """The total that a first grid must reach, which is x itself."""
        return self.x

    def gap(self, grid: Grid, other: Grid) -> float:
        """How far the figures of two grids differ at x, as a multiple of what is allowed."""
        smaller = Grid.limited_mean if grid.limited_mean(self.x) <= grid.stop_loss(self.x) else Grid.stop_loss
        area = float(smaller(grid, self.x))
        area_gap = abs(area - float(smaller(other, self.x)))
        sf_gap = abs(float(grid.sf(self.x) - other.sf(self.x)))
        allowed = 1e-4 * area + grid.area_noise + other.area_noise + _SMALLEST
        return max(area_gap / allowed, sf_gap / self._allowed_sf(grid, other))

    def resolution_error(self, pair: "GridPair") -> float:
        """What two grids may miss alike, as a multiple of what is allowed: a coarse step, or an atom beside x."""
        grid, coarse = pair.grid, pair.coarse
        if self.x < coarse.first:
            return 0.0
        return max(grid.step / (1e-3 * self.x), hidden_atom(grid, coarse, self.x) / self._allowed_sf(grid, coarse))

    def _allowed_sf(self, grid: Grid, other: Grid) -> float:
        sf = float(grid.sf(self.x))
        return 1e-4 * min(sf, max(1 - sf, 0.01)) + grid.sf_noise + other.sf_noise + _SMALLEST


Target = Level | Amount


def _relative(value: float, other: float) -> float:
    return 0.0 if value == other else abs(value - other) / max(abs(value), _SMALLEST)


def hidden_atom(grid: Grid, coarse: Grid, x: float) -> float:
    """The probability of an atom beside x that is off the nodes. Unlike a density, it does not halve with the step."""
    if not len(grid.portfolio.atoms[0]):
        return 0.0
    return max(2 * grid.spread_near(x, 2 * grid.step) - coarse.spread_near(x, 4 * grid.step), 0.0)


@dataclass(frozen=True, eq=False)
class GridPair:
    """A grid, one of twice its step that measures its error, and the figures that they were made for."""

    grid: Grid
    coarse: Grid
    targets: list[Target] = field(default_factory=list)

    @cached_property
    def bounds(self) -> RoundingBounds:
        """The guaranteed bounds on what rounding the claims does to the finer grid's figures."""
        return RoundingBounds(self.grid)

    def excess(self, target: Target) -> float:
        """The error as a multiple of what is allowed."""
        if math.isnan(target.place(self.grid) + target.place(self.coarse)):
            return math.inf
        if self.grid.exact:
            return 0.0
        return max(target.gap(self.grid, self.coarse), target.resolution_error(self))


def targets_for(portfolio: Portfolio, tails: Iterable[float], amounts: Iterable[float]) -> list[Target]:
    """The figures that need a grid, the farthest of each kind first."""
    if portfolio.any_loss == 0:
        return []
    levels = [Level(tail) for tail in sorted(set(tails)) if tail < portfolio.any_loss * (1 - 1e-12)]
    return [*levels, *(Amount(x) for x in sorted(set(amounts), reverse=True) if 0 < x < math.inf)]


def needed_width(grid: Grid, target: Target) -> float:
    """The range of totals, from the grid's first node, that reaches the target with a margin."""
    return _MARGIN * (max(target.place(grid) - grid.first, 0.0) + 2 * grid.step)


@dataclass(frozen=True)
class GridRefiner:
    """Chooses and computes the grids of one portfolio."""

    portfolio: Portfolio
    progress: Progress

    @property
    def most_nodes(self) -> int:
        """The most nodes that refinement aims at: fewer where many lines share the memory."""
        return max(min(_MOST_NODES, 8 * _MOST_NODES // len(self.portfolio.lines)), 4 * PILOT_NODES)

    def converge(self, targets: Sequence[Target]) -> list[GridPair]:
        """Grids on which every target has settled, or has been refined as far as memory allows."""
        found: list[GridPair] = []
        for done, target in enumerate(targets):
            self.progress(done / len(targets))
            finest_first = sorted(found, key=lambda refined: refined.grid.step)
            nearest = next((one for one in finest_first if not math.isnan(target.place(one.grid))), None)
            if nearest is None or not (nearest.excess(target) <= 1 or self._is_best_possible(nearest.grid, target)):
                nearest = self._refine(target)
                found.append(nearest)
            nearest.targets.append(target)
        return found

    def unrefined(
        self, targets: Sequence[Target], nodes: int, width: float | None = None, known: Sequence[Grid] = ()
    ) -> NestedGrids:
        """Unrefined grids on which each target lies well away from zero. `width` is a guess for the first."""
        grids = list(known)
        for target in targets:
            if not any(self._resolves(grid, target) for grid in grids):
                grids.append(self.locate(target, nodes, None if grids else width))
        return NestedGrids.finest_first(self.portfolio, grids)

    def locate(self, target: Target, nodes: int, width: float | None = None) -> Grid:
        """A grid of about `nodes` that reaches the target and not much farther."""
        guessed = width is None
        grid = self._spanning(2 * target.guess(self.portfolio) if width is None else width, nodes, target)
        while math.isnan(target.place(grid)):
            width = max(3 * grid.nodes * grid.step, 0.0 if guessed else 2 * target.guess(self.portfolio))
            grid, guessed = self._spanning(width, nodes, target), True
        while not grid.exact and grid.first <= target.place(grid):
            width = 1.25 * needed_width(grid, target)
            if width > 0.4 * grid.nodes * grid.step or width < _SMALLEST:
                break
            closer = self._spanning(width, nodes, target)
            if math.isnan(target.place(closer)):
                # The grid's start moves with its width, so aim once more from where it now is.
                return self.reaching([target], closer.step, closer.nodes, most=4 * nodes) or grid
            grid = closer
        return grid

    def reaching(
        self, targets: Sequence[Target], step: float, nodes: float, rule: Rule = "mean", most: float = math.inf
    ) -> Grid | None:
        """A grid of this step, lengthened until it reaches the targets; None if that takes over `most` nodes."""
        while nodes <= most:
            grid = fft_grid(self.portfolio, step, max(math.ceil(nodes), 8), rule, progress=self.progress)
            if not any(math.isnan(target.place(grid)) for target in targets):
                return grid
            nodes = 1.5 * grid.nodes if nodes == most else min(1.5 * grid.nodes, most)
        return None

    def aligned(self, step: float, target: Target) -> float:
        """A step at most this long, on which (as on its double) the atoms that matter most are nodes."""
        values, rates = self.portfolio.atoms
        if self.portfolio.lattice and step <= self.portfolio.lattice:
            return self.portfolio.lattice
        anchors = [self.portfolio.atom_step or 0.0]
        if isinstance(target, Amount) and target.x in values:
            anchors.append(target.x)
        if len(values):
            anchors.append(float(values[np.argmax(rates)]))
        anchor = next((anchor for anchor in anchors if 2 * step <= anchor < 1e9 * step), None)
        return step if anchor is None else anchor / (2 * math.ceil(anchor / (2 * step)))

    def _refine(self, target: Target) -> GridPair:
        grid = self.locate(target, PILOT_NODES)
        lattice, nodes = self.portfolio.lattice, min(_FIRST_NODES, self.most_nodes)
        most_exact = min(4 * self.most_nodes, _MOST_NODES)  # an exact grid needs no others to check it
        refined = GridPair(grid, grid)
        while not grid.exact and target.place(grid) >= grid.first:
            width = max(needed_width(grid, target), _SMALLEST)
            step = lattice if lattice and width / lattice <= most_exact else self.aligned(width / nodes, target)
            finer = self.reaching([target], step, width / step, most=2 * most_exact)
            if finer is None:
                break
            grid = finer
            coarse = grid if grid.exact else self.reaching([target], 2 * step, grid.nodes / 2)
            assert coarse is not None
            refined = GridPair(grid, coarse)
            excess = refined.excess(target)
            if excess <= 1 or nodes >= self.most_nodes:
                break
            nodes = min(nodes * (2 if excess < 2 or nodes == _NODES_FOR_BOUNDS // 2 else 4), self.most_nodes)
        return refined

    def _spanning(self, width: float, nodes: int, target: Target) -> Grid:
        if isinstance(target, Level) and not width < _LARGEST:
            raise QuantileOverflow
        width = min(max(width, _SMALLEST), 1e304)
        lattice = self.portfolio.lattice
        if lattice and width / nodes <= lattice:
            return fft_grid(self.portfolio, lattice, math.ceil(width / lattice) + 8, progress=self.progress)
        return fft_grid(self.portfolio, width / nodes, nodes, progress=self.progress)

    def _is_best_possible(self, grid: Grid, target: Target) -> bool:
        return grid.nodes >= self.most_nodes and needed_width(grid, target) > 0.5 * grid.nodes * grid.step

    @staticmethod
    def _resolves(grid: Grid, target: Target) -> bool:
        place = target.place(grid)
        return place <= grid.last and (grid.exact or place < grid.first or place >= grid.last / 8)
