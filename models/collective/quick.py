"""The figures of a bootstrap replicate: about three digits, at a small part of the cost."""

from collections.abc import Sequence

import numpy as np

from ..core.progress import SILENT, Progress
from ..laws.atomic import Empirical
from ..laws.law import Law
from .counts import CountLaw
from .grid import Atlas
from .measures import Loss, Measures, Request
from .planning import PILOT_NODES, Planner, targets_for
from .portfolio import Portfolio
from .result import CollectiveResult
from .simulation import automatic_years, simulate
from .solution import Solution

_MOST_NODES = 1 << 17


def quick_measures(
    base: CollectiveResult, law: Law, counts: CountLaw, at: Sequence[float] = (), progress: Progress = SILENT
) -> Measures:
    """`var` and `tvar` at the base run's levels and `exceedance` at `at`, for its view and reinsurance.

    `law` is that of a gross claim. A view that has no exact law is simulated, which is slower and rougher.
    """
    options, exact = base.options, base.best.exact
    request, share = Request(options.levels, tuple(at)), options.treaty.share(options.view)
    if exact is None or share is None:
        years = automatic_years(counts, claims=4e6, most=base.years)
        losses = simulate(counts, law, options.treaty, years, options.seed, progress.quiet(), threads=1)[options.view]
        measures = Loss(Empirical(losses)).measures(request)
        no_mean = law.tail_index <= 1 and options.treaty.follows_largest_claim(options.view)
        return measures._replace(tvar=np.full(len(request.levels), np.inf)) if no_mean else measures
    if "quick_grid" not in base.remembered:
        base.remembered["quick_grid"] = _coarsest_grid(exact, progress)
    nodes, width = base.remembered["quick_grid"]
    atlas = _sketch(Portfolio.of(counts, share.claim_law(law)), exact, request, nodes, width, progress)
    return Loss(atlas, share.annual).measures(request)


def _sketch(
    portfolio: Portfolio, exact: Solution, request: Request, nodes: int, width: float | None, progress: Progress
) -> Atlas:
    targets = targets_for(portfolio, request.tails.tolist(), request.amounts(exact.annual))
    return Planner(portfolio, progress).sketch(targets, nodes, width)


def _coarsest_grid(exact: Solution, progress: Progress) -> tuple[int, float | None]:
    """The fewest nodes that give the base run's figures to three digits, and a width with room to spare."""
    request, nodes = Request(exact.request.levels), PILOT_NODES
    wanted = np.concatenate([exact.measures.var, exact.measures.tvar])
    while True:
        atlas = _sketch(exact.portfolio, exact, request, nodes, None, progress)
        found = Loss(atlas, exact.annual).measures(request)
        if nodes >= _MOST_NODES or np.allclose(np.concatenate([found.var, found.tvar]), wanted, rtol=5e-4, atol=0):
            break
        nodes *= 2
    top = atlas.grid_at(float(atlas.isf(request.tails.min()))) if request.levels else None
    return nodes, top.nodes * top.step if top else None
