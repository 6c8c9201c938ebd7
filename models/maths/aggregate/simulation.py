"""Simulated years, and the standard errors of what is read from them."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ..laws.atomic import Empirical
from ..laws.law import Law
from ..laws.layered import paid
from ..numerics.chunks import seeded_chunks
from ..treaties.treaty import Treaty
from .counts import CountLaw
from .measures import Loss, Measures, Request

_CLAIMS_AT_ONCE = 1 << 16
_CLAIMS_A_CHUNK = 1 << 18
_LARGEST_CLAIM = 1e290  # leaves room for sums
_RISK = 0.0005  # on each side of a 99.9% interval
STANDARD_ERRORS = float(-special.ndtri(_RISK))


class LayerSplit(NamedTuple):
    """Each simulated year's claims, summed inside the per-claim layer and outside it."""

    in_layer: Floats
    outside: Floats


def automatic_years(counts: CountLaw) -> int:
    """As many whole thousands of years as hold about 100 million claims, from 1,000 to 200,000."""
    return int(min(max(round(1e8 / max(counts.mean, 1.0), -3), 1000), 200_000))


def simulate(
    counts: CountLaw, law: Law, treaty: Treaty, years: int, seed: int, progress: Progress, threads: int | None = None
) -> LayerSplit:
    """Seeded years, the same on any number of threads. Memory grows with the years, not with their claims."""
    shares = () if treaty.layer is None else (treaty.in_layer.per_claim, treaty.outside_layer)

    def some_years(rng: np.random.Generator, size: int) -> Floats:
        numbers = counts.sample(rng, size)
        busy = np.flatnonzero(numbers)
        starts = (np.cumsum(numbers) - numbers)[busy]
        sums, total = np.zeros((2, size)), int(numbers.sum())
        for first in range(0, total, _CLAIMS_AT_ONCE):
            progress.check()
            with np.errstate(over="ignore"):
                claims = law.sample(rng, min(_CLAIMS_AT_ONCE, total - first))
            if law.tail_index < 1:
                claims = np.minimum(claims, _LARGEST_CLAIM)
            touched = slice(np.searchsorted(starts, first, "right") - 1, np.searchsorted(starts, first + len(claims)))
            cuts = np.maximum(starts[touched] - first, 0)
            if shares:
                sums[0, busy[touched]] += np.add.reduceat(paid(claims, shares[0]), cuts)
                claims = paid(claims, shares[1])
            sums[1, busy[touched]] += np.add.reduceat(claims, cuts)
        return sums

    chunk = max(int(_CLAIMS_A_CHUNK / max(counts.mean, 1.0)), 1)
    return LayerSplit(*np.concatenate(list(seeded_chunks(some_years, years, chunk, seed, progress, threads)), axis=1))


def mean_error(values: Floats) -> float:
    """The standard error s/√n of the mean of independent values."""
    scale = float(np.abs(values).max())
    if not scale:
        return 0.0
    deviations = values / scale  # worked in place: np.std would hold one more array of all the years
    deviations -= deviations.mean()
    return scale * math.sqrt(float(np.square(deviations, out=deviations).mean()) / max(len(values) - 1, 1))


def standard_errors(sample: Empirical, request: Request) -> Measures:
    """The standard error of each figure of the request, as read from simulated years.

    The VaR's is from the order statistics around it; the others are those of means, by the central limit theorem.
    """
    years, tails = len(sample.amounts), request.tails
    reach = 2 * np.sqrt(tails * (1 - tails) / years)
    var_error = (sample.isf(np.maximum(tails - reach, 0.0)) - sample.isf(np.minimum(tails + reach, 1.0))) / 4
    # With no year on one side of an amount, one year's worth is the least error that can be claimed.
    chance = np.clip(sample.sf(floats(request.at)), 1 / years, 1 - 1 / years)

    def excess_errors(amounts: Floats) -> Floats:
        return floats([mean_error(np.maximum(sample.amounts - amount, 0.0)) for amount in amounts])

    return Measures(
        var_error,
        excess_errors(sample.isf(tails)) / tails,
        np.sqrt(chance * (1 - chance) / years),
        excess_errors(floats(request.retentions)),
    )


def paired_difference(first: Floats, second: Floats, levels: tuple[float, ...]) -> tuple[Floats, Floats]:
    """The VaRs (first row) and the TVaRs of one loss less those of another in the same years, and standard errors.

    A sample quantile moves with the number of years above it, so the errors of two VaRs are correlated as the
    indicators of those years are: Bahadur (1966), "A note on quantiles in large samples".
    """
    request, samples = Request(levels), (Empirical(first), Empirical(second))
    one, other = (Loss(sample).measures(request) for sample in samples)
    one_error, other_error = (standard_errors(sample, request).var for sample in samples)
    errors = np.empty((2, len(levels)))
    for at, tail in enumerate(request.tails.tolist()):
        # A few more than were seen, since a count this small may be low by chance.
        discordant = np.count_nonzero((first > one.var[at]) != (second > other.var[at])) + 4
        apart = min(discordant / (len(first) * tail * (1 - tail)), 2.0)  # 2(1 − correlation)
        shared = math.sqrt(apart * one_error[at]) * math.sqrt(other_error[at])
        errors[0, at] = math.hypot(one_error[at] - other_error[at], shared)
        errors[1, at] = (
            mean_error(np.maximum(first - one.var[at], 0.0) - np.maximum(second - other.var[at], 0.0)) / tail
        )
    return floats([one.var - other.var, one.tvar - other.tvar]), errors


def var_interval(sample: Empirical, tails: Floats) -> tuple[Floats, Floats]:
    """Order statistics that hold the VaR with a probability of 99.9%, whatever the law."""
    years = len(sample.amounts)
    ranked = np.concatenate([[math.inf], np.sort(sample.amounts)[::-1], [0.0]])

    def years_above(chance: float) -> np.ndarray:
        """A quantile of the binomial number of years above the VaR."""
        guess = np.ceil(special.bdtrik(chance, years, tails))
        return np.where(special.bdtr(0, years, tails) >= chance, 0, np.nan_to_num(guess, nan=years)).astype(np.intp)

    return ranked[np.minimum(years_above(1 - _RISK) + 1, years + 1)], ranked[years_above(_RISK)]
