"""All the figures of one yearly loss, with their errors and bounds, from its exact law or from simulated years."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from ..laws.atomic import Empirical
from ..reinsurance.treaty import WHOLE, Slices
from .grid import Grid
from .grid_moments import discrete_moments
from .measures import Loss, Measures, Request
from .portfolio import Moments, Portfolio
from .simulation import STANDARD_ERRORS, mean_error, standard_errors, var_interval
from .solution import Bounds, Solution, solve


@dataclass(frozen=True, eq=False)
class LossFigures:
    """The figures of one loss by one method."""

    moments: Moments
    measures: Measures
    bounds: Bounds
    loss: Loss | None  # None where the method is unavailable
    error: Measures | None = None  # against the exact law, where that is known
    std_error: Measures | None = None  # of simulated figures
    mean_error: float = 0.0  # the standard error of a simulated mean
    mean_bound: float = 0.0  # the most by which a mean that is not simulated can be out
    exact: Solution | None = None
    grid: Grid | None = None  # that of the highest level

    def with_method(self, loss: Loss | None, measures: Measures | None = None) -> "LossFigures":
        """The figures of another method's `loss`, with their error measured against these exact ones."""
        assert self.exact is not None and self.error is not None
        if measures is None:
            measures = loss.measures(self.exact.request) if loss else Measures.unavailable(self.exact.request)
        gaps = measures.distance(self.measures)
        error = Measures(*(np.maximum(gap, own) for gap, own in zip(gaps, self.error, strict=True)))
        return replace(self, loss=loss, measures=measures, bounds=self.bounds.holding(measures), error=error, grid=None)


def exact_figures(portfolio: Portfolio, request: Request, progress: Progress, annual: Slices = WHOLE) -> LossFigures:
    """The figures of what the `annual` slices pay of the total, by the Fourier transform on refined grids."""
    exact = solve(portfolio, request, progress, annual)
    moments, bounds = exact.moments(progress.quiet()), exact.bounds(progress.quiet())
    grid = exact.refined[0].grid if exact.refined else None
    return LossFigures(
        moments, exact.measures, bounds, exact.loss, exact.error, mean_bound=exact.mean_bound, exact=exact, grid=grid
    )


def simulated_figures(losses: Floats, request: Request, tail_index: float) -> LossFigures:
    """The figures of simulated years, whose law has no moments from `tail_index` on. Bounds are 99.9% limits."""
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
    return LossFigures(moments, measures, bounds.holding(measures), Loss(sample), std_error=errors, mean_error=error)
