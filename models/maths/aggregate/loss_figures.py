"""All the figures of one yearly loss, with their errors and bounds, from its exact law or from simulated years."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ..laws.atomic import Empirical
from ..treaties.terms import WHOLE, Slices
from .grid import Grid
from .grid_moments import discrete_moments
from .measures import Loss, Measures, Request
from .portfolio import Moments, Portfolio
from .simulation import STANDARD_ERRORS, mean_error, standard_errors, var_interval
from .solution import Bounds, Solution, solve

# Stop-loss premiums at given amounts, and their standard errors.
Premiums = Callable[[Floats], tuple[Floats, Floats]]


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
    sd_error: float = 0.0  # that of a simulated standard deviation, which heavy tails make rough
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


def simulated_figures(
    losses: Floats, request: Request, tail_index: float, controlled: Premiums | None = None
) -> LossFigures:
    """The figures of simulated years, whose law has no moments from `tail_index` on. Bounds are 99.9% limits.

    The mean, the TVaR and the premiums are averages over the years, which are checked against `controlled` ones.
    """
    sample = Empirical(losses)
    tail_index = tail_index if losses.any() else math.inf
    moments, error = discrete_moments(*sample.atoms, tail_index), mean_error(losses)
    measures, errors = Loss(sample).measures(request), standard_errors(sample, request)
    if tail_index <= 1:
        tvar, premiums = np.full(len(request.levels), math.inf), np.full(len(request.retentions), math.inf)
        measures = measures._replace(tvar=tvar, stop_loss=premiums)
        errors, error = errors._replace(tvar=np.zeros(tvar.shape), stop_loss=np.zeros(premiums.shape)), 0.0
    elif controlled:
        tails, levels = request.tails, len(request.levels)
        plain = np.concatenate([(measures.tvar - measures.var) * tails, measures.stop_loss, [moments.mean]])
        plain_errors = np.concatenate([errors.tvar * tails, errors.stop_loss, [error]])
        premiums, their_errors = controlled(floats([*measures.var, *request.retentions, 0.0]))
        # v + π(v)/(1 − p) is least at the true VaR, so a simulated one raises it by a term of second order.
        their_errors[:levels] += STANDARD_ERRORS / 2 * errors.var * np.sqrt(tails / len(losses))
        best, best_errors = _trusted(plain, plain_errors, premiums, their_errors, has_variance=tail_index > 2)
        measures = measures._replace(tvar=measures.var + best[:levels] / tails, stop_loss=best[levels:-1])
        errors = errors._replace(tvar=best_errors[:levels] / tails, stop_loss=best_errors[levels:-1])
        moments, error = moments._replace(mean=float(best[-1])), float(best_errors[-1])
    lower, upper = var_interval(sample, request.tails)
    reach = STANDARD_ERRORS * errors.tvar
    bounds = Bounds(lower, upper, np.maximum(measures.tvar - reach, lower), np.maximum(measures.tvar + reach, upper))
    sd = moments.sd
    sd_error = sd / 2 * mean_error(((losses - moments.mean) / sd) ** 2) if 0 < sd < math.inf else 0.0
    return LossFigures(
        moments, measures, bounds.holding(measures), Loss(sample), std_error=errors, mean_error=error, sd_error=sd_error
    )


def _trusted(
    plain: Floats, plain_errors: Floats, controlled: Floats, errors: Floats, has_variance: bool
) -> tuple[Floats, Floats]:
    """Plain averages and their standard errors where these can be trusted, and else the controlled ones.

    They cannot be without a variance, or when the controlled figure lies outside their limits. Where a few large
    claims make most of the error, years that lack them understate it: it is raised until the limits hold those of
    the controlled figure.
    """
    gaps = np.abs(plain - controlled) / STANDARD_ERRORS
    is_kept = has_variance & (gaps <= plain_errors)
    raised = np.where(errors < 0.8 * plain_errors, np.maximum(plain_errors, gaps + errors), plain_errors)
    return np.where(is_kept, plain, controlled), np.where(is_kept, raised, errors)
