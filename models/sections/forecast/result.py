"""What the forecast finds, and hands to the sections that follow the book."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...book.bridge import Bridge
from ...book.fitting import FittedBook
from ...core.arrays import Floats, floats
from ...core.claims import Claims
from ...core.notices import Notice
from ...core.text import tr
from ...maths.aggregate.counts import CountLaw
from ...maths.forecast.book import Book
from ...maths.forecast.experience import Experience
from ...maths.forecast.local_trend import LocalTrend
from ...maths.forecast.risk_measures import RiskMeasures, Simulated, average
from ...maths.forecast.track_record import FAN_LEVELS, TrackRecord
from ...maths.forecast.years import SimulatedYears
from ..contract import NamedLaw
from .fitting import NamedBook
from .options import ForecastOptions


@dataclass(frozen=True, eq=False)
class ForecastResult:
    """Next year's loss: the fitted book, its simulated years and risk measures, the bridge and the track record."""

    options: ForecastOptions
    named: NamedBook
    years: SimulatedYears
    measures: RiskMeasures  # at the levels of the options
    headline_var: Simulated  # at `HEADLINE_LEVEL`
    bridge: Bridge | None
    track_record: TrackRecord | None
    notices: tuple[Notice, ...] = ()

    @property
    def fitted(self) -> FittedBook:
        return self.named.fitted

    @property
    def claims(self) -> Claims | None:
        """The past claims as in the file, before they are brought to next year's level."""
        return self.fitted.claims

    @property
    def book(self) -> Book:
        return self.fitted.book

    @property
    def past(self) -> Experience | None:
        """The past years as if next year; None where there are no claims, or the time that they cover is unknown."""
        return self.fitted.timed_past

    @property
    def year(self) -> int | None:
        """The calendar year that is forecast; None if the past claims have no dates."""
        return None if self.past is None or self.past.years is None else int(self.past.years[-1]) + 1

    @property
    def counts(self) -> CountLaw:
        """Next year's number of claims, with its random rate."""
        return self.book.count_law

    @cached_property
    def law(self) -> NamedLaw:
        """One of next year's claims, up to the largest possible."""
        title = self.named.size_title
        if math.isfinite(self.book.limit):
            title = tr("{law}, limited to {limit:amount}", law=title, limit=self.book.limit)
        return NamedLaw(self.book.claim_law, title, self.named.size_notices)

    @property
    def size_spread(self) -> float:
        """The deviation of the logarithm of the factor that all of a year's claims share, which `law` leaves out."""
        return math.hypot(self.book.size_factor.error, self.book.size_factor.swing)

    @cached_property
    def ascending(self) -> Floats:
        """The simulated yearly losses, from the smallest to the largest."""
        return np.sort(self.years.total)

    @cached_property
    def cdf(self) -> list[Simulated]:
        """The probability that next year's loss is at most each of the amounts `at`, with its simulation error."""
        return [average(floats(self.years.total <= amount)) for amount in self.options.at]

    def figures(self) -> Mapping[str, object]:
        """The risk measures with their errors, the assumptions and the track record, as a study prints them."""
        book, measures, tail = self.book, self.measures, self.fitted.sizes.tail
        return {
            "year": self.year,
            "claims": book.expected_claims,
            "mean": measures.mean.value,
            "std": measures.deviation,
            "var": [var.value for var in measures.var],
            "tvar": [tvar.value for tvar in measures.tvar],
            "cdf": [cdf.value for cdf in self.cdf],
            "std_error": {
                "mean": measures.mean.error,
                "var": [var.error for var in measures.var],
                "tvar": [tvar.error for tvar in measures.tvar],
                "cdf": [cdf.error for cdf in self.cdf],
            },
            "var_lower": [var.lower for var in measures.var],
            "var_upper": [var.upper for var in measures.var],
            "tvar_lower": [tvar.lower for tvar in measures.tvar],
            "tvar_upper": [tvar.upper for tvar in measures.tvar],
            "paths": len(self.years),
            "claim_limit": book.limit if math.isfinite(book.limit) else None,
            "claim_limit_source": self.fitted.limit_source,
            "count": _trend_figures(self.fitted.count_trend, book.count_factor.swing, book.count_factor.error),
            "size": _trend_figures(self.fitted.size_trend, book.size_factor.swing, book.size_factor.error),
            "tail": tail
            and {
                "threshold": tail.threshold,
                "exceedances": tail.exceedances,
                "xi": tail.xi,
                "xi_error": tail.xi_error,
            },
            "bridge": self.bridge and {name: step.value for name, step in self.bridge._asdict().items()},
            "track_record": self.track_record and _track_figures(self.track_record),
        }


def _trend_figures(trend: LocalTrend | None, swing: float, error: float) -> Mapping[str, float] | None:
    if trend is None:
        return None
    return {"trend": math.expm1(trend.drift), "trend_error": trend.drift_error, "swing": swing, "level_error": error}


def _track_figures(record: TrackRecord) -> Mapping[str, object]:
    years = [
        {"year": year.year, "actual": year.actual, "quantiles": year.quantiles, "rank": year.rank}
        for year in record.tested
    ]
    counts = {"inside": record.inside, "breaches": record.breaches}
    return {"verdict": record.verdict, **counts, "levels": FAN_LEVELS, "years": years}
