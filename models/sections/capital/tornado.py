"""The required capital as each assumption moves down and up, one at a time."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...core.options import with_value
from ...core.progress import Progress
from ...core.text import Text, tr
from ...maths.capital.stresses import with_swings
from ..forecast.result import ForecastResult
from .diversification import Diversification
from .stresses import larger_claims, more_claims
from .variants import NET, Reading, Variants

_SHARE = 0.1
_TAIL_SHIFT = 0.1
_TREND_POINTS = 0.02


class Factor(NamedTuple):
    """The capital, net of the programme in force, with the assumption lowered and raised."""

    key: str
    title: Text
    lowered: float
    raised: float


def tornado(
    variants: Variants, forecast: ForecastResult | None, lines: Diversification | None, progress: Progress
) -> tuple[Factor, ...]:
    """The strongest first."""
    base, factors = variants.positions[NET].required.value, []
    for factor in (*_dependence(variants, lines), *_assumptions(variants, progress), *_trends(variants, forecast)):
        if math.isfinite(factor.lowered) and math.isfinite(factor.raised):
            factors.append(factor)
    ranked = sorted(factors, key=lambda factor: max(base, *factor[2:]) - min(base, *factor[2:]), reverse=True)
    return tuple(ranked)


def _capital(variants: Variants, reading: Reading, reference: Reading | None = None) -> float:
    return float(variants.outlook(reading, reference).required[NET])


def _assumptions(variants: Variants, progress: Progress) -> Iterator[Factor]:
    def factor(key: str, title: Text, *readings: Reading) -> Factor:
        return Factor(key, title, *(_capital(variants, reading) for reading in readings))

    def limited(multiple: float) -> Reading:
        return variants.changed(("limit", multiple), lambda line: replace(line.book, limit=multiple * line.book.limit))

    def swinging(multiple: float) -> Reading:
        return variants.changed(("swings", multiple), lambda line: with_swings(line.book, multiple))

    books, shares = [line.book for line in variants.in_use], (1 - _SHARE, 1 + _SHARE)
    title = tr("Number of claims ±{share:percent}", share=_SHARE)
    yield factor("count", title, *(more_claims(variants, share) for share in shares))
    progress(0.2)
    title = tr("Claim sizes ±{share:percent}", share=_SHARE)
    yield factor("size", title, *(larger_claims(variants, share) for share in shares))
    progress(0.4)
    title = tr("Tail shape ξ ±{shift}", shift=_TAIL_SHIFT)
    yield factor("tail", title, *map(variants.with_tail_shift, (-_TAIL_SHIFT, _TAIL_SHIFT)))
    progress(0.5)
    if any(math.isfinite(book.limit) for book in books):
        yield factor("largest_claim", tr("Largest claim, half or twice"), limited(0.5), limited(2.0))
    progress(0.6)
    if any(book.count_factor.swing or book.size_factor.swing for book in books):
        yield factor("swings", tr("Yearly swings ±{share:percent}", share=0.5), swinging(0.5), swinging(1.5))
    progress(0.7)


def _trends(variants: Variants, forecast: ForecastResult | None) -> Iterator[Factor]:
    if forecast is None or not forecast.options.needs_data:
        return
    base, follows = variants.positions[NET].required.value, forecast.options.trend
    other = variants.refitted(("trend", not follows), options=lambda options: replace(options, trend=not follows))
    if other is not None:
        ends = (_capital(variants, other), base)
        yield Factor("trend", tr("Trends ignored or followed"), *(ends if follows else ends[::-1]))
    rows = (
        ("count_trend", tr("Count trend ±{points} points", points=round(100 * _TREND_POINTS))),
        ("size_trend", tr("Size trend ±{points} points", points=round(100 * _TREND_POINTS))),
    )
    for key, title in rows:
        if follows and (trend := getattr(forecast.fitted, key)):
            low, high = (_with_trend(variants, key, math.expm1(trend.drift) + s * _TREND_POINTS) for s in (-1, 1))
            if low is not None and high is not None:
                # A typed trend has no error, which would lower both ends: they are set by their middle.
                yield Factor(key, title, *(_capital(variants, end, (low + high) / 2) for end in (low, high)))


def _with_trend(variants: Variants, key: str, rate: float) -> Reading | None:
    return variants.refitted((key, rate), options=lambda options: with_value(options, key, rate))


def _dependence(variants: Variants, lines: Diversification | None) -> Iterator[Factor]:
    """Where the headline takes the book as one line, the covers move it by as much as they move their own total."""
    if lines is None or not lines.compared:
        return
    net = variants.positions[NET]
    chosen = lines.chosen.net.by(net.options.measure).value
    ends = (lines.compared[at].net.by(net.options.measure).value - chosen + net.required.value for at in (0, -1))
    yield Factor("dependence", tr("Dependence, none or full"), *ends)
