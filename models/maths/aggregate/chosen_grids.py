"""The grids of a study that sets its own method, discretisation, step or nodes.

The automatic transform is always computed too: it sizes these grids and measures their error.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...core.arrays import Floats
from ...core.notices import Notice, Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ...sections.collective.options import AUTOMATIC_GRID, METHODS, MOST_NODES, CollectiveOptions
from .convolution import convolution_survival, convolution_work
from .counts import CountLaw
from .discretise import Rule
from .grid import Atlas, Grid, fft_grid
from .panjer import panjer_survival, panjer_work
from .planning import PILOT_NODES, Level, Planner, Refined, Target, needed_width
from .portfolio import Portfolio
from .solution import Solution

USE_FFT = Remedy(tr("Use the Fourier transform"), {"collective.method": "fft"})

_ENGINES: dict[str, tuple[Callable[[CountLaw, Floats, int, Progress], Floats], Callable[..., float]]] = {
    "panjer": (panjer_survival, panjer_work),
    "convolution": (convolution_survival, convolution_work),
}
# In multiplications: some seconds when the program chooses the grid, a minute or two when the user does.
_AUTOMATIC_WORK, _MOST_WORK = 1e11, 1.5e12


def stop_loss_error_bound(portfolio: Portfolio, step: float) -> float:
    """E[N] · step/4 · the largest probability of one interval: no stop-loss premium is out by more (Thérond)."""
    ((counts, law),) = portfolio.lines
    inside = np.concatenate([law.knots, law.isf(float(law.sf(0.0)) * np.linspace(0.001, 0.999, 500))])
    left = np.unique(np.floor(inside[inside < 1e15 * step] / step)) * step
    return counts.mean * step / 4 * float(np.max(law.sf(left) - law.sf(left + step)))


def step_for_stop_loss_error(portfolio: Portfolio, share: float) -> float:
    """A step, within 0.1% of the largest, whose error bound is at most this share of the mean."""
    if math.isinf(portfolio.mean):
        message = tr("The mean is infinite, so no error can be a share of it: leave this empty, or set a claim limit.")
        raise Refusal(message, "collective.stop_loss_error", (AUTOMATIC_GRID,))
    allowed = share * portfolio.mean
    low = high = 4 * allowed / portfolio.paying_claims
    while stop_loss_error_bound(portfolio, high) <= allowed:
        low, high = high, 2 * high
    while high > 1.001 * low:
        middle = (low + high) / 2
        low, high = (middle, high) if stop_loss_error_bound(portfolio, middle) <= allowed else (low, middle)
    return max(low, portfolio.lattice or 0.0)


@dataclass(frozen=True, eq=False)
class ChosenGrids:
    exact: Solution
    options: CollectiveOptions
    progress: Progress
    notices: list[Notice] = field(default_factory=list)

    def compute(self) -> tuple[Atlas, Grid]:
        """The grids that give the figures, and the one of the highest level."""
        options, portfolio, step = self.options, self.exact.portfolio, self.options.step
        if step is None and options.stop_loss_error is not None and self._rule == "mean":
            step = step_for_stop_loss_error(portfolio, options.stop_loss_error)
        if step is None and options.nodes is None:
            grids = [self._matching(refined) for refined in self.exact.refined]
            grids = [self._by_method(grid, at, len(grids)) for at, grid in enumerate(grids)]
            return Atlas.finest_first(portfolio, grids), grids[0]
        grid = self._by_method(self._typed(step, options.nodes), 0, 1)
        short = any(math.isnan(target.place(grid)) for target in self._targets)
        if step is not None and options.nodes is not None:
            self._note_lost_mass(grid, short)
            return Atlas(portfolio, [grid]), grid
        if short:
            message = tr("Amounts above {end:amount} lie past this grid, and are read on others.", end=grid.last)
            self.notices.append(Notice("beyond_grid", message, warning=False))
        return Atlas(portfolio, [grid, *self.exact.atlas.grids]), grid

    @property
    def _rule(self) -> Rule:
        return self.options.discretisation

    @property
    def _planner(self) -> Planner:
        return Planner(self.exact.portfolio, self.progress)

    @property
    def _targets(self) -> list[Target]:
        return [target for refined in self.exact.refined for target in refined.targets]

    def _work(self, grid: Grid) -> float:
        if self.options.method not in _ENGINES:
            return 0.0
        return _ENGINES[self.options.method][1](*grid.parts[0], grid.start)

    def _matching(self, refined: Refined) -> Grid:
        """The coarsest grid whose figures match the automatic ones, or the finest that the method can afford."""
        best, targets = refined.grid, refined.targets
        if self._work(best) <= (_AUTOMATIC_WORK if best.exact else 0.0) and (best.exact or self._rule == "mean"):
            return best
        width = best.nodes * best.step
        nodes = min(best.nodes, PILOT_NODES) if self.options.method in _ENGINES else best.nodes
        chosen = None
        while nodes <= max(best.nodes, 0 if self._rule == "mean" else MOST_NODES // 4):
            step = best.step if nodes == best.nodes else self._planner.aligned(width / nodes, targets[0])
            grid = self._planner.reaching(targets, step, width / step, self._rule, MOST_NODES)
            if grid is not None:
                if chosen is not None and self._work(grid) > _AUTOMATIC_WORK:
                    break
                chosen = grid
                if all(target.gap(best, grid) <= 1 for target in targets):
                    break
            nodes = min(2 * nodes, best.nodes) if nodes < best.nodes else 2 * nodes
        if chosen is None:
            message = tr("With this many claims the rounding errors outgrow any grid: keep the mean instead.")
            raise Refusal(message, "collective.discretisation", (AUTOMATIC_GRID,))
        return chosen

    def _typed(self, step: float | None, nodes: int | None) -> Grid:
        portfolio, main = self.exact.portfolio, self.exact.refined[0]
        if nodes is not None:
            return fft_grid(
                portfolio, step or self._step_for(nodes), nodes, self._rule, from_zero=True, progress=self.progress
            )
        assert step is not None
        wanted = self._near_targets()
        for targets in (wanted, [target for target in wanted if isinstance(target, Level)]):
            width = max(needed_width(main.grid, main.targets[0]), *(self._distance(target) for target in targets))
            if grid := self._planner.reaching(targets, step, width / step, self._rule, MOST_NODES):
                return grid
        message = tr(
            "A step of {step:amount} needs more than the {most:count} nodes that fit in memory: give a larger one.",
            step=step,
            most=MOST_NODES,
        )
        key = "collective.step" if self.options.step else "collective.stop_loss_error"
        raise Refusal(message, key, (AUTOMATIC_GRID,))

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
            grid = fft_grid(self.exact.portfolio, step, nodes, self._rule, from_zero=True, progress=self.progress)
            if not math.isnan(main.targets[0].place(grid)):
                return step
            step *= 1.5
        message = tr("So few nodes cannot reach the VaR with this rounding: give more, or leave them empty.")
        raise Refusal(message, "collective.nodes", (AUTOMATIC_GRID,))

    def _by_method(self, grid: Grid, done: int, count: int) -> Grid:
        """The same grid, computed again by the method asked for."""
        method, (counts, claim) = self.options.method, grid.parts[0]
        if method not in _ENGINES:
            return grid
        if self._work(grid) > _MOST_WORK or grid.start + grid.nodes > 4 * MOST_NODES:
            message = tr(
                "{method} would take too long on {nodes:count} nodes: take a larger step, or the Fourier transform.",
                method=METHODS[method],
                nodes=grid.start + grid.nodes,
            )
            raise Refusal(message, "collective.method", (USE_FFT,))
        if method == "panjer" and not counts.recursions:
            message = tr("Panjer's recursion does not apply to a fixed count, so the Fourier transform is used.")
        else:
            stage = self.progress.part(done / count, (done + 1) / count)
            survival = _ENGINES[method][0](counts, claim, grid.start, stage)
            if method != "panjer" or np.abs(survival - grid.survival).max() <= 1e-8 + 1e-14 * counts.mean:
                return grid.with_survival(survival)
            message = tr("Panjer's recursion is unstable for these counts, so the Fourier transform is used.")
        notice = Notice("panjer_unavailable", message, warning=False)
        self.notices.extend([] if notice in self.notices else [notice])
        return grid

    def _note_lost_mass(self, grid: Grid, short: bool) -> None:
        if short:
            message = tr(
                "The grid ends at {end:amount} and leaves out a probability of {lost:probability}, so the figures "
                "past it are unavailable: give more nodes or a larger step.",
                end=grid.last,
                lost=grid.lost_mass,
            )
        elif grid.lost_mass > 1e-6:
            message = tr(
                "The grid ends at {end:amount} and leaves out a probability of {lost:probability}, which does not "
                "affect these figures.",
                end=grid.last,
                lost=grid.lost_mass,
            )
        else:
            return
        self.notices.append(Notice("grid_too_short", message, short, (AUTOMATIC_GRID,)))
