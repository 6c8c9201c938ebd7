"""From the claims and the options to the one model of the book."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...core.claims import Claims
from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...core.text import tr
from ...maths.aggregate.counts import CountLaw, Poisson
from ...maths.forecast.book import Book, YearlyFactor
from ...maths.forecast.claim_limit import assumed_limit, policy_limit
from ...maths.forecast.experience import Experience, experience_of, forecast_counts, forecast_sizes
from ...maths.forecast.local_trend import COUNT_PRIOR, SIZE_PRIOR, LocalTrend, TrendPrior
from ..contract import Inputs
from ..frequency import NegativeBinomialCounts, PoissonCounts
from .claim_sizes import ClaimSizes, fit_claim_sizes
from .options import ForecastOptions

LimitSource = Literal["typed", "policy", "assumed", "none"]


@dataclass(frozen=True, eq=False)
class FittedBook:
    book: Book
    sizes: ClaimSizes
    limit_source: LimitSource
    past: Experience | None
    count_trend: LocalTrend | None
    size_trend: LocalTrend | None
    notices: tuple[Notice, ...]  # those of the count law and of the claim-size model


def fit_book(
    inputs: Inputs, options: ForecastOptions, progress: Progress, quick: bool = False, key: str = "forecast"
) -> FittedBook:
    """A `quick` fit has fewer laws for its parameter error. `key` is the study key that refusals name."""
    past = _experience(inputs, key) if "data" in inputs.results else None
    count_trend = size_trend = None
    count_factor = size_factor = YearlyFactor()
    notices: tuple[Notice, ...] = ()
    counts: CountLaw
    if past is not None and options.forecasts_counts:
        inputs.rate(f"{key}.frequency.mean")
        count_trend, past = forecast_counts(past, _prior(COUNT_PRIOR, options, options.count_trend))
        counts, count_factor = _counts(inputs, options, count_trend.factor, key)
    else:
        typed = options.frequency.fit(inputs, f"{key}.frequency")
        counts, notices = typed.law, typed.notices
    if past is not None and options.forecasts_sizes:
        size_trend, past = forecast_sizes(past, _prior(SIZE_PRIOR, options, options.size_trend))
        sizes = fit_as_if_sizes(inputs, options, past.claims, progress, quick=quick, key=key)
        size_factor = _as_asked(
            size_trend.factor, options, options.size_swing, sizes.tail.level_error if sizes.tail else 0
        )
    else:
        named = inputs.law(replace(options.severity, limit=None), f"{key}.severity")
        sizes = ClaimSizes((named.law,), named.law, named.title)
    book = Book(counts, sizes.laws, count_factor, size_factor)
    limit, source = _limit(inputs, options, book, past)
    return FittedBook(replace(book, limit=limit), sizes, source, past, count_trend, size_trend, notices + sizes.notices)


def fit_as_if_sizes(
    inputs: Inputs, options: ForecastOptions, claims: Claims, progress: Progress, *, quick: bool, key: str
) -> ClaimSizes:
    # The largest claims are compared, since a moving reporting threshold drops the smallest.
    top = min(len(claims), 100)
    scale = math.exp(np.log(claims.ascending[-top:] / inputs.claims.ascending[-top:]).mean())
    try:
        known = not options.parameter_error
        return fit_claim_sizes(inputs, options.severity, claims, scale, progress, quick=quick, known=known)
    except Refusal as refusal:
        raise (refusal if refusal.key else refusal.under(f"{key}.severity")) from None


def as_paid(claims: Claims) -> Claims:
    """Only the policy limit censors. Lower limits differ from policy to policy, and are part of what is paid."""
    if claims.censored is None:
        return claims
    limit = policy_limit(claims)
    return replace(claims, censored=None if limit is None else claims.censored & (claims.amounts >= limit))


def _experience(inputs: Inputs, key: str) -> Experience:
    past = experience_of(as_paid(inputs.claims))
    if not past.counts.any():
        message = tr("No past claim is left to forecast from: check the period, the index and the reporting threshold.")
        raise Refusal(message, key)
    return past


def _prior(prior: TrendPrior, options: ForecastOptions, typed: float | None) -> TrendPrior:
    if not options.trend:
        return prior.level()
    return prior._replace(known_drift=None if typed is None else math.log1p(typed))


def _counts(inputs: Inputs, options: ForecastOptions, rate: YearlyFactor, key: str) -> tuple[CountLaw, YearlyFactor]:
    """The count law at the forecast rate, and the factor of mean 1 around it. A typed spread replaces the swing."""
    frequency = options.frequency
    if isinstance(frequency, PoissonCounts) or (isinstance(frequency, NegativeBinomialCounts) and not frequency.size):
        swing = options.count_swing if isinstance(frequency, PoissonCounts) else None
        counts: CountLaw = Poisson(1.0)
    else:
        swing, counts = 0.0, frequency.fit(inputs, f"{key}.frequency").law
    factor = _as_asked(rate, options, swing)
    return counts.scaled(rate.mean / counts.mean), factor.times(1 / factor.mean)


def _as_asked(factor: YearlyFactor, options: ForecastOptions, swing: float | None, error: float = 0.0) -> YearlyFactor:
    """With a further `error` of level, and the options' overrides. The mean stays."""
    asked = replace(factor, errors=np.hypot(factor.errors, error))
    if swing is not None:
        asked = replace(asked, swings=np.full_like(asked.swings, math.sqrt(math.log1p(swing**2))))
    if not options.parameter_error:
        asked = asked.without_error() if asked.swing else asked.constant()
    return asked.times(factor.mean / asked.mean)


def _limit(inputs: Inputs, options: ForecastOptions, book: Book, past: Experience | None) -> tuple[float, LimitSource]:
    if options.severity.limit is not None:
        return options.severity.limit, "typed"
    if past is None or not options.forecasts_sizes:
        return math.inf, "none"
    if (limit := policy_limit(inputs.claims)) is not None:
        return limit, "policy"
    return assumed_limit(book, float(past.claims.amounts.max())), "assumed"
