"""Runs the collective model: every view by its exact law, then the one asked for by the method asked for."""

import math
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats
from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...maths.aggregate.approximations import APPROXIMATIONS
from ...maths.aggregate.chosen_grids import ChosenGrids
from ...maths.aggregate.counts import CountLaw
from ...maths.aggregate.measures import Loss, Measures, Request
from ...maths.aggregate.outline import discrete_moments
from ...maths.aggregate.portfolio import Portfolio
from ...maths.aggregate.simulation import (
    STANDARD_ERRORS,
    automatic_years,
    mean_error,
    simulate,
    standard_errors,
    var_interval,
)
from ...maths.aggregate.solution import Bounds, solve
from ...maths.laws.atomic import Empirical
from ...maths.laws.law import Law
from ...maths.laws.layered import layered
from ...maths.reinsurance.treaty import WHOLE, Share, Slices, Treaty, View
from ..contract import Inputs
from .notices import check_simulation_size, notices_of, unavailable_approximation
from .options import CollectiveOptions
from .result import CollectiveResult, Estimate
from .treaty_options import VIEWS

_SECONDS_A_CLAIM = 4e-8
_MOST_SIMULATED_CLAIMS = 1e11


def run(inputs: Inputs, options: CollectiveOptions, progress: Progress) -> CollectiveResult:
    fitted, named = options.frequency.fit(inputs), inputs.law(options.severity, "collective.severity")
    counts, law, treaty = fitted.law, named.law, options.treaty
    years = _years(options, counts)
    check_simulation_size(counts.mean * years, _MOST_SIMULATED_CLAIMS)
    asked = Request(options.levels, options.at, options.retentions)
    requests = {view: asked if view == options.view else Request(options.levels) for view in VIEWS}
    wanted = list(VIEWS) if treaty.cedes else [options.view]

    views: dict[View, Estimate] = {}
    turn = 0.95 if options.is_automatic and not years else 0.2
    first_stage, last_stage = progress.part(0.0, turn), progress.part(turn, 1.0)
    for at, view in enumerate(wanted):
        if share := treaty.share(view):
            stage = first_stage.part(at / len(wanted), (at + 1) / len(wanted))
            views[view] = _exact(counts, law, share, requests[view], stage)
    losses = simulate(counts, law, treaty, years, options.seed, last_stage) if years else {}
    if missing := [view for view in wanted if view not in views]:
        for view in missing:
            views[view] = _simulated(losses[view], requests[view], _tail_index(law, treaty, view))
        views = _with_best_means(views, counts, law, treaty, progress.quiet())

    best, notices = views[options.view], list[Notice]()
    if best.exact is None:
        shown = best
    elif options.method == "monte_carlo":
        sampled = _simulated(losses[options.view], asked, _tail_index(law, treaty, options.view))
        shown = replace(_beside(best, sampled.loss, sampled.measures), std_error=sampled.std_error)
    else:
        shown = _by_method(best, options, notices, progress.quiet() if years else last_stage)
    result = CollectiveResult(
        options, named, counts, fitted.dispersion, shown, {v: views[v] for v in wanted}, years, ()
    )
    inherited = [notice for notice in named.notices if notice.code != "infinite_mean"]
    return replace(result, notices=(*notices, *notices_of(result), *fitted.notices, *inherited))


def estimate(inputs: Inputs, options: CollectiveOptions) -> float:
    counts = options.frequency.fit(inputs).law
    return _SECONDS_A_CLAIM * _years(options, counts) * (counts.mean + 10)


def _years(options: CollectiveOptions, counts: CountLaw) -> int:
    return (options.paths or automatic_years(counts)) if options.simulates else 0


def _tail_index(law: Law, treaty: Treaty, view: View) -> float:
    return law.tail_index if treaty.follows_largest_claim(view) else math.inf


def exact_estimate(portfolio: Portfolio, request: Request, progress: Progress, annual: Slices = WHOLE) -> Estimate:
    exact = solve(portfolio, request, progress, annual)
    moments, bounds = exact.moments(progress.quiet()), exact.bounds(progress.quiet())
    grid = exact.refined[0].grid if exact.refined else None
    return Estimate(
        moments, exact.measures, bounds, exact.loss, exact.error, mean_bound=exact.mean_bound, exact=exact, grid=grid
    )


