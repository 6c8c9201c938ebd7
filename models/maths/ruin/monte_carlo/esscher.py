"""Importance sampling for light tails: paths are drawn under the Esscher tilt that makes ruin typical."""

import math
from collections.abc import Callable

import numpy as np

from ....core.progress import Progress
from ..adjustment_coefficient import adjustment_coefficient, horizon_tilt
from ..surplus import Surplus
from .tally import Simulator, Tally
from .tilting import tilted
from .walk import CLAIMS_AT_ONCE, Walk

Part = tuple[Callable[[np.random.Generator, int], Tally], float]  # the work, and the claims that a path draws

_COST_OF_TILTING = 2
_FEW_DRAWS = 250  # the cost of a path of 500 claims to the horizon


def esscher(surplus: Surplus, capital: float, horizon: float | None, progress: Progress) -> Simulator:
    at_horizon = 0.0 if horizon is None else horizon_tilt(surplus, capital, horizon)
    parts = [_ruin(surplus, capital, horizon, max(adjustment_coefficient(surplus) or 0.0, at_horizon), progress)]
    if horizon is not None:
        deficit = _deficit(surplus, capital, horizon, at_horizon, progress)
        # Where ruin comes early or never, following long paths to the horizon would cost far more than ruin itself.
        if deficit[1] <= _FEW_DRAWS or surplus.rate * horizon <= 10 * parts[0][1]:
            parts.append(deficit)
    return Simulator(
        "esscher",
        lambda rng, paths: tuple(work(rng, paths) for work, _ in parts),
        _COST_OF_TILTING * sum(draws for _, draws in parts),
    )


def _ruin(surplus: Surplus, capital: float, horizon: float | None, tilt: float, progress: Progress) -> Part:
    law = tilted(surplus.law, tilt)
    walk = Walk(surplus.rate * law.mgf, law.sample, surplus.premium, math.inf)
    growth = surplus.rate * (law.mgf - 1) - surplus.premium * tilt
    drift, end = walk.rate * law.mean - surplus.premium, horizon or math.inf
    draws = 1 + walk.rate * min((capital + law.mean) / drift if drift > 0 else math.inf, end)
    ceiling = max(growth, 0.0) * (horizon or 0.0)

    def work(rng: np.random.Generator, paths: int) -> Tally:
        room, now, weights = np.full(paths, float(capital)), 0.0, []
        claims = min(paths * max(draws / 2, 2), CLAIMS_AT_ONCE)
        while room.size and now < end:
            progress.check()
            until = min(now + claims / (walk.rate * room.size), end)
            stretch = walk.stretch(rng, room.size, until - now)
            ruined = stretch.worst > room
            times, deficits = stretch.first_passage(room, ruined)
            weights.append(np.exp((now + times) * growth - ceiling - tilt * deficits))
            room, now = (room - stretch.final)[~ruined], until
        return Tally.of_weights(np.concatenate(weights), paths, math.exp(ceiling - tilt * capital))

    return work, draws


def _deficit(surplus: Surplus, capital: float, horizon: float, tilt: float, progress: Progress) -> Part:
    law, amount = tilted(surplus.law, tilt), capital + surplus.premium * horizon
    claims = surplus.rate * law.mgf * horizon
    stretches = math.ceil(claims / CLAIMS_AT_ONCE)
    scale = math.exp(surplus.rate * horizon * (law.mgf - 1) - tilt * amount)

    def work(rng: np.random.Generator, paths: int) -> Tally:
        excess = np.full(paths, -amount)
        for _ in range(stretches):
            progress.check()
            counts = rng.poisson(claims / stretches, paths)
            some = np.flatnonzero(counts)
            excess[some] += np.add.reduceat(law.sample(rng, int(counts.sum())), (np.cumsum(counts) - counts)[some])
        return Tally.of_weights(np.exp(-tilt * excess[excess > 1e-10 * amount]), paths, scale)

    return work, claims / 2
