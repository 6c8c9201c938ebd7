"""Each line alone, the lines together, and each one's share of the capital."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...core.arrays import Floats
from ...core.notices import Refusal
from ...core.progress import Progress
from ...core.text import Label, tr
from ...maths.capital.allocation import EulerShare, euler_shares
from ...maths.capital.copulas import COMONOTONIC, INDEPENDENT, Copula, Family, lowest_tau
from ...maths.capital.joining import aligned
from ...maths.capital.requirement import Measure, Risk, added, around, required_capital
from ...maths.capital.yearly_sums import YearlySums
from ...maths.forecast.risk_measures import Simulated
from ...maths.reinsurance.settlement import NO_REINSURANCE
from .lines import Line
from .options import CapitalOptions
from .simulator import MOST_YEARS, YEARS_BEYOND, Simulator, keys_of, power_of_two

_WITH_TAU: tuple[Family, ...] = ("gaussian", "t", "gumbel", "clayton")
_JOINED_CELLS = 1 << 22  # lines times joint years
_COMPARED_YEARS = 1 << 17


class LineCapital(NamedTuple):
    """A line has no premium of its own, so its capital is what lies above its expected loss."""

    name: Label
    risk: Risk
    share: EulerShare

    @property
    def has_mean(self) -> bool:
        return math.isfinite(self.risk.mean.value)

    def alone(self, measure: Measure) -> Simulated | None:
        return required_capital(self.risk.by(measure), self.risk.mean) if self.has_mean else None

    def allocated(self, measure: Measure) -> Simulated | None:
        return required_capital(getattr(self.share, measure), self.risk.mean) if self.has_mean else None


class Dependence(NamedTuple):
    """The lines together under one copula."""

    copula: Copula
    gross: Risk
    net: Risk


@dataclass(frozen=True, eq=False)
class Diversification:
    lines: tuple[LineCapital, ...]
    chosen: Dependence
    compared: tuple[Dependence, ...]  # from independence to full dependence, the chosen one among them
    years: int  # of each line
    joint_years: int

    def together(self, measure: Measure) -> Simulated | None:
        risk = self.chosen.gross
        return required_capital(risk.by(measure), risk.mean) if math.isfinite(risk.mean.value) else None

    def apart(self, measure: Measure) -> Simulated | None:
        alone = [capital for line in self.lines if (capital := line.alone(measure))]
        return added(alone) if len(alone) == len(self.lines) else None

    def benefit(self, measure: Measure) -> Simulated:
        """The lines' risk measures added up, less that of their total."""
        apart, total = added([line.risk.by(measure) for line in self.lines]), self.chosen.gross.by(measure)
        return around(apart.value - total.value, math.hypot(apart.error, total.error))


def check_copula(copula: Copula, lines: int) -> None:
    if lines > 1 and copula.tau < (lowest := lowest_tau(copula.family, lines)):
        message = tr(
            "With this copula, {count} lines cannot all have a τ below {lowest}: raise it.",
            count=lines,
            lowest=math.ceil(lowest * 1000) / 1000,
        )
        raise Refusal(message, "capital.copula.tau")


def year_counts(lines: Sequence[Line], options: CapitalOptions) -> tuple[int, int]:
    """The years to simulate of each line, and of the lines together, where each serves several times.

    The errors of many lines average out. Known lines get more years, as no parameter error dwarfs that of simulation.
    """
    is_known = all(line.book.is_known for line in lines)
    usual = min(1 << 18, (1 << 20) / len(lines)) / (1 if is_known else 4)
    each = power_of_two(options.paths or max(usual, 1 << 14, YEARS_BEYOND / (1 - options.level)))
    joint = power_of_two(_JOINED_CELLS / len(lines), each, MOST_YEARS if is_known else max(each, MOST_YEARS // 2))
    return each, each if len(lines) == 1 else joint


def joint_years(lines: Sequence[Line], options: CapitalOptions, simulator: Simulator) -> YearlySums:
    each, joint = year_counts(lines, options)
    return simulator.memory.keep(
        ("joint", keys_of(lines), each, simulator.seed, simulator.copula, simulator.placement.spans),
        lambda: simulator.joined([simulator.sums(line, at, each) for at, line in enumerate(lines)], joint),
    )


def diversify(
    lines: Sequence[Line], options: CapitalOptions, simulator: Simulator, progress: Progress
) -> Diversification:
    key = (keys_of(lines), year_counts(lines, options), simulator.seed, simulator.copula, simulator.placement)
    found = simulator.memory.keep(
        ("lines", key, options.level), lambda: _diversify(lines, options, simulator, progress)
    )
    named = (capital._replace(name=line.name) for capital, line in zip(found.lines, lines, strict=True))
    return replace(found, lines=tuple(named))


def _diversify(
    lines: Sequence[Line], options: CapitalOptions, simulator: Simulator, progress: Progress
) -> Diversification:
    (each, joint), level, placement = year_counts(lines, options), options.level, simulator.placement
    has_mean = all(line.book.has_finite_mean for line in lines)
    sums, risks = [], []
    for at, line in enumerate(lines):
        progress(0.7 * at / len(lines))
        sums.append(simulator.sums(line, at, each))
        risks.append(Risk.of(sums[-1].total, level, line.book.has_finite_mean))

    def dependence(copula: Copula, years: YearlySums) -> Dependence:
        gross = Risk.of(years.total, level, has_mean)
        if placement == NO_REINSURANCE:
            return Dependence(copula, gross, gross)
        return Dependence(
            copula, gross, Risk.of(placement.settle(years).net, level, placement.programme.has_finite_net(has_mean))
        )

    def under(copula: Copula) -> Dependence:
        if copula == chosen.copula:
            return chosen
        count = each if copula == COMONOTONIC else max(each, _COMPARED_YEARS)
        return dependence(copula, replace(simulator, copula=copula).joined(sums, count))

    together = joint_years(lines, options, simulator)
    chosen = dependence(simulator.copula, together)
    progress(0.8)
    parts: Iterable[Floats] = [together.total]
    if len(lines) > 1:
        totals = [YearlySums(line.total, {}) for line in sums]
        parts = (part.total for part in aligned(totals, simulator.places(len(lines), joint)))
    shares = euler_shares(parts, together.total, level, chosen.gross.var.error)
    capitals = tuple(map(LineCapital, (line.name for line in lines), risks, shares))
    compared = tuple(map(under, _compared(simulator.copula, len(lines))))
    return Diversification(capitals, chosen, compared, each, joint)


def _compared(chosen: Copula, lines: int) -> list[Copula]:
    """The two ends, and between them each family that can have the chosen τ."""
    if lines == 1:
        return []
    families = [name for name in _WITH_TAU if chosen.family in _WITH_TAU and chosen.tau >= lowest_tau(name, lines)]
    return [INDEPENDENT, *(replace(chosen, family=name) for name in families), COMONOTONIC]
