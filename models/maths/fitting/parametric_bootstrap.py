"""P-values of the two distances, by a parametric bootstrap that refits each sample."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.claims import Claims, of_the_claims
from ...core.progress import Progress
from ..numerics.chunks import seeded_chunks
from .errors import EstimationError
from .goodness_of_fit import distances
from .kaplan_meier import Observed, kaplan_meier, observed_of
from .maximum_likelihood import Fit
from .weighted_samples import BLOCK, exact_sample


@dataclass(frozen=True)
class PValues:
    """The p-values of the Kolmogorov-Smirnov and Anderson-Darling tests; None if most refits failed."""

    ks: float | None
    ad: float | None
    failed: int  # samples that could not be refitted, and are left out


def p_values(
    fit: Fit,
    found: tuple[float, float],
    claims: Claims,
    refit: Callable[[Claims], Fit],
    replicates: int,
    seed: int,
    progress: Progress,
) -> PValues:
    """The p-values (1 + m)/(1 + B) of the Kolmogorov-Smirnov and Anderson-Darling distances in `found`.

    Of B samples drawn from the fitted law and refitted, m lie at least as far from their own fit. Stute, González
    Manteiga and Presedo Quindimil (1993), "Bootstrap based goodness-of-fit tests".
    """
    quiet = progress.quiet()

    def replicate(rng: np.random.Generator, _: int) -> tuple[float, float] | None:
        drawn = _drawn_like(claims, fit, rng, quiet)
        if not (drawn.ascending[0] > 0 and drawn.ascending[-1] < math.inf):
            return None
        try:
            return distances(refit(drawn).claim_law, observed_of(drawn), quiet)
        except EstimationError:
            return None

    # One thread: a refit is many small calls, which hold the interpreter's lock.
    results = seeded_chunks(replicate, replicates, 1, seed, progress, threads=1)
    simulated = np.array([pair for pair in results if pair is not None])
    failed = replicates - len(simulated)
    if failed > replicates / 2:
        return PValues(None, None, failed)
    ks, ad = (1 + np.sum(simulated >= found, axis=0)) / (1 + len(simulated))
    return PValues(float(ks), float(ad), failed)


def _drawn_like(claims: Claims, fit: Fit, rng: np.random.Generator, progress: Progress) -> Claims:
    blocks = []
    for first in range(0, len(claims), BLOCK // 4):
        progress.check()
        with np.errstate(all="ignore"):
            blocks.append(fit.claim_law.sample(rng, min(BLOCK // 4, len(claims) - first)))
    losses = np.concatenate(blocks)
    if not exact_sample(claims).capped.size:
        return Claims(losses, truncation=claims.truncation)
    limits = np.nan_to_num(_limits(claims).quantile(rng.random(len(claims))), nan=math.inf)
    return Claims(np.minimum(losses, limits), censored=losses >= limits, truncation=claims.truncation)


@of_the_claims
def _limits(claims: Claims) -> Observed:
    """The Kaplan-Meier law of the limits: a claim paid in full shows only that its limit is higher."""
    exact = exact_sample(claims)
    return kaplan_meier(exact.capped, exact.capped_weights, exact.amounts, exact.weights)
