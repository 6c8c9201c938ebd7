"""Grids for a given method, discretisation, step or number of nodes.

The automatic transform is always computed first: it sizes these grids and measures their error.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from .convolution import convolution_survival, convolution_work
from .counts import CountLaw
from .discretise import Rule
from .grid import Grid, NestedGrids, fft_grid
from .panjer import panjer_survival, panjer_work
from .portfolio import Portfolio
from .refinement import PILOT_NODES, GridPair, GridRefiner, Level, Target, needed_width
from .rounding_bounds import stop_loss_error_bound
from .solution import Solution

MOST_NODES = 1 << 22  # under 1 GB while the transform runs

_ENGINES: dict[str, tuple[Callable[[CountLaw, Floats, int, Progress], Floats], Callable[..., float]]] = {
    "panjer": (panjer_survival, panjer_work),
    "convolution": (convolution_survival, convolution_work),
}
# In multiplications: some seconds when the program chooses the grid, a minute or two when the user does.
_AUTOMATIC_WORK, _MOST_WORK = 1e11, 1.5e12


PanjerFault = Literal["outside_class", "unstable"]
GridFault = Literal["infinite_mean", "rounding_drift", "step_too_small", "too_few_nodes", "too_slow"]


class GridSettings(NamedTuple):
    """The analyst's choice of method, discretisation and grid.

    What is left as None is chosen. `stop_loss_error` sets the step, as a share of the mean.
    """

    method: str = "fft"
    rule: Rule = "mean"
    step: float | None = None
    nodes: int | None = None
    stop_loss_error: float | None = None


class SpecifiedGrids(NamedTuple):
    """The law of the total on grids that follow the analyst's settings, and where those fell short."""

    total: NestedGrids
    main: Grid  # that of the highest level
    is_fixed: bool  # both its step and its nodes were given, so no other grid continues it
    is_short: bool  # some figure lies past `main`
    panjer_faults: tuple[PanjerFault, ...]  # why the transform stood in for the recursion


class UnusableGrid(ValueError):
    """No grid meets the settings. `size` is the step that is too small, or the nodes that are too slow."""

    def __init__(self, fault: GridFault, size: float = math.nan) -> None:
        super().__init__(fault)
        self.fault, self.size = fault, size


def specified_grids(exact: Solution, settings: GridSettings, progress: Progress) -> SpecifiedGrids:
    """The total of `exact` once more, on grids that follow the `settings`."""
    return _Builder(exact, settings, progress).build()


def step_for_stop_loss_error(portfolio: Portfolio, share: float) -> float:
    """A step, within 0.1% of the largest, whose error bound is at most this share of the mean."""
    if math.isinf(portfolio.mean):
        raise UnusableGrid("infinite_mean")
    allowed = share * portfolio.mean
    low = high = 4 * allowed / portfolio.paying_claims
    while stop_loss_error_bound(portfolio, high) <= allowed:
        low, high = high, 2 * high
    while high > 1.001 * low:
        middle = (low + high) / 2
        low, high = (middle, high) if stop_loss_error_bound(portfolio, middle) <= allowed else (low, middle)
    return max(low, portfolio.lattice or 0.0)


