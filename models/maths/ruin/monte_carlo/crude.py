"""Crude Monte Carlo within a horizon."""

import math

import numpy as np

from ....core.progress import Progress
from ..surplus import Surplus
from .tally import Simulator, Tally
from .walk import CLAIMS_AT_ONCE, Walk

_MOST_ROUNDS = 1000
_PATHS_ABREAST = 1 << 16
# With whole-number claims a path can end at exactly zero, which rounding must not turn into a deficit.
_ROUNDING = 1e-10


def crude(surplus: Surplus, capital: float, horizon: float, progress: Progress) -> Simulator:
    claims, income = surplus.rate * horizon, surplus.premium * horizon
    wealth = (capital + income) * (1 + _ROUNDING)
    walk = Walk(surplus.rate, surplus.law.sample, surplus.premium, 100 * wealth)

    def abreast(rng: np.random.Generator, paths: int) -> tuple[Tally, ...]:
        """Many short paths: each round gives every path that is still running its next claim."""
        earned, paid, ruined = np.zeros(paths), np.full(paths, -float(capital)), np.zeros(paths, dtype=bool)
        ruins = deficits = 0
        while earned.size:
            progress.check()
            earned += rng.exponential(surplus.premium / surplus.rate, earned.size)
            running = earned <= income
            if not running.all():
                ended, kept = ~running, np.flatnonzero(running)
                ruins += int(np.count_nonzero(ruined & ended))
                deficits += int(np.count_nonzero((paid > wealth - capital) & ended))
                earned, paid, ruined = earned.take(kept), paid.take(kept), ruined.take(kept)
            paid += surplus.law.sample(rng, earned.size)
            ruined |= paid > earned
        return Tally.of_hits(ruins, paths), Tally.of_hits(deficits, paths)

    def end_to_end(rng: np.random.Generator, paths: int) -> tuple[Tally, ...]:
        """A few long paths, a stretch of time at once."""
        stretches = math.ceil(claims / CLAIMS_AT_ONCE)
        lost, ruined = np.zeros(paths), np.zeros(paths, dtype=bool)
        for _ in range(stretches):
            progress.check()
            stretch = walk.stretch(rng, paths, horizon / stretches)
            ruined |= lost + stretch.worst > capital
            lost += stretch.final
        return Tally.of_hits(int(ruined.sum()), paths), Tally.of_hits(int(np.sum(lost > wealth - income)), paths)

    if claims <= _MOST_ROUNDS:
        return Simulator("monte_carlo", abreast, claims + 1, _PATHS_ABREAST)
    return Simulator("monte_carlo", end_to_end, claims + 1)
