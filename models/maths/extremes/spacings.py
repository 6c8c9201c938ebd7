"""The threshold of greatest product of spacings, over every candidate.

Body and tail are fitted at a few candidates, the anchors. Each fit then gives a lower bound of the statistic at all the
candidates nearby, and what two anchors lose at each other's threshold shows how far above that bound the truth can be.
Stretches that might still hold the maximum are split, until none is left.

Wong and Li (2010), "A threshold approach for peaks-over-threshold modeling using maximum product of spacings".
"""

import math
from bisect import bisect, insort
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...core.arrays import Floats
from ...core.cache import NO_CACHE, Cache, cached
from ...core.claims import Claims
from ...core.progress import Progress
from ..laws.families.family import Family
from ..laws.families.gpd import Gpd
from .errors import NoSpacingsCandidate
from .gpd_likelihood import leaves_a_tail
from .moran import Moran
from .ordered import Ordered, ordered
from .spacings_body import BodyFit, body_values, fit_body
from .spacings_tail import fit_tail, tail_values

FEWEST_EACH_SIDE = 20
_ANCHORS = 24
_ATOMS = 6  # the heaviest ties, where the fits can jump, get an anchor on each side
_WANDER = 3.0  # the allowance for chance between anchors, for each relative change in the claims of a side


@dataclass(frozen=True, eq=False)
class SpacingsFit:
    """The body and tail of greatest product of spacings, and the statistic's profile over the thresholds.

    `profile` is exact at the anchors and at the maximum, and a close floor elsewhere.
    """

    body: Family
    tail: Gpd
    moran: float
    thresholds: Floats
    profile: Floats


def candidates(data: Ordered) -> range:
    """The thresholds to try, as positions among the distinct claims: those with enough claims on each side.

    A body of one tied amount is left out: its density has no bound.
    """
    enough = (data.size - data.above >= FEWEST_EACH_SIDE) & (data.above >= FEWEST_EACH_SIDE)
    found = np.flatnonzero(enough & (np.cumsum(data.complete > 0) >= 2) & leaves_a_tail(data))
    return range(found[0], found[-1] + 1) if found.size else range(0)


def best_spacings(claims: Claims, families: tuple[str, ...], cache: Cache, progress: Progress) -> SpacingsFit:
    """The threshold, body and tail with the largest product of spacings, among these families of the body."""
    parts = (progress.part(at / len(families), (at + 1) / len(families)) for at in range(len(families)))
    fits = (search(ordered(claims), family, part, cache) for family, part in zip(families, parts, strict=True))
    return max(fits, key=lambda fit: fit.moran)


@cached
def search(data: Ordered, family: str, progress: Progress, cache: Cache = NO_CACHE) -> SpacingsFit:
    """The threshold, body and tail with the largest product of spacings, for one family of the body."""
    span = candidates(data)
    if span:
        found = _ThresholdSearch(data, family, span).run(progress)
        if math.isfinite(found.moran):
            return found
    raise NoSpacingsCandidate


@dataclass(frozen=True, eq=False)
class _Anchor:
    body: BodyFit
    tail: Gpd
    first: int
    values: Floats  # a row for the body and a row for the tail, at the candidates from `first` on

    def parts(self, at: int) -> Floats:
        return self.values[:, at - self.first]


class _ThresholdSearch:
    def __init__(self, data: Ordered, family: str, span: range) -> None:
        self.data, self.family, self.span = data, family, span
        self.moran = Moran(data)
        self.floors = np.full((2, len(data.values)), -math.inf)
        self.positions = self._first_positions()
        self.anchors: dict[int, _Anchor] = {}
        self.ceilings: dict[tuple[int, int], float] = {}

    def run(self, progress: Progress) -> SpacingsFit:
        for done, at in enumerate(self.positions):
            progress(0.5 * done / len(self.positions))
            self._fit(at)
        first_count = len(self.positions)
        while (split := self._next_position()) is not None:
            progress(1 - 0.5 * (first_count / len(self.positions)) ** 2)
            insort(self.positions, split)
            self._fit(split)
        best = max(self.positions, key=self._value)
        anchor, inside = self.anchors[best], slice(self.span.start, self.span.stop)
        profile = self.floors[:, inside].sum(axis=0)
        return SpacingsFit(anchor.body.law, anchor.tail, self._value(best), self.data.values[inside], profile)

    def _first_positions(self) -> list[int]:
        data, span = self.data, self.span
        above = data.above[span.start : span.stop]
        odds = np.log((data.size - above) / above)
        spread = np.concatenate(
            [
                np.searchsorted(odds, np.linspace(odds[0], odds[-1], _ANCHORS)),
                np.linspace(0, len(span) - 1, _ANCHORS // 3).astype(np.intp),
            ]
        )
        heaviest = np.argsort(data.counts, kind="stable")[-_ATOMS:]
        atoms = heaviest[data.counts[heaviest] > 2]
        return sorted(set(np.clip(np.concatenate([span.start + spread, atoms, atoms - 1]), span[0], span[-1]).tolist()))

    def _fit(self, at: int) -> None:
        rank = bisect(self.positions, at) - 1
        first, last = self.positions[max(rank - 1, 0)], self.positions[min(rank + 1, len(self.positions) - 1)]
        neighbours = [self.anchors[near].body for near in (first, last) if near in self.anchors]
        body, tail = fit_body(self.moran, at, self.family, neighbours), fit_tail(self.moran, at)
        values = np.array([body_values(self.moran, body.law, first, last), tail_values(self.moran, tail, first, last)])
        self.anchors[at] = _Anchor(body, tail, first, values)
        self.floors[:, first : last + 1] = np.maximum(self.floors[:, first : last + 1], values)

    def _value(self, at: int) -> float:
        return float(self.anchors[at].parts(at).sum())

    def _between(self, left: int, right: int) -> Floats:
        return self.floors[:, left + 1 : right].sum(axis=0)

    def _ceiling(self, left: int, right: int) -> float:
        if (left, right) not in self.ceilings:
            low, high = self.anchors[left], self.anchors[right]
            with np.errstate(invalid="ignore"):
                losses = np.abs([low.parts(left) - high.parts(left), high.parts(right) - low.parts(right)])
            # A tail fitted higher up may not reach down to the lower anchor; then the other loss serves alone.
            losses[0] = np.where(np.isfinite(losses[0]), losses[0], losses[1])
            above, size = self.data.above, self.data.size
            change = (above[left] - above[right]) * (1 / above[right] + 1 / (size - above[left]))
            ceiling = float(self._between(left, right).max()) + float(losses.max(axis=0).sum() + _WANDER * change)
            self.ceilings[left, right] = math.inf if math.isnan(ceiling) else ceiling
        return self.ceilings[left, right]

    def _next_position(self) -> int | None:
        best = max(map(self._value, self.positions))
        stretches = [(left, right) for left, right in pairwise(self.positions) if right - left > 1]
        if not stretches or not math.isfinite(best):
            return None
        left, right = max(stretches, key=lambda stretch: self._ceiling(*stretch))
        if self._ceiling(left, right) <= best:
            return None
        floor = self._between(left, right)
        return left + 1 + int(floor.argmax()) if floor.max() > best else (left + right) // 2
