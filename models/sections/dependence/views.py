"""The charts, tables and summary of the section on dependent years."""

import math

import numpy as np

from ...core.arrays import Floats, floats
from ...core.figures import Figure
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Assumption, Axis, Band, Cell, Chart, Column, Display, Hint, Marker, Series, Summary, Table
from ...maths.dependence.diagnostics import autocorrelations
from ...maths.dependence.estimators import (
    CoefficientEstimate,
    block_sums,
    empirical_cumulant,
    empirical_root,
    is_profitable,
    loss_count,
)
from .analysis import DependenceResult, named_estimates
from .options import PERIODS, SOURCES

_PERIODS_DRAWN = 400
_Scan = dict[int, CoefficientEstimate | None]


def display(result: DependenceResult, progress: Progress) -> Display:
    """The coefficient by block length, the series, its autocorrelation and its Lundberg equation, with their tables."""
    scan = _scan(result, progress)
    charts = [_series_chart(result), _correlation_chart(result), _equation_chart(result, progress)]
    if result.exact or any(scan.values()):
        charts.insert(0, _block_chart(result, scan, progress))
    hints = {"dependence.block": Hint(automatic=result.block)}
    if result.fit:
        hints["dependence.ar_order"] = Hint(automatic=len(result.fit.ar))
        hints["dependence.ma_order"] = Hint(automatic=len(result.fit.ma))
    if result.history:
        hints["dependence.period"] = Hint(automatic=PERIODS[result.history.period])
        hints["dependence.premium"] = Hint(automatic=Figure(result.history.premium, "amount"))
    return Display(charts, [_coefficient_table(result), _existence_table(result), _block_table(result, scan)], hints)


