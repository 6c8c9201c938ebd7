"""The required capital as each assumption moves down and up, one at a time."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...core.options import with_value
from ...core.progress import Progress
from ...core.text import Text, tr
from ..forecast.result import ForecastResult
from .diversification import Diversification
from .stresses import SWING_MULTIPLES, larger_claims, more_claims, wider_swings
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
    error: float  # the larger standard error of the two


def tornado(
    variants: Variants, forecast: ForecastResult | None, lines: Diversification | None, progress: Progress
) -> tuple[Factor, ...]:
    """The strongest first."""
    base, factors = variants.positions[NET].required.value, []
    for factor in (*_dependence(variants, lines), *_assumptions(variants, progress), *_trends(variants, forecast)):
        if math.isfinite(factor.lowered) and math.isfinite(factor.raised):
            factors.append(factor)
    ranked = sorted(factors, key=lambda factor: max(base, *factor[2:4]) - min(base, *factor[2:4]), reverse=True)
    return tuple(ranked)


def _factor(variants: Variants, key: str, title: Text, *ends: Reading, reference: Reading | None = None) -> Factor:
    low, high = (variants.outlook(end, reference) for end in ends)
    error = max(low.risk_error[NET], high.risk_error[NET])
    return Factor(key, title, float(low.required[NET]), float(high.required[NET]), float(error))


def _assumptions(variants: Variants, progress: Progress) -> Iterator[Factor]:
    factor = partial(_factor, variants)

    def limited(multiple: float) -> Reading:
        return variants.changed(("limit", multiple), lambda line: replace(line.book, limit=multiple * line.book.limit))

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
        title = tr("Yearly swings ±{share:percent}", share=SWING_MULTIPLES[1] - 1)
        yield factor("swings", title, *(wider_swings(variants, multiple) for multiple in SWING_MULTIPLES))
    progress(0.7)


def _trends(variants: Variants, forecast: ForecastResult | None) -> Iterator[Factor]:
    if forecast is None or not forecast.options.needs_data:
        return
    follows = forecast.options.trend
    other = variants.refitted(("trend", not follows), options=lambda options: replace(options, trend=not follows))
    if other is not None:
        ends = (other, variants.reference)
        yield _factor(variants, "trend", tr("Trends ignored or followed"), *(ends if follows else ends[::-1]))
    rows = (
        ("count_trend", tr("Count trend ±{points} points", points=round(100 * _TREND_POINTS))),
        ("size_trend", tr("Size trend ±{points} points", points=round(100 * _TREND_POINTS))),
    )
    for key, title in rows:
        if follows and (trend := getattr(forecast.fitted, key)):
            low, high = (_with_trend(variants, key, math.expm1(trend.drift) + s * _TREND_POINTS) for s in (-1, 1))
            if low is not None and high is not None:
                # A typed trend has no error, which would lower both ends: they are set by their middle.
                yield _factor(variants, key, title, low, high, reference=(low + high) / 2)


def _with_trend(variants: Variants, key: str, rate: float) -> Reading | None:
    return variants.refitted((key, rate), options=lambda options: with_value(options, key, rate))


def _dependence(variants: Variants, lines: Diversification | None) -> Iterator[Factor]:
    """Where the headline takes the book as one line, the covers move it by as much as they move their own total."""
    if lines is None or not lines.compared:
        return
    net = variants.positions[NET]
    chosen = lines.chosen.net.by(net.options.measure).value
    none, full = (lines.compared[at].net.by(net.options.measure) for at in (0, -1))
    shift, error = net.required.value - chosen, math.hypot(max(none.error, full.error), net.required.error)
    yield Factor("dependence", tr("Dependence, none or full"), none.value + shift, full.value + shift, error)
