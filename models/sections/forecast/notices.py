"""What the reader of a forecast must be told."""

import math
from collections.abc import Iterator

import numpy as np

from ...core.notices import Notice, Remedy
from ...core.text import Text, tr, trn
from ...maths.forecast.claim_limit import RETURN_PERIOD
from ...maths.forecast.simulation import MOST_YEARS, relative_error
from ...maths.forecast.track_record import FEWEST_TESTS, LEAST_HISTORY, TrackRecord
from ..data.years import short_year_notices
from ..severity.hidden_threshold import hidden_threshold_notices
from .result import ForecastResult

LIMIT_KEY = "forecast.severity.limit"
_FEW_CLAIMS = 30
_STEEP_TREND = 0.05
_PROMISED_ERROR = 0.01
_FEWEST_BEYOND = 40


def notices_of(result: ForecastResult) -> Iterator[Notice]:
    """The notices of a forecast: its claim limit, history, trends, track record, fitted laws and simulation."""
    yield from _limit(result)
    if result.fitted.count_trend or result.fitted.size_trend:
        yield from _history(result)
        yield from _threshold(result)
        yield from _trends(result)
    if result.track_record is not None:
        yield from _track_record(result.track_record)
    yield from _events(result)
    yield from result.named.count_notices
    yield from result.named.size_notices
    yield from _simulation(result)


def _events(result: ForecastResult) -> Iterator[Notice]:
    claims = result.claims
    if claims is None or claims.events is None or not result.options.needs_data:
        return
    sizes = np.unique(claims.events[claims.events != b""], return_counts=True)[1]
    if shared := int(sizes[sizes > 1].sum()):
        message = tr(
            "The forecast takes every claim as independent, though {count:count} of them share an event with others. "
            "Its VaR and the capital may be far too low.",
            count=shared,
        )
        yield Notice("events_ignored", message)


def _limit(result: ForecastResult) -> Iterator[Notice]:
    book, source, past = result.book, result.fitted.limit_source, result.fitted.past
    if not book.has_finite_mean:
        message = tr("This claim-size law has no finite mean, so the mean loss and the TVaR are infinite: set a limit.")
        yield Notice("infinite_mean", message)
    if source == "assumed" and past is not None:
        message = tr(
            "The largest possible claim is assumed to be {limit:short}, the size of one claim in {period:count} years; "
            "the largest so far is {largest:short} as if next year. The mean and the TVaR depend on it: type it if "
            "you know it.",
            limit=book.limit,
            period=RETURN_PERIOD,
            largest=float(past.claims.amounts.max()),
        )
        # Against a year of many claims, the largest does not change a decision.
        yield Notice(
            "assumed_limit", message, warning=book.limit > result.headline_var.value - result.measures.mean.value
        )
    if source == "policy":
        message = tr(
            "The forecast is of what the insurer pays: each claim is capped at the policy limit of {limit:amount}.",
            limit=book.limit,
        )
        yield Notice("policy_limit", message, warning=False)
    claims = result.claims
    if claims is None or not result.options.forecasts_sizes:
        return
    if claims.censored is not None and (claims.amounts[claims.censored] < claims.amounts.max()).any():
        message = tr(
            "The policy limits differ from claim to claim. The forecast is of the amounts paid, and takes next "
            "year's limits to be mixed as in the past."
        )
        yield Notice("several_limits", message, warning=False)
    if source == "typed" and (above := int(np.count_nonzero(claims.amounts > book.limit))):
        message = trn(
            "{n:count} past claim exceeds the largest possible claim of {limit:amount}: check the limit.",
            "{n:count} past claims exceed the largest possible claim of {limit:amount}: check the limit.",
            n=above,
            limit=book.limit,
        )
        yield Notice("claims_above_limit", message)


def _history(result: ForecastResult) -> Iterator[Notice]:
    past, claims = result.fitted.past, result.claims
    if past is None or claims is None:
        return
    if len(past.claims) < _FEW_CLAIMS:
        message = trn(
            "The forecast rests on {n:count} claim, so it owes more to the prior assumptions than to the file.",
            "The forecast rests on {n:count} claims, so it owes more to the prior assumptions than to the file.",
            n=len(past.claims),
        )
        yield Notice("few_claims", message)
    options = result.options
    if len(past.weights) < LEAST_HISTORY and None in (options.count_swing, options.size_swing):
        message = tr(
            "It takes {years} dated years to measure how years differ, so swings of {count:percent} in the number of "
            "claims and {size:percent} in their size are assumed. In a large book they make most of the 1-in-200 "
            "loss: add earlier years, or type the swings.",
            years=LEAST_HISTORY,
            count=round(result.book.count_factor.swing, 2),
            size=round(result.book.size_factor.swing, 2),
        )
        yield Notice("assumed_swings", message)
    if past.years is None and past.weights[0] > 1 and result.options.trend:
        message = tr(
            "The claims have no dates, so no trend can be seen: their average year is taken for the present level. "
            "If the book has grown or claims have become dearer, the forecast is too low."
        )
        yield Notice("no_dates", message)
    if past.years is None or result.fitted.count_trend is None:
        return
    if past.short.any():
        yield from short_year_notices(claims)
        if result.options.trend:
            message = tr(
                "The number of claims in {years} is not read as a fall: the trend passes over it.",
                years=tuple(past.years[past.short].tolist()),
            )
            yield Notice("year_passed_over", message, warning=False)
    if (gaps := past.missing & (past.weights > 0) & ~past.short).any():
        message = tr(
            "The file has no claim at all in {years}. The forecast takes this for a gap in the file and not for good "
            "luck: check the dates.",
            years=tuple(past.years[gaps].tolist()[:10]),
        )
        yield Notice("missing_year", message)


