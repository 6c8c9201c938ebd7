"""Crude Monte Carlo within a horizon."""

import math

import numpy as np

from ..core.progress import Progress
from .surplus import Surplus
from .tally import Simulator, Tally
from .walk import CLAIMS_AT_ONCE, Walk


def crude(surplus: Surplus, capital: float, horizon: float, progress: Progress) -> Simulator:
    walk = Walk(surplus.rate, surplus.law.sample, surplus.premium, 100 * (capital + surplus.premium * horizon))
    stretches = math.ceil(surplus.rate * horizon / CLAIMS_AT_ONCE)

    def work(rng: np.random.Generator, paths: int) -> tuple[Tally, ...]:
        room, ruined = np.full(paths, float(capital)), np.zeros(paths, dtype=bool)
        for _ in range(stretches):
            progress.check()
            stretch = walk.stretch(rng, paths, horizon / stretches)
            ruined |= stretch.worst > room
            room -= stretch.final
        # With whole-number claims a path can end at exactly zero, which rounding must not turn into a deficit.
        short = room < -1e-10 * (capital + surplus.premium * horizon)
        return Tally.of_hits(int(ruined.sum()), paths), Tally.of_hits(int(short.sum()), paths)

    return Simulator("monte_carlo", work, surplus.rate * horizon + 1)
