"""Importance sampling for light tails: paths are drawn under the Esscher transform that makes ruin typical.

Claims then arrive at the rate λM(θ) with the density exp(θx)·f(x)/M(θ), and a path ruined at τ has the weight
exp(−θ(S(τ) − cτ) + τκ(θ)). θ is the adjustment coefficient, or the root of κ′(θ) = u/T where that is larger.

Siegmund (1976), Importance sampling in the Monte Carlo study of sequential tests, Annals of Statistics 4. Asmussen and
Albrecher (2010), Ruin Probabilities, 2nd edition, chapter XV.
"""

import math
from collections.abc import Callable

import numpy as np

from ....core.progress import Progress
from ..adjustment_coefficient import adjustment_coefficient, horizon_tilt
from ..surplus import Surplus
from .claim_surplus import CLAIMS_AT_ONCE, ClaimSurplus
from .esscher_transform import esscher_transform
from .sample_mean import SampleMean, Simulator

Part = tuple[Callable[[np.random.Generator, int], SampleMean], float]  # the work, and the claims that a path draws

_COST_OF_TILTING = 2
_FAR_SHARE = 0.02
_MOST_OVERSHOOT = 3
_FEW_DRAWS = 250  # the cost of a path of 500 claims to the horizon


def suits_esscher(surplus: Surplus, capital: float, horizon: float | None) -> bool:
    """Whether importance sampling by the Esscher transform is sound for this capital and horizon.

    False for a heavy tail under a high limit, whose tilted claims would nearly all overshoot the capital.

    A ruined path weighs exp(−θ·deficit), so the few with a small deficit would carry the whole estimate.
    """
    law, tilt = surplus.law, _tilts(surplus, capital, horizon)[0]
    if tilt == 0 or not capital + _MOST_OVERSHOOT / tilt < law.upper < math.inf:
        return True
    far = np.linspace(capital + _MOST_OVERSHOOT / tilt, law.upper * (1 - 1e-9), 64)
    # A lower bound on what such claims add to the tilted mean.
    return bool(np.max(np.log(far) + tilt * far + law.logsf(far)) < math.log(_FAR_SHARE * law.mean * law.mgf(tilt)))


def _tilts(surplus: Surplus, capital: float, horizon: float | None) -> tuple[float, float]:
    """θ for ruin, and θ for the deficit at the horizon."""
    at_horizon = 0.0 if horizon is None else horizon_tilt(surplus, capital, horizon)
    return max(adjustment_coefficient(surplus) or 0.0, at_horizon), at_horizon


def esscher(surplus: Surplus, capital: float, horizon: float | None, progress: Progress) -> Simulator:
    """The importance sampler of ruin for a light tail, and of the deficit at the horizon where that is cheap."""
    tilt, at_horizon = _tilts(surplus, capital, horizon)
    parts = [_ruin(surplus, capital, horizon, tilt, progress)]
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
    law = esscher_transform(surplus.law, tilt)
    process = ClaimSurplus(surplus.rate * law.mgf, law.sample, surplus.premium, math.inf)
    growth = surplus.rate * (law.mgf - 1) - surplus.premium * tilt
    drift, end = process.rate * law.mean - surplus.premium, horizon or math.inf
    draws = 1 + process.rate * min((capital + law.mean) / drift if drift > 0 else math.inf, end)
    ceiling = max(growth, 0.0) * (horizon or 0.0)

    def work(rng: np.random.Generator, paths: int) -> SampleMean:
        room, now, weights = np.full(paths, float(capital)), 0.0, []
        claims = min(paths * max(draws / 2, 2), CLAIMS_AT_ONCE)
        while room.size and now < end:
            progress.check()
            until = min(now + claims / (process.rate * room.size), end)
            segment = process.segment(rng, room.size, until - now)
            ruined = segment.worst > room
            times, deficits = segment.first_passage(room, ruined)
            weights.append(np.exp((now + times) * growth - ceiling - tilt * deficits))
            room, now = (room - segment.final)[~ruined], until
        return SampleMean.of_weights(np.concatenate(weights), paths, math.exp(ceiling - tilt * capital))

    return work, draws


def _deficit(surplus: Surplus, capital: float, horizon: float, tilt: float, progress: Progress) -> Part:
    law, amount = esscher_transform(surplus.law, tilt), capital + surplus.premium * horizon
    claims = surplus.rate * law.mgf * horizon
    segments = math.ceil(claims / CLAIMS_AT_ONCE)
    scale = math.exp(surplus.rate * horizon * (law.mgf - 1) - tilt * amount)

    def work(rng: np.random.Generator, paths: int) -> SampleMean:
        excess = np.full(paths, -amount)
        for _ in range(segments):
            progress.check()
            counts = rng.poisson(claims / segments, paths)
            some = np.flatnonzero(counts)
            excess[some] += np.add.reduceat(law.sample(rng, int(counts.sum())), (np.cumsum(counts) - counts)[some])
        return SampleMean.of_weights(np.exp(-tilt * excess[excess > 1e-10 * amount]), paths, scale)

    return work, claims / 2
