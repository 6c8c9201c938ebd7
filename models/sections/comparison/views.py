"""The charts, tables and sentences of the test on later years."""

import numpy as np

from ...core.figures import Figure
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Assumption, Axis, Cell, Chart, Column, Display, Hint, Series, Summary, Table
from ..severity.charts import Overlay
from ..severity.use_law import use_law
from .analysis import ComparisonResult
from .options import MODELS

_MOST_DRAWN = 5
_LATER = tr("Later claims")
_PINBALL_HELP = tr("The mean pinball loss of the model's quantile on the later claims: lower is better.")


def display(result: ComparisonResult, progress: Progress) -> Display:
    """The closest models drawn over the later claims, and the tables of every model's scores."""
    closest = sorted(result.scores, key=lambda name: result.scores[name].ks)[:_MOST_DRAWN]
    drawn = [(MODELS[name], named.law) for name, named in result.laws.items() if name in closest]
    overlay = Overlay(result.holdout.observed, _LATER, drawn)
    charts = [overlay.qq(), overlay.survival()]
    progress.check()
    charts += [_mean_excess_chart(result, overlay), overlay.cdf()]
    hints = {"comparison.test_from": Hint(Figure(result.split.test_from, "plain"))}
    return Display(charts, [_scores_table(result), _levels_table(result)], hints)


def summary(result: ComparisonResult) -> Summary:
    """Which model is closest to the later claims, and which gives the best high quantile."""
    scores, year = result.scores, result.split.test_from
    closest = min(scores, key=lambda name: scores[name].ks)
    sentences = [
        tr(
            "The model closest to the claims from {year} on is {model}, at a Kolmogorov-Smirnov distance of {ks}.",
            year=year,
            model=MODELS[closest],
            ks=Figure(scores[closest].ks, error=result.holdout.observed.count**-0.5),
        )
    ]
    if result.options.levels and len(scores) > 1:
        highest = int(np.argmax(result.options.levels))
        losses = {name: loss for name in scores if (loss := scores[name].levels[highest].pinball) is not None}
        if losses:
            best, level = MODELS[min(losses, key=losses.__getitem__)], result.options.levels[highest]
            sentences.append(
                tr("{model} gives the best {level:percent} quantile, by the pinball loss.", level=level, model=best)
            )
    return Summary(
        sentences, assumptions=[Assumption("comparison.test_from", tr("First test year"), Figure(year, "plain"))]
    )


def methods(result: ComparisonResult) -> list[Text]:
    """The report's account of how the models are refitted and scored."""
    return [
        tr(
            "Each model is refitted on the claims before {year} and judged on the rest, by the Kolmogorov-Smirnov "
            "distance, the mean excess, the pinball loss and counts of exceedances (after Doucet, 2014, chapter 6).",
            year=result.split.test_from,
        )
    ]


def _mean_excess_chart(result: ComparisonResult, overlay: Overlay) -> Chart:
    holdout = result.holdout
    # A mean of the last two or three claims says nothing.
    amounts = holdout.observed.amounts[: max(len(holdout.observed.amounts) - 3, 1)]
    above = np.unique(amounts[-np.geomspace(1, len(amounts), 300).astype(np.intp)])
    layers = [Series(_LATER, above, holdout.mean_excess(holdout.law, above), "points", "data")]
    infinite = []
    for colour, (title, law) in enumerate(overlay.laws):
        excess = holdout.mean_excess(law, above)
        if np.isinf(excess).any():
            infinite.append(title)
        else:
            layers.append(Series(title, above, excess, colour=colour))
    note = tr("Not drawn, as their mean is infinite: {models}.", models=tuple(infinite)) if infinite else ""
    x, y = Axis(tr("Threshold"), "amount", log=True), Axis(tr("Mean excess"), "amount", log=True)
    return Chart("mean_excess", tr("Mean excess"), x, y, layers, note=note)


def _scores_table(result: ComparisonResult) -> Table:
    levels, count = result.options.levels, result.holdout.observed.count
    counted = tr("The later claims above the model's quantile: nearer to the target is better.")
    columns = [
        Column(tr("Model")),
        Column(
            tr("KS"), help=tr("The largest gap between the model's distribution function and that of the later claims.")
        ),
        Column(
            tr("Mean excess"),
            "amount",
            tr("Above {amount:amount}, the early claims' 90% quantile.", amount=result.excess_above),
        ),
        *(Column(tr("Claims over {level:percent}", level=level), help=counted) for level in levels),
        *(Column(tr("Pinball {level:percent}", level=level), "amount", _PINBALL_HELP) for level in levels),
    ]
    rows: list[list[Cell]] = [
        [tr("Target"), 0.0, result.mean_excess, *(count * (1 - level) for level in levels), *[None] * len(levels)]
    ]
    for name, score in result.scores.items():
        counts, losses = [one.exceedances for one in score.levels], [one.pinball for one in score.levels]
        rows.append([MODELS[name], score.ks, score.mean_excess, *counts, *losses])
    note = tr(
        "Fitted on {early:count} claims before {year}, judged on {later:count}.",
        early=len(result.split.early),
        year=result.split.test_from,
        later=count,
    )
    actions = [use_law(name) if name in ("kernel", "tail") else use_law("severity", name) for name in result.scores]
    return Table("scores", tr("Scores"), columns, rows, note, actions=[None, *actions])


def _levels_table(result: ComparisonResult) -> Table:
    columns = [
        Column(tr("Model")),
        Column(tr("Level"), "percent"),
        Column(tr("Model quantile"), "amount"),
        Column(tr("Exceedances")),
        Column(tr("Expected")),
        Column(tr("p-value"), help=tr("Two-sided binomial test of the count, taking the model's quantile as exact.")),
        Column(tr("Pinball loss"), "amount", _PINBALL_HELP),
    ]
    rows = [
        (MODELS[name], one.level, one.quantile, one.exceedances, one.expected, one.p_value, one.pinball)
        for name, score in result.scores.items()
        for one in score.levels
    ]
    return Table("levels", tr("Quantiles and exceedances"), columns, rows)
