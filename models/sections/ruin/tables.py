"""The tables of the ruin simulator."""

from ...core.figures import Figure, Kind
from ...core.text import Text, tr
from ...core.views import Cell, Column, Table
from ...maths.ruin.bounded_value import BoundedValue
from ...maths.ruin.monte_carlo.sample_mean import LEVEL, SampleMean
from .result import METHODS, RuinResult
from .summary import horizon_words, rate_words

Row = list[Cell]


def results_table(result: RuinResult) -> Table:
    """Ruin, the deficit at the horizon, the required capital and loading, and the adjustment coefficient."""
    options, simulation, exact = result.options, result.simulation, result.exact
    ruin = tr("Ruin {when}", when=horizon_words(options.horizon))
    required = tr("Required capital")
    if result.portfolio.retention:
        ruin, required = tr("{figure}, net", figure=ruin), tr("{figure}, net", figure=required)
    rows = [_simulated(tr("Ruin, simulated"), simulation.ruin)] if simulation else []
    if result.holds_capital:
        rows.append([ruin, *_bounded(exact, "probability"), _odds(exact.value)])
    else:
        rows.append([ruin, "", "", "", tr("give the capital held")])
    if simulation and simulation.terminal:
        rows.append(_simulated(tr("Deficit, simulated"), simulation.terminal))
    if terminal := result.terminal:
        shown = Figure(terminal.probability, "probability", max(terminal.error, 1e-4 * terminal.probability))
        rows.append([tr("Deficit at the horizon"), shown, "", "", _odds(terminal.probability)])
    target = tr("for a ruin probability of {target:percent}", target=options.target)
    rows.append([required, *_bounded(result.required, "amount"), target])
    if result.required_premium is not None:
        premium = Figure(result.required_premium, "amount")
        if result.required_loading is None:
            rows.append([tr("Required premium"), premium, "", "", target])
        else:
            loading = Figure(result.required_loading, "percent", 1e-3 * abs(result.required_loading))
            rows.append([tr("Required loading"), loading, "", "", tr("a premium of {premium}", premium=premium)])
    if result.adjustment_coefficient is not None:
        rows.append([tr("Adjustment coefficient"), Figure(result.adjustment_coefficient), "", "", ""])
    bounds = tr("Bounds on the numerical error; for a simulation, its {level:percent} interval.", level=LEVEL)
    note = tr("Method: {method}.", method=METHODS[result.method])
    if result.terminal:
        note = tr(
            "{method} Ruin is a negative surplus at any instant; the deficit looks at the horizon only.", method=note
        )
    columns = [
        Column(tr("Figure")),
        Column(tr("Value")),
        Column(tr("Lower bound"), help=bounds),
        Column(tr("Upper bound"), help=bounds),
        Column(tr("Remark")),
    ]
    return Table("results", tr("Ruin and capital"), columns, rows, note)


def model_table(result: RuinResult) -> Table:
    """The claims, the premium, the loading and the capital of the surplus process."""
    surplus = result.surplus
    rows: list[Row] = [
        [tr("Claim size"), result.portfolio.law_title],
        [tr("Claims a year"), rate_words(result)],
        [tr("Mean claim"), Figure(surplus.law.mean, "amount")],
        [tr("Expected yearly claims"), Figure(surplus.expected_claims, "amount")],
        [tr("Yearly premium"), Figure(surplus.premium, "amount")],
        [tr("Loading"), Figure(result.loading, "percent", 1e-3 * abs(result.loading))],
        [tr("Capital"), Figure(result.capital, "amount") if result.holds_capital else tr("Not given")],
    ]
    if (retention := result.portfolio.retention) and retention.cost is not None and result.options.premium is None:
        rows.insert(4, [tr("Reinsurance premiums, deducted"), Figure(retention.cost, "amount")])
    return Table("model", tr("The surplus model"), [Column(tr("Figure")), Column(tr("Value"))], rows)


def _bounded(estimate: BoundedValue, kind: Kind) -> Row:
    error = (
        max(estimate.error, 1e-4 * estimate.value) if estimate.lower < estimate.upper or estimate.value < 1 else None
    )
    return [Figure(value, kind, error) for value in (estimate.value, *estimate.bounds)]


def _odds(probability: float) -> Cell:
    return Figure(probability, "odds") if 0 < probability < 0.5 else ""


def _simulated(label: Text, estimate: SampleMean) -> Row:
    if estimate.probability is None or estimate.std_error is None:
        return [
            label,
            None,
            Figure(0.0, "probability"),
            Figure(estimate.interval[1], "probability"),
            tr("in none of the paths"),
        ]
    error = estimate.std_error
    figures = [Figure(value, "probability", error / 10) for value in (estimate.probability, *estimate.interval)]
    # In the form of its probability, which is a percentage from 1e-4 up.
    shown = Figure(error, "percent" if estimate.probability >= 1e-4 else "probability", error)
    return [label, *figures, tr("standard error {error}", error=shown)]