@dataclass(frozen=True, eq=False)
class _Builder:
    exact: Solution
    settings: GridSettings
    progress: Progress
    panjer_faults: list[PanjerFault] = field(default_factory=list)

    def build(self) -> SpecifiedGrids:
        settings, portfolio, step = self.settings, self.exact.portfolio, self.settings.step
        if step is None and settings.stop_loss_error is not None and settings.rule == "mean":
            step = step_for_stop_loss_error(portfolio, settings.stop_loss_error)
        is_fixed = step is not None and settings.nodes is not None
        if step is None and settings.nodes is None:
            grids = [self._matching(refined) for refined in self.exact.refined]
            grids = [self._by_method(grid, at, len(grids)) for at, grid in enumerate(grids)]
            total, main, short = NestedGrids.finest_first(portfolio, grids), grids[0], False
        else:
            main = self._by_method(self._typed(step, settings.nodes), 0, 1)
            short = any(math.isnan(target.place(main)) for target in self._targets)
            total = NestedGrids(portfolio, [main] if is_fixed else [main, *self.exact.total.grids])
        return SpecifiedGrids(total, main, is_fixed, short, tuple(dict.fromkeys(self.panjer_faults)))

    @property
    def _refiner(self) -> GridRefiner:
        return GridRefiner(self.exact.portfolio, self.progress)

    @property
    def _targets(self) -> list[Target]:
        return [target for refined in self.exact.refined for target in refined.targets]

    def _work(self, grid: Grid) -> float:
        if self.settings.method not in _ENGINES:
            return 0.0
        return _ENGINES[self.settings.method][1](*grid.parts[0], grid.start)

    def _matching(self, refined: GridPair) -> Grid:
        """The coarsest grid whose figures match the automatic ones, or the finest that the method can afford."""
        best, targets = refined.grid, refined.targets
        if self._work(best) <= (_AUTOMATIC_WORK if best.exact else 0.0) and (
            best.exact or self.settings.rule == "mean"
        ):
            return best
        width = best.nodes * best.step
        nodes = min(best.nodes, PILOT_NODES) if self.settings.method in _ENGINES else best.nodes
        chosen = None
        while nodes <= max(best.nodes, 0 if self.settings.rule == "mean" else MOST_NODES // 4):
            step = best.step if nodes == best.nodes else self._refiner.aligned(width / nodes, targets[0])
            grid = self._refiner.reaching(targets, step, width / step, self.settings.rule, MOST_NODES)
            if grid is not None:
                if chosen is not None and self._work(grid) > _AUTOMATIC_WORK:
                    break
                chosen = grid
                if all(target.gap(best, grid) <= 1 for target in targets):
                    break
            nodes = min(2 * nodes, best.nodes) if nodes < best.nodes else 2 * nodes
        if chosen is None:
            raise UnusableGrid("rounding_drift")
        return chosen

    def _typed(self, step: float | None, nodes: int | None) -> Grid:
        portfolio, main = self.exact.portfolio, self.exact.refined[0]
        if nodes is not None:
            return fft_grid(
                portfolio,
                step or self._step_for(nodes),
                nodes,
                self.settings.rule,
                from_zero=True,
                progress=self.progress,
            )
        assert step is not None
        wanted = self._near_targets()
        for targets in (wanted, [target for target in wanted if isinstance(target, Level)]):
            width = max(needed_width(main.grid, main.targets[0]), *(self._distance(target) for target in targets))
            if grid := self._refiner.reaching(targets, step, width / step, self.settings.rule, MOST_NODES):
                return grid
        raise UnusableGrid("step_too_small", step)

    def _near_targets(self) -> list[Target]:
        """All but the amounts so far out that reaching them would spoil the grid for the rest."""
        reach = 4 * self.exact.refined[0].grid.last
        return [target for target in self._targets if isinstance(target, Level) or target.x <= reach]

    def _distance(self, target: Target) -> float:
        return 0.0 if isinstance(target, Level) else 1.2 * (target.x - self.exact.refined[0].grid.first)

    def _step_for(self, nodes: int) -> float:
        main, lattice = self.exact.refined[0], self.exact.portfolio.lattice
        amounts = [target.x for target in self._near_targets() if not isinstance(target, Level)]
        step = 1.25 * max([main.targets[0].place(main.grid), *amounts]) / (nodes - 1)
        if lattice and step <= lattice:
            return lattice
        # A coarse step spreads the total, so the grid may have to go farther than the true VaR.
        for _ in range(20):
            grid = fft_grid(
                self.exact.portfolio, step, nodes, self.settings.rule, from_zero=True, progress=self.progress
            )
            if not math.isnan(main.targets[0].place(grid)):
                return step
            step *= 1.5
        raise UnusableGrid("too_few_nodes")

    def _by_method(self, grid: Grid, done: int, count: int) -> Grid:
        """The same grid, computed again by the method asked for."""
        method, (counts, claim) = self.settings.method, grid.parts[0]
        if method not in _ENGINES:
            return grid
        if self._work(grid) > _MOST_WORK or grid.start + grid.nodes > 4 * MOST_NODES:
            raise UnusableGrid("too_slow", grid.start + grid.nodes)
        if method == "panjer" and not counts.recursions:
            self.panjer_faults.append("outside_class")
            return grid
        survival = _ENGINES[method][0](counts, claim, grid.start, self.progress.part(done / count, (done + 1) / count))
        if method == "panjer" and not np.abs(survival - grid.survival).max() <= 1e-8 + 1e-14 * counts.mean:
            self.panjer_faults.append("unstable")
            return grid
        return grid.with_survival(survival)
