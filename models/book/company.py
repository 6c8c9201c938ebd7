"""A company: its lines, their dependence and its reinsurance, and the years of all the lines together."""

from dataclasses import dataclass

from ..core.cache import NO_CACHE, Cache, cached
from ..core.progress import SILENT, Progress
from ..maths.capital.copulas import INDEPENDENT, Copula
from ..maths.capital.joining import Ranks, copula_ranks, joined
from ..maths.capital.requirement import Measure
from ..maths.capital.yearly_sums import YearlySums
from ..maths.forecast.simulation import YEARS_BEYOND
from ..maths.reinsurance.settlement import NO_REINSURANCE, Placement
from .fitting import FittedBook
from .settings import HEADLINE_LEVEL
from .years import MOST_YEARS, line_sums, power_of_two

_JOINED_CELLS = 1 << 22  # lines times joint years


@dataclass(frozen=True)
class Company:
    """All that a company's losses depend on. Its premium and its capital are apart, so they change no simulation."""

    lines: tuple[FittedBook, ...]
    placement: Placement = NO_REINSURANCE  # the programme in force, on the claims of all the lines
    copula: Copula = INDEPENDENT
    level: float = HEADLINE_LEVEL
    measure: Measure = "var"
    paths: int | None = None  # the years to simulate of each line
    seed: int = 1

    @property
    def has_finite_mean(self) -> bool:
        """Whether the gross loss has one."""
        return all(line.book.has_finite_mean for line in self.lines)

    @property
    def is_known(self) -> bool:
        """Whether nothing is uncertain in any line but its claims themselves."""
        return all(line.book.is_known for line in self.lines)

    @property
    def year_counts(self) -> tuple[int, int]:
        """The years to simulate of each line, and of the lines together, where each serves several times.

        The errors of many lines average out. Known lines get more years, as no parameter error dwarfs the simulation's.
        """
        lines = len(self.lines)
        usual = min(1 << 18, (1 << 20) / lines) / (1 if self.is_known else 4)
        each = power_of_two(self.paths or max(usual, 1 << 14, YEARS_BEYOND / (1 - self.level)))
        joint = power_of_two(_JOINED_CELLS / lines, each, MOST_YEARS if self.is_known else max(each, MOST_YEARS // 2))
        return each, each if lines == 1 else joint


def each_line(company: Company, cache: Cache = NO_CACHE, progress: Progress = SILENT) -> list[YearlySums]:
    """The simulated years of each line by itself."""
    count, spans, sums = company.year_counts[0], company.placement.spans, []
    for at, line in enumerate(company.lines):
        progress(at / len(company.lines))
        sums.append(line_sums(line.book, count, (company.seed, at), spans, cache=cache, progress=progress))
    return sums


@cached
def joint_years(company: Company, cache: Cache = NO_CACHE, progress: Progress = SILENT) -> YearlySums:
    """The years of all the lines together, reordered to follow the company's copula."""
    sums = each_line(company, cache, progress)
    if len(sums) == 1:
        return sums[0]
    return joined(sums, ranks_of(company.copula, len(sums), company.year_counts[1], company.seed, cache, progress))


@cached
def ranks_of(copula: Copula, lines: int, count: int, seed: int, cache: Cache, progress: Progress) -> Ranks:
    """The ranks of a sample of the copula, for `count` joint years of so many `lines`."""
    return copula_ranks(copula, lines, count, seed, progress.quiet())
