"""Stop-loss premiums of a simulated loss whose errors can be trusted on heavy tails, by control variates.

A ceded or net loss is a rising, piecewise linear function f(C, U) of the year's sums inside and outside the layer.
With c and u their medians, (f(C, u) − d)₊ and (f(c, U) − d)₊ each depend on one sum, so that their means are known
exactly. They carry the whole of a very large claim: what is left of (f(C, U) − d)₊ has a finite variance even where
the claims have none, and only its mean is simulated.

Asmussen and Glynn (2007), "Stochastic Simulation: Algorithms and Analysis", section V.2.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ..laws.law import Law
from ..laws.layered import Slice, layered, paid
from ..treaties.terms import Slices, View
from ..treaties.treaty import Treaty
from .counts import CountLaw
from .measures import Request, edges, total_behind
from .portfolio import Portfolio
from .simulation import LayerSplit, mean_error
from .solution import solve


def controlled_stop_loss(
    counts: CountLaw, law: Law, treaty: Treaty, view: View, sums: LayerSplit, amounts: Floats, progress: Progress
) -> tuple[Floats, Floats]:
    """E(loss − d)₊ at each of the `amounts` d, and its standard error. The loss must have a mean."""
    inside, outside = (floats(np.median(values)) for values in sums)
    # What the layer leaves of a year whose net total is at an edge of the stop loss.
    turns = floats(edges(treaty.stop_loss.recovered) if treaty.stop_loss else []) / (1 - treaty.quota)
    inside_knots = [*edges(treaty.in_layer.annual), *total_behind(turns - outside, treaty.back_from_layer).tolist()]
    outside_knots = (turns - paid(inside, treaty.back_from_layer)).tolist()
    controls = (
        _as_slices(lambda c: treaty.settle(c, np.full_like(c, outside))[view], inside_knots, float(inside + outside)),
        _as_slices(lambda u: treaty.settle(np.full_like(u, inside), u)[view], outside_knots, float(inside + outside)),
    )
    known, grid_error, sampled = np.zeros(len(amounts)), np.zeros(len(amounts)), []
    per_claim = (treaty.in_layer.per_claim, treaty.outside_layer)
    for (start, annual), slices, values in zip(controls, per_claim, sums, strict=True):
        if annual:
            retentions = np.maximum(amounts - start, 0.0)
            request = Request(retentions=tuple(retentions.tolist()))
            exact = solve(Portfolio.of(counts, layered(law, slices)), request, progress, annual)
            known, grid_error = known + exact.measures.stop_loss, grid_error + exact.error.stop_loss
            sampled.append((paid(values, annual), retentions))
    losses = treaty.settle(*sums)[view]
    premiums, errors = np.empty((2, len(amounts)))
    for at, amount in enumerate(amounts.tolist()):
        rest = np.maximum(losses - amount, 0.0) - sum(np.maximum(control - d[at], 0.0) for control, d in sampled)
        premiums[at], errors[at] = max(known[at] + rest.mean(), 0.0), mean_error(rest)
    return premiums, np.hypot(errors, grid_error)


def _as_slices(function: Callable[[Floats], Floats], knots: list[float], scale: float) -> tuple[float, Slices]:
    """A rising function that is linear between its `knots`, as its value at zero and the slices that it adds."""
    points = sorted({0.0, *(knot for knot in knots if 0 < knot < np.inf)})
    sampled = floats([*points, 2 * (points[-1] + scale) or 1.0])
    values = function(sampled)
    slopes = (np.diff(values) / np.diff(sampled)).round(9).tolist()
    parts = (Slice(start, end, slope) for (start, end), slope in zip(pairwise([*points, np.inf]), slopes, strict=True))
    return float(values[0]), tuple(part for part in parts if part.share > 0)
