"""The track record of the method: each of the last years forecast from those before it, with the same settings."""

from contextlib import suppress

import numpy as np

from ..core.cache import NO_CACHE, Cache, cached
from ..core.progress import SILENT, Progress
from ..maths.fitting.errors import EstimationError
from ..maths.forecast.risk_measures import quantiles
from ..maths.forecast.simulation import simulate_years
from ..maths.forecast.track_record import FAN_LEVELS, LEAST_HISTORY, MOST_TESTS, TestedYear, TrackRecord, claims_before
from .fitting import FittedBook, fit_book

_YEARS = 8192


@cached
def back_test(
    fitted: FittedBook, seed: int = 1, *, cache: Cache = NO_CACHE, progress: Progress = SILENT
) -> TrackRecord:
    """Set each past year's loss beside the forecast that the years before it would have given.

    A year that the file holds in part is forecast for that part. Nothing of a tested year's claims leaks in.
    """
    claims, past, settings = fitted.claims, fitted.past, fitted.settings
    if claims is None or (history := claims.history) is None or past is None or past.years is None:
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
        with suppress(EstimationError):  # the early years may hold too few claims for the model
            book = fit_book(earlier, settings, quick=True, progress=progress.quiet()).book
            losses = np.sort(simulate_years(book, _YEARS, seed, progress.quiet()).total)
            amounts = claims.amounts[claims.calendar_years == year]
            floor = claims.truncation * float(history.index[position] / history.index[:position].min())
            actual = float(np.minimum(amounts[amounts >= floor], settings.limit or np.inf).sum())
            rank = (np.searchsorted(losses, actual) + np.searchsorted(losses, actual, "right")) / (2 * len(losses))
            tested.append(TestedYear(year, actual, quantiles(losses, FAN_LEVELS), float(rank)))
    return TrackRecord(tuple(tested))
