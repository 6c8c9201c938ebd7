"""The figures of each past year of a book."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, floats
from .fitting import FittedBook


class PastYears(NamedTuple):
    """One item for each past year. Claims without dates make one average year, numbered 0."""

    years: Floats
    counts: Floats
    totals: Floats
    as_if: Floats  # at next year's volume and cost of claims; NaN for a year that is not whole enough to tell
    rates: Floats  # claims at next year's exposure
    sizes: Floats  # the geometric mean of the indexed claims


def past_years(fitted: FittedBook) -> PastYears | None:
    """Each past year as it was and as if next year; None where the claims span no known time."""
    past, claims, trend = fitted.timed_past, fitted.claims, fitted.size_trend
    if past is None or claims is None:
        return None
    if past.years is None or claims.calendar_years is None:
        years, length = floats([0]), float(past.weights[0])
        counts, totals = floats([len(claims) / length]), floats([claims.amounts.sum() / length])
    else:
        years = floats(past.years)
        counts, totals = (floats(values[-len(years) :]) for values in claims.by_year)
    with np.errstate(divide="ignore", invalid="ignore"):
        as_if = past.sums(np.minimum(past.claims.amounts, fitted.book.limit)) / past.volumes
        logs = past.sums(np.log(past.claims.amounts)) / past.counts
        rates = past.counts / past.weights
    if trend and fitted.settings.trend:
        logs -= trend.next_level - trend.levels
    return PastYears(years, counts, totals, np.where(past.short | past.missing, np.nan, as_if), rates, np.exp(logs))
