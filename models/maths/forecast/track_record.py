"""Past years beside what would have been forecast for them, and whether the forecasts were borne out."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ...core.claims import Claims, History

FAN_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
LEAST_HISTORY = 3
FEWEST_TESTS = 5
MOST_TESTS = 20
_UNLIKELY = 0.02

Verdict = Literal["too_short", "good", "too_narrow", "too_low", "too_high"]


@dataclass(frozen=True, eq=False)
class TestedYear:
    """A past year's loss beside its forecast from the years before."""

    year: int
    actual: float
    quantiles: Floats  # at `FAN_LEVELS`
    rank: float  # the forecast's probability of a smaller loss, and half that of the same

    @property
    def is_inside(self) -> bool:
        return bool(self.quantiles[0] <= self.actual <= self.quantiles[-2])

    @property
    def is_breach(self) -> bool:
        return bool(self.actual > self.quantiles[-1])


@dataclass(frozen=True, eq=False)
class TrackRecord:
    """How the forecast would have fared in the past years."""

    tested: tuple[TestedYear, ...] = ()

    @property
    def inside(self) -> int:
        """The years inside their 90% range."""
        return sum(year.is_inside for year in self.tested)

    @property
    def breaches(self) -> int:
        """The years above their 99.5% VaR."""
        return sum(year.is_breach for year in self.tested)

    @property
    def verdict(self) -> Verdict:
        """Binomial tests of the breaches and of the years outside the range, and a test of the ranks' normal scores.

        See Kupiec, 1995, "Techniques for verifying the accuracy of risk measurement models", and Berkowitz, 2001,
        "Testing density forecasts, with applications to risk management". Each rejects 2% of true models at most.
        """
        count = len(self.tested)
        if not count:
            return "too_short"
        bias = float(special.ndtri(np.clip([year.rank for year in self.tested], 1e-3, 1 - 1e-3)).sum())
        chance_of_bias = special.erfc(abs(bias) / math.sqrt(2 * count))
        if special.bdtrc(self.breaches - 1, count, 0.005) < _UNLIKELY:
            return "too_low"
        if chance_of_bias < _UNLIKELY and count > 1:
            return "too_low" if bias > 0 else "too_high"
        if special.bdtr(self.inside, count, 0.9) < _UNLIKELY:
            return "too_narrow"
        return "good" if count >= FEWEST_TESTS else "too_short"


def claims_before(claims: Claims, history: History, position: int) -> Claims:
    """The claims of the years before that at `position`, with as next year the part of it that the file holds."""
    assert claims.calendar_years is not None
    earlier = slice(position)
    known = History(
        history.years[earlier],
        history.observed[earlier],
        history.exposure[earlier],
        history.index[earlier],
        history.reported[earlier],
        next_exposure=float(history.weights[position]),
        next_index=float(history.index[position]),
        short_years=history.short_years,
    )
    kept = claims.take(claims.calendar_years < history.years[position])
    return replace(kept, history=known, years=float(known.observed.sum()), period=None)
