"""The exact law of a yearly loss: its figures, their estimated error and their guaranteed bounds."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ..laws.layered import paid
from ..treaties.terms import WHOLE, Slices
from .grid import Grid, NestedGrids
from .grid_moments import grid_moments
from .measures import Loss, Measures, Request, edges, total_behind
from .portfolio import Moments, Portfolio
from .refinement import GridPair, GridRefiner, Level, hidden_atom, targets_for
from .rounding_bounds import RoundingBounds


class Bounds(NamedTuple):
    """Lower and upper limits of the VaR and the TVaR, at each level of a request."""

    var_lower: Floats
    var_upper: Floats
    tvar_lower: Floats
    tvar_upper: Floats

    def holding(self, measures: Measures) -> "Bounds":
        """These bounds, widened to hold the figures of a rougher method as well as the true ones."""
        return Bounds(
            np.fmin(self.var_lower, measures.var),
            np.fmax(self.var_upper, measures.var),
            np.fmin(self.tvar_lower, measures.tvar),
            np.fmax(self.tvar_upper, measures.tvar),
        )


@dataclass(frozen=True, eq=False)
class Solution:
    """The law of a yearly loss on converged grids: what the `annual` slices pay of the portfolio's total."""

    portfolio: Portfolio
    annual: Slices
    request: Request
    refined: list[GridPair]  # the first serves the highest level

    @cached_property
    def total(self) -> NestedGrids:
        """The law of the total before annual terms, read on the finest grid that reaches each figure."""
        return NestedGrids.finest_first(self.portfolio, [one.grid for one in self.refined])

    @property
    def loss(self) -> Loss:
        """The law of the loss after annual terms."""
        return Loss(self.total, self.annual)

    @cached_property
    def measures(self) -> Measures:
        """The VaR, TVaR, exceedance probabilities and stop-loss premiums of the request."""
        return self.loss.measures(self.request)

    @cached_property
    def error(self) -> Measures:
        """The estimated discretisation error of each figure.

        The change from grids of twice the step, which is up to three times the error itself.
        """
        coarse = NestedGrids.finest_first(self.portfolio, [one.coarse for one in self.refined])
        change = self.measures.distance(Loss(coarse, self.annual).measures(self.request))
        hidden = [hidden_atom(one.grid, one.coarse, x) if one else 0.0 for x, one in self._serving(self.request.at)]
        # Both grids have the same noise, which moves the VaR where the cdf is nearly flat.
        tails = self.request.tails
        grids = [self.total.grid_at(total) for total in self.total.isf(tails).tolist()]
        nudged = self.loss.isf(tails + floats([grid.sf_noise if grid else 0.0 for grid in grids]))
        return change._replace(
            var=np.maximum(change.var, self.measures.var - nudged), exceedance=np.maximum(change.exceedance, hidden)
        )

    @cached_property
    def noise(self) -> Measures:
        """The least figures that the arithmetic tells from zero."""
        zeros = np.zeros(len(self.request.levels))
        exceedance = [one.grid.sf_noise if one else 0.0 for _, one in self._serving(self.request.at)]
        premium = [one.grid.area_noise if one else 0.0 for _, one in self._serving(self.request.retentions)]
        return Measures(zeros, zeros, 2 * floats(exceedance), 2 * floats(premium))

    def bounds(self, progress: Progress) -> Bounds:
        """Limits that the true VaR and TVaR cannot leave, at each level."""
        brackets: dict[Grid | None, RoundingBounds] = {
            grid: RoundingBounds(grid, progress) for grid in self.total.grids
        }
        tails, tvar = self.request.tails, self.measures.tvar
        rows = [self._bounds_at(tail, brackets, progress) for tail in tails.tolist()]
        lower, upper, tvar_error = floats(rows).reshape(-1, 3).T
        lower, upper, most = (paid(total, self.annual) for total in (lower, upper, floats(math.inf)))
        with np.errstate(invalid="ignore"):
            least_tvar = np.where(np.isinf(tvar), tvar, np.maximum(tvar - tvar_error, lower))
        return Bounds(lower, upper, least_tvar, np.minimum(tvar + tvar_error, most)).holding(self.measures)

    @property
    def mean_bound(self) -> float:
        """The most by which the mean can be out: annual terms make it a sum of stop-loss premiums."""
        grids = [(edge, self.total.grid_at(edge)) for edge in edges(self.annual)]
        return sum((RoundingBounds(grid).stop_loss_error(edge) for edge, grid in grids if grid), 0.0)

    def moments(self, progress: Progress) -> Moments:
        """The mean, standard deviation and skewness of the loss.

        Exact without annual terms. With them the mean is from the grids, and the others good to three digits.
        """
        if self.annual == WHOLE:
            return self.portfolio.moments
        return grid_moments(self.total, progress, self.annual)._replace(mean=self.loss.mean)

    def _serving(self, amounts: tuple[float, ...]) -> list[tuple[float, GridPair | None]]:
        """The total behind each amount, and the grids that it is read on unless its figures are known outright."""
        by_grid = {one.grid: one for one in self.refined}
        grids = [(x, self.total.grid_at(x)) for x in total_behind(floats(amounts), self.annual).tolist()]
        return [(x, by_grid[grid] if grid and 0 < x < self.portfolio.upper else None) for x, grid in grids]

    def _bounds_at(
        self, tail: float, brackets: dict[Grid | None, RoundingBounds], progress: Progress
    ) -> tuple[float, float, float]:
        """The bounds of the total's VaR, and the most by which the TVaR after annual terms can be out."""
        var, lower, upper, tvar_error = float(self.total.isf(tail)), 0.0, 0.0, 0.0
        if var > 0:
            bracket = brackets[self.total.grid_at(var)]
            lower, upper = bracket.var(tail)
            if math.isinf(upper):
                longer = GridRefiner(self.portfolio, progress).locate(Level(tail / 2), bracket.grid.nodes)
                upper = RoundingBounds(longer, progress).var(tail)[1]
            if self.annual and lower < self.annual[-1].end:
                tvar_error = bracket.tvar_error(tail)
        for edge in edges(self.annual):
            if edge >= lower and (grid := self.total.grid_at(edge)):
                tvar_error += brackets[grid].stop_loss_error(edge) / tail
        return lower, upper, tvar_error


def solve(portfolio: Portfolio, request: Request, progress: Progress, annual: Slices = WHOLE) -> Solution:
    """The law of a yearly loss by the Fourier transform, on grids refined until the requested figures converge."""
    targets = targets_for(portfolio, request.tails.tolist(), request.amounts(annual))
    # Charts, and the choice of a grid for another method, need one even if no figure does.
    if not any(isinstance(target, Level) for target in targets):
        targets = targets_for(portfolio, [0.05 * portfolio.any_loss], ()) + targets
    return Solution(portfolio, annual, request, GridRefiner(portfolio, progress).converge(targets))
