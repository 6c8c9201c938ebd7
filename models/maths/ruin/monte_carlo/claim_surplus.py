"""Paths of the claim surplus process S(t) − ct, claim instant by claim instant, laid end to end in one array."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ....core.arrays import Floats

Sampler = Callable[[np.random.Generator, int], Floats]

CLAIMS_AT_ONCE = 1 << 17


@dataclass(frozen=True)
class ClaimSurplus:
    """Claims less premium. Claims are cut at `ceiling`, far past any that ruins, to keep the running sum precise."""

    rate: float
    sample: Sampler
    premium: float
    ceiling: float
    _scratch: threading.local = field(default_factory=threading.local, init=False)

    def segment(
        self, rng: np.random.Generator, paths: int, duration: float, factors: Floats | float = 1.0
    ) -> "PathSegment":
        """The next `duration` years of so many simulated `paths`. `factors` multiply the rate of each path."""
        # Given their number, the instants cut the time as exponential gaps do. The last gap ends with no claim.
        counts = rng.poisson(self.rate * duration * factors, paths) + 1
        ends = np.cumsum(counts)
        starts = ends - counts
        earned = rng.standard_exponential(out=self._buffer("gaps", int(ends[-1])))
        earned *= np.repeat(self.premium * duration / np.add.reduceat(earned, starts), counts)
        losses = self.sample(rng, len(earned))
        if losses.max() > self.ceiling:
            np.minimum(losses, self.ceiling, out=losses)
        losses[ends - 1] = 0
        losses -= earned
        # Not in place: NumPy would then keep the interpreter's lock, and the other threads would wait.
        running = np.cumsum(losses, out=self._buffer("running", len(losses)))
        return PathSegment(starts, counts, earned, running, self.premium)

    def _buffer(self, name: str, size: int) -> NDArray[np.float64]:
        """Each thread keeps its own: fresh memory for every segment would cost as much as the arithmetic."""
        buffers: dict[str, NDArray[np.float64]] = vars(self._scratch)
        if len(buffers.get(name, ())) < size:
            buffers[name] = np.empty(size + size // 8)
        return buffers[name][:size]


class PathSegment:
    """What some paths lose over an interval of time. It holds until the thread draws the next one."""

    def __init__(
        self, starts: NDArray[np.int64], counts: NDArray[np.int64], earned: Floats, running: Floats, premium: float
    ) -> None:
        self._starts, self._counts = starts, counts
        self._earned, self._running, self._premium = earned, running, premium
        last = running[starts + counts - 1]
        self._before = np.append(0.0, last[:-1])
        self.final: Floats = last - self._before
        self.worst: Floats = np.maximum.reduceat(running, starts) - self._before

    def first_passage(self, room: Floats, ruined: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """When each `ruined` path first loses more than its `room`, and by how much."""
        levels = self._before + room
        beyond = np.flatnonzero(self._running >= np.repeat(levels, self._counts))
        starts = self._starts[ruined]
        at = beyond[np.minimum(np.searchsorted(beyond, starts), len(beyond) - 1)]
        earned = np.cumsum(self._earned)
        times = (earned[at] - earned[starts] + self._earned[starts]) / self._premium
        return times, self._running[at] - levels[ruined]
