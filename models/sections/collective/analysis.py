"""Runs the collective model: every view by its exact law, then the one asked for by the method asked for."""

from dataclasses import replace

from ...core.notices import Notice
from ...core.progress import Progress
from ...maths.aggregate.approximations import APPROXIMATIONS
from ...maths.aggregate.counts import CountLaw
from ...maths.aggregate.loss_figures import LossFigures, simulated_figures
from ...maths.aggregate.measures import Loss, Request
from ...maths.aggregate.refinement import QuantileOverflow
from ...maths.aggregate.reinsured import ReinsuredBook
from ...maths.aggregate.simulation import automatic_years, simulate
from ...maths.aggregate.specified_grids import UnusableGrid, specified_grids
from ..contract import Inputs
from .following import as_applied, book_notices, claim_law_of, counts_of
from .grid_notices import grid_notices, grid_refusal, overflow_refusal
from .notices import check_simulation_size, notices_of, unavailable_approximation
from .options import CollectiveOptions
from .result import CollectiveResult

_SECONDS_A_CLAIM = 4e-8
_MOST_SIMULATED_CLAIMS = 1e11


def run(inputs: Inputs, options: CollectiveOptions, progress: Progress) -> CollectiveResult:
    """The law of the yearly loss in each view, and the figures of the chosen view by the chosen method."""
    fitted, named = counts_of(inputs, options), claim_law_of(inputs, options)
    counts, law, treaty = fitted.law, named.law, options.treaty
    years = _years(options, counts)
    check_simulation_size(counts.mean * years, _MOST_SIMULATED_CLAIMS)
    asked = Request(options.levels, options.at, options.retentions)
    turn = 0.95 if options.is_automatic and not years else 0.2
    first_stage, last_stage = progress.part(0.0, turn), progress.part(turn, 1.0)
    requests = {view: asked if view == options.view else Request(options.levels) for view in options.views}
    book = ReinsuredBook(counts, law, treaty)
    try:
        views = book.exact_views(requests, first_stage)
    except QuantileOverflow:
        raise overflow_refusal(f"{options.book_key}.severity") from None
    sums = simulate(counts, law, treaty, years, options.seed, last_stage) if years else None
    views, reduction = book.with_simulated_views(views, sums, requests, progress.quiet())

    shown, notices = views[options.view], list[Notice]()
    if shown.exact is not None and sums is not None and options.method == "monte_carlo":
        sampled = simulated_figures(treaty.settle(*sums)[options.view], asked, book.tail_index(options.view))
        shown = replace(shown.with_method(sampled.loss, sampled.measures), std_error=sampled.std_error)
    elif shown.exact is not None:
        shown, notices = _by_method(shown, options, progress.quiet() if years else last_stage)
    result = CollectiveResult(
        as_applied(options, fitted), named, counts, fitted.dispersion, shown, views, reduction, years, ()
    )
    inherited = [notice for notice in named.notices if notice.code != "infinite_mean"]
    return replace(
        result, notices=(*notices, *notices_of(result), *book_notices(inputs, result), *fitted.notices, *inherited)
    )


def estimate(inputs: Inputs, options: CollectiveOptions) -> float:
    """The seconds that simulating the years will take; zero where none is simulated."""
    counts = counts_of(inputs, options).law
    return _SECONDS_A_CLAIM * _years(options, counts) * (counts.mean + 10)


def _years(options: CollectiveOptions, counts: CountLaw) -> int:
    return (options.paths or automatic_years(counts)) if options.simulates else 0


def _by_method(best: LossFigures, options: CollectiveOptions, progress: Progress) -> tuple[LossFigures, list[Notice]]:
    exact = best.exact
    assert exact is not None
    if approximation := APPROXIMATIONS.get(options.method):
        if obstacle := approximation.obstacle(exact.portfolio.moments):
            return best.with_method(None), [unavailable_approximation(options.method, obstacle)]
        return best.with_method(Loss(approximation(exact.portfolio.moments), exact.annual)), []
    if options.is_automatic or not exact.refined:
        return best, []
    try:
        grids = specified_grids(exact, options.grid_settings, progress)
    except UnusableGrid as unusable:
        raise grid_refusal(unusable, options) from None
    shown = replace(best.with_method(Loss(grids.total, exact.annual)), grid=grids.main)
    return shown, list(grid_notices(grids))
