"""The tables of capital."""

from collections.abc import Iterable, Iterator

from ...book.diversification import Diversification
from ...book.plan import Plan
from ...book.ranges import COVERAGE, CredibleRanges
from ...book.variants import NET
from ...core.figures import Figure, Kind
from ...core.text import Label, Text, tr
from ...core.views import Cell, Column, Spread, Table
from ...maths.capital.standard_formula import PremiumAndReserveRisk
from ...maths.forecast.risk_measures import Simulated
from .options import SEGMENT_NAMES
from .result import CapitalResult
from .words import VIEWS, copula_name, measure_name, model_name, rough, share, shown, stress_name

_SIMULATION = tr("The standard error of the simulation.")


def tables(result: CapitalResult) -> Iterator[Table]:
    """Next year's capital, then the tables of the lines, plan, stresses, standard formula and ranges, once computed."""
    yield _one_year(result)
    if result.lines:
        yield _lines(result, result.lines)
    if result.plan:
        yield _plan(result, result.plan)
    if result.stresses:
        yield _stresses(result)
    if result.standard_formula:
        yield _standard_formula(result, result.standard_formula)
    if result.ranges and result.has_ranges:
        yield _ranges(result, result.ranges)


def _error(figure: Simulated | None, kind: Kind = "short") -> Figure | None:
    return None if figure is None else Figure(figure.error, "percent" if kind == "probability" else kind, figure.error)


def _error_title(result: CapitalResult) -> Label:
    return _by_view(result, tr("Error"))[-1].title


def _amount(value: float | None) -> Figure | None:
    return None if value is None else Figure(value, "short", abs(value) / 1000)


def _by_view(result: CapitalResult, title: Text, kind: Kind = "short") -> list[Column]:
    if result.programme is None:
        return [Column(title, kind)]
    return [Column(tr("{title}, {view}", title=title, view=view), kind) for view in (tr("gross"), tr("net"))]


def _one_year(result: CapitalResult) -> Table:
    options, positions = result.options, result.positions
    columns, values, errors = [Column(tr("View"))], list[list[Cell]](), list[list[Cell]]()

    def plain(title: Text, cells: Iterable[Cell], kind: Kind = "short", help: Label = "") -> None:
        columns.append(Column(title, kind, help))
        values.append(list(cells))
        errors.append([None] * len(positions))

    def simulated(title: Text, figures: list[Simulated | None], kind: Kind = "short") -> None:
        plain(title, (shown(figure, kind) for figure in figures), kind)
        errors[-1] = [_error(figure, kind) for figure in figures]

    simulated(tr("Required"), [one.required for one in positions])
    if result.has_ranges:
        help = tr("From the lowest to the highest that other samples of claims and other credible models give.")
        plain(tr("Credible range"), (_span(result.required_spread(view)) for view in result.views), "number", help)
    if options.held is not None:
        simulated(tr("Solvency"), [one.solvency_ratio for one in positions], "percent")
    simulated(measure_name(options), [one.risk.by(options.measure) for one in positions])
    kept = tr("The premium, or else the expected gross loss, less the reinsurance premiums.")
    plain(tr("Premium kept"), (_amount(one.premium_kept) for one in positions), help=kept)
    simulated(tr("Mean loss"), [one.risk.mean for one in positions])
    if options.premium is not None:
        results = (
            None
            if (gain := one.expected_result) is None
            else Figure(gain, "short", max(one.risk.mean.error, abs(gain) / 1000))
            for one in positions
        )
        plain(tr("Mean result"), results)
        plain(tr("Loss ratio"), (share(one.loss_ratio) for one in positions), "percent")
        simulated(tr("Loss chance"), [one.loss_chance for one in positions], "probability")
    names = [*(VIEWS[view] for view in result.views), *(column.title for column in _by_view(result, tr("Error")))]
    rows = [
        [name, *cells]
        for name, cells in zip(names, (*zip(*values, strict=True), *zip(*errors, strict=True)), strict=True)
    ]
    note = tr(
        "The required capital is the risk measure less the premium kept. Errors are the simulation's standard errors."
    )
    return Table("one_year", tr("One year"), columns, rows, note)


def _span(spread: Spread) -> Text | None:
    ends = [end for interval in (spread.parameter, spread.model) for end in interval or ()]
    return tr("{low} to {high}", low=rough(min(ends)), high=rough(max(ends))) if ends else None


