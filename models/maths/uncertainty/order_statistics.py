"""Approximate yearly losses, for reinsurance terms under which they have no exact law.

Only the largest claims of a year are drawn, as order statistics: of N claims, the j-th largest has ln F = −Σ Eᵢ/(N − i
+ 1) over i ≤ j, with the Eᵢ exponential (Rényi, 1953, "On the theory of order statistics"). The sums of the others,
inside and outside the layer, are jointly normal. The cost is thus the same for any number of claims. Every call uses
the same random numbers, so that two replicates differ by their models and hardly by chance.
"""

import math

import numpy as np

from ...core.arrays import Floats
from ...core.cache import Cache, cached
from ...core.progress import Progress
from ..aggregate.counts import CountLaw
from ..laws.law import Law
from ..laws.layered import paid
from ..treaties.terms import View
from ..treaties.treaty import Treaty

_DRAWN = 12
_STEP = 0.005
_DEPTHS = np.arange(0.0, 40.0, _STEP)  # −ln of a claim's survival probability
_LARGEST_CLAIM = 1e140  # leaves room for squares


def years_for(tail: float) -> int:
    """The years to simulate for the VaR at 1 − `tail`: enough for a hundred beyond it, from 20,000 to 200,000."""
    return int(np.clip(100 / tail, 20_000, 200_000))


@cached
def _random_numbers(years: int, cache: Cache) -> tuple[Floats, Floats]:
    rng = np.random.default_rng(0)
    gaps = rng.standard_exponential((_DRAWN, years))
    # The largest claim decides the tail, so it is stratified: the first year has the largest of all.
    gaps[0] = -np.log1p(-(np.arange(years) + 0.5) / years)
    return gaps, rng.standard_normal((2, years))


def quick_years(
    counts: CountLaw, law: Law, treaty: Treaty, view: View, years: int, cache: Cache, progress: Progress
) -> Floats:
    """Approximate yearly losses of one view: each year's largest claims are drawn, and the rest summed as normal."""
    gaps, normals = _random_numbers(years, cache)
    slices = (treaty.in_layer.per_claim, treaty.outside_layer)
    claims = np.minimum(law.from_logsf(-_DEPTHS - _STEP / 2), _LARGEST_CLAIM)
    parts = np.array([paid(claims, part) for part in slices])
    left = counts.sample(np.random.default_rng(1), years)
    sums, log_cdf = np.zeros((2, years)), np.zeros(years)
    for rank, gap in enumerate(gaps):
        progress.check()
        log_cdf -= gap / np.maximum(left, 1)
        cells = np.minimum(-np.log(-np.expm1(log_cdf)) / _STEP, len(_DEPTHS) - 1).astype(np.intp)
        drawn = parts.take(cells, axis=1)
        if rank == 0:
            largest = _mean_beyond(law, -2 * math.expm1(log_cdf[0]))
            drawn[:, 0] = [paid(largest, part) for part in slices]
        sums += drawn * (left > 0)
        left = np.maximum(left - 1, 0)
    sums += _sums_of_smaller(parts, cells, left, normals)
    return treaty.settle(sums[0], sums[1])[view]


def _mean_beyond(law: Law, survival: float) -> Floats:
    """The mean of the claims rarer than this, so that the TVaR keeps what lies past the last stratum."""
    edge = law.isf(survival)
    return np.minimum(edge + (law.stop_loss(edge) / survival if law.tail_index > 1 else 0.0), _LARGEST_CLAIM)


def _sums_of_smaller(parts: Floats, cells: np.ndarray, numbers: np.ndarray, normals: Floats) -> Floats:
    """The sums, inside and outside the layer, of `numbers` claims that lie below `cells`."""
    weights = np.exp(-_DEPTHS)
    moments = np.cumsum(np.vstack([parts, parts**2, parts[0] * parts[1]]) * weights, axis=1) / np.cumsum(weights)
    means = moments[:2]
    spreads = np.sqrt(np.maximum(moments[2:4] - means**2, 0.0))
    scale = spreads[0] * spreads[1]
    covariance = moments[4] - means[0] * means[1]
    correlation = np.clip(np.divide(covariance, scale, out=np.zeros_like(scale), where=scale > 0), -1, 1)[cells]
    scores = np.array([normals[0], correlation * normals[0] + np.sqrt(1 - correlation**2) * normals[1]])
    sums: Floats = numbers * means.take(cells, axis=1) + np.sqrt(numbers) * spreads.take(cells, axis=1) * scores
    return np.maximum(sums, 0.0)
