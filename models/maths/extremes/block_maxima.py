"""Cuts the claims into blocks and keeps the largest of each."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.claims import Claims
from ...core.notices import Refusal, Remedy
from ...core.text import tr
from ...sections.maxima.options import FEWEST_BLOCKS, MaximaOptions

_MONTHS = {"year": 12, "quarter": 3, "month": 1}
_ENOUGH_BLOCKS = 10
_RANDOM = Remedy(tr("Use random blocks"), {"maxima.blocks": "random"})


@dataclass(frozen=True, eq=False)
class Blocks:
    """The blocks that hold a claim."""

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
        return len(self.maxima) / (len(self.maxima) + self.empty)


def blocks_of(claims: Claims, options: MaximaOptions) -> Blocks:
    has_dates = claims.dates is not None and not np.isnat(claims.dates).all()
    if options.blocks == "auto" and options.count is None:
        for kind in (("year",) if claims.years_only else _MONTHS) if has_dates else ():
            blocks = _calendar_blocks(claims, kind, options.keep_incomplete)
            if len(blocks.maxima) >= _ENOUGH_BLOCKS:
                return blocks
    if options.blocks in ("auto", "random"):
        return _random_blocks(claims, options)
    if not has_dates:
        message = tr("The claims have no dates: choose a date column, or use random blocks.")
        raise Refusal(message, "maxima.blocks", (_RANDOM,))
    if claims.years_only and options.blocks != "year":
        message = tr("Only the year of each claim is known: use calendar years or random blocks.")
        raise Refusal(message, "maxima.blocks", (_RANDOM,))
    blocks = _calendar_blocks(claims, options.blocks, options.keep_incomplete)
    if len(blocks.maxima) < FEWEST_BLOCKS:
        message = tr(
            "A fit needs {fewest} maxima and these blocks give {count}: use shorter blocks, or random ones.",
            fewest=FEWEST_BLOCKS,
            count=len(blocks.maxima),
        )
        raise Refusal(message, "maxima.blocks", (_RANDOM,))
    return blocks


def _random_blocks(claims: Claims, options: MaximaOptions) -> Blocks:
    count = options.count or min(max(math.isqrt(len(claims)), FEWEST_BLOCKS), 100)
    if len(claims) < 2 * count:
        message = tr(
            "{claims:count} claims cannot fill {count:count} blocks with two each: give more claims or fewer blocks.",
            claims=len(claims),
            count=count,
        )
        raise Refusal(message, "maxima.count")
    block = np.random.default_rng(options.seed).permutation(len(claims)) % count
    maxima, capped, sizes = _largest(claims, block)
    numbers = np.arange(1.0, count + 1)
    per_year = count / claims.years if claims.years else None
    return Blocks("random", [f"{number:.0f}" for number in numbers], numbers, maxima, capped, sizes, per_year)


def _calendar_blocks(claims: Claims, kind: str, keep_incomplete: bool) -> Blocks:
    assert claims.dates is not None
    months, dated = _MONTHS[kind], ~np.isnat(claims.dates)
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
