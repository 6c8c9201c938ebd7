"""The moments of a total from its grids, which are continued by coarser ones and then by the largest claim.

For a heavy tail P(S > x) tends to the probability that one claim exceeds x. Embrechts, Klüppelberg and Mikosch (1997),
"Modelling Extremal Events for Insurance and Finance", section 1.3.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from ..laws.layered import paid
from ..treaties.terms import WHOLE, Slices, is_unbounded
from .grid import NestedGrids
from .portfolio import Moments
from .refinement import GridRefiner, QuantileOverflow, targets_for


def extended(total: NestedGrids, shares: Sequence[float], progress: Progress) -> NestedGrids:
    """`total` with further grids, which reach the amounts that these `shares` of the years with a loss exceed."""
    portfolio, grids = total.portfolio, list(total.grids)
    # Half the nodes that the figures needed are enough for a picture, or for three digits.
    nodes = min(
        max([1 << 15, *(grid.nodes // 2 for grid in grids)]), 1 << 18, GridRefiner(portfolio, progress).most_nodes
    )
    for target in targets_for(portfolio, [share * portfolio.any_loss for share in shares], ()):
        with suppress(QuantileOverflow):  # an amount too large to compute is simply left out
            grids = list(GridRefiner(portfolio, progress).unrefined([target], nodes, known=grids).grids)
    return NestedGrids.finest_first(portfolio, grids)


def grid_moments(
    total: NestedGrids, progress: Progress, annual: Slices = WHOLE, first: NestedGrids | None = None
) -> Moments:
    """The moments of what `annual` pays of the total, read on `first` as far as it goes, then on `total`."""
    portfolio = total.portfolio
    index = portfolio.tail_index if is_unbounded(annual) else math.inf
    if portfolio.any_loss == 0 or index <= 1:
        return Moments(*[0.0 if index > 1 or portfolio.any_loss == 0 else math.inf] * 3)
    longer = extended(total, (0.5, 1e-2, 1e-4, 1e-6, 1e-9), progress)
    whole = NestedGrids(portfolio, [*(first.grids if first else ()), *longer.grids])
    amounts, survivals, reached = [], [], -math.inf
    for grid in whole.grids:
        own = grid.first + grid.step * np.arange(grid.nodes - 1)
        if (own := own[own > reached]).size:
            amounts.append(own)
            survivals.append(whole.sf(own + grid.step / 2))
            reached = float(own[-1]) + grid.step / 2
    beyond = np.geomspace(reached, min(reached * 1e30, 1e305), 10_000)
    amounts += [beyond[:-1] / 2 + beyond[1:] / 2, beyond[-1:]]
    other_claims = portfolio.mean if portfolio.mean < reached else 0.0
    survivals += [portfolio.largest_claim_sf(beyond[1:] - other_claims), np.zeros(1)]
    weights = -np.diff(np.minimum.accumulate(np.concatenate(survivals)), prepend=1.0)
    return discrete_moments(paid(np.concatenate(amounts), annual), weights, index, power_tail=weights[-1] > 0)


def discrete_moments(values: Floats, weights: Floats, tail_index: float, power_tail: bool = False) -> Moments:
    """The moments of weighted amounts, but infinite where the law that they stand for has none.

    With `power_tail`, the last amount stands for a Pareto tail that starts there.
    """
    values, weights = values[weights > 0], weights[weights > 0]

    def moment(deviations: Floats, order: int) -> float:
        if order >= tail_index:
            return math.inf
        terms = deviations**order * weights
        return float(terms.sum() + (terms[-1] * order / (tail_index - order) if power_tail else 0.0))

    mean = moment(values, 1)
    if tail_index <= 2:
        return Moments(mean, math.inf, math.inf)
    scale = float(np.abs(values - mean).max())
    variance, third = (moment((values - mean) / (scale or 1.0), order) for order in (2, 3))
    if scale * math.sqrt(variance) <= 1e-7 * mean:  # what is left is noise
        return Moments(mean, 0.0, 0.0)
    return Moments(mean, scale * math.sqrt(variance), third / variance / math.sqrt(variance))