def _lines(result: CapitalResult, lines: Diversification) -> Table:
    measure = result.options.measure
    apart, together = lines.apart(measure), lines.together(measure)

    def row(name: Label, mean: Simulated, alone: Simulated | None, allocated: Simulated | None) -> list[Cell]:
        saving = part = None
        if alone and allocated and together and min(alone.value, together.value) > 0:
            saving, part = 1 - allocated.value / alone.value, allocated.value / together.value
        capitals = (shown(alone), shown(allocated), share(part), share(saving))
        return [name, shown(mean), *capitals, _error(alone), _error(allocated)]

    named = zip(result.line_names, lines.lines, strict=True)
    rows = [row(name, line.risk.mean, line.alone(measure), line.allocated(measure)) for name, line in named]
    rows.append(row(tr("All lines"), lines.chosen.gross.mean, apart, together))
    columns = [
        Column(tr("Line")),
        Column(tr("Expected loss"), "short"),
        Column(tr("Stand-alone"), "short", tr("The capital that the line would need by itself.")),
        Column(tr("Euler share"), "short", tr("The line's part of the capital of all the lines together.")),
        Column(tr("Part"), "percent", tr("The Euler share over the capital of all the lines together.")),
        Column(tr("Diversification"), "percent", tr("The part of the stand-alone capital that is saved.")),
        Column(tr("Error, alone"), "short", _SIMULATION),
        Column(tr("Error, share"), "short", _SIMULATION),
    ]
    note = tr(
        "Gross capital above each expected loss, at the {measure}. Dependence: {copula}.",
        measure=measure_name(result.options),
        copula=copula_name(lines.chosen.copula),
    )
    return Table("lines", tr("By line"), columns, rows, note)


def _plan(result: CapitalResult, plan: Plan) -> Table:
    options = result.options
    projections, first = (plan.gross, plan.net)[: len(result.views)], (result.forecast and result.forecast.year) or 1
    columns = [Column(tr("End of year"), "plain"), Column(tr("Premium"), "short")]
    columns.append(Column(tr("Median result") if options.held is None else tr("Median surplus"), "short"))
    if options.held is not None:
        columns += [
            *_by_view(result, tr("Ruin"), "probability"),
            Column(_error_title(result), "probability", _SIMULATION),
        ]
    columns += [*_by_view(result, tr("Capital needed")), Column(_error_title(result), "short", _SIMULATION)]
    rows = []
    for at in range(options.years):
        row: list[Cell] = [
            first + at,
            _amount(result.gross.income.value * plan.volumes[at]),
            rough(plan.net.fan[at, 3]),
        ]
        if options.held is not None:
            row += [
                *(shown(one.ruin[at], "probability") for one in projections),
                _error(plan.net.ruin[at], "probability"),
            ]
        rows.append([*row, *(shown(one.capital[at]) for one in projections), _error(plan.net.capital[at])])
    note = tr(
        "Ruin is a surplus below zero at the end of this year or of an earlier one. The capital needed keeps its "
        "probability within {target:percent}.",
        target=options.target,
    )
    return Table("plan", tr("Year by year"), columns, rows, note)


def _stresses(result: CapitalResult) -> Table:
    held, views = result.options.held, result.views
    columns = [Column(tr("Stress")), *_by_view(result, tr("Year's loss")), *_by_view(result, tr("Capital"))]
    columns += [
        Column(_error_title(result), "short", _SIMULATION),
        *([] if held is None else [Column(tr("Solvency ratio"), "percent")]),
    ]
    rows = []
    for stress in result.stresses:
        row: list[Cell] = [
            stress_name(stress),
            *(rough(stress.loss[view]) for view in views),
        ]
        row += [*(shown(stress.required[view]) for view in views), _error(stress.required[NET])]
        rows.append(row if held is None else [*row, shown(stress.solvency_ratio, "percent")])
    note = tr(
        "Losses are means. For a past year, the capital is what it would use up, and the ratio what it would leave."
    )
    return Table("stress_tests", tr("Stress tests"), columns, rows, note)


def _standard_formula(result: CapitalResult, formula: PremiumAndReserveRisk) -> Table:
    rows: list[list[Cell]] = [
        [tr("The model's required capital"), shown(result.net.required, "amount")],
        [tr("Premium and reserve risk"), formula.charge],
        [tr("Premium risk alone"), formula.premium_charge],
    ]
    rows.extend([SEGMENT_NAMES[at], charge] for at, charge in formula.by_segment.items())
    if len(formula.by_segment) > 1:
        rows.append([tr("Diversification"), formula.charge - sum(formula.by_segment.values())])
    note = tr(
        "A yardstick, not the SCR: it leaves out catastrophes, and the model leaves out reserves. The factors are "
        "those of Regulation (EU) 2015/35 as amended by 2019/981; Regulation 2026/269 amends it from 30 January 2027."
    )
    columns = [Column(tr("Figure")), Column(tr("Charge"), "amount")]
    return Table("standard_formula", tr("Standard formula"), columns, rows, note)


def _ranges(result: CapitalResult, ranges: CredibleRanges) -> Table:
    views = result.views
    rows: list[list[Cell]] = [[tr("The model in use"), *(shown(position.required) for position in result.positions)]]
    ends = [interval for view in views if (interval := result.required_spread(view).parameter)]
    if len(ends) == len(views):
        titles = (tr("Other samples of claims, low end"), tr("Other samples of claims, high end"))
        rows += [[title, *(rough(interval[at]) for interval in ends)] for at, title in enumerate(titles)]
    rows += [[model_name(other), *(rough(other.figures.required[view]) for view in views)] for other in ranges.models]
    note = tr(
        "The ends hold {coverage:percent} of the resamples. The other models are those that the claims do not reject.",
        coverage=COVERAGE,
    )
    return Table(
        "ranges", tr("Credible range"), [Column(tr("Model")), *_by_view(result, tr("Required capital"))], rows, note
    )
