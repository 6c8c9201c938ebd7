"""The tables of capital."""

from collections.abc import Callable, Iterator

from ...core.figures import Figure, Kind
from ...core.text import Label, Text, tr
from ...core.views import Cell, Column, Table
from ...maths.capital.standard_formula import PremiumAndReserveRisk
from ...maths.forecast.risk_measures import Simulated
from .diversification import Diversification
from .options import SEGMENT_NAMES
from .position import Position, solvency_ratio
from .ranges import COVERAGE
from .result import CapitalResult
from .variants import NET
from .words import VIEWS, copula_name, measure_name, rough, share, shown

_ERROR = tr("Std. error")
_SIMULATION = tr("The standard error of the simulation.")


def tables(result: CapitalResult) -> Iterator[Table]:
    yield _one_year(result)
    if result.lines:
        yield _lines(result, result.lines)
    yield _plan(result)
    yield _stresses(result)
    if result.standard_formula:
        yield _standard_formula(result, result.standard_formula)
    if result.ranges.samples or result.ranges.models:
        yield _ranges(result)


def _error(figure: Simulated | None, kind: Kind = "short") -> Figure | None:
    return None if figure is None else Figure(figure.error, kind, figure.error)


def _amount(value: float | None) -> Figure | None:
    return None if value is None else Figure(value, "short", abs(value) / 1000)


def _by_view(result: CapitalResult, title: Text, kind: Kind = "short") -> list[Column]:
    if result.programme is None:
        return [Column(title, kind)]
    return [Column(tr("{title}, {view}", title=title, view=view), kind) for view in (tr("gross"), tr("net"))]


def _one_year(result: CapitalResult) -> Table:
    options, positions = result.options, result.positions

    def simulated(title: Label, read: Callable[[Position], Simulated | None], kind: Kind = "short") -> list[Cell]:
        figures = [read(position) for position in positions]
        return [title, *(shown(figure, kind) for figure in figures), *(_error(figure, kind) for figure in figures)]

    def plain(title: Label, read: Callable[[Position], Cell]) -> list[Cell]:
        return [title, *map(read, positions), *[None] * len(positions)]

    rows = [simulated(tr("Required capital"), lambda one: one.required)]
    if options.held is not None:
        rows.append(simulated(tr("Solvency ratio"), lambda one: one.solvency_ratio, "percent"))
    rows.append(simulated(measure_name(options), lambda one: one.risk.by(options.measure)))
    if result.programme is not None:
        rows.append(plain(tr("Reinsurance premiums"), lambda one: _amount(one.cover.upfront)))
    premium = tr("Premium, assumed") if options.premium is None else tr("Premium")
    rows.append(plain(premium, lambda one: _amount(one.income.value)))
    rows.append(simulated(tr("Expected loss"), lambda one: one.risk.mean))
    if options.premium is not None:
        rows += [
            plain(tr("Expected result"), lambda one: _amount(one.expected_result)),
            plain(tr("Loss ratio"), lambda one: share(one.loss_ratio)),
            simulated(tr("Chance of a loss"), lambda one: one.loss_chance, "probability"),
        ]
    errors = [Column(column.title, "short", _SIMULATION) for column in _by_view(result, _ERROR)]
    columns = [Column(tr("Figure")), *(Column(VIEWS[view], "short") for view in result.views), *errors]
    note = tr("The required capital is the risk measure, plus any reinsurance premiums, less the premium.")
    return Table("one_year", tr("One year"), columns, rows, note)


def _lines(result: CapitalResult, lines: Diversification) -> Table:
    measure = result.options.measure
    apart, together = lines.apart(measure), lines.together(measure)

    def row(name: Label, mean: Simulated, alone: Simulated | None, allocated: Simulated | None) -> list[Cell]:
        saving = part = None
        if alone and allocated and together and min(alone.value, together.value) > 0:
            saving, part = 1 - allocated.value / alone.value, allocated.value / together.value
        capitals = (shown(alone), shown(allocated), share(part), share(saving))
        return [name, shown(mean), *capitals, _error(alone), _error(allocated)]

    rows = [row(line.name, line.risk.mean, line.alone(measure), line.allocated(measure)) for line in lines.lines]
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


def _plan(result: CapitalResult) -> Table:
    options, plan = result.options, result.plan
    projections, first = (plan.gross, plan.net)[: len(result.views)], (result.forecast and result.forecast.year) or 1
    columns = [Column(tr("End of year"), "plain"), Column(tr("Premium"), "short")]
    columns.append(Column(tr("Median result") if options.held is None else tr("Median surplus"), "short"))
    if options.held is not None:
        columns += [*_by_view(result, tr("Ruin"), "probability"), Column(_ERROR, "probability", _SIMULATION)]
    columns += [*_by_view(result, tr("Capital needed")), Column(_ERROR, "short", _SIMULATION)]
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
    columns = [Column(tr("Stress")), *_by_view(result, tr("Loss")), *_by_view(result, tr("Capital"))]
    columns += [
        Column(_ERROR, "short", _SIMULATION),
        *([] if held is None else [Column(tr("Solvency ratio"), "percent")]),
    ]
    rows = []
    for stress in result.stresses:
        row: list[Cell] = [
            stress.title,
            *(Figure(stress.loss[view], "short", stress.loss[view] / 100) for view in views),
        ]
        row += [*(shown(stress.required[view]) for view in views), _error(stress.required[NET])]
        rows.append(row if held is None else [*row, shown(solvency_ratio(held, stress.required[NET]), "percent")])
    note = tr(
        "The loss is the expected one. For a past year it is that year's, and the capital is what it would use up."
    )
    if result.options.large_claim is None:
        note = tr("{first} {second}", first=note, second=tr("Type a large claim to add it to the tests."))
    return Table("stress_tests", tr("Stress tests"), columns, rows, note)


def _standard_formula(result: CapitalResult, formula: PremiumAndReserveRisk) -> Table:
    rows: list[list[Cell]] = [[SEGMENT_NAMES[at], charge] for at, charge in formula.by_segment.items()]
    if len(rows) > 1:
        rows.append([tr("Diversification"), formula.charge - sum(formula.by_segment.values())])
    rows += [
        [tr("Premium and reserve risk"), formula.charge],
        [tr("Premium risk alone"), formula.premium_charge],
        [tr("The model's required capital"), shown(result.net.required, "amount")],
    ]
    note = tr(
        "A yardstick, not the SCR: it leaves out catastrophes, and the model leaves out reserves. The factors are "
        "those of Regulation (EU) 2015/35 as amended by 2019/981; Regulation 2026/269 amends it from 30 January 2027."
    )
    columns = [Column(tr("Segment")), Column(tr("Charge"), "amount")]
    return Table("standard_formula", tr("Standard formula"), columns, rows, note)


def _ranges(result: CapitalResult) -> Table:
    views = result.views
    rows: list[list[Cell]] = [[tr("The model in use"), *(shown(position.required) for position in result.positions)]]
    ends = [interval for view in views if (interval := result.required_spread(view).parameter)]
    if len(ends) == len(views):
        titles = (tr("Other samples of claims, low end"), tr("Other samples of claims, high end"))
        rows += [[title, *(rough(interval[at]) for interval in ends)] for at, title in enumerate(titles)]
    rows += [[other.title, *(rough(other.outlook.required[view]) for view in views)] for other in result.ranges.models]
    note = tr(
        "The ends hold {coverage:percent} of the resamples. The other models are those that the claims do not reject.",
        coverage=COVERAGE,
    )
    return Table("ranges", tr("Range"), [Column(tr("Model")), *_by_view(result, tr("Required capital"))], rows, note)
