"""Forecasts each of the last years from those before it, with the study's own settings."""

from contextlib import suppress

import numpy as np

from ...core.notices import Refusal
from ...core.progress import Progress
from ...maths.forecast.experience import Experience
from ...maths.forecast.risk_measures import quantiles
from ...maths.forecast.simulation import simulate_years
from ...maths.forecast.track_record import FAN_LEVELS, LEAST_HISTORY, MOST_TESTS, TestedYear, TrackRecord, claims_before
from ..contract import Inputs
from .fitting import fit_book
from .options import ForecastOptions

_YEARS = 8192


def back_test(inputs: Inputs, options: ForecastOptions, past: Experience, progress: Progress) -> TrackRecord:
    """A year that the file holds in part is forecast for that part. Nothing of a tested year's claims leaks in."""
    claims, history = inputs.claims, inputs.claims.history
    if history is None or past.years is None:
        return TrackRecord()
    usable = past.years[~(past.short | past.missing)]
    tested = []
    wanted = usable[usable >= history.years[0] + LEAST_HISTORY][-MOST_TESTS:].tolist()
    for at, year in enumerate(wanted):
        progress(at / len(wanted))
        position = year - int(history.years[0])
        earlier = claims_before(claims, history, position)
        if not len(earlier):
            continue
        with suppress(Refusal):  # the early years may hold too few claims for the model
            fitted = fit_book(inputs.with_claims(earlier), options, progress.quiet(), quick=True)
            losses = np.sort(simulate_years(fitted.book, _YEARS, options.seed, progress.quiet(), threads=1).total)
            amounts = claims.amounts[claims.calendar_years == year]
            floor = claims.truncation * float(history.index[position] / history.index[:position].min())
            actual = float(np.minimum(amounts[amounts >= floor], options.severity.limit or np.inf).sum())
            rank = (np.searchsorted(losses, actual) + np.searchsorted(losses, actual, "right")) / (2 * len(losses))
            tested.append(TestedYear(year, actual, quantiles(losses, FAN_LEVELS), float(rank)))
    return TrackRecord(tuple(tested))
