"""One axis's mapping from natural units to the view, and its ticks. Log mode lives here and nowhere else."""

import math
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from models.core.arrays import Floats, floats
from models.core.figures import Figure
from models.core.views import Axis
from models.core.wording import MONEY

from ...words import say, wording

Ticks = list[tuple[float, str]]
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Scale:
    """Maps an axis's values to view coordinates, which are their decimal logarithms if `log`, and words them."""

    axis: Axis
    log: bool

    @property
    def can_be_log(self) -> bool:
        """Whether a log scale makes sense: not for categories, dates or plain numbers such as years."""
        return not self.axis.categories and self.axis.kind not in ("date", "plain")

    def to_view(self, values: ArrayLike) -> Floats:
        """The view coordinates of values in natural units; NaN for what this scale cannot show."""
        with np.errstate(all="ignore"):
            view = np.log10(floats(values)) if self.log else floats(values)
        return np.where(np.isfinite(view), view, np.nan)

    def from_view(self, position: float) -> float:
        """The value in natural units at a position in the view."""
        return 10.0 ** min(max(position, -300.0), 300.0) if self.log else position

    def reading(self, position: float) -> str:
        """The value or the category at a position in the view, in words for the pointer's readout."""
        if self.axis.categories:
            return say(self.axis.categories[min(max(round(position), 0), len(self.axis.categories) - 1)])
        value = self.from_view(position)
        if self.axis.kind == "date":
            return say(min(max(value, 1 - _EPOCH), 2_900_000), "date")
        if self.axis.kind == "plain":
            return say(round(value))
        kind = "short" if self.axis.kind == "amount" else self.axis.kind
        reading = say(Figure(value, kind, abs(value) / 1000))
        return f"{reading} ({say(value, 'odds')})" if self.axis.return_periods and 0 < value <= 0.5 else reading

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        """At most about `most` labelled positions in the view."""
        if self.axis.categories:
            return [(float(at), say(name)) for at, name in enumerate(self.axis.categories) if low <= at <= high]
        if self.axis.kind == "date":
            return _date_ticks(low, high, most)
        if self.log and high - low > 0.8:
            values = _log_ticks(max(low, -300), min(high, 300), most, self.axis.return_periods)
        else:
            whole = self.axis.kind in ("plain", "count") and not self.log
            values = _round_ticks(self.from_view(low), self.from_view(high), most, 1 if whole else 0)
        labels = [self._label(value, values) for value in values]
        if self.axis.return_periods:
            labels = [
                f"{label}\n{say(value, 'odds')}" if 1e-7 < value <= 0.5 else label
                for value, label in zip(values, labels, strict=True)
            ]
        return [(math.log10(value) if self.log else value, label) for value, label in zip(values, labels, strict=True)]

    def _label(self, value: float, values: list[float]) -> str:
        largest = max(map(abs, values))
        kind = self.axis.kind
        if kind == "plain":
            return say(value, kind)
        if kind in ("percent", "probability") and not (self.log and values[0] < 1e-6):
            return say(value, "percent")
        if kind in MONEY and 1e6 <= largest < 1e13:
            return wording().cell(Figure(value, "short", abs(value) * 1e-7), kind)
        # One notation for the whole axis.
        if value and (largest >= 1e9 or (values[0] < 1e-4 if self.log else largest < 1e-3)) and value != 1:
            mantissa, power = f"{value:.9e}".split("e")
            return f"{say(float(mantissa), 'precise')}e{int(power)}"
        return say(value, "precise")


def _round_ticks(low: float, high: float, most: int, least_step: float) -> list[float]:
    if not high - low > 1e-12 * abs(high):
        return []
    rough = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(rough))
    step = max(next(decade * factor for factor in (1, 2, 5, 10, 20) if decade * factor >= rough), least_step)
    return [float(f"{count * step:.12g}") for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _log_ticks(low: float, high: float, most: int, return_periods: bool) -> list[float]:
    decades = high - low
    two = (1, 5) if return_periods else (1, 3)  # 0.5% is the year in 200
    factors: tuple[int, ...] = (
        (1, 2, 5) if 3 * decades <= most or decades < 1.2 else two if 2 * decades <= most + 1 else (1,)
    )
    if 7 * decades <= most and not return_periods:
        factors = (1, 2, 3, 5, 7)
    stride = max(1, math.ceil(decades / (most + 1)))
    powers = (power for power in range(math.floor(low), math.ceil(high) + 1) if power % stride == 0)
    values = (float(f"{factor}e{power}") for power in powers for factor in factors)
    return [value for value in values if low <= math.log10(value) <= high]


def _date_ticks(low: float, high: float, most: int) -> Ticks:
    low, high = max(low, 1 - _EPOCH), min(high, 2_900_000)
    if high - low < 60:
        return [(day, say(day, "date")) for day in _round_ticks(low, high, max(most - 1, 2), 1)]
    first, last = (date.fromordinal(int(day) + _EPOCH) for day in (low, high))
    start, end = (12 * day.year + day.month - 1 for day in (first, last))
    stride = next((s for s in (1, 2, 3, 6, 12, 24, 60, 120, 240, 600) if (end - start) / s <= most), 12_000)
    days = (date(month // 12, month % 12 + 1, 1) for month in range(start + 1, end + 1) if month % stride == 0)
    return [(float(day.toordinal() - _EPOCH), f"{day:%Y}" if stride >= 12 else f"{day:%Y-%m}") for day in days]


def bar_edges(view: Floats, count: int) -> tuple[Floats, Floats]:
    """The left and right sides of `count` bars, from their edges or their centres."""
    if len(view) > count:
        return view[:-1], view[1:]
    gaps = [right - left for left, right in pairwise(np.sort(view)) if right > left]
    half = 0.4 * min(gaps, default=1.0)
    return view - half, view + half
