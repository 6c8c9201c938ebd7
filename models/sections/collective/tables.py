"""The tables of the yearly loss."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...core.arrays import Floats
from ...core.figures import Figure, Kind
from ...core.progress import Progress
from ...core.text import Label, Text, tr
from ...core.views import Cell, Column, Table
from ...maths.aggregate.approximations import APPROXIMATIONS
from ...maths.aggregate.grid import NestedGrids
from ...maths.aggregate.grid_moments import grid_moments
from ...maths.aggregate.loss_figures import LossFigures
from ...maths.aggregate.measures import Loss, Measures, Request, listed
from ...maths.aggregate.reinsured import Reduction
from ...maths.aggregate.rounding_bounds import stop_loss_error_bound
from ...maths.treaties.terms import WHOLE
from ..frequency import count_title
from .notices import OBSTACLES
from .options import METHODS, RULES
from .result import CollectiveResult
from .treaty_options import VIEWS

MOMENT_NAMES = (tr("Mean"), tr("Standard deviation"), tr("Skewness"))
MOMENT_KINDS: tuple[Kind, ...] = ("amount", "amount", "number")
_FINEST_ROUNDING = 1e-6  # of a figure: further digits would only distract


def tables(result: CollectiveResult, progress: Progress) -> Iterator[Table]:
    """The tables of reinsurance, risk measures, moments, approximations, variance, counts and grid that apply."""
    options = result.options
    if result.reduction:
        yield _reinsurance(result, result.reduction)
    yield _risk_measures(result)
    if options.at or options.retentions:
        yield _amounts(result)
    yield _moments(result, progress)
    if result.best.exact is not None:
        yield _approximations(result)
    yield _variance(result)
    yield _counts(result)
    if result.shown.grid is not None:
        yield _grid(result)


def figure_names(request: Request) -> list[tuple[Text, Kind]]:
    """The name and kind of each figure of a request, in the order of `flat`."""
    names: list[tuple[Text, Kind]] = [(tr("VaR {level:percent}", level=level), "amount") for level in request.levels]
    names += [(tr("TVaR {level:percent}", level=level), "amount") for level in request.levels]
    names += [(tr("Probability of exceeding {amount:amount}", amount=x), "probability") for x in request.at]
    names += [(tr("Stop-loss premium above {amount:amount}", amount=x), "amount") for x in request.retentions]
    return names


def flat(measures: Measures) -> list[float | None]:
    """All the measures in one list: the VaRs, the TVaRs, the probabilities of exceeding and the stop-loss premiums."""
    return [value for values in measures for value in listed(values)]


def figure(value: float | None, kind: Kind, error: float | None = None) -> Figure | None:
    """A value for a table's cell, with its error; None where it is unavailable."""
    return None if value is None or math.isnan(value) else Figure(value, kind, error or None)


def _errors(estimate: LossFigures) -> tuple[Column, Measures]:
    if estimate.std_error is not None:
        return Column(
            tr("Standard error"), help=tr("The standard error of the simulated figure to its left.")
        ), estimate.std_error
    assert estimate.error is not None
    help = tr(
        "The numerical error of the figure to its left: its gap to the exact law, or its change at twice the step."
    )
    return Column(tr("Error"), help=help), estimate.error


def _two_digits(error: float | None, kind: Kind) -> Figure | None:
    return figure(error, kind, error)


def _with_error(value: float | None, kind: Kind, error: float | None) -> tuple[Figure | None, Figure | None]:
    """A figure and its error, which is never smaller than the figure's rounding."""
    if value is None or error is None or not math.isfinite(value):
        return figure(value, kind), _two_digits(error, kind)
    rounding = _FINEST_ROUNDING * abs(value)
    shown = max(error, rounding)
    return figure(value, kind, min(shown, 1e-3 * abs(value))), _two_digits(shown if error else 0.0, kind)


