"""From claims and settings to the one model of a book."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..core.cache import NO_CACHE, Cache, cached
from ..core.claims import Claims
from ..core.progress import SILENT, Progress
from ..maths.aggregate.counts import CountLaw, Poisson
from ..maths.fitting.errors import EstimationError
from ..maths.forecast.book import Book, YearlyFactor
from ..maths.forecast.claim_limit import assumed_limit, policy_limit
from ..maths.forecast.experience import Experience, experience_of, forecast_counts, forecast_sizes
from ..maths.forecast.local_trend import COUNT_PRIOR, SIZE_PRIOR, LocalTrend, TrendPrior
from .claim_sizes import ClaimSizes, fit_claim_sizes
from .settings import BookSettings, SizeModel

LimitSource = Literal["typed", "policy", "assumed", "none"]
_COMPARED_CLAIMS = 100


class NoPastClaims(EstimationError):
    """The period, the index and the reporting threshold leave no claim to forecast from."""


@dataclass(frozen=True, eq=False)
class FittedBook:
    """Next year's `book` of one line, with what it was made from."""

    book: Book
    claims: Claims | None  # as in the file
    settings: BookSettings
    sizes: ClaimSizes
    limit_source: LimitSource
    past: Experience | None  # the claims as if next year
    count_trend: LocalTrend | None
    size_trend: LocalTrend | None

    @property
    def timed_past(self) -> Experience | None:
        """The past years as if next year; None where there are no claims, or the time that they span is unknown."""
        return self.past if self.claims is not None and self.claims.years else None


@cached
def fit_book(
    claims: Claims | None,
    settings: BookSettings,
    quick: bool = False,
    *,
    cache: Cache = NO_CACHE,
    progress: Progress = SILENT,
) -> FittedBook:
    """Forecast next year's number and size of claims, with their trends, swings and parameter error.

    Args:
        claims: The past claims, or None where the settings give both the count and the claim size.
        settings: What to fit, and what to take as known.
        quick: Stand for the parameter error by fewer laws, for a fit that is one of many.

    Raises an `EstimationError` where the claims do not allow the model.

    >>> claims = Claims(np.random.default_rng(1).lognormal(7, 1, 600), years=3.0)
    >>> fitted = fit_book(claims, BookSettings(limit=1e5, trend=False))
    >>> round(fitted.book.expected_claims), fitted.sizes.source, fitted.limit_source
    (200, 'tail', 'typed')
    """
    past = count_trend = size_trend = None
    count_factor = size_factor = YearlyFactor()
    if claims is not None and not (past := experience_of(as_paid(claims))).counts.any():
        raise NoPastClaims
    if (counts := settings.counts) is None:
        assert past is not None
        count_trend, past = forecast_counts(past, prior_of(COUNT_PRIOR, settings, settings.count_trend))
        counts, count_factor = _counts(settings, count_trend.factor)
    if isinstance(model := settings.sizes, SizeModel):
        assert claims is not None and past is not None
        size_trend, past = forecast_sizes(past, prior_of(SIZE_PRIOR, settings, settings.size_trend))
        scale = 1.0 if model.tail.given_threshold is None else _scale(claims, past.claims)
        known = not settings.parameter_error
        sizes = fit_claim_sizes(past.claims, model, scale, cache, progress, quick=quick, known=known)
        size_factor = _as_asked(
            size_trend.factor, settings, settings.size_swing, sizes.tail.level_error if sizes.tail else 0
        )
    else:
        sizes = ClaimSizes((model,), model)
    book = Book(counts, sizes.laws, count_factor, size_factor)
    limit, source = _limit(claims, settings, book, past)
    return FittedBook(replace(book, limit=limit), claims, settings, sizes, source, past, count_trend, size_trend)


def as_paid(claims: Claims) -> Claims:
    """The claims censored by the policy limit alone. Lower limits differ by policy, and are part of what is paid."""
    if claims.censored is None:
        return claims
    limit = policy_limit(claims)
    return replace(claims, censored=None if limit is None else claims.censored & (claims.amounts >= limit))


def prior_of(prior: TrendPrior, settings: BookSettings, typed: float | None) -> TrendPrior:
    """The `prior` of a yearly series, without trends if the settings say so, or with the `typed` yearly rate."""
    if not settings.trend:
        return prior.level()
    return prior._replace(known_drift=None if typed is None else math.log1p(typed))


def _scale(claims: Claims, as_if: Claims) -> float:
    """How much dearer next year's claims are. The largest are compared, as a moving threshold drops the smallest."""
    top = min(len(as_if), _COMPARED_CLAIMS)
    return math.exp(np.log(as_if.ascending[-top:] / claims.ascending[-top:]).mean())


def _counts(settings: BookSettings, rate: YearlyFactor) -> tuple[CountLaw, YearlyFactor]:
    """The count law at the forecast rate, and the factor of mean 1 around it. A known spread replaces the swing."""
    counts = settings.count_shape or Poisson(1.0)
    factor = _as_asked(rate, settings, 0.0 if settings.count_shape else settings.count_swing)
    return counts.scaled(rate.mean / counts.mean), factor.times(1 / factor.mean)


def _as_asked(factor: YearlyFactor, settings: BookSettings, swing: float | None, error: float = 0.0) -> YearlyFactor:
    """With a further `error` of level, and what the settings take as known. The mean stays."""
    asked = replace(factor, errors=np.hypot(factor.errors, error))
    if swing is not None:
        asked = replace(asked, swings=np.full_like(asked.swings, math.sqrt(math.log1p(swing**2))))
    if not settings.parameter_error:
        asked = asked.without_error() if asked.swing else asked.constant()
    return asked.times(factor.mean / asked.mean)


def _limit(
    claims: Claims | None, settings: BookSettings, book: Book, past: Experience | None
) -> tuple[float, LimitSource]:
    if settings.limit is not None:
        return settings.limit, "typed"
    if claims is None or past is None or settings.size_model is None:
        return math.inf, "none"
    if (limit := policy_limit(claims)) is not None:
        return limit, "policy"
    return assumed_limit(book, float(past.claims.amounts.max())), "assumed"
