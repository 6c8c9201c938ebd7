"""Direct convolution: the sum over k of P(N = k) times the law of k claims.

The sum is a polynomial in the claim's law, which Paterson and Stockmeyer's scheme evaluates with about
2√K convolutions for K terms. Nothing is subtracted, so it is stable for every count.

Paterson and Stockmeyer (1973), "On the number of nonscalar multiplications necessary to evaluate polynomials".
"""

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.progress import SILENT, Progress
from .counts import CountLaw
from .toeplitz import BLOCK, claim_masses, in_blocks, toeplitz_block


class _Run(NamedTuple):
    """Probabilities from the node `first` on, with nothing that matters before or after them."""

    first: int
    values: Floats


def convolution_survival(counts: CountLaw, survival: Floats, start: int = 0, progress: Progress = SILENT) -> Floats:
    """P(total > start + k) at each node k, by direct convolution of the discretised claim."""
    length = start + len(survival)
    least, most = counts.likely_range()
    weights = counts.pmf(np.arange(least, most + 1.0))
    weights /= weights.sum()
    group = math.isqrt(len(weights))

    def times(one: _Run, other: _Run) -> _Run:
        return _convolve(one, other, length, progress)

    claim = _trimmed(0, claim_masses(survival)[:length])
    powers = [_Run(0, np.ones(1))]
    for _ in range(group):
        powers.append(times(powers[-1], claim))
    total = _Run(0, np.zeros(0))
    for first in reversed(range(0, len(weights), group)):
        progress(1 - first / len(weights))
        summed = _spread(times(total, powers[group]), length)
        for weight, power in zip(weights[first : first + group], powers, strict=False):
            summed[power.first : power.first + len(power.values)] += weight * power.values
        total = _trimmed(0, summed)
    while least:
        least, odd = divmod(least, 2)
        total = times(total, claim) if odd else total
        claim = times(claim, claim) if least else claim
    return 1 - np.cumsum(_spread(total, length))[start:]


def convolution_work(counts: CountLaw, survival: Floats, start: int) -> float:
    """The cost of `convolution_survival`: roughly its number of multiplications."""
    least, most = counts.likely_range()
    nodes, group = len(survival), math.sqrt(most - least + 1)
    mean = float(survival.sum())
    width = min(nodes, len(claim_masses(survival)) + 3 * group * mean)
    # The sums over groups of counts are as long as the totals that those counts span.
    reach = min(start + nodes, width + (most - least) * mean)
    return group * (reach * (width + 4000) + start + nodes) + (2 + math.log2(least + 1) / 4) * nodes * max(nodes, reach)


def _trimmed(first: int, values: Floats) -> _Run:
    kept = np.flatnonzero(values > 1e-30)
    if not kept.size:
        return _Run(0, np.zeros(0))
    values = values[kept[0] : kept[-1] + 1]
    return _Run(first + int(kept[0]), np.where(np.abs(values) > 1e-60, values, 0.0))


def _spread(run: _Run, length: int) -> Floats:
    return np.pad(run.values, (run.first, length - run.first - len(run.values)))


def _convolve(one: _Run, other: _Run, length: int, progress: Progress) -> _Run:
    first = one.first + other.first
    room = min(length - first, len(one.values) + len(other.values) - 1)
    if room <= 0 or not (one.values.size and other.values.size):
        return _Run(0, np.zeros(0))
    short, long = (in_blocks(values[:room]) for values in sorted((one.values, other.values), key=len))
    result = np.zeros((-(-room // BLOCK), BLOCK))
    previous = zeros = np.zeros(BLOCK)
    for at, block in enumerate((*short, zeros)):
        progress.check()
        ahead = result[at : at + len(long)]
        ahead += long[: len(ahead)] @ toeplitz_block(previous, block)
        previous = block
    return _trimmed(first, result.ravel()[:room])
