"""The years of the plan, with growth and inflation, gross and net."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ...maths.capital.joining import copula_ranks, joined, persistence_of
from ...maths.capital.plan import Projection, project
from ...maths.capital.stresses import grown_placement, with_volume
from ...maths.capital.yearly_sums import YearlySums
from ...maths.forecast.local_trend import LocalTrend
from ...maths.reinsurance.settlement import NO_REINSURANCE
from ..forecast.result import ForecastResult
from .lines import Line
from .options import CapitalOptions
from .position import Position
from .simulator import MOST_YEARS, Simulator, keys_of, power_of_two

_RECENT_YEARS = 5
_USUAL_PATHS = 1 << 16
_PATHS_BEYOND = 128  # those that the capital for the target leaves ruined


@dataclass(frozen=True, eq=False)
class Plan:
    growth: float
    inflation: float
    volumes: Floats  # of each year's premium and expected claims, as a multiple of the first year's
    losses: Floats  # net; a row for each year, a column for each path
    gross: Projection
    net: Projection


def plan_of(
    lines: Sequence[Line],
    positions: tuple[Position, Position],
    forecast: ForecastResult | None,
    simulator: Simulator,
    progress: Progress,
) -> Plan:
    """Inflation indexes every amount, the largest claim and the treaty's terms included: it only changes the unit."""
    options = positions[0].options
    growth, inflation = _forecast_rates(forecast) if forecast else (0.0, 0.0)
    growth = growth if options.growth is None else options.growth
    inflation = inflation if options.inflation is None else options.inflation
    counts = _path_counts(lines, options, growth)
    key = ("plan", keys_of(lines), counts, options.years, growth, simulator.seed, simulator.copula, simulator.placement)
    real = simulator.memory.keep(
        key, lambda: _losses(lines, counts, options.years, growth, simulator, progress.part(0, 0.9))
    )
    prices, volumes = ((1 + rate) ** np.arange(options.years) for rate in (inflation, growth))
    volumes, projections = volumes * prices, []
    for yearly, position in zip(real, positions, strict=False):
        losses = yearly * prices[:, None] if inflation else yearly
        premiums = position.premium_kept * volumes
        projections.append(project(losses, premiums, options.interest, options.held, options.target, progress.quiet()))
    return Plan(growth, inflation, volumes, losses, projections[0], projections[-1])


def _forecast_rates(forecast: ForecastResult) -> tuple[float, float]:
    """The yearly change of the count and of the size: the recent one of the exposure or index, and the trend beyond."""

    def rate(trend: LocalTrend | None, known: Floats) -> float:
        recent = known[-1 - _RECENT_YEARS :]
        recent_change = math.log(recent[-1] / recent[0]) / (len(recent) - 1) if recent[0] > 0 else 0.0
        return math.expm1(trend.drift + recent_change) if trend else 0.0

    exposure = index = floats([1, 1])
    if forecast.claims is not None and (history := forecast.claims.history):
        exposure, index = (
            np.append(history.exposure, history.next_exposure),
            np.append(history.index, history.next_index),
        )
    return rate(forecast.fitted.count_trend, exposure), rate(forecast.fitted.size_trend, index)


def _path_counts(lines: Sequence[Line], options: CapitalOptions, growth: float) -> tuple[int, int]:
    """The years to simulate of each line, and the paths to make of them.

    They do not depend on any amount of money, so that more of it can never raise the probability of ruin.
    """
    if options.paths:
        return power_of_two(options.paths), power_of_two(options.paths)
    least = power_of_two(_PATHS_BEYOND / options.target, _USUAL_PATHS)
    if options.held is None or not all(line.book.is_known for line in lines):
        each = power_of_two(least / len(lines), 1 << 13)
        return each, least
    each = power_of_two(MOST_YEARS / len(lines) / (options.years if growth else 1), 1 << 14)
    return each, power_of_two(4 * MOST_YEARS / len(lines), least)


def _losses(
    lines: Sequence[Line], counts: tuple[int, int], years: int, growth: float, simulator: Simulator, progress: Progress
) -> list[Floats]:
    """Gross, then net if there is a programme, at next year's prices."""
    (each, paths), placement = counts, simulator.placement
    latest: dict[int, tuple[Hashable, YearlySums]] = {}

    def sums(at: int, ahead: int) -> YearlySums:
        """The years of a known book owe nothing to each other, so one simulation serves them all, in other orders."""
        line, volume = lines[at], (1 + growth) ** ahead
        line = line if volume == 1 else line.varied(("volume", volume), with_volume(line.book, volume))
        ahead = 0 if line.book.is_known and volume == 1 else ahead
        if at not in latest or latest[at][0] != (line.key, ahead):
            latest[at] = (line.key, ahead), simulator.sums(line, at, each, ahead)
        return latest[at][1]

    keeps_paths = len(lines) == 1 and not lines[0].book.is_known
    persistence: Floats = np.zeros(len(lines))
    if years > 1 and not keeps_paths:
        persistence = floats(
            [
                0.0 if line.book.is_known else persistence_of(sums(at, 0).total, sums(at, 1).total)
                for at, line in enumerate(lines)
            ]
        )
    losses: list[Floats] = [np.empty((years, paths)) for _ in range(1 if placement == NO_REINSURANCE else 2)]
    for ahead in range(years):
        progress(ahead / years)
        year = sums(0, ahead)
        if not keeps_paths:
            places = copula_ranks(
                simulator.copula,
                len(lines),
                paths,
                simulator.seed,
                progress.quiet(),
                ahead=ahead,
                persistence=persistence,
            )
            year = joined([sums(at, ahead) for at in range(len(lines))], places)
        losses[0][ahead] = year.total
        if placement != NO_REINSURANCE:
            losses[1][ahead] = grown_placement(placement, (1 + growth) ** ahead).settle(year).net
    return losses
