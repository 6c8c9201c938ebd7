"""Each line alone, the lines together, and each one's share of the capital."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats
from ..core.cache import NO_CACHE, Cache, cached
from ..core.progress import SILENT, Progress
from ..maths.capital.allocation import EulerShare, euler_shares
from ..maths.capital.copulas import COMONOTONIC, INDEPENDENT, Copula, Family, lowest_tau
from ..maths.capital.joining import aligned, joined
from ..maths.capital.requirement import Measure, Risk, added, around, required_capital, smoothed_measure
from ..maths.capital.yearly_sums import YearlySums
from ..maths.forecast.risk_measures import Simulated
from ..maths.reinsurance.settlement import NO_REINSURANCE
from .company import Company, each_line, joint_years, ranks_of

_WITH_TAU: tuple[Family, ...] = ("gaussian", "t", "gumbel", "clayton")
_COMPARED_YEARS = 1 << 17


class LineCapital(NamedTuple):
    """One line's gross risk. A line has no premium of its own, so its capital is what lies above its expected loss."""

    risk: Risk
    share: EulerShare

    @property
    def has_mean(self) -> bool:
        """Whether there is an expected loss to measure a capital from."""
        return math.isfinite(self.risk.mean.value)

    def alone(self, measure: Measure) -> Simulated | None:
        """The capital that the line would need by itself."""
        return required_capital(self.risk.by(measure), self.risk.mean) if self.has_mean else None

    def allocated(self, measure: Measure) -> Simulated | None:
        """Its Euler share of the capital of all the lines."""
        return required_capital(getattr(self.share, measure), self.risk.mean) if self.has_mean else None


class Dependence(NamedTuple):
    """The lines together under one copula."""

    copula: Copula
    gross: Risk
    net: Risk
    smoothed_net: float  # the risk measure, read so as to be compared with that under another copula


@dataclass(frozen=True, eq=False)
class Diversification:
    """The lines' capitals, and what they save by being together."""

    lines: tuple[LineCapital, ...]
    chosen: Dependence
    compared: tuple[Dependence, ...]  # from independence to full dependence, the chosen one among them
    years: int  # of each line

    def together(self, measure: Measure) -> Simulated | None:
        """The gross capital of all the lines, above their expected loss."""
        risk = self.chosen.gross
        return required_capital(risk.by(measure), risk.mean) if math.isfinite(risk.mean.value) else None

    def apart(self, measure: Measure) -> Simulated | None:
        """The sum of the capitals that the lines would need by themselves."""
        alone = [capital for line in self.lines if (capital := line.alone(measure))]
        return added(alone) if len(alone) == len(self.lines) else None

    def benefit(self, measure: Measure) -> Simulated:
        """The lines' risk measures added up, less that of their total."""
        apart, total = added([line.risk.by(measure) for line in self.lines]), self.chosen.gross.by(measure)
        return around(apart.value - total.value, math.hypot(apart.error, total.error))


@cached
def diversify(company: Company, cache: Cache = NO_CACHE, progress: Progress = SILENT) -> Diversification:
    """Measure each of the company's lines, share the capital among them, and try their total under other copulas."""
    (each, joint), level, placement = company.year_counts, company.level, company.placement
    sums = each_line(company, cache, progress.part(0, 0.7))
    risks = [
        Risk.of(one.total, level, line.book.has_finite_mean) for one, line in zip(sums, company.lines, strict=True)
    ]

    def dependence(copula: Copula, years: YearlySums) -> Dependence:
        kept = years.total if placement == NO_REINSURANCE else placement.settle(years).net
        ascending = np.sort(kept)
        net = Risk.of(kept, level, placement.programme.has_finite_net(company.has_finite_mean), ascending)
        gross = net if placement == NO_REINSURANCE else Risk.of(years.total, level, company.has_finite_mean)
        smoothed = smoothed_measure(ascending, np.ones(len(kept)), level, company.measure)
        return Dependence(copula, gross, net, float(smoothed))

    def under(copula: Copula) -> Dependence:
        count = each if copula == COMONOTONIC else max(each, _COMPARED_YEARS)
        return dependence(copula, joined(sums, ranks_of(copula, len(sums), count, company.seed, cache, progress)))

    together = joint_years(company, cache, progress.quiet())
    chosen, parts = dependence(company.copula, together), _parts(company, sums, joint, cache, progress)
    progress(0.8)
    if len(sums) > 1:  # read from the same random numbers as the others
        chosen = chosen._replace(smoothed_net=under(company.copula).smoothed_net)
    shares = euler_shares(parts, together.total, level, chosen.gross.var.error)
    compared = (
        chosen if copula == company.copula else under(copula) for copula in _compared(company.copula, len(sums))
    )
    return Diversification(tuple(map(LineCapital, risks, shares)), chosen, tuple(compared), each)


def _parts(company: Company, sums: list[YearlySums], joint: int, cache: Cache, progress: Progress) -> Iterable[Floats]:
    """Each line's loss in each joint year."""
    if len(sums) == 1:
        return [sums[0].total]
    ranks = ranks_of(company.copula, len(sums), joint, company.seed, cache, progress)
    return (part.total for part in aligned([YearlySums(line.total, {}) for line in sums], ranks))


def _compared(chosen: Copula, lines: int) -> list[Copula]:
    """The two ends, and between them each family that can have the chosen τ."""
    if lines == 1:
        return []
    families = [name for name in _WITH_TAU if chosen.family in _WITH_TAU and chosen.tau >= lowest_tau(name, lines)]
    return [INDEPENDENT, *(replace(chosen, family=name) for name in families), COMONOTONIC]
