"""Crude Monte Carlo within a horizon: the share of paths whose surplus is below zero after some claim."""

import math

import numpy as np

from ....core.progress import Progress
from ..surplus import Surplus
from .claim_surplus import CLAIMS_AT_ONCE, ClaimSurplus
from .sample_mean import SampleMean, Simulator

_MOST_ROUNDS = 1000
_SHORT_PATHS_AT_ONCE = 1 << 16
# With whole-number claims a path can end at exactly zero, which rounding must not turn into a deficit.
_ROUNDING = 1e-10


def crude(surplus: Surplus, capital: float, horizon: float, progress: Progress) -> Simulator:
    """Crude Monte Carlo within a horizon: the shares of paths that are ruined by then, and that end in deficit."""
    claims, income = surplus.rate * horizon, surplus.premium * horizon
    wealth = (capital + income) * (1 + _ROUNDING)
    process = ClaimSurplus(surplus.rate, surplus.law.sample, surplus.premium, 100 * wealth)

    def short_paths(rng: np.random.Generator, paths: int) -> tuple[SampleMean, ...]:
        """Many short paths: each round gives every path that is still running its next claim."""
        earned, paid, ruined = np.zeros(paths), np.full(paths, -float(capital)), np.zeros(paths, dtype=bool)
        ruins = deficits = 0
        factors = surplus.mixing.sample(rng, paths) if surplus.mixing else None
        while earned.size:
            progress.check()
            gaps = rng.exponential(surplus.premium / surplus.rate, earned.size)
            earned += gaps if factors is None else gaps / factors
            running = earned <= income
            if not running.all():
                ended, kept = ~running, np.flatnonzero(running)
                ruins += int(np.count_nonzero(ruined & ended))
                deficits += int(np.count_nonzero((paid > wealth - capital) & ended))
                earned, paid, ruined = earned.take(kept), paid.take(kept), ruined.take(kept)
                factors = None if factors is None else factors.take(kept)
            paid += surplus.law.sample(rng, earned.size)
            ruined |= paid > earned
        return SampleMean.of_hits(ruins, paths), SampleMean.of_hits(deficits, paths)

    def long_paths(rng: np.random.Generator, paths: int) -> tuple[SampleMean, ...]:
        """A few long paths, an interval of time at once."""
        segments = math.ceil(claims / CLAIMS_AT_ONCE)
        lost, ruined = np.zeros(paths), np.zeros(paths, dtype=bool)
        factors = surplus.mixing.sample(rng, paths) if surplus.mixing else 1.0
        for _ in range(segments):
            progress.check()
            segment = process.segment(rng, paths, horizon / segments, factors)
            ruined |= lost + segment.worst > capital
            lost += segment.final
        return SampleMean.of_hits(int(ruined.sum()), paths), SampleMean.of_hits(
            int(np.sum(lost > wealth - income)), paths
        )

    if claims <= _MOST_ROUNDS:
        return Simulator("monte_carlo", short_paths, claims + 1, _SHORT_PATHS_AT_ONCE)
    return Simulator("monte_carlo", long_paths, claims + 1)