def _threshold(result: ForecastResult) -> Iterator[Notice]:
    past, claims = result.fitted.past, result.claims
    if past is None or claims is None:
        return
    if past.claims.truncation:
        message = tr(
            "This is the loss of the claims above the reporting threshold, {threshold:amount} as if next year. It "
            "leaves out all the smaller claims.",
            threshold=past.claims.truncation,
        )
        yield Notice("above_threshold", message)
    for hidden in hidden_threshold_notices(claims):
        message = tr(
            "The claims start abruptly at {smallest:amount}, so this loss probably leaves out all the smaller ones.",
            smallest=float(claims.ascending[0]),
        )
        label = tr("Declare the reporting threshold")
        yield Notice("above_threshold", message, remedies=tuple(Remedy(label, one.edits) for one in hidden.remedies))


def _trends(result: ForecastResult) -> Iterator[Notice]:
    options, counts, sizes = result.options, result.fitted.count_trend, result.fitted.size_trend
    drift = sum(trend.drift for trend in (counts, sizes) if trend and trend.drift_error)
    if options.trend and abs(drift) > _STEEP_TREND:
        message = tr(
            "The forecast carries on a drift of {change:percent} a year in the loss that the table of years does not "
            "explain. If you know the exposure or the index, type them there; if the drift has ended, type the trends.",
            change=round(math.expm1(drift), 3),
        )
        yield Notice("steep_trend", message)
    if not options.parameter_error:
        message = tr("Parameter error is left out, so the VaR will be exceeded more often than its level says.")
        remedy = Remedy(tr("Allow for it"), {"forecast.parameter_error": True})
        yield Notice("no_parameter_error", message, remedies=(remedy,))


def verdict(record: TrackRecord) -> Text:
    """The track record in two sentences."""
    if not record.tested:
        return tr(
            "The forecast cannot be tested on this file: that takes dates, and claims in more than {years} years.",
            years=LEAST_HISTORY,
        )
    facts = trn(
        "Of {n} past year forecast from those before, {inside} fell in the 90% range and {breaches} above the "
        "1-in-200 loss.",
        "Of {n} past years, each forecast from those before it, {inside} fell in the 90% range and {breaches} above "
        "the 1-in-200 loss.",
        n=len(record.tested),
        inside=record.inside,
        breaches=record.breaches,
    )
    judgement = {
        "good": tr("The past bears the forecast out."),
        "too_short": tr("That is too few to tell: it takes at least {fewest}.", fewest=FEWEST_TESTS),
        "too_narrow": tr("The forecasts were too sure of themselves, so this one may be too."),
        "too_low": tr("The forecasts were too low, so this one may be too."),
        "too_high": tr("The forecasts were too high, so this one may be too."),
    }[record.verdict]
    return tr("{first} {second}", first=facts, second=judgement)


def _track_record(record: TrackRecord) -> Iterator[Notice]:
    if record.verdict != "good":
        yield Notice("short_track_record" if record.verdict == "too_short" else "poor_track_record", verdict(record))


def _simulation(result: ForecastResult) -> Iterator[Notice]:
    count, error = len(result.years), relative_error(result.measures)
    more = Remedy(tr("Simulate more years"), {"forecast.paths": min(4 * count, 4 * MOST_YEARS)})
    remedies = (more,) if count < 4 * MOST_YEARS else ()
    if count * (1 - max(result.options.levels, default=0.0)) < _FEWEST_BEYOND:
        message = tr("Few simulated years lie beyond the highest level, so its figures and their errors are rough.")
        yield Notice("few_years", message, remedies=remedies)
    elif error > _PROMISED_ERROR:
        message = tr("The simulation leaves a standard error of {error:probability} on the VaR.", error=error)
        yield Notice("simulation_error", message, remedies=remedies)