def _risk_measures(result: CollectiveResult) -> Table:
    error_column, errors = _errors(result.shown)
    titles = (tr("VaR error"), tr("TVaR error"))
    if result.shown.std_error is not None:
        titles = (tr("VaR standard error"), tr("TVaR standard error"))
    help = tr("The true VaR lies between these bounds, given the laws of the count and of the claims.")
    if result.shown.exact is None:
        help = tr("The 99.9% confidence limits of the simulated VaR.")
    columns = [
        Column(tr("Level"), "percent"),
        Column(tr("Years above"), "odds", tr("How often the yearly loss exceeds the VaR, at most.")),
        Column(tr("VaR"), "amount", tr("The least amount that the yearly loss stays within, with this probability.")),
        replace(error_column, title=titles[0], kind="amount"),
        Column(tr("Lower bound"), "amount", help),
        Column(tr("Upper bound"), "amount", help),
        Column(tr("TVaR"), "amount", tr("The mean loss of the worst years: those beyond this level.")),
        replace(error_column, title=titles[1], kind="amount"),
    ]
    rows: list[Sequence[Cell]] = []
    for at, level in enumerate(result.options.levels):
        lower, upper = result.var_lower[at], result.var_upper[at]
        # Enough digits to tell the two bounds apart.
        digits = min((upper - lower) / 10, 1e-3 * lower)
        var, tvar = result.var[at], result.tvar[at]
        rows.append(
            [
                level,
                1 - level,
                *_with_error(var, "amount", errors.var[at]),
                figure(lower, "amount", digits),
                figure(upper, "amount", digits),
                *_with_error(tvar, "amount", errors.tvar[at]),
            ]
        )
    title = tr("VaR and TVaR")
    if result.options.treaty.cedes:
        title = tr("VaR and TVaR: {view}", view=VIEWS[result.options.view])
    note = tr(
        "The errors and the bounds are those of the computation, and allow for no error in the laws themselves. The "
        "bounds are guaranteed, and so much wider."
    )
    return Table("risk_measures", title, columns, rows, note if result.shown.std_error is None else "")


def _amounts(result: CollectiveResult) -> Table:
    options, (error_column, errors) = result.options, _errors(result.shown)
    names = figure_names(Request((), options.at, options.retentions))
    values, gaps = (flat(one)[2 * len(options.levels) :] for one in (result.shown.measures, errors))
    rows = [
        (name, *_with_error(value, kind, gap)) for (name, kind), value, gap in zip(names, values, gaps, strict=True)
    ]
    columns = [Column(tr("Figure")), Column(tr("Value")), error_column]
    return Table("amounts", tr("Probabilities and premiums"), columns, rows)


def _reinsurance(result: CollectiveResult, reduction: Reduction) -> Table:
    def cell(value: float, error: float) -> Cell:
        if not error or not math.isfinite(value):
            return figure(value, "amount")
        return tr("{value} ± {error}", value=Figure(value, "amount", error), error=Figure(error, "amount", error))

    def row(name: Label, values: Sequence[float], errors: Sequence[float]) -> list[Cell]:
        return [name, *map(cell, values, errors)]

    views = [result.views[view] for view in VIEWS]
    with_ceded_again = [*views, result.views["ceded"]]  # the mean falls by the ceded mean
    rows = [
        row(MOMENT_NAMES[0], [v.moments.mean for v in with_ceded_again], [v.mean_error for v in with_ceded_again]),
        row(
            MOMENT_NAMES[1], [*(one.moments.sd for one in views), reduction.sd], [*(one.sd_error for one in views), 0.0]
        ),
    ]
    levels = result.options.levels
    names = figure_names(Request(levels))
    for at in sorted(range(2 * len(levels)), key=lambda at: (-levels[at % len(levels)], at)):
        kind, level = divmod(at, len(levels))
        values = [*(one.measures[kind][level] for one in views), reduction.measures[kind, level]]
        errors = [
            *(one.std_error[kind][level] if one.std_error else 0.0 for one in views),
            reduction.errors[kind, level],
        ]
        rows.append(row(names[at][0], values, errors))
    columns = [Column(tr("Figure")), *(Column(title, "amount") for title in VIEWS.values())]
    columns.append(Column(tr("Reduction"), "amount", tr("What the reinsurance takes off the gross figure.")))
    note: Label = ""
    if result.views["net"].exact is None:
        note = tr(
            "A simulated figure is followed by its standard error. The reduction compares gross and net in the same "
            "simulated years, so it may differ from the gap between their columns."
        )
    elif result.views["ceded"].exact is None:
        note = tr("A simulated figure is followed by its standard error.")
    return Table("reinsurance", tr("Gross, ceded and net"), columns, rows, note)


def _moments(result: CollectiveResult, progress: Progress) -> Table:
    shown, exact = result.shown, result.best.exact
    cells = zip(MOMENT_NAMES, shown.moments, MOMENT_KINDS, strict=True)
    rows: list[list[Cell]] = [[name, figure(value, kind)] for name, value, kind in cells]
    if exact is None or exact.annual != WHOLE or shown.loss is None or not isinstance(shown.loss.total, NestedGrids):
        return Table("moments", tr("Moments"), [Column(tr("Figure")), Column(tr("Value"))], rows)
    on_grids = grid_moments(exact.total, progress, first=shown.loss.total)
    for row, value, wanted, kind in zip(rows, on_grids, shown.moments, MOMENT_KINDS, strict=True):
        gap = value / wanted - 1 if 0 < abs(wanted) < math.inf else None
        row += [figure(value, kind), _two_digits(gap and abs(gap), "number")]
    columns = [
        Column(tr("Figure")),
        Column(tr("By formula"), help=tr("From the moments of the count and of the claims.")),
        Column(tr("On the grid"), help=tr("From the computed law, continued into the tail by coarser grids.")),
        Column(tr("Relative gap")),
    ]
    return Table("moments", tr("Moments"), columns, rows)


