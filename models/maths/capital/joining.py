"""Joins lines by reordering their simulated years to follow the ranks of a copula's sample.

Iman and Conover (1982), "A distribution-free approach to inducing rank correlation among input variables". Years are
reordered inside each batch, so that the batches stay independent and their differences measure the whole error.
"""

import functools
import operator
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...core.arrays import Floats
from ...core.progress import SILENT, Progress
from ..forecast.years import BATCHES
from .copulas import SHARED_ROWS, Copula
from .yearly_sums import YearlySums

# For each line and batch, the joint years from that of the line's smallest loss to that of its largest.
Ranks = NDArray[np.int32]


def copula_ranks(
    copula: Copula,
    lines: int,
    count: int,
    seed: int,
    progress: Progress = SILENT,
    *,
    ahead: int = 0,
    persistence: Floats | None = None,
) -> Ranks:
    """The ranks of `count` joint years. Those for `ahead` = 0, 1, 2… are the successive years of the same paths.

    `persistence` is the correlation of each line's normal scores from one year to another. It leaves the copula of
    any one year as it is.
    """
    shape = (SHARED_ROWS + lines, count // BATCHES)
    ranks = np.empty((lines, BATCHES, shape[1]), dtype=np.int32)
    for batch in range(BATCHES):
        progress(batch / BATCHES)
        normals = np.random.default_rng([seed, batch, 1 + ahead]).standard_normal(shape)
        if persistence is not None and persistence.any():
            shares = np.append(np.full(SHARED_ROWS, persistence.mean()), persistence)[:, None]
            lasting = np.random.default_rng([seed, batch, 0]).standard_normal(shape)
            normals = np.sqrt(shares) * lasting + np.sqrt(1 - shares) * normals
        ranks[:, batch] = copula.scores(normals).argsort(axis=1)
    return ranks


def reordered(line: YearlySums, ranks: Ranks) -> YearlySums:
    """One line's years at its `ranks`. With more ranks than years, each year serves equally often."""
    order = (
        line.total.reshape(BATCHES, -1).argsort(axis=1)
        + np.arange(0, len(line.total), len(line.total) // BATCHES)[:, None]
    )
    picked = np.empty(ranks.shape, dtype=np.intp)
    np.put_along_axis(picked, ranks, order.repeat(ranks.size // order.size, axis=1), axis=1)
    return line.mapped(lambda sums: sums[picked.ravel()])


def weighted_picks(totals: Floats, weights: Floats, ranks: Ranks, rng: np.random.Generator) -> NDArray[np.intp]:
    """The year of one line that serves in each joint year, where the line's years have unequal `weights`."""
    picked, length = np.empty(ranks.shape, dtype=np.intp), len(totals) // BATCHES
    for batch, order in enumerate(totals.reshape(BATCHES, -1).argsort(axis=1) + length * np.arange(BATCHES)[:, None]):
        cumulative = np.cumsum(weights[order])
        levels = (np.arange(ranks.shape[1]) + rng.random()) * (cumulative[-1] / ranks.shape[1])
        picked[batch, ranks[batch]] = order[np.minimum(np.searchsorted(cumulative, levels), length - 1)]
    return picked.ravel()


def aligned(lines: Sequence[YearlySums], ranks: Ranks) -> Iterator[YearlySums]:
    """Each line at its ranks. Fully dependent lines are matched across the batches too, so that their VaRs add up."""
    if len(lines) == 1 or not (ranks[1:, 0] == ranks[0, 0]).all():
        yield from map(reordered, lines, ranks)
        return
    total = sum(reordered(YearlySums(line.total, {}), ranks[0]).total for line in lines)
    orders = np.argsort(np.argsort(total)) // (ranks[0].size // len(lines[0].total))
    for line in lines:
        yield line.mapped(operator.itemgetter(line.total.argsort()[orders]))


def joined(lines: Sequence[YearlySums], ranks: Ranks) -> YearlySums:
    """The lines' years added up, each at its ranks."""
    return functools.reduce(operator.add, aligned(lines, ranks))


def persistence_of(first: Floats, second: Floats) -> float:
    """The correlation of the normal scores of two years of the same paths, which their lasting parameters cause."""
    scores = []
    for losses in (first, second):
        ascending = np.sort(losses)
        orders = np.searchsorted(ascending, losses) + np.searchsorted(ascending, losses, side="right")
        scores.append(special.ndtri(orders / (2 * len(losses))))
    if not all(np.ptp(score) for score in scores):
        return 0.0
    return float(np.clip(np.corrcoef(scores)[0, 1], 0.0, 1.0))