def _exact(counts: CountLaw, law: Law, share: Share, request: Request, progress: Progress) -> Estimate:
    try:
        return exact_estimate(Portfolio.of(counts, share.claim_law(law)), request, progress, share.annual)
    except Refusal as refusal:
        raise refusal.under("collective.severity") from None


def _beside(best: Estimate, loss: Loss | None, measures: Measures) -> Estimate:
    """Another method's figures, with their error measured against the exact ones."""
    assert best.error is not None
    gaps = measures.distance(best.measures)
    error = Measures(*(np.maximum(gap, own) for gap, own in zip(gaps, best.error, strict=True)))
    return replace(best, loss=loss, measures=measures, bounds=best.bounds.holding(measures), error=error, grid=None)


def _by_method(best: Estimate, options: CollectiveOptions, notices: list[Notice], progress: Progress) -> Estimate:
    exact = best.exact
    assert exact is not None
    if approximation := APPROXIMATIONS.get(options.method):
        if reason := approximation.obstacle(exact.portfolio.moments):
            notices.append(unavailable_approximation(options.method, reason))
            return _beside(best, None, Measures.unavailable(exact.request))
        loss = Loss(approximation(exact.portfolio.moments), exact.annual)
        return _beside(best, loss, loss.measures(exact.request))
    if options.is_automatic or not exact.refined:
        return best
    chosen = ChosenGrids(exact, options, progress)
    atlas, grid = chosen.compute()
    notices += chosen.notices
    loss = Loss(atlas, exact.annual)
    return replace(_beside(best, loss, loss.measures(exact.request)), grid=grid)


def _simulated(losses: Floats, request: Request, tail_index: float) -> Estimate:
    sample = Empirical(losses)
    tail_index = tail_index if losses.any() else math.inf
    measures, errors = Loss(sample).measures(request), standard_errors(sample, request)
    if tail_index <= 1:
        tvar, premiums = np.full(len(request.levels), math.inf), np.full(len(request.retentions), math.inf)
        measures = measures._replace(tvar=tvar, stop_loss=premiums)
        errors = errors._replace(tvar=np.zeros(tvar.shape), stop_loss=np.zeros(premiums.shape))
    lower, upper = var_interval(sample, request.tails)
    reach = STANDARD_ERRORS * errors.tvar
    bounds = Bounds(lower, upper, np.maximum(measures.tvar - reach, lower), np.maximum(measures.tvar + reach, upper))
    moments = discrete_moments(*sample.atoms, tail_index)
    error = mean_error(losses) if math.isfinite(moments.mean) else 0.0
    return Estimate(moments, measures, bounds.holding(measures), Loss(sample), std_error=errors, mean_error=error)


def _with_best_means(
    views: dict[View, Estimate], counts: CountLaw, law: Law, treaty: Treaty, progress: Progress
) -> dict[View, Estimate]:
    """Means add up even where laws do not, so a simulated view's mean seldom needs the simulation."""
    gross, ceded, net = (views[view].moments.mean for view in VIEWS)
    if treaty.stop_loss is None:
        shares = (treaty.in_layer, Share(treaty.in_layer.per_claim, treaty.back_from_layer))
        paid, unpaid = (solve(Portfolio.of(counts, s.claim_law(law)), Request(), progress, s.annual) for s in shares)
        kept = Portfolio.of(counts, layered(law, treaty.outside_layer)).mean + unpaid.loss.mean
        ceded, net = paid.loss.mean + (treaty.quota and treaty.quota * kept), (1 - treaty.quota) * kept
        error, bound = 0.0, paid.mean_bound + unpaid.mean_bound
    elif math.isinf(gross):
        return views
    else:
        known = min(views["net"], views["ceded"], key=lambda estimate: estimate.mean_error)
        rest = max(gross - known.moments.mean, 0.0)
        ceded, net = (rest, net) if known is views["net"] else (ceded, rest)
        error, bound = known.mean_error, known.mean_bound
    means: dict[View, float] = {"ceded": ceded, "net": net}
    return views | {
        view: replace(views[view], moments=views[view].moments._replace(mean=mean), mean_error=error, mean_bound=bound)
        for view, mean in means.items()
        if views[view].exact is None
    }
