"""The past years of a book, brought to next year's exposure and cost of claims."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, floats
from ...core.claims import Claims
from ..numerics.binning import run_starts
from .book import YearlyFactor
from .local_trend import UNSEEN, LocalTrend, TrendPrior, fit_count_trend, fit_local_trend

MOST_PAST_YEARS = 200
_SURE_OF_A_CLAIM = 30  # a year without any, among years with this many, is missing from the file


@dataclass(frozen=True, eq=False)
class Experience:
    """Claims by year. Claims without dates make a single period, of the length that they cover."""

    claims: Claims  # as if next year
    years: NDArray[np.int64] | None
    period_of: NDArray[np.intp]  # each claim's position in the years; −1 for one without a date
    weights: Floats  # each period's exposure, times its part observed and reported, over next year's exposure
    reported: Floats
    short: NDArray[np.bool_]  # years that are plainly incomplete
    volumes: Floats  # each period's expected number of claims, as a share of next year's

    @cached_property
    def counts(self) -> Floats:
        return self.sums(None)

    def sums(self, values: Floats | None) -> Floats:
        """The sum in each period of one value for each claim."""
        starts, periods = self._runs
        in_runs = np.diff(starts, append=len(self.period_of)) if values is None else np.add.reduceat(values, starts)
        return floats(np.bincount(periods + 1, in_runs, len(self.weights) + 1)[1:])

    @cached_property
    def _runs(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Where each run of claims of one period starts, and its period. Most files are in the order of their dates."""
        starts = run_starts(self.period_of)[: len(self.period_of)]
        return starts, self.period_of[starts]

    @property
    def missing(self) -> NDArray[np.bool_]:
        """Years without a claim in a book that has many in the others."""
        busy = self.counts > 0
        usual = np.median(self.counts[busy] / self.weights[busy]) if busy.any() else 0.0
        return (~busy & (usual * self.weights >= _SURE_OF_A_CLAIM)) | (self.weights <= 0)

    def scaled(self, factors: Floats) -> "Experience":
        """With each period's claims multiplied by its factor. Above a reporting threshold, their excesses are."""
        average = math.exp(np.average(np.log(factors), weights=self.counts))
        claims, each = self.claims, np.append(factors, average)[self.period_of]
        amounts = claims.truncation * average + (claims.amounts - claims.truncation) * each
        return replace(self, claims=replace(claims, amounts=amounts, truncation=claims.truncation * average))


def experience_of(claims: Claims) -> Experience:
    """The past years as if next year.

    Each claim becomes x · I_next/I_year. A reporting threshold moves with the index, so the highest is taken.
    """
    history, dated = claims.history, claims.calendar_years
    if history is None or dated is None or np.isnan(dated).all():
        length = claims.years or 1.0
        weights, whole = np.array([length]), np.zeros(len(claims), dtype=np.intp)
        return Experience(claims, None, whole, weights, np.ones(1), np.zeros(1, bool), weights)
    recent = slice(-MOST_PAST_YEARS, None)
    years, indexation = history.years[recent].astype(np.int64), history.next_index / history.index[recent]
    period_of = np.where(np.isnan(dated), -1, dated - years[0]).astype(np.intp)
    kept = np.isnan(dated) | ((period_of >= 0) & (period_of < len(years)))
    # Claims without a date belong to all the years alike, whose counts then understate the rate.
    weights = history.weights[recent] / history.next_exposure * np.mean(period_of[kept] >= 0)
    if (indexation != 1).any():
        each = np.append(indexation, np.average(indexation, weights=weights))[np.where(kept, period_of, -1)]
        claims = replace(claims, amounts=claims.amounts * each, truncation=claims.truncation * float(indexation.max()))
        kept &= claims.amounts >= claims.truncation * (1 - 1e-12)
        claims = replace(claims, amounts=np.maximum(claims.amounts, claims.truncation))
    if not kept.all():
        claims, period_of = claims.take(kept), period_of[kept]
    short = np.isin(years, history.short_years)
    return Experience(claims, years, period_of, weights, history.reported[recent], short, weights)


def forecast_counts(past: Experience, prior: TrendPrior) -> tuple[LocalTrend, Experience]:
    """The trend of the number of claims at next year's exposure, and the years with the volumes that it implies.

    With a level prior the expected number is the Cape Cod one, Σ n / Σ w. Otherwise short years are passed over, as
    they would be taken for a fall.
    """
    is_level = prior.step == 0
    unseen = past.missing | (past.short & (not is_level))
    if not past.counts[~unseen].any():
        unseen = past.weights <= 0
    weights = np.where(unseen, 0.0, past.weights)
    # A share reported is itself estimated, from the claims of the earlier years.
    noise = (1 - past.reported) / np.maximum(np.cumsum(past.counts) - past.counts, 1.0)
    trend = fit_count_trend(past.counts, weights, noise, prior)
    seen = float(past.counts[~unseen].sum())
    if is_level:
        trend = replace(trend, factor=trend.factor.times(seen / weights.sum() / trend.factor.mean))
    shape = weights * np.exp(trend.levels - trend.levels.max())
    expected = np.where(unseen, past.counts, shape * seen / shape.sum())
    return trend, replace(past, volumes=expected / trend.factor.mean)


def size_trend_of(past: Experience, prior: TrendPrior) -> LocalTrend:
    """The trend of the mean logarithm of the claims."""
    logs, counts = np.log(past.claims.amounts), past.counts
    means = past.sums(logs) / np.maximum(counts, 1.0)
    within = past.sums((logs - means[past.period_of]) ** 2).sum()
    # Two degrees of freedom from the claims as a whole serve a book of one claim a year.
    variance = (within + 2 * max(float(logs.var()), 1e-8)) / (np.maximum(counts - 1, 0).sum() + 2)
    shares = counts / counts.sum()
    values = np.where(counts > 0, means, shares @ means)
    variances = np.where(counts > 0, variance / np.maximum(counts, 1.0), UNSEEN)
    return fit_local_trend(values, variances, prior, shares)


def forecast_sizes(past: Experience, prior: TrendPrior) -> tuple[LocalTrend, Experience]:
    """That trend, and the claims brought to its level of next year.

    The trend's factor is relative to those claims: the error of their own mean belongs to the fit of their law.
    """
    trend, shares = size_trend_of(past, prior), past.counts / past.counts.sum()
    if prior.step == 0:
        return replace(trend, factor=_of_mean_one(trend.factor)), past
    moves = trend.next_level - trend.levels
    return replace(trend, factor=trend.factor.times(math.exp(-shares @ moves))), past.scaled(np.exp(moves))


def _of_mean_one(factor: YearlyFactor) -> YearlyFactor:
    return factor.times(1 / factor.mean)