def _relative_errors(values: Floats, exact: Floats) -> list[Cell]:
    gaps = [
        value / wanted - 1 if 0 < wanted < math.inf else None
        for value, wanted in zip(values.tolist(), exact.tolist(), strict=True)
    ]
    return [figure(gap, "percent", gap and abs(gap)) for gap in gaps]


def _approximations(result: CollectiveResult) -> Table:
    exact = result.best.exact
    assert exact is not None
    names = figure_names(exact.request)
    columns = [Column(tr("Figure")), Column(METHODS["fft"])]
    values = zip(names, flat(exact.measures), strict=True)
    rows: list[list[Cell]] = [[name, figure(value, kind)] for (name, kind), value in values]
    reasons: list[Text] = []
    for name, method in APPROXIMATIONS.items():
        columns.append(Column(METHODS[name], "percent", tr("The approximation's error, relative to the exact figure.")))
        measures = Measures.unavailable(exact.request)
        if obstacle := method.obstacle(exact.portfolio.moments):
            reasons += [] if OBSTACLES[obstacle] in reasons else [OBSTACLES[obstacle]]
        else:
            measures = Loss(method(exact.portfolio.moments), exact.annual).measures(exact.request)
        errors = [cell for pair in zip(measures, exact.measures, strict=True) for cell in _relative_errors(*pair)]
        for row, error in zip(rows, errors, strict=True):
            row.append(error)
    note = (
        tr("An empty column means that the approximation does not apply: {reasons}.", reasons=tuple(reasons))
        if reasons
        else ""
    )
    return Table("approximation_errors", tr("Accuracy of the approximations"), columns, rows, note)


def _variance(result: CollectiveResult) -> Table:
    split = result.variance_split
    names = (tr("The number of claims"), tr("The size of the claims"), tr("The claim rate from year to year"))
    total = sum(split)
    shares = [part / total if 0 < total < math.inf else None for part in split]
    rows = [
        (name, part, figure(share, "percent", 1e-3)) for name, part, share in zip(names, split, shares, strict=True)
    ]
    columns = [Column(tr("Source")), Column(tr("Gross variance")), Column(tr("Share"), "percent")]
    return Table("variance", tr("Sources of the variance"), columns, rows)


def _listing(key: str, title: Text, rows: Sequence[tuple[Label, Cell]]) -> Table:
    return Table(key, title, [Column(tr("Figure")), Column(tr("Value"))], rows)


def _counts(result: CollectiveResult) -> Table:
    rows: list[tuple[Label, Cell]] = [
        (tr("Claim count"), count_title(result.counts)),
        (tr("Standard deviation"), math.sqrt(result.counts.cumulants[1])),
    ]
    if test := result.dispersion:
        rows += [
            (tr("Whole years observed"), test.years),
            (tr("Dispersion index (variance over mean)"), test.index),
            (tr("p-value of the Poisson dispersion test"), test.p_value),
        ]
    return _listing("counts", tr("Claim count"), rows)


def _grid(result: CollectiveResult) -> Table:
    grid, exact = result.shown.grid, result.best.exact
    assert grid is not None and exact is not None
    rows: list[tuple[Label, Cell]] = [
        (tr("Grid step"), Figure(grid.step, "amount")),
        (tr("Grid nodes"), Figure(grid.nodes, "count")),
        (tr("Range"), tr("{low:amount} to {high:amount}", low=grid.first, high=grid.last)),
        (
            tr("Probability beyond the grid"),
            Figure(grid.lost_mass if grid.lost_mass > grid.sf_noise else 0.0, "probability"),
        ),
        (tr("Discretisation"), tr("None: every claim is a multiple of the step") if grid.exact else RULES[grid.rule]),
    ]
    if grid.rule == "mean" and not grid.exact:
        bound = stop_loss_error_bound(exact.portfolio, grid.step)
        rows.append((tr("Largest error of a stop-loss premium"), _two_digits(bound, "amount")))
    return _listing("grid", tr("Grid"), rows)
