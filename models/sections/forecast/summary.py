"""The forecast in words: for the overview and for the report."""

import math

from ...core.figures import Figure, Headline
from ...core.text import Text, tr
from ...core.views import Assumption, Cell, Summary
from ...maths.forecast.book import YearlyFactor
from ...maths.forecast.local_trend import LocalTrend
from ...maths.forecast.risk_measures import quantiles
from ...maths.forecast.tail_posterior import SHAPE_PRIOR
from ..frequency import count_title
from .notices import LIMIT_KEY, verdict
from .result import ForecastResult


def summary(result: ForecastResult) -> Summary:
    """Next year's expected loss, its 90% range and its 1-in-200 loss, with the assumptions behind them."""
    mean, var = result.measures.mean, result.headline_var
    when = tr("next year") if result.year is None else tr("in {year}", year=result.year)
    expected = Headline(
        "forecast.mean", tr("Expected loss {when}, gross", when=when), mean.value, "amount", mean.bounds
    )
    extreme = Headline("forecast.var", tr("1-in-200 loss {when}, gross", when=when), var.value, "amount", var.bounds)
    low, high = (Figure(end, "short", end / 100) for end in quantiles(result.ascending, [0.05, 0.95]).tolist())
    subject = tr("Next year's loss") if result.year is None else tr("The loss of {year}", year=result.year)
    if math.isfinite(mean.value):
        sentences = [tr("{subject} is expected to be {mean}.", subject=subject, mean=expected)]
    else:
        sentences = [tr("{subject} has no finite mean.", subject=subject)]
    sentences.append(
        tr(
            "It has nine chances in ten of lying between {low} and {high}, and one in 200 of exceeding {var}.",
            low=low,
            high=high,
            var=extreme,
        )
    )
    if result.track_record and result.track_record.verdict == "good":  # any other verdict is a warning
        sentences.append(verdict(result.track_record))
    return Summary(sentences, [expected, extreme], assumptions(result))


def percent(share: float) -> Figure:
    """A share for display as a percentage, to a tenth of a point."""
    return Figure(round(share, 3) + 0.0, "percent")


def expected_claims(result: ForecastResult) -> Figure:
    """Next year's expected number of claims, rounded for display."""
    count = result.book.expected_claims
    return Figure(count, "number", count / 200)


def assumptions(result: ForecastResult) -> list[Assumption]:
    """What the forecast rests on: the count and the claim size, their trends and swings, and the largest claim."""
    fitted, book = result.fitted, result.book
    counts: Cell = count_title(book.counts)
    if fitted.count_trend:
        counts = _with_error(expected_claims(result), book.count_factor)
    found = [Assumption("forecast.frequency", tr("Expected claims"), counts)]
    if fitted.count_trend:
        found.append(Assumption("forecast.count_trend", tr("Count trend"), _drift(result, fitted.count_trend)))
        found.append(Assumption("forecast.count_swing", tr("Count swing"), percent(book.count_factor.swing)))
    found.append(Assumption("forecast.severity", tr("Claim size"), result.named.size_title))
    if tail := fitted.sizes.tail:
        shape = tr("{value:score} ± {error:score}", value=tail.xi, error=tail.xi_error)
        found.append(Assumption("tail.method", tr("Tail shape ξ"), shape))
    if fitted.size_trend:
        found.append(Assumption("forecast.size_trend", tr("Size trend"), _drift(result, fitted.size_trend)))
        found.append(Assumption("forecast.size_swing", tr("Size swing"), percent(book.size_factor.swing)))
    limit: dict[str, Cell] = {
        "typed": Figure(book.limit, "amount"),
        "policy": tr("{limit:amount}, the policy limit", limit=book.limit),
        "assumed": tr("{limit:amount}, assumed", limit=book.limit),
        "none": tr("None"),
    }
    return [*found, Assumption(LIMIT_KEY, tr("Largest possible claim"), limit[fitted.limit_source])]


def _with_error(value: Figure, factor: YearlyFactor) -> Cell:
    error = value.value * factor.error
    return tr("{value} ± {error}", value=value, error=Figure(error, "number", error / 10)) if error else value


def _drift(result: ForecastResult, trend: LocalTrend) -> Text:
    if not result.options.trend:
        return tr("None")
    change = percent(math.expm1(trend.drift))
    if not trend.drift_error:
        return tr("{change} a year", change=change)
    return tr("{change} a year, ± {error}", change=change, error=percent(trend.drift_error))


def methods(result: ForecastResult) -> list[Text]:
    """The report's account of the trends, the claim-size fit and the simulation."""
    fitted, found = result.fitted, []
    if fitted.count_trend or fitted.size_trend:
        found.append(
            tr(
                "The number of claims for each unit of exposure and the mean logarithm of the indexed claims are each "
                "a level that moves at random around a drift, plus a passing swing (Harvey, 1989). The sizes of all "
                "three are uncertain, and the forecast averages over them."
            )
            if result.options.trend
            else tr("All past years weigh alike, after exposure and indexation. Each has a passing swing of its own.")
        )
    if tail := fitted.sizes.tail:
        found.append(
            tr(
                "The claims as if next year have a generalised Pareto tail above {threshold:amount}. Its parameters "
                "are drawn from their posterior (Coles and Tawn, 1996), under a normal prior on ξ of mean {mean} and "
                "deviation {deviation}. Thresholds averaged over: {count}.",
                threshold=tail.threshold,
                mean=SHAPE_PRIOR[0],
                deviation=SHAPE_PRIOR[1],
                count=len(tail.thresholds),
            )
        )
    elif len(fitted.sizes.laws) > 1:
        found.append(
            tr(
                "The claim size is {law}, fitted to the claims as if next year and to {count} resamples of them.",
                law=result.named.size_title,
                count=len(fitted.sizes.laws),
            )
        )
    found.append(
        tr(
            "{years:count} years were simulated with the seed {seed}, stratified on their largest claim. Large claims "
            "are drawn one by one and small ones are counted in bands of size.",
            years=len(result.years),
            seed=result.options.seed,
        )
    )
    return found
