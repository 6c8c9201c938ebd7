"""Fits the book, simulates its years, and tests the method on the past."""

from dataclasses import replace

from ...core.progress import Progress
from ...maths.forecast.risk_measures import risk_measures
from ...maths.forecast.simulation import precise_years, simulate_years
from ..contract import Inputs
from .back_test import back_test
from .bridge import bridge
from .fitting import fit_book
from .notices import notices_of
from .options import ForecastOptions
from .result import HEADLINE_LEVEL, ForecastResult


def run(inputs: Inputs, options: ForecastOptions, progress: Progress) -> ForecastResult:
    fitted = fit_book(inputs, options, progress.part(0, 0.1))
    book, levels = fitted.book, (*options.levels, HEADLINE_LEVEL)
    if options.paths is None:
        years, measures = precise_years(book, levels, options.seed, progress.part(0.1, 0.55))
    else:
        years = simulate_years(book, options.paths, options.seed, progress.part(0.1, 0.55))
        measures = risk_measures(years.total, levels, book.has_finite_mean)
    headline = measures.var[-1]
    steps = record = None
    if fitted.count_trend or fitted.size_trend:
        steps = bridge(inputs, options, fitted, HEADLINE_LEVEL, headline, progress.part(0.55, 0.65))
    if fitted.past and fitted.count_trend and fitted.size_trend and options.track_record:
        record = back_test(inputs, options, fitted.past, progress.part(0.65, 1))
    claims = inputs.claims if fitted.past else None
    asked = replace(measures, var=measures.var[:-1], tvar=measures.tvar[:-1])
    result = ForecastResult(options, claims, fitted, years, asked, headline, steps, record)
    return replace(result, notices=tuple(notices_of(result)))
