"""Rare ultimate ruin for any tail, by exponential tilting of the ladder heights that fit within the capital.

With p = λμ/c and ladder heights of density h and tail H̄, let R solve p∫₀ᵘ exp(Rx)·h(x) dx = 1. It exists for heavy
tails too. Tilting the renewal equation of ψ by R gives

    ψ(u) = exp(−Ru)·E Σₙ z(u − Sₙ), with z(x) = p·exp(Rx)·H̄(x) for x ≥ 0 and 0 below,

where S₀ = 0, S₁, … add up heights of density p·exp(Rx)·h(x) on [0, u]. The height that ruins is never drawn: z holds
its probability. So ruin by one large claim and ruin by many moderate ones are both typical of the paths.

Feller (1971), An Introduction to Probability Theory and Its Applications, volume II, 2nd edition, section XI.6.
"""

import math

import numpy as np
from scipy import special

from ....core.progress import Progress
from ...numerics.roots import find_root
from ..surplus import Surplus
from .claim_surplus import CLAIMS_AT_ONCE
from .sample_mean import SampleMean, Simulator

_CELLS = 1 << 13
_COST_OF_A_STEP = 8  # in claims drawn


def tilted_ladder_heights(surplus: Surplus, capital: float, progress: Progress) -> Simulator:
    """The importance sampler of rare ultimate ruin, for a light or a heavy tail.

    For a positive capital, under the net profit condition.
    """
    law, log_share = surplus.law, math.log(surplus.expected_claims / surplus.premium)
    graded = np.geomspace(1e-4 * min(surplus.typical_claim, capital), capital, _CELLS)
    edges = np.unique(
        np.concatenate([graded[:-1], np.linspace(0, capital, _CELLS), surplus.jumps[surplus.jumps < capital]])
    )
    tails = np.minimum.accumulate(law.stop_loss(edges) / law.mean)
    middles = (edges[:-1] + edges[1:]) / 2
    with np.errstate(divide="ignore"):
        log_masses = log_share + np.log(-np.diff(tails))
        log_tails = log_share + np.log(tails)

    def log_total(exponent: float) -> float:
        return float(special.logsumexp(log_masses + exponent * (middles / capital)))

    high = 1.0
    while log_total(high) < 0:
        high *= 2
    exponent = find_root(log_total, 0.0, high, xtol=1e-13)  # R·u
    masses = np.exp(log_masses + exponent * (middles / capital))
    levels = np.append(0.0, np.cumsum(masses))
    scores = np.exp(log_tails + exponent * (edges / capital))
    steps = 1 + capital / float(masses @ middles)

    def work(rng: np.random.Generator, paths: int) -> tuple[SampleMean, ...]:
        totals, going, room = np.full(paths, scores[-1]), np.arange(paths), np.full(paths, float(capital))
        while going.size:
            progress.check()
            at_once = max(min(CLAIMS_AT_ONCE // going.size, math.ceil(steps / 2)), 1)
            heights = np.interp(rng.random((going.size, at_once)), levels, edges)
            rooms = room[:, None] - np.cumsum(heights, axis=1)
            totals[going] += np.interp(rooms, edges, scores, left=0.0).sum(axis=1)
            solvent = rooms[:, -1] >= 0
            going, room = going[solvent], rooms[solvent, -1]
        return (SampleMean.of_weights(totals, paths, math.exp(-exponent)),)

    return Simulator("conditional", work, _COST_OF_A_STEP * steps)