def _scan(result: DependenceResult, progress: Progress) -> _Scan:
    count = len(result.series)
    longest = max(min(count // 4, max(round(2.5 * math.log(count)), 2 * result.block)), result.block)
    scan = {1: result.by_period, result.block: result.by_block}
    lengths = {round(length) for length in np.linspace(1, longest, 30)} - scan.keys()
    for at, length in enumerate(lengths):
        progress(at / len(lengths))
        scan[length] = empirical_root(block_sums(result.series, length))
    return dict(sorted(scan.items()))


def _block_chart(result: DependenceResult, scan: _Scan, progress: Progress) -> Chart:
    lengths = floats(list(scan))
    values = floats([found.value if found else math.nan for found in scan.values()])
    errors = floats([found.std_error if found else math.nan for found in scan.values()])
    known = np.isfinite(values)
    low, high = np.maximum(values - 2 * errors, 0), values + 2 * errors
    layers: list[Series | Band] = [
        Band(tr("± 2 standard errors"), lengths[known], low[known], high[known]),
        Series("", lengths, values, "thin"),
        Series(tr("Block estimate"), lengths, values, "dots"),
    ]
    ends = lengths[[0, -1]]
    if result.model and result.exact:
        limits = []
        for length in scan:
            progress.check()
            limits.append(result.model.block_coefficient(length))
        layers.append(Series(tr("Exact"), ends, np.full(2, result.exact), colour=1))
        layers.append(Series(tr("Limit for this block length"), lengths, floats(limits), "dashed", 1))
    if result.by_arma:
        layers.append(Series(tr("Fitted ARMA"), ends, np.full(2, result.by_arma.value), "dashed", 2))
    return Chart(
        "blocks",
        tr("Coefficient by block length"),
        Axis(tr("Block length"), "count"),
        Axis(tr("Adjustment coefficient")),
        layers,
        [Marker(tr("Block"), result.block, key="dependence.block")],
        tr("Choose a length where the estimate levels off: shorter blocks are biased, and longer ones noisy."),
    )


def _series_chart(result: DependenceResult) -> Chart:
    if result.history and len(result.series) <= 5 * _PERIODS_DRAWN:
        shown, times, axis = result.series, result.history.starts, Axis(tr("Date"), "date")
    else:
        shown = result.series[:_PERIODS_DRAWN]
        times, axis = np.arange(1.0, len(shown) + 1), Axis(tr("Year") if result.model else tr("Period"), "count")
    lost = shown > 0
    return Chart(
        "series",
        tr("Series of results"),
        axis,
        Axis(tr("Claims less premium"), "amount"),
        [Series("", times, shown, "thin", "data"), Series(tr("Loss"), times[lost], shown[lost], "points", "alert")],
        [Marker("", 0.0, "y")],
        tr("The first {count:count} results.", count=len(shown)) if len(shown) < len(result.series) else "",
    )


def _correlation_chart(result: DependenceResult) -> Chart:
    count = len(result.series)
    lags = min(24, max(1, count // 4))
    ends, noise = floats([0.5, lags + 0.5]), np.full(2, 1.96 / math.sqrt(count))
    return Chart(
        "autocorrelation",
        tr("Autocorrelation"),
        Axis(tr("Lag"), "count"),
        Axis(tr("Correlation")),
        [
            Band(tr("95% range if independent"), ends, -noise, noise, "faint"),
            Series("", np.arange(1.0, lags + 1), autocorrelations(result.series, lags), "bars"),
        ],
    )


def _equation_chart(result: DependenceResult, progress: Progress) -> Chart:
    roots = [found.value for found in (result.by_period, result.by_block) if found]
    rates = np.linspace(0, 1.25 * max(roots) if roots else 1 / (float(np.abs(result.series).max()) or 1.0), 41)

    def curve(block: int) -> Floats:
        sums, values = block_sums(result.series, block), []
        for rate in rates:
            progress.check()
            values.append(empirical_cumulant(sums, rate) / block)
        return floats(values)

    single, blocked = curve(1), curve(result.block)
    depth = -float(min(single.min(), blocked.min()))
    layers = [
        Series(tr("Ignoring dependence"), rates, single, colour=2),
        Series(tr("Blocks of length {block:count}", block=result.block), rates, blocked),
        Series(tr("Root"), floats(roots), np.zeros(len(roots)), "dots", "alert"),
    ]
    return Chart(
        "equation",
        tr("Lundberg equation"),
        Axis("r"),
        Axis(tr("Cumulant function c(r)"), span=(-1.2 * depth, 2 * depth) if roots and depth > 0 else None),
        layers,
        [Marker("", 0.0, "y")],
        tr("The coefficient exists where the curve dips below zero and comes back."),
        in_report=False,
    )


def _coefficient_table(result: DependenceResult) -> Table:
    def row(name: Text, value: float | None, error: float | None) -> list[Cell]:
        if value is None:
            return [name, None, None, None]
        tenfold = Figure(math.log(10) / value, "amount", error and math.log(10) / value * (error / value))
        return [name, Figure(value, error=error), error and Figure(error, error=error), tenfold]

    rows = [row(tr("Exact"), result.exact, None)] if result.model else []
    for name, found in named_estimates(result):
        rows.append(row(name, found.value, found.std_error) if found else row(name, None, None))
    weights = result.fit.ar + result.fit.ma if result.fit else ()
    columns = [
        Column(tr("Method")),
        Column(tr("Coefficient")),
        Column(tr("Standard error")),
        Column(
            tr("Capital to divide ruin by 10"),
            "amount",
            tr("The extra capital that divides a small probability of ruin by ten: ln 10 over the coefficient."),
        ),
    ]
    note = tr("Fitted ARMA coefficients, AR first: {weights}.", weights=weights) if weights else ""
    return Table("coefficients", tr("Adjustment coefficient"), columns, rows, note)


def _existence_table(result: DependenceResult) -> Table:
    def losses(name: Text, values: Floats) -> list[Cell]:
        count = loss_count(values)
        return [name, count > 0, tr("{some:count} of {all:count}", some=count, all=len(values))]

    series, model = result.series, result.model
    by_model = tr("By the definition of the model")
    light = None if result.heavy_tail is None else not result.heavy_tail
    tail = tr("Too few results to tell") if light is None else tr("Test on the largest amounts")
    rows: list[list[Cell]] = [
        [
            tr("A profit on average"),
            result.exact is not None if model else is_profitable(series),
            tr("Mean result {mean:amount}", mean=model.mean if model else float(series.mean())),
        ],
        losses(tr("Some periods show a loss"), series),
        losses(tr("Some blocks show a loss"), block_sums(series, result.block)),
        [tr("A light tail"), light, by_model if model else tail],
        [tr("No trend"), not result.trend, by_model if model else tr("Test of the slope against time")],
    ]
    columns = [Column(tr("Condition")), Column(tr("Met")), Column(tr("Evidence"))]
    return Table("existence", tr("Does the coefficient exist?"), columns, rows)


def _block_table(result: DependenceResult, scan: _Scan) -> Table:
    columns = [
        Column(tr("Block length"), "count"),
        Column(tr("Blocks"), "count"),
        Column(tr("Blocks with a loss"), "count"),
        Column(tr("Coefficient")),
        Column(tr("Standard error")),
    ]
    rows: list[list[Cell]] = [
        [length, len(result.series) // length]
        + ([found.losses, found.value, found.std_error] if found else [None, None, None])
        for length, found in scan.items()
    ]
    return Table("by_length", tr("Coefficient by block length"), columns, rows, in_report=False)


def summary(result: DependenceResult) -> Summary:
    """The adjustment coefficient with and without allowing for dependence, in sentences."""
    sentences = []
    if result.exact:
        sentences.append(tr("The model's adjustment coefficient is {exact}.", exact=result.exact))
    if result.by_block and result.by_period:
        sentence = tr(
            "Allowing for dependence, the adjustment coefficient is estimated at {block}, against {single} if the "
            "periods were independent.",
            block=Figure(result.by_block.value, error=result.by_block.std_error),
            single=Figure(result.by_period.value, error=result.by_period.std_error),
        )
        sentences.append(sentence)
    else:
        sentences.append(tr("The series gives no block estimate of the adjustment coefficient."))
    source = result.options.model.title if result.model else SOURCES[result.options.source]
    assumptions = [
        Assumption("dependence.source", tr("Series"), source),
        Assumption("dependence.block", tr("Block length"), result.block),
    ]
    return Summary(sentences, assumptions=assumptions)


def methods(result: DependenceResult) -> list[Text]:
    """The report's account of the estimators, and of the model that was simulated if there is one."""
    used = [
        tr(
            "Dependent years: the adjustment coefficient is the positive root of the empirical cumulant of single "
            "periods, of sums over blocks, or of the residuals of an ARMA fitted by least squares (Cossette, Marceau "
            "and Maume-Deschamps, 2009). Standard errors come from the delta method with batch means."
        )
    ]
    if result.model:
        sentence = tr(
            "The series is {length:count} simulated years of the model “{model}”, with seed {seed}.",
            length=len(result.series),
            model=result.options.model.title,
            seed=result.options.seed,
        )
        used.append(sentence)
    return used
