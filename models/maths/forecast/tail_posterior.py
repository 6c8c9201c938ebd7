"""Equally likely claim-size laws that stand for the posterior of a generalised Pareto tail, threshold included."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, floats, weighted_sums
from ...core.claims import Claims
from ..extremes.gpd_likelihood import Excesses, can_fit, excesses_over
from ..extremes.ordered import Ordered, ordered
from ..extremes.threshold_rules import automatic_tail, reasonable_thresholds
from ..laws.families.gpd import Gpd
from ..laws.law import Law
from ..laws.spliced import Spliced

# Published shapes of non-life claims lie mostly between 0 and 0.9. With a few hundred exceedances it hardly counts.
SHAPE_PRIOR = (0.3, 0.3)
_SHAPES = (-0.9, 2.5)
_FEWEST_FOR_A_RULE = 12
_SHARP = 40  # exceedances
_GRID = (np.linspace(-1, 1, 28)[:, None], np.linspace(-1, 1, 16)[None, :])
_REACH = 4.5  # posterior deviations on each side


@dataclass(frozen=True, eq=False)
class TailPosterior:
    """The claim-size laws that the claims leave plausible, with the tail that they rest on."""

    laws: tuple[Law, ...]  # from the lightest tail to the heaviest
    best: Law  # at the main threshold's posterior mean
    threshold: float
    thresholds: tuple[float, ...]
    exceedances: int
    xi: float
    xi_error: float
    level_error: float  # of the logarithm of the mean claim, from the body and the tail's share of the claims


def has_a_tail(claims: Claims) -> bool:
    """Whether enough uncapped amounts lie above the smallest to fit a tail."""
    data = ordered(claims)
    return bool(np.count_nonzero(data.complete[1:]) >= 2)


def automatic_thresholds(claims: Claims) -> list[float]:
    """The automatic threshold, then those from twice to half its exceedances at which the tail is not rejected."""
    data = ordered(claims)
    if data.complete.sum() < _FEWEST_FOR_A_RULE or not can_fit(data, float(data.values[0])):
        return [float(data.values[0])]
    main = automatic_tail(data).threshold
    fewest = 0.49 * data.complete_count_above(main)
    others = reasonable_thresholds(data, main).tolist()
    return [main, *(other for other in others if other != main and data.complete_count_above(other) >= fewest)]


def tail_posterior(claims: Claims, body: Law, thresholds: Sequence[float], count: int) -> TailPosterior:
    """`count` laws, by systematic sampling of the grids of (ξ, σ) at all the thresholds, which weigh alike.

    The prior is normal in ξ and flat in ln σ. The predictive law that results keeps its level where the fitted one
    does not (Coles and Tawn, 1996, "A Bayesian analysis of extreme rainfall data").
    """
    data = ordered(claims)
    grids = [_grid_posterior(_excesses(data, threshold)) for threshold in thresholds]
    xi, sigma, weights = (np.concatenate(parts) for parts in zip(*grids, strict=True))
    starts = np.repeat(thresholds, len(grids[0][0]))
    # Laws are ranked by the amount that one claim would exceed in twenty times as many.
    depth = np.log(20.0 * data.size * np.maximum(body.sf(starts), 1e-12))
    order = np.argsort(starts + sigma * np.expm1(xi * depth) / xi)
    cumulative = np.cumsum(weights[order])
    picked = order[np.searchsorted(cumulative, (np.arange(count) + 0.5) / count * cumulative[-1])]
    laws = tuple(Spliced(body, Gpd(*tail)) for tail in np.column_stack([xi, sigma, starts])[picked].tolist())
    main, (shapes, scales, likely) = thresholds[0], grids[0]
    best = Spliced(body, Gpd(float(likely @ shapes), math.exp(likely @ np.log(scales)), main))
    mean = float(np.average(xi, weights=weights))
    error = math.sqrt(np.average((xi - mean) ** 2, weights=weights))
    above = data.count_above(main)
    return TailPosterior(laws, best, main, tuple(thresholds), above, mean, error, _level_error(data, main))


def _excesses(data: Ordered, threshold: float) -> Excesses:
    if can_fit(data, threshold):
        return excesses_over(data, threshold)
    # Too few for maximum likelihood, which the prior makes up for.
    above, unit = slice(data.first_above(threshold), None), float(data.values[-1]) - threshold
    shares, complete = (data.values[above] - threshold) / unit, data.complete[above]
    return Excesses(threshold, unit, shares, data.counts[above], complete, float(complete.sum()))


def _grid_posterior(excesses: Excesses) -> tuple[Floats, Floats, Floats]:
    """Shapes, scales and their probabilities. The grid, in ξ and ln σ(1 + ξ), which are orthogonal, closes in."""
    ranges = _first_ranges(excesses)
    for _ in range(6):
        axes = [(low + high) / 2 + (high - low) / 2 * unit for (low, high), unit in zip(ranges, _GRID, strict=True)]
        xi, orthogonal = (floats(axis).ravel() for axis in np.broadcast_arrays(*axes))
        xi = np.where(np.abs(xi) < 1e-9, 1e-9, xi)
        sigma = np.exp(orthogonal) / (1 + xi)
        stretched = np.multiply.outer(xi / sigma, excesses.nodes)
        logs = np.log1p(np.maximum(stretched, -1 + 1e-16))
        of_all, of_complete = excesses.sums(logs)
        density = -excesses.events * np.log(sigma) - of_all / xi - of_complete
        density -= ((xi - SHAPE_PRIOR[0]) / SHAPE_PRIOR[1]) ** 2 / 2
        density[stretched.min(axis=1) <= -1] = -math.inf
        weights = np.exp(density - density.max())
        weights /= weights.sum()
        closer = [_likely_range(values, weights, axis) for values, axis in zip((xi, orthogonal), axes, strict=True)]
        closer[0] = (max(closer[0][0], _SHAPES[0]), min(closer[0][1], _SHAPES[1]))
        if (np.abs(floats(closer) - ranges) < 0.2 * np.diff(ranges)).all():
            break
        ranges = closer
    return xi, sigma * excesses.unit, weights


def _first_ranges(excesses: Excesses) -> list[tuple[float, float]]:
    """Around the maximum of the likelihood where that is regular and sharp, and else wide."""
    if excesses.events >= _SHARP and -0.3 < (xi := excesses.law.xi) < 1.5:
        orthogonal = math.log(excesses.law.sigma / excesses.unit * (1 + xi))
        across, along = _REACH * np.sqrt(np.array([(1 + xi) ** 2, 1 + 2 * xi]) / excesses.events)
        return [(max(xi - across, _SHAPES[0]), xi + across), (orthogonal - along, orthogonal + along)]
    typical = math.log(np.quantile(excesses.nodes, 0.5, weights=excesses.weights, method="inverted_cdf"))
    return [_SHAPES, (typical - 3.0, typical + 4.0)]


def _likely_range(values: Floats, weights: Floats, axis: Floats) -> tuple[float, float]:
    mean, step = float(weights @ values), float(np.ptp(axis)) / (axis.size - 1)
    reach = _REACH * max(math.sqrt(weights @ (values - mean) ** 2), step / 3)
    return mean - reach, mean + reach


def _level_error(data: Ordered, threshold: float) -> float:
    """The relative standard error of the mean claim, were every claim of the tail known to be of the tail's mean."""
    first = data.first_above(threshold)
    body, counts, in_tail = data.values[:first], data.counts[:first], data.counts[first:].sum()
    tail_mean = np.average(data.values[first:], weights=data.counts[first:])
    mean = (weighted_sums(body, counts) + in_tail * tail_mean) / data.size
    gaps = body / mean - 1
    return math.sqrt(np.einsum("i,i,i", gaps, gaps, counts) + in_tail * (tail_mean / mean - 1) ** 2) / data.size
