"""Fits the book, simulates its years, and tests the method on the past."""

from dataclasses import replace

from ...book.back_test import back_test
from ...book.bridge import bridge
from ...book.settings import HEADLINE_LEVEL
from ...book.years import forecast_years
from ...core.progress import Progress
from ..contract import Inputs
from .fitting import named_book
from .notices import notices_of
from .options import ForecastOptions
from .result import ForecastResult


def run(inputs: Inputs, options: ForecastOptions, progress: Progress) -> ForecastResult:
    """Next year's loss, with the bridge from the textbook figure and the track record."""
    named = named_book(inputs, inputs.claims_if_any, options, progress.part(0, 0.1), "forecast")
    fitted, cache, levels = named.fitted, inputs.cache, (*options.levels, HEADLINE_LEVEL)
    years, measures = forecast_years(
        fitted.book, levels, options.paths, options.seed, cache=cache, progress=progress.part(0.1, 0.55)
    )
    headline = measures.var[-1]
    steps = record = None
    if fitted.count_trend or fitted.size_trend:
        steps = bridge(fitted, headline, options.seed, cache=cache, progress=progress.part(0.55, 0.65))
    if fitted.count_trend and fitted.size_trend and options.track_record:
        record = back_test(fitted, options.seed, cache=cache, progress=progress.part(0.65, 1))
    asked = replace(measures, var=measures.var[:-1], tvar=measures.tvar[:-1])
    result = ForecastResult(options, named, years, asked, headline, steps, record)
    return replace(result, notices=tuple(notices_of(result)))
