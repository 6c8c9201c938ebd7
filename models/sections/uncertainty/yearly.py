"""The figures of the yearly loss for another claim law or count: about three digits, at a small part of the cost."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, floats
from ...core.cache import NO_CACHE, Cache
from ...core.progress import Progress
from ...maths.aggregate.counts import CountLaw
from ...maths.aggregate.grid import NestedGrids
from ...maths.aggregate.measures import Loss, Request
from ...maths.aggregate.portfolio import Portfolio
from ...maths.aggregate.refinement import PILOT_NODES, GridRefiner, targets_for
from ...maths.aggregate.solution import Solution
from ...maths.laws.atomic import Empirical
from ...maths.laws.law import Law
from ...maths.treaties.terms import WHOLE
from ...maths.uncertainty.order_statistics import quick_years, years_for
from ..collective.curves import least_tail
from ..collective.result import CollectiveResult
from .figures import Figures

_MOST_NODES = 1 << 17
_TOLERANCE = 5e-4


@dataclass(frozen=True, eq=False)
class Yearly:
    """Computes the yearly loss quickly for another model, at the levels, reinsurance and view of the `base` run."""

    base: CollectiveResult
    progress: Progress
    cache: Cache = NO_CACHE

    @cached_property
    def tails(self) -> Floats:
        """The probabilities of exceeding at which the curve is drawn."""
        least = least_tail(self.base.options.levels)
        if self.base.best.exact is None:
            least = max(least, 10 / self._years)
        return np.append([0.9, 0.8, 0.65], np.geomspace(0.5, least, 16))

    @cached_property
    def exact(self) -> Figures:
        """The figures of the base run itself, by its exact law if it has one."""
        best = self.base.best
        curve = self.figures(self.base.law.law, self.base.counts).quantiles
        return Figures(floats([best.moments.mean]), best.measures.var, best.measures.tvar, curve)

    def figures(self, law: Law, counts: CountLaw) -> Figures:
        """The mean, VaR, TVaR and exceedance curve of the yearly loss for these `counts` and this gross claim `law`."""
        options, exact = self.base.options, self.base.best.exact
        request, share = Request(options.levels), options.treaty.share(options.view)
        if exact and share:
            portfolio = Portfolio.of(counts, share.claim_law(law))
            loss = Loss(self._unrefined(portfolio, exact, *self._grid), share.annual)
            mean = portfolio.mean if share.annual == WHOLE else loss.mean
        else:
            years = quick_years(counts, law, options.treaty, options.view, self._years, self.cache, self.progress)
            loss = Loss(Empirical(years))
            mean = loss.mean
        measures = loss.measures(request)
        if not exact and counts.mean > 0 and law.tail_index <= 1 and options.treaty.follows_largest_claim(options.view):
            measures, mean = measures._replace(tvar=np.full(len(request.levels), math.inf)), math.inf
        return Figures(floats([mean]), measures.var, measures.tvar, loss.isf(self.tails))

    @property
    def _years(self) -> int:
        return years_for(1 - max(self.base.options.levels, default=0.5))

    def _unrefined(self, portfolio: Portfolio, exact: Solution, nodes: int, width: float | None) -> NestedGrids:
        request = Request(self.base.options.levels)
        targets = targets_for(portfolio, [*request.tails.tolist(), *self.tails[[3, -1]]], request.amounts(exact.annual))
        return GridRefiner(portfolio, self.progress).unrefined(targets, nodes, width)

    @cached_property
    def _grid(self) -> tuple[int, float | None]:
        """The fewest nodes that give the base run's figures, and a width with room to spare."""
        exact, request, nodes = self.base.best.exact, Request(self.base.options.levels), PILOT_NODES
        assert exact is not None
        wanted = np.concatenate([exact.measures.var, exact.measures.tvar])
        while True:
            grids = self._unrefined(exact.portfolio, exact, nodes, None)
            found = Loss(grids, exact.annual).measures(request)
            if nodes >= _MOST_NODES or np.allclose(np.append(found.var, found.tvar), wanted, rtol=_TOLERANCE, atol=0):
                break
            nodes *= 2
        top = grids.grid_at(float(grids.isf(self.tails[-1])))
        return nodes, top.nodes * top.step if top else None
