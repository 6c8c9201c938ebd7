"""The simulated years of lines, alone and joined, through the memory of earlier runs."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.progress import Progress
from ...maths.capital.copulas import Copula
from ...maths.capital.joining import Ranks, copula_ranks, joined
from ...maths.capital.yearly_sums import YearlySums
from ...maths.forecast.simulation import simulate_years
from ...maths.forecast.years import SimulatedYears
from ...maths.reinsurance.settlement import Placement
from .lines import Line
from .memory import Memory

YEARS_BEYOND = 256  # the simulated years that a VaR needs above it
MOST_YEARS = 1 << 20
_AT_ONCE = 1 << 18  # years whose claims are held together


def power_of_two(count: float, least: int = 1024, most: int = MOST_YEARS) -> int:
    """The next one up. Of any two such counts one divides the other, so that years can be reused evenly."""
    return min(max(1 << math.ceil(math.log2(max(count, 1))), least), most)


def keys_of(lines: Sequence[Line]) -> Hashable:
    return tuple(line.key for line in lines)


@dataclass(frozen=True, eq=False)
class Simulator:
    """The line at one position always draws the same random numbers, so that its variants differ by their terms."""

    memory: Memory
    seed: int
    copula: Copula
    placement: Placement
    keeps_claims: bool  # whether another programme may be settled on the same years
    progress: Progress  # only to be cancelled

    def years(self, line: Line, at: int, count: int, ahead: int = 0, part: int = 0) -> SimulatedYears:
        def simulate() -> SimulatedYears:
            seed = int(np.random.SeedSequence([self.seed, at, part]).generate_state(1)[0])
            return simulate_years(line.book, count, seed, self.progress, ahead)

        key = ("years", line.key, self.seed, at, count, ahead, part)
        return self.memory.keep(key, simulate) if self.keeps_claims else simulate()

    def sums(self, line: Line, at: int, count: int, ahead: int = 0) -> YearlySums:
        def simulate() -> YearlySums:
            parts = (self.years(line, at, min(count, _AT_ONCE), ahead, part) for part in range(-(-count // _AT_ONCE)))
            return YearlySums.pooled([YearlySums.of(part, self.placement.spans) for part in parts])

        return self.memory.keep(("sums", line.key, self.seed, at, count, ahead, self.placement.spans), simulate)

    def places(self, lines: int, count: int) -> Ranks:
        key = ("places", self.copula, lines, count, self.seed)
        return self.memory.keep(key, lambda: copula_ranks(self.copula, lines, count, self.seed, self.progress))

    def joined(self, lines: Sequence[YearlySums], count: int) -> YearlySums:
        return lines[0] if len(lines) == 1 else joined(lines, self.places(len(lines), count))
