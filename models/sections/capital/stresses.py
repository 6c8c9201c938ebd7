"""The stress tests. The premium and the cost of the cover stay those of the base, as they are set before the year."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.arrays import floats
from ...core.text import Text, tr
from ...maths.capital.requirement import Risk, around
from ...maths.capital.stresses import with_swings, with_volume
from ...maths.capital.yearly_sums import YearlySums
from ...maths.forecast.risk_measures import Simulated
from ...maths.reinsurance.settlement import ListedYears
from ..forecast.past_years import past_years
from ..forecast.result import ForecastResult
from .position import solvency_ratio
from .variants import GROSS, NET, Outlook, Reading, Variants

SWING_MULTIPLES = (0.5, 1.5)


class Stress(NamedTuple):
    key: str
    title: Text
    loss: tuple[float, ...]  # expected, gross and net
    required: tuple[Simulated, ...]
    solvency_ratio: Simulated | None  # net


def larger_claims(variants: Variants, factor: float) -> Reading:
    """An assumed largest claim grows with the others. One that is typed, or the policy limit, stays."""
    return variants.changed(
        ("sizes", factor),
        lambda line: replace(
            line.book.with_larger_claims(factor), limit=line.book.limit * (factor if line.assumes_limit else 1.0)
        ),
    )


def more_claims(variants: Variants, factor: float) -> Reading:
    return variants.changed(("volume", factor), lambda line: with_volume(line.book, factor))


def wider_swings(variants: Variants, multiple: float) -> Reading:
    return variants.changed(("swings", multiple), lambda line: with_swings(line.book, multiple))


def stress_tests(variants: Variants, years: YearlySums, forecast: ForecastResult | None) -> Iterator[Stress]:
    """The base first. `years` are those of the headline."""
    positions, options = variants.positions, variants.positions[GROSS].options

    def stress(key: str, title: Text, outlook: Outlook) -> Stress:
        parts = zip(positions, outlook.risk.tolist(), outlook.risk_error.tolist(), strict=True)
        required = tuple(around(risk - position.premium_kept, error) for position, risk, error in parts)
        return Stress(key, title, tuple(outlook.mean.tolist()), required, solvency_ratio(options.held, required[NET]))

    required = tuple(position.required for position in positions)
    yield Stress("base", tr("Base"), tuple(variants.base.mean.tolist()), required, positions[NET].solvency_ratio)
    if rise := options.stress_inflation:
        title = tr("Claims cost {rise:percent} more", rise=rise)
        yield stress("inflation", title, variants.outlook(larger_claims(variants, 1 + rise)))
    if rise := options.stress_claims:
        title = tr("{rise:percent} more claims", rise=rise)
        yield stress("more_claims", title, variants.outlook(more_claims(variants, 1 + rise)))
    if rise := options.stress_tail:
        title = tr("Heavier tail, ξ + {rise}", rise=rise)
        yield stress("heavier_tail", title, variants.outlook(variants.with_tail_shift(rise)))
    if options.large_claim is not None:
        title = tr("One more claim of {amount:short}", amount=options.large_claim)
        yield stress("large_claim", title, _with_claim(variants, years, options.large_claim))
    if forecast and (worst := _worst_year(variants, forecast)):
        year = stress("worst_year", *worst)
        left = None if options.held is None else max(options.held - year.required[NET].value, 0.0)
        yield year._replace(solvency_ratio=solvency_ratio(left, required[NET]))


def _with_claim(variants: Variants, years: YearlySums, amount: float) -> Outlook:
    base, net = variants.base, variants.positions[NET]
    losses = net.placement.settle(years.with_claim(amount)).net
    risk = Risk.of(losses, net.options.level, math.isfinite(net.risk.mean.value))
    measured = risk.by(net.options.measure)
    return base._replace(
        mean=floats([base.mean[GROSS] + amount, risk.mean.value]),
        risk=floats([base.risk[GROSS] + amount, measured.value]),
        risk_error=floats([base.risk_error[GROSS], measured.error]),
    )


def _worst_year(variants: Variants, forecast: ForecastResult) -> tuple[Text, Outlook] | None:
    """Its claims at next year's prices, and its sums at next year's volume. Being certain, it is its own VaR."""
    past, history, placement = forecast.past, past_years(forecast), variants.positions[NET].placement
    if past is None or history is None or past.years is None or len(past.years) < 2:
        return None
    totals = np.where(np.isfinite(history.as_if), history.as_if, 0.0)
    if not totals.any():
        return None
    at = int(totals.argmax())
    amounts = np.minimum(past.claims.amounts[past.period_of == at], forecast.book.limit)
    year = YearlySums.of(ListedYears(amounts, np.zeros(len(amounts), dtype=np.intp), 1), placement.spans)
    settled = placement.settle(year.mapped(lambda sums: sums / past.volumes[at]))
    losses = np.append(settled.gross, settled.net)
    title = tr("Worst year, {year}, as if now", year=int(past.years[at]))
    return title, variants.base._replace(mean=losses, risk=losses, risk_error=np.zeros(2))
