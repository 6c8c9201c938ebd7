"""Sample paths of the surplus, for a chart.

A path is exact, claim by claim, over its first thousands of claims, where small ones can still ruin it.
After that the large claims are still drawn one by one, and the small ones add up to a Brownian motion
whose lowest point between them is drawn too. Ruin is found before any thinning.

Asmussen and Rosiński (2001), Approximations of small jumps of Lévy processes with a view towards simulation, Journal
of Applied Probability 38.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from .quadrature import LinearSurvival, geometric_edges
from .surplus import Surplus

PATHS = 400
FAN_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_EXACT_CLAIMS = 2000
_LARGE_CLAIMS = 1000
_SURVIVORS_DRAWN = 10
_RUINED_DRAWN = 8
_BINS = 200


@dataclass(frozen=True, eq=False)
class SamplePaths:
    """Simulated paths of the surplus: a fan of their quantiles over time, and a few survivors and ruins to draw."""

    times: Floats
    fan: Floats  # a row for each of `FAN_LEVELS`
    survivors: list[Floats]  # each holds a row of times and one of surpluses
    ruined: list[Floats]  # these stop at ruin
    ruin_times: Floats  # of all the ruined paths, drawn or not
    all_exact: bool


class _JumpDiffusion:
    """The claims of a time that holds too many to draw one by one."""

    def __init__(self, surplus: Surplus, duration: float) -> None:
        law, share = surplus.law, _LARGE_CLAIMS / (surplus.rate * duration)
        self._depths = np.linspace(0, 6, 1024) ** 2
        self._amounts = np.minimum(law.from_logsf(math.log(share) - self._depths), 1e200)
        cut = max(float(self._amounts[0]), 1e-9 * surplus.typical_claim)
        pieces = LinearSurvival.of(
            law, geometric_edges(1e-3 * min(cut, surplus.typical_claim), cut, 1.1, surplus.jumps)
        )
        self._drift = surplus.premium - surplus.rate * (float(pieces.area.sum()) - share * cut)
        self._spread = cut * math.sqrt(surplus.rate * max(float(pieces.limited_squares(cut)[-1]) - share, 0.0))
        self._duration = duration

    def moves(self, rng: np.random.Generator) -> tuple[Floats, Floats, Floats, Floats]:
        """The gaps between large claims, the gain and the lowest point over each, and the claims."""
        gaps = _gaps(rng, _LARGE_CLAIMS, self._duration)
        spreads = self._spread * np.sqrt(gaps)
        gains = self._drift * gaps + spreads * rng.standard_normal(len(gaps))
        dips = (gains - np.hypot(gains, spreads * np.sqrt(2 * rng.standard_exponential(len(gaps))))) / 2
        claims = np.interp(rng.standard_exponential(len(gaps)), self._depths, self._amounts)
        claims[-1] = 0
        return gaps, gains, dips, claims


def sample_paths(surplus: Surplus, capital: float, duration: float, seed: int, progress: Progress) -> SamplePaths:
    """Seeded paths of the surplus U(t) = u + ct − S(t), from `capital` over `duration` years."""
    rng = np.random.default_rng(seed)
    law = surplus.at_factor(1.0).law if surplus.mixing else surplus.law
    factors = surplus.mixing.sample(rng, PATHS) if surplus.mixing else np.ones(PATHS)

    @cache
    def plan(rate: float) -> tuple[float, _JumpDiffusion | None]:
        """How long claims are drawn one by one, and what stands for them afterwards."""
        if rate * duration <= _EXACT_CLAIMS + 2 * _LARGE_CLAIMS:
            return duration, None
        exact_time = _EXACT_CLAIMS / rate
        return exact_time, _JumpDiffusion(Surplus(rate, law, surplus.premium), duration - exact_time)

    grid = np.linspace(0, duration, 121)
    survivors: list[Floats] = []
    ruined: list[Floats] = []
    on_grid, ruin_times = [], []
    for rate in (surplus.rate * factors).tolist():
        progress.check()
        exact_time, diffusion = plan(rate)
        gaps = _gaps(rng, rate * exact_time, exact_time)
        claims = np.append(np.minimum(law.sample(rng, len(gaps) - 1), 1e200), 0.0)
        moves = (gaps, surplus.premium * gaps, np.zeros(len(gaps)), claims)
        path = _path(capital, *(np.hstack([moves, diffusion.moves(rng)]) if diffusion else moves))
        on_grid.append(np.interp(grid, *path))
        first = int(np.argmax(path[1] < 0))
        if path[1, first] < 0:
            ruin_times.append(path[0, first])
            if len(ruined) < _RUINED_DRAWN:
                ruined.append(_thinned(path[:, : first + 1]))
        elif len(survivors) < _SURVIVORS_DRAWN:
            survivors.append(_thinned(path))
    all_exact = plan(surplus.rate * float(factors.max()))[1] is None
    return SamplePaths(grid, np.quantile(on_grid, FAN_LEVELS, axis=0), survivors, ruined, floats(ruin_times), all_exact)


def _gaps(rng: np.random.Generator, expected: float, duration: float) -> Floats:
    gaps = rng.standard_exponential(rng.poisson(expected) + 1)
    return gaps * (duration / gaps.sum())


def _path(capital: float, gaps: Floats, gains: Floats, dips: Floats, claims: Floats) -> Floats:
    """The start, then the surplus before and after each claim. A dip below zero stands in for the one before."""
    path = np.empty((2, 2 * len(gaps) + 1))
    path[:, 0] = 0, capital
    path[0, 1::2] = path[0, 2::2] = np.cumsum(gaps)
    path[1, 2::2] = capital + np.cumsum(gains - claims)
    starts = path[1, :-1:2]
    path[1, 1::2] = starts + np.where((starts >= 0) & (starts + dips < 0), dips, gains)
    return path


def _thinned(path: Floats) -> Floats:
    """Both ends, and the lowest and highest point of each short stretch of time."""
    times, surpluses = path
    if len(times) <= 2 * _BINS:
        return path
    bins = np.floor(times / times[-1] * _BINS)
    by_height = np.lexsort((surpluses, bins))
    lasts = np.flatnonzero(np.diff(bins))
    ends = np.concatenate([[0, len(times) - 1], by_height[[0, -1]], by_height[lasts], by_height[lasts + 1]])
    return path[:, np.unique(ends)]
