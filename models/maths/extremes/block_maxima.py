"""The largest claim of each block, and the return levels that a law of those maxima gives."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.claims import Claims
from ...core.progress import Progress
from .gev import GevFit

MONTHS_IN_BLOCK = {"year": 12, "quarter": 3, "month": 1}


@dataclass(frozen=True, eq=False)
class Blocks:
    """The block maxima: the largest claim of each calendar or random block that holds one."""

    kind: str
    names: list[str]
    starts: Floats  # days since 1970, or the numbers of random blocks
    maxima: Floats
    capped: NDArray[np.bool_]  # the largest claim is capped
    sizes: NDArray[np.intp]
    per_year: float | None  # None where the length of the observation is unknown
    empty: int = 0
    incomplete: tuple[str, ...] = ()
    undated: int = 0

    @property
    def filled_share(self) -> float:
        """The share of the blocks that hold a claim."""
        return len(self.maxima) / (len(self.maxima) + self.empty)


@dataclass(frozen=True)
class ReturnLevel:
    """The amount exceeded once in a return `period`, with its 95% profile-likelihood interval; None where unknown."""

    period: float
    level: float | None
    lower: float | None
    upper: float | None


def return_level(blocks: Blocks, fit: GevFit, period: float, progress: Progress) -> ReturnLevel:
    """The amount that a year's largest claim (a block's, if years are unknown) exceeds with probability 1/period.

    With m blocks a year, of which a share e are empty, it solves (e + (1 − e) G(x))^m = 1 − 1/period. Coles (2001), "An
    Introduction to Statistical Modeling of Extreme Values", chapter 3.
    """
    chance = -math.expm1(math.log1p(-1 / period) / (blocks.per_year or 1)) / blocks.filled_share
    if chance >= 1:
        return ReturnLevel(period, None, None, None)
    variate = -math.log(-math.log1p(-chance))
    return ReturnLevel(period, max(float(fit.law.level(variate)), 0.0), *fit.interval(variate, progress))


def random_blocks(claims: Claims, count: int, seed: int) -> Blocks:
    """The claims shuffled and dealt into `count` blocks of equal size."""
    block = np.random.default_rng(seed).permutation(len(claims)) % count
    maxima, capped, sizes = _largest(claims, block)
    numbers = np.arange(1.0, count + 1)
    per_year = count / claims.years if claims.years else None
    return Blocks("random", [f"{number:.0f}" for number in numbers], numbers, maxima, capped, sizes, per_year)


def calendar_blocks(claims: Claims, kind: str, keep_incomplete: bool) -> Blocks:
    """The largest claim of each "year", "quarter" or "month", for claims with dates."""
    assert claims.dates is not None
    months, dated = MONTHS_IN_BLOCK[kind], ~np.isnat(claims.dates)
    dates = claims.dates[dated]
    block = dates.astype("datetime64[M]").astype(np.int64) // months
    first = int(block.min())
    maxima, capped, sizes = _largest(claims.take(dated), block - first)
    edges = ((first + np.arange(len(sizes) + 1)) * months).astype("datetime64[M]")
    names = [_name(str(edge), kind) for edge in edges[:-1]]
    days = edges.astype("datetime64[D]").astype(np.int64)
    claim_days = dates.astype("datetime64[D]").astype(np.int64)
    partial = _thin_ends(sizes) if claims.years_only else _partial_ends(claim_days, days)
    kept = sizes > 0
    empty = int(np.sum(~kept))
    if not keep_incomplete:
        kept[partial] = False
    return Blocks(
        kind,
        [names[at] for at in np.flatnonzero(kept)],
        days[:-1][kept].astype(np.float64),
        maxima[kept],
        capped[kept],
        sizes[kept],
        per_year=12 / months,
        empty=empty,
        incomplete=tuple(dict.fromkeys(names[at] for at in partial)),
        undated=int(np.sum(~dated)),
    )


def _partial_ends(days: NDArray[np.int64], edges: NDArray[np.int64]) -> list[int]:
    """The end blocks with a stretch free of claims that is both material and too long to be chance."""
    usual_gap = (days.max() - days.min() + 1) / len(days)
    longest = max(4 * usual_gap, 0.05 * (edges[1] - edges[0]), 4)  # four days: a long weekend
    gaps = {0: days.min() - edges[0], -1: edges[-1] - 1 - days.max()}
    return [at for at, gap in gaps.items() if gap > longest]


def _thin_ends(sizes: NDArray[np.intp]) -> list[int]:
    """Where only years are known: the end years with under half the claims of their neighbour, beyond chance."""
    pairs = {0: sizes[:2], -1: sizes[::-1][:2]} if len(sizes) > 1 else {}
    return [at for at, (end, inner) in pairs.items() if 2 * end < inner and inner - end > 3 * math.sqrt(inner + end)]


def _largest(claims: Claims, block: NDArray[np.int64]) -> tuple[Floats, NDArray[np.bool_], NDArray[np.intp]]:
    sizes = np.bincount(block)
    maxima, largest_capped = np.zeros(len(sizes)), np.full(len(sizes), -1.0)
    np.maximum.at(maxima, block, claims.amounts)
    if claims.censored is not None:
        np.maximum.at(largest_capped, block[claims.censored], claims.amounts[claims.censored])
    return maxima, largest_capped == maxima, sizes


def _name(month: str, kind: str) -> str:
    year, number = month.rsplit("-", 1)
    return {"year": year, "quarter": f"{year}-Q{(int(number) + 2) // 3}", "month": month}[kind]
