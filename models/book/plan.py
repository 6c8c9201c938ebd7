"""The years of the plan, with growth and inflation, gross and net."""

import math
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, floats
from ..core.cache import NO_CACHE, Cache, cached
from ..core.progress import SILENT, Progress
from ..maths.capital.joining import copula_ranks, joined, persistence_of
from ..maths.capital.plan import Projection, project
from ..maths.capital.stresses import grown_placement
from ..maths.capital.yearly_sums import YearlySums
from ..maths.forecast.local_trend import LocalTrend
from ..maths.reinsurance.settlement import NO_REINSURANCE
from .company import Company
from .fitting import FittedBook
from .position import Position
from .years import MOST_YEARS, line_sums, power_of_two

_RECENT_YEARS = 5
_USUAL_PATHS = 1 << 16
_PATHS_BEYOND = 128  # those that the capital for the target leaves ruined


@dataclass(frozen=True)
class PlanSettings:
    """The length of a plan, its yearly rates, and the probability of ruin for which its capital is sought."""

    years: int = 3
    interest: float = 0.0
    growth: float = 0.0
    inflation: float = 0.0
    target: float = 0.01


@dataclass(frozen=True, eq=False)
class Plan:
    """The surplus, the probability of ruin and the capital needed at the end of each year."""

    settings: PlanSettings
    volumes: Floats  # of each year's premium and expected claims, as a multiple of the first year's
    losses: Floats  # net; a row for each year, a column for each path
    gross: Projection
    net: Projection


def project_plan(
    company: Company,
    positions: tuple[Position, Position],
    settings: PlanSettings,
    *,
    cache: Cache = NO_CACHE,
    progress: Progress = SILENT,
) -> Plan:
    """Project the company's surplus over the plan, from its gross and net `positions` of next year.

    Inflation indexes every amount, the largest claim and the treaties' terms included, so it only changes the unit.
    """
    held, years = positions[0].terms.held, settings.years
    counts = _path_counts(company, settings, held is not None)
    real = _losses(company, counts, years, settings.growth, cache, progress.part(0, 0.9))
    prices, volumes = ((1 + rate) ** np.arange(years) for rate in (settings.inflation, settings.growth))
    volumes, projections = volumes * prices, []
    for yearly, position in zip(real, positions, strict=False):
        losses = yearly * prices[:, None] if settings.inflation else yearly
        premiums = position.premium_kept * volumes
        projections.append(project(losses, premiums, settings.interest, held, settings.target, progress.quiet()))
    return Plan(settings, volumes, losses, projections[0], projections[-1])


def forecast_rates(fitted: FittedBook) -> tuple[float, float]:
    """The yearly change of the count and of the size: the recent one of the exposure or index, and the trend beyond."""

    def rate(trend: LocalTrend | None, known: Floats) -> float:
        recent = known[-1 - _RECENT_YEARS :]
        recent_change = math.log(recent[-1] / recent[0]) / (len(recent) - 1) if recent[0] > 0 else 0.0
        return math.expm1(trend.drift + recent_change) if trend else 0.0

    exposure = index = floats([1, 1])
    if fitted.claims is not None and (history := fitted.claims.history):
        exposure = np.append(history.exposure, history.next_exposure)
        index = np.append(history.index, history.next_index)
    return rate(fitted.count_trend, exposure), rate(fitted.size_trend, index)


def _path_counts(company: Company, settings: PlanSettings, seeks_ruin: bool) -> tuple[int, int]:
    """The years to simulate of each line, and the paths to make of them.

    They do not depend on any amount of money, so that more of it can never raise the probability of ruin.
    """
    if company.paths:
        return power_of_two(company.paths), power_of_two(company.paths)
    least, lines = power_of_two(_PATHS_BEYOND / settings.target, _USUAL_PATHS), len(company.lines)
    if not (seeks_ruin and company.is_known):
        return power_of_two(least / lines, 1 << 13), least
    each = power_of_two(MOST_YEARS / lines / (settings.years if settings.growth else 1), 1 << 14)
    return each, power_of_two(4 * MOST_YEARS / lines, least)


@cached
def _losses(
    company: Company, counts: tuple[int, int], years: int, growth: float, cache: Cache, progress: Progress
) -> list[Floats]:
    """Gross, then net if there is a programme, at next year's prices."""
    (each, paths), placement, books = counts, company.placement, [line.book for line in company.lines]
    latest: dict[int, tuple[int, YearlySums]] = {}

    def sums(at: int, ahead: int) -> YearlySums:
        """The years of a known book owe nothing to each other, so one simulation serves them all, in other orders."""
        ahead = 0 if books[at].is_known and not growth else ahead
        if at not in latest or latest[at][0] != ahead:
            asked = (each, (company.seed, at), placement.spans, ahead, (1 + growth) ** ahead)
            latest[at] = ahead, line_sums(books[at], *asked, cache=cache, progress=progress)
        return latest[at][1]

    keeps_paths = len(books) == 1 and not books[0].is_known
    persistence = np.zeros(len(books))
    for at, book in enumerate(books):
        if years > 1 and not (keeps_paths or book.is_known):
            persistence[at] = persistence_of(sums(at, 0).total, sums(at, 1).total)
    losses: list[Floats] = [np.empty((years, paths)) for _ in range(1 if placement == NO_REINSURANCE else 2)]
    for ahead in range(years):
        progress(ahead / years)
        year = sums(0, ahead)
        if not keeps_paths:
            asked = (company.copula, len(books), paths, company.seed, progress.quiet())
            ranks = copula_ranks(*asked, ahead=ahead, persistence=persistence)
            year = joined([sums(at, ahead) for at in range(len(books))], ranks)
        losses[0][ahead] = year.total
        if placement != NO_REINSURANCE:
            losses[1][ahead] = grown_placement(placement, (1 + growth) ** ahead).settle(year).net
    return losses
