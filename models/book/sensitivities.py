"""The required capital as each assumption moves down and up, one at a time: the bars of the tornado."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ..core.cache import Cache, cached
from ..core.progress import SILENT, Progress
from ..maths.forecast.experience import experience_of, forecast_counts, size_trend_of
from ..maths.forecast.local_trend import COUNT_PRIOR, SIZE_PRIOR
from .diversification import Diversification
from .fitting import FittedBook, as_paid
from .variants import NET, CapitalFigures, Variants, Variation

SHARE = 0.1  # of the number and of the size of claims
TAIL_SHIFT = 0.1
SWING_MULTIPLES = (0.5, 1.5)
TREND_POINTS = 0.02


class Sensitivity(NamedTuple):
    """The capital, net of the programme in force, with one assumption lowered and raised."""

    key: str
    lowered: float
    raised: float
    error: float  # the larger standard error of the two


def sensitivities(
    variants: Variants, lines: Diversification | None = None, progress: Progress = SILENT
) -> tuple[Sensitivity, ...]:
    """The sensitivity of the capital to each assumption, the strongest first. `lines` add that to their dependence."""
    base, found = variants.positions[NET].required.value, list[Sensitivity]()
    for bar in (*_dependence(variants, lines), *_assumptions(variants, progress.part(0, 0.7)), *_trends(variants)):
        if math.isfinite(bar.lowered) and math.isfinite(bar.raised):
            found.append(_beyond_noise(bar, base))
    return tuple(sorted(found, key=lambda bar: max(base, *bar[1:3]) - min(base, *bar[1:3]), reverse=True))


def _beyond_noise(bar: Sensitivity, base: float) -> Sensitivity:
    """An end that points the wrong way by less than its error shows nothing but noise, and is set on the base."""
    lowered = base if 0 < bar.lowered - base <= bar.error else bar.lowered
    return bar._replace(lowered=lowered, raised=base if 0 < base - bar.raised <= bar.error else bar.raised)


def _between(key: str, low: CapitalFigures, high: CapitalFigures) -> Sensitivity:
    error = max(low.risk_error[NET], high.risk_error[NET])
    return Sensitivity(key, float(low.required[NET]), float(high.required[NET]), float(error))


def _assumptions(variants: Variants, progress: Progress) -> Iterator[Sensitivity]:
    books, shares = [line.book for line in variants.company.lines], (1 - SHARE, 1 + SHARE)
    ends = {
        "count": [Variation(volume=share) for share in shares],
        "size": [Variation(size=share) for share in shares],
        "tail": [Variation(tail_shift=shift) for shift in (-TAIL_SHIFT, TAIL_SHIFT)],
    }
    if any(math.isfinite(book.limit) for book in books):
        ends["largest_claim"] = [Variation(limit=multiple) for multiple in (0.5, 2.0)]
    if any(book.count_factor.swing or book.size_factor.swing for book in books):
        ends["swings"] = [Variation(swings=multiple) for multiple in SWING_MULTIPLES]
    for at, (key, variations) in enumerate(ends.items()):
        progress(at / len(ends))
        low, high = map(variants.varied, variations)
        if key in ("largest_claim", "tail"):
            # Claims beyond the VaR would move an assumed premium alone, so that a worse tail would need less capital.
            low, high = (end._replace(premium_kept=variants.base.premium_kept) for end in (low, high))
        yield _between(key, low, high)


def _trends(variants: Variants) -> Iterator[Sensitivity]:
    line, *others = variants.company.lines
    if others or not line.settings.is_fitted:
        return
    if other := variants.refitted(lambda settings: replace(settings, trend=not settings.trend), precise=True):
        # Ignoring a falling trend raises the claims.
        yield _between("trend", *sorted((other, variants.base), key=lambda figures: figures.required[NET]))
    count, size = _trend_leverage(line, variants.cache)
    if count:
        yield _between("count_trend", *(variants.varied(Variation(volume=count**sign)) for sign in (-1, 1)))
    if size:
        yield _between("size_trend", *(variants.varied(Variation(size=size**sign)) for sign in (-1, 1)))


@cached
def _trend_leverage(line: FittedBook, cache: Cache) -> tuple[float | None, float | None]:
    """By what factor `TREND_POINTS` more of each yearly trend raise next year's count, and its size of claims."""
    if line.claims is None or not line.settings.trend:
        return None, None
    past, count, size = experience_of(as_paid(line.claims)), None, None

    def drifts(drift: float) -> list[float]:
        return [math.log(math.exp(drift) + sign * TREND_POINTS) for sign in (-1, 1)]

    if trend := line.count_trend:
        low, high = (forecast_counts(past, COUNT_PRIOR._replace(known_drift=one))[0] for one in drifts(trend.drift))
        count = math.exp((high.next_level - low.next_level) / 2)
    if trend := line.size_trend:
        low, high = (size_trend_of(past, SIZE_PRIOR._replace(known_drift=one)) for one in drifts(trend.drift))
        size = math.exp((high.next_level - low.next_level) / 2)
    return count, size


def _dependence(variants: Variants, lines: Diversification | None) -> Iterator[Sensitivity]:
    """Where the headline takes the book as one line, the covers move it by as much as they move their own total."""
    if lines is None or not lines.compared:
        return
    required, (none, *_, full) = variants.positions[NET].required, lines.compared
    error = math.hypot(max(one.net.by(variants.company.measure).error for one in (none, full)), required.error)
    if math.isfinite(error):
        shift = required.value - lines.chosen.smoothed_net
        yield Sensitivity("dependence", none.smoothed_net + shift, full.smoothed_net + shift, error)
