"""Chooses a simulator and runs it in seeded chunks."""

import os
from collections.abc import Callable
from dataclasses import dataclass

from ....core.progress import SILENT, Progress
from ...numerics.chunks import seeded_chunks
from ..ruin_curve import ruin_curve
from ..surplus import SMALLEST, Surplus
from .asmussen_kroese import asmussen_kroese, crude_ultimate
from .claim_surplus import CLAIMS_AT_ONCE
from .crude import crude
from .esscher import esscher, suits_esscher
from .sample_mean import SampleMean, Simulator
from .tilted_ladder_heights import tilted_ladder_heights

_SECONDS_A_DRAW = 3e-8
_LEAST_CHUNKS = 8  # points of the convergence chart; smaller chunks would keep threads waiting on each other
_SMALL_CHUNK = 500
_COMMON = 0.02


@dataclass(frozen=True)
class Simulation:
    """The Monte Carlo estimates of ruin as the paths came in, and that of a deficit at the horizon, if simulated."""

    method: str
    history: tuple[SampleMean, ...]  # of ruin, as the paths came in
    terminal: SampleMean | None

    @property
    def ruin(self) -> SampleMean:
        """The estimate of the probability of ruin from all the paths so far."""
        return self.history[-1]


def simulator_for(
    method: str, surplus: Surplus, capital: float, horizon: float | None, progress: Progress = SILENT
) -> Simulator | None:
    """The simulator for a `method`: crude, or the rare-event one that suits the claims' tail; None for "auto".

    Also None where ruin is certain, and for rare events within a horizon that have no sound simulator.
    """
    if method == "auto" or (horizon is None and not surplus.is_profitable):
        return None
    if method == "monte_carlo":
        return crude(surplus, capital, horizon, progress) if horizon else crude_ultimate(surplus, capital, progress)
    if surplus.mixing_within(horizon):
        return None
    if surplus.law.mgf_limit > 0 and suits_esscher(surplus, capital, horizon):
        return esscher(surplus, capital, horizon, progress)
    if horizon:
        return None
    # The scores of Asmussen and Kroese are so skewed for rare ruin that its intervals are too short.
    if capital > 0 and SMALLEST < ruin_curve(surplus, [capital], None, progress)[0] < _COMMON:
        return tilted_ladder_heights(surplus, capital, progress)
    return asmussen_kroese(surplus, capital, progress)


def seconds_for(simulator: Simulator, paths: int) -> float:
    """Roughly how long so many paths would take on this computer."""
    return paths * (simulator.draws + 2) * _SECONDS_A_DRAW / min(os.cpu_count() or 1, 8)


def simulate(
    simulator: Simulator,
    paths: int,
    seed: int,
    progress: Progress = SILENT,
    watch: Callable[[Simulation], None] | None = None,
    threads: int | None = None,
) -> Simulation:
    """The estimates from so many seeded `paths`. `watch` receives the figures so far after each chunk."""
    largest = simulator.chunk or max(int(CLAIMS_AT_ONCE / simulator.draws), 1)
    chunk = min(largest, max(paths // _LEAST_CHUNKS, _SMALL_CHUNK))
    totals: tuple[SampleMean, ...] = ()
    history: tuple[SampleMean, ...] = ()
    for estimates in seeded_chunks(simulator.work, paths, chunk, seed, progress, threads):
        # Only points that a logarithmic axis can tell apart are kept, so memory hardly grows with the paths.
        if totals and (not history or totals[0].paths > 1.03 * history[-1].paths):
            history += (totals[0],)
        totals = tuple(a + b for a, b in zip(totals, estimates, strict=True)) if totals else estimates
        so_far = Simulation(simulator.method, (*history, totals[0]), totals[1] if len(totals) > 1 else None)
        if watch:
            watch(so_far)
    return so_far
