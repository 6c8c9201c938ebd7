"""The stress tests. The premiums stay those of the base, as they are set before the year."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.arrays import floats
from ..core.cache import Cache, cached
from ..maths.capital.requirement import Risk, around
from ..maths.capital.yearly_sums import YearlySums
from ..maths.forecast.risk_measures import Simulated
from ..maths.reinsurance.settlement import ListedYears, Placement
from .fitting import FittedBook
from .past_years import past_years
from .position import solvency_ratio
from .variants import GROSS, NET, CapitalFigures, Variants, Variation


@dataclass(frozen=True)
class StressSettings:
    """The size of each stress. A size of zero, or none, leaves it out."""

    inflation: float = 0.1
    more_claims: float = 0.2
    heavier_tail: float = 0.1
    large_claim: float | None = None


class Stress(NamedTuple):
    """Next year under one stress."""

    key: str  # "base", "worst_year", or a field of `StressSettings`
    size: float  # of the stress; for the worst past year, its number
    loss: tuple[float, ...]  # expected, gross and net
    required: tuple[Simulated, ...]
    solvency_ratio: Simulated | None  # net


def stress_tests(
    variants: Variants, years: YearlySums, settings: StressSettings, whole: FittedBook | None = None
) -> Iterator[Stress]:
    """The base, then each stress. `years` are the headline's; the worst past year is that of the `whole` book."""
    positions, held = variants.positions, variants.positions[GROSS].terms.held

    def stress(key: str, size: float, figures: CapitalFigures) -> Stress:
        parts = zip(positions, figures.risk.tolist(), figures.risk_error.tolist(), strict=True)
        required = tuple(around(risk - position.premium_kept, error) for position, risk, error in parts)
        return Stress(key, size, tuple(figures.mean.tolist()), required, solvency_ratio(held, required[NET]))

    required = tuple(position.required for position in positions)
    yield Stress("base", 0.0, tuple(variants.base.mean.tolist()), required, positions[NET].solvency_ratio)
    if rise := settings.inflation:
        yield stress("inflation", rise, variants.varied(Variation(size=1 + rise)))
    if rise := settings.more_claims:
        yield stress("more_claims", rise, variants.varied(Variation(volume=1 + rise)))
    if rise := settings.heavier_tail:
        yield stress("heavier_tail", rise, variants.varied(Variation(tail_shift=rise)))
    if settings.large_claim is not None:
        yield stress("large_claim", settings.large_claim, _with_claim(variants, years, settings.large_claim))
    if whole and (worst := _worst_year(whole, variants.company.placement, variants.cache)):
        # Being certain, the year is its own VaR.
        losses = floats(worst[1:])
        year = stress("worst_year", worst[0], variants.base._replace(mean=losses, risk=losses, risk_error=np.zeros(2)))
        left = None if held is None else max(held - year.required[NET].value, 0.0)
        yield year._replace(solvency_ratio=solvency_ratio(left, required[NET]))


def _with_claim(variants: Variants, years: YearlySums, amount: float) -> CapitalFigures:
    base, net, company = variants.base, variants.positions[NET], variants.company
    risk = Risk.of(net.placement.settle(years.with_claim(amount)).net, company.level, math.isfinite(base.mean[NET]))
    measured = risk.by(company.measure)
    return base._replace(
        mean=floats([base.mean[GROSS] + amount, risk.mean.value]),
        risk=floats([base.risk[GROSS] + amount, measured.value]),
        risk_error=floats([base.risk_error[GROSS], measured.error]),
    )


@cached
def _worst_year(fitted: FittedBook, placement: Placement, cache: Cache) -> tuple[int, float, float] | None:
    """Its number, and its gross and net loss: with its claims at next year's prices, and its sums at that volume."""
    past, history = fitted.timed_past, past_years(fitted)
    if past is None or history is None or past.years is None or len(past.years) < 2:
        return None
    totals = np.where(np.isfinite(history.as_if), history.as_if, 0.0)
    if not totals.any():
        return None
    at = int(totals.argmax())
    amounts = np.minimum(past.claims.amounts[past.period_of == at], fitted.book.limit)
    year = YearlySums.of(ListedYears(amounts, np.zeros(len(amounts), dtype=np.intp), 1), placement.spans)
    settled = placement.settle(year.mapped(lambda sums: sums / past.volumes[at]))
    return int(past.years[at]), float(settled.gross[0]), float(settled.net[0])
