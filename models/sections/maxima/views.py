"""The charts, tables and sentences of the block maxima."""

import numpy as np

from ...core.arrays import Floats, floats, thinned
from ...core.figures import Figure
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Assumption, Axis, Band, Cell, Chart, Column, Display, Hint, Series, Summary, Table
from ...maths.extremes.block_maxima import Blocks, return_level
from ...maths.fitting.kaplan_meier import kaplan_meier
from .analysis import MaximaResult
from .options import BLOCKS


def display(result: MaximaResult, progress: Progress) -> Display:
    """The return levels, the maxima by block and their quantile plot, with the tables of the fit."""
    blocks = result.blocks
    hints = {"maxima.blocks": Hint(BLOCKS[blocks.kind])}
    if blocks.kind == "random":
        hints["maxima.count"] = Hint(len(blocks.maxima))
    charts = [_return_chart(result, progress), _maxima_chart(blocks), _qq_chart(result)]
    return Display(charts, [_levels_table(result), _parameters_table(result), _maxima_table(blocks)], hints)


def summary(result: MaximaResult) -> Summary:
    """The shape ξ, and the first return level with its interval, in sentences."""
    sentences = [
        tr(
            "The maxima of {count:count} blocks give the shape ξ = {xi}.",
            count=len(result.blocks.maxima),
            xi=Figure(result.fit.law.xi, error=result.fit.errors[0] if result.fit.errors else None),
        )
    ]
    first = result.levels[0] if result.levels and result.blocks.per_year else None
    if first and first.level is not None and first.lower is not None and first.upper is not None:
        level, lower, upper = (Figure(at, "amount", at / 10) for at in (first.level, first.lower, first.upper))
        sentence = tr(
            "In one year out of {period}, a claim exceeds {level} (95% interval: {lower} to {upper}).",
            period=first.period,
            level=level,
            lower=lower,
            upper=upper,
        )
        sentences.append(sentence)
    return Summary(sentences, assumptions=[Assumption("maxima.blocks", tr("Blocks"), BLOCKS[result.blocks.kind])])


def methods(result: MaximaResult) -> list[Text]:
    """The report's account of the fit to the block maxima."""
    return [
        tr(
            "Block maxima are fitted by the generalised extreme value law, by maximum likelihood (Doucet, 2014, "
            "chapter 5). Return levels have 95% profile-likelihood intervals."
        )
    ]


def _plotting_positions(blocks: Blocks) -> tuple[Floats, Floats]:
    """The maxima that are not capped, and the observed chance of exceeding each."""
    full, capped = (np.unique(blocks.maxima[kept], return_counts=True) for kept in (~blocks.capped, blocks.capped))
    observed = kaplan_meier(full[0], floats(full[1]), capped[0], floats(capped[1]))
    kept = thinned(len(observed.amounts))
    return observed.amounts[kept], observed.middle[kept]


def _period_title(blocks: Blocks) -> Text:
    return tr("Return period (years)") if blocks.per_year else tr("Return period (blocks)")


def _return_chart(result: MaximaResult, progress: Progress) -> Chart:
    blocks = result.blocks
    amounts, chances = _plotting_positions(blocks)
    seen_periods = -1 / np.expm1((blocks.per_year or 1) * np.log1p(-chances * blocks.filled_share))
    periods = 1 + np.geomspace(0.03, max(100.0, *result.options.periods, seen_periods[-1]) - 1, 20)
    curve = [return_level(blocks, result.fit, period, progress) for period in periods.tolist()]
    level, lower, upper = np.array([(one.level, one.lower, one.upper) for one in curve], dtype=float).T
    bounded, drawn = (lower > 0) & (upper > 0) & (periods > 1.25), seen_periods >= periods[0]
    layers: list[Series | Band] = [
        Series(tr("Fitted law"), periods, level),
        Series(tr("Block maxima"), seen_periods[drawn], amounts[drawn], "dots", "data"),
    ]
    if bounded.any():
        layers.insert(0, Band(tr("95% interval"), periods[bounded], lower[bounded], upper[bounded]))
    x, y = Axis(_period_title(blocks), log=True), Axis(tr("Return level"), "amount", log=True)
    return Chart("return_levels", tr("Return levels"), x, y, layers)


def _maxima_chart(blocks: Blocks) -> Chart:
    layers = [Series(tr("Block maxima"), blocks.starts[~blocks.capped], blocks.maxima[~blocks.capped], "dots", "data")]
    if blocks.capped.any():
        layers.append(Series(tr("Capped"), blocks.starts[blocks.capped], blocks.maxima[blocks.capped], "dots", "alert"))
    x = Axis(tr("Block"), "count") if blocks.kind == "random" else Axis(tr("Start of the block"), "date")
    y = Axis(tr("Largest claim"), "amount", log=True)
    note = tr("The fit assumes no trend: adjust the claims for inflation and exposure first.")
    return Chart("maxima", tr("Maxima by block"), x, y, layers, note="" if blocks.kind == "random" else note)


def _qq_chart(result: MaximaResult) -> Chart:
    amounts, chances = _plotting_positions(result.blocks)
    fitted = result.fit.law.level(-np.log(-np.log1p(-chances)))
    ends = amounts[[0, -1]]
    layers = [Series("", ends, ends, "dashed", "data"), Series(tr("Block maxima"), amounts, fitted, "dots")]
    x, y = Axis(tr("Observed quantile"), "amount", log=True), Axis(tr("Model quantile"), "amount", log=True)
    return Chart("qq", tr("Quantiles (QQ)"), x, y, layers, in_report=False)


def _levels_table(result: MaximaResult) -> Table:
    titles = (tr("Return level"), tr("Lower 95%"), tr("Upper 95%"))
    columns = [Column(_period_title(result.blocks)), *(Column(title, "amount") for title in titles)]
    rows = [
        [one.period, *(end and Figure(end, "amount", abs(end) / 1000) for end in (one.level, one.lower, one.upper))]
        for one in result.levels
    ]
    return Table("levels", tr("Return levels"), columns, rows)


def _parameters_table(result: MaximaResult) -> Table:
    law = result.fit.law
    estimates = (Figure(law.xi), Figure(law.sigma, "amount"), Figure(law.mu, "amount"))
    names = (tr("Shape ξ"), tr("Scale σ"), tr("Location μ"))
    rows = list(zip(names, estimates, result.fit.errors or (None,) * 3, strict=True))
    columns = [Column(tr("Parameter")), Column(tr("Estimate")), Column(tr("Standard error"))]
    return Table("parameters", tr("Parameters"), columns, rows)


def _maxima_table(blocks: Blocks) -> Table:
    rows: list[list[Cell]] = [
        [name, size, largest, tr("Capped") if capped else tr("Partial block") if name in blocks.incomplete else ""]
        for name, size, largest, capped in zip(
            blocks.names, blocks.sizes.tolist(), blocks.maxima.tolist(), blocks.capped.tolist(), strict=True
        )
    ]
    columns = [Column(tr("Block")), Column(tr("Claims"), "count"), Column(tr("Largest claim"), "amount")]
    return Table("blocks", tr("Maxima by block"), [*columns, Column(tr("Remarks"))], rows, in_report=False)
