"""The charts, tables and summary of the section on strong stability."""

import math

import numpy as np

from ...core.arrays import Floats, floats
from ...core.figures import Figure
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Assumption, Axis, Cell, Chart, Column, Display, Hint, Marker, Ranges, Series, Summary, Table
from ...maths.laws.families.exponential import Exponential
from ...maths.stability.gap import RuinDeviation
from ...maths.stability.kalashnikov import BoundAtEpsilon, KalashnikovBound
from ..kernel.options import ESTIMATORS, RULES
from .result import StabilityResult

_SHARES = (1 - np.cos(np.linspace(0, np.pi, 122)[1:-1])) / 2


def display(result: StabilityResult, progress: Progress) -> Display:
    """The bound and its condition by ε, the two laws and their ruin curves, and any comparison of kernels."""
    charts, tables, hints = [], [_figure_table(result)], {}
    if result.gap:
        charts += [*_ruin_charts(result.gap), _density_chart(result)]
    if result.curve and result.best:
        points = _points(result.curve, progress)
        charts.append(_condition_chart(result, points))
        if result.best.bound is not None:
            charts.insert(0, _bound_chart(result, result.best, points))
        hints["stability.epsilon"] = Hint(automatic=result.best.epsilon)
    if result.perturbation:
        hints["stability.rate"] = Hint(automatic=result.perturbation.rate)
        hints["stability.premium"] = Hint(automatic=Figure(result.perturbation.premium, "amount"))
    study = draft(result)
    return Display([*study.charts, *charts], [*study.tables, *tables], hints)


def draft(result: StabilityResult) -> Display:
    """The study of the kernels, as far as it has gone."""
    return Display([_kernel_chart(result)], [_kernel_table(result)]) if result.scores else Display()


def _points(curve: KalashnikovBound, progress: Progress) -> list[BoundAtEpsilon]:
    points = []
    for share in _SHARES.tolist():
        progress.check()
        points.append(curve.at(share * curve.reach))
    return points


def _drawn(values: list[float | None]) -> Floats:
    return floats([math.nan if value is None or math.isinf(value) else value for value in values])


def _epsilon_marker(result: StabilityResult) -> list[Marker]:
    epsilon = result.point.epsilon if result.point else result.options.epsilon
    return [Marker("ε", epsilon, key="stability.epsilon")] if epsilon else []


def _bound_chart(result: StabilityResult, best: BoundAtEpsilon, points: list[BoundAtEpsilon]) -> Chart:
    points = sorted([*points, best], key=lambda point: point.epsilon)
    epsilons = floats([point.epsilon for point in points])
    layers = [
        Series(tr("Guaranteed bound Γ"), epsilons, _drawn([point.bound for point in points])),
        Series(tr("Best ε"), floats([best.epsilon]), _drawn([best.bound]), "dots"),
    ]
    if result.gap:
        layers.append(
            Series(tr("Largest difference in ruin"), epsilons[[0, -1]], np.full(2, result.gap.value), "dashed", 1)
        )
    return Chart(
        "bound",
        tr("Bound against ε"),
        Axis(tr("Weight ε")),
        Axis(tr("Change in the probability of ruin"), log=bool(best.bound)),
        layers,
        _epsilon_marker(result),
    )


def _condition_chart(result: StabilityResult, points: list[BoundAtEpsilon]) -> Chart:
    epsilons = floats([point.epsilon for point in points])
    distances = _drawn([point.distance for point in points])
    distances[distances > 1e6] = math.nan
    return Chart(
        "condition",
        tr("Condition for a bound"),
        Axis(tr("Weight ε")),
        Axis(tr("Distance"), log=True),
        [
            Series(tr("Distance between the laws, d"), epsilons, distances),
            Series(
                tr("Distance allowed, (1 − ρ)²"), epsilons, floats([point.allowed for point in points]), "dashed", 1
            ),
        ],
        _epsilon_marker(result),
        tr("A bound exists where the distance is below what is allowed."),
    )


def _ruin_charts(gap: RuinDeviation) -> list[Chart]:
    shown = (gap.capitals > 0) & (np.maximum(gap.actual, gap.ideal) >= 1e-4 * gap.ideal[0])
    capitals, actual, ideal = gap.capitals[shown], gap.actual[shown], gap.ideal[shown]
    axis, page = Axis(tr("Capital"), "amount", log=True), tr("Difference in ruin")
    markers = [Marker(tr("Largest difference"), gap.capital)] if 0 < gap.capital < math.inf else []
    curves = [Series(tr("Claim-size law"), capitals, actual), Series(Exponential.title, capitals, ideal, "dashed", 1)]
    difference = [Series("", capitals, actual - ideal, colour=2)]
    return [
        Chart("ruin", tr("Ultimate ruin"), axis, Axis(tr("Probability of ruin"), "probability"), curves, page=page),
        Chart(
            "gap",
            tr("Difference from the exponential"),
            axis,
            Axis(tr("Difference"), "percent"),
            difference,
            markers,
            page=page,
        ),
    ]


def _density_chart(result: StabilityResult) -> Chart:
    law = result.named.law
    amounts = np.linspace(0, 5 * law.mean, 601)[1:]
    ideal = Exponential(law.mean)
    if law.atoms[1].sum() > 0.5:
        title, own, other = tr("Distribution function"), law.cdf(amounts), ideal.cdf(amounts)
        averages = []
    else:
        title, own, other = tr("Density"), law.pdf(amounts), ideal.pdf(amounts)
        averages = [
            Series(ESTIMATORS[score.estimator], amounts, score.averaged.pdf(amounts), "thin", 2 + at)
            for at, score in enumerate(result.scores[:4])
            if score.averaged
        ]
    return Chart(
        "laws",
        tr("The law and the exponential"),
        Axis(tr("Claim amount"), "amount"),
        Axis(title),
        [Series(tr("Claim-size law"), amounts, own), Series(Exponential.title, amounts, other, "dashed", 1), *averages],
        note=tr("Each kernel's density is averaged over the samples.") if averages else "",
    )


def _kernel_chart(result: StabilityResult) -> Chart:
    scores = result.scores[::-1]
    heights = np.arange(float(len(scores)))
    low, median, high = (_drawn([score.quantile(level) for score in scores]) for level in (0.05, 0.5, 0.95))
    ranged = np.isfinite(high)
    return Chart(
        "kernels",
        tr("Kernels compared"),
        Axis(tr("Guaranteed bound Γ")),
        Axis("", categories=tuple(ESTIMATORS[score.estimator] for score in scores)),
        [
            Ranges(tr("90% of single samples"), heights[ranged], low[ranged], high[ranged], "faint"),
            Series(tr("Median sample"), median, heights, "dots"),
            Series(tr("Averaged density"), _drawn([score.averaged_bound for score in scores]), heights, "dots", 1),
        ],
        [] if result.bound is None else [Marker(tr("True law"), result.bound)],
    )


def _kernel_table(result: StabilityResult) -> Table:
    columns = [
        Column(tr("Estimator")),
        Column(tr("Averaged density"), help=tr("The bound for the mean of all the estimated densities.")),
        Column(tr("Median sample"), help=tr("The median of the bounds of single samples.")),
        Column(tr("5% point")),
        Column(tr("95% point")),
        Column(tr("No bound"), "count", tr("The number of samples whose estimate gives no bound.")),
    ]
    rows: list[list[Cell]] = [
        [ESTIMATORS[s.estimator], s.averaged_bound, *(s.quantile(p) for p in (0.5, 0.05, 0.95)), s.without_bound]
        for s in result.scores
    ]
    note = tr("Averaging cancels the noise of the samples: with one claims file, expect the single-sample figures.")
    return Table("kernel_bounds", tr("Bound by kernel"), columns, rows, note)


def _figure_table(result: StabilityResult) -> Table:
    point, gap = result.point, result.gap
    rows: list[list[Cell]] = [
        [tr("Guaranteed bound Γ"), result.bound],
        [tr("Largest difference in ruin"), Figure(gap.value, error=max(gap.error, 1e-3 * gap.value)) if gap else None],
        [tr("Capital where it is largest"), Figure(gap.capital, "amount", 0.01 * gap.capital) if gap else None],
        [tr("Distance between the laws, d"), result.distance],
        [tr("Distance allowed, (1 − ρ)²"), point.allowed if point else None],
        [tr("Weight ε"), point.epsilon if point else result.options.epsilon],
        [tr("Largest possible ε"), result.epsilon_max],
        [tr("Mean claim"), Figure(result.named.law.mean, "amount")],
    ]
    return Table("figures", tr("Bound and computed difference"), [Column(tr("Figure")), Column(tr("Value"))], rows)


def summary(result: StabilityResult) -> Summary:
    """How far exponential claims change the probability of ruin, and what theory guarantees, in sentences."""
    sentences, gap = [], result.gap
    if gap:
        shown = Figure(gap.value, "probability")
        sentences.append(tr("Taking claims as exponential changes the probability of ruin by up to {gap}.", gap=shown))
    if result.bound is None:
        sentences.append(tr("Theory gives no guaranteed bound for these claims."))
    else:
        sentences.append(tr("Theory guarantees that the change is at most {bound:probability}.", bound=result.bound))
    assumptions = [Assumption("stability.severity", tr("Claim size"), result.named.title)]
    if result.options.premium is None:
        assumptions.append(Assumption("stability.loading", tr("Loading"), Figure(result.options.loading, "percent")))
    else:
        premium = Figure(result.options.premium, "amount")
        assumptions.append(Assumption("stability.premium", tr("Premium a year"), premium))
    return Summary(sentences, assumptions=assumptions)


def methods(result: StabilityResult) -> list[Text]:
    """The report's account of Kalashnikov's bound, and of the comparison of kernels if there is one."""
    used = [
        tr(
            "Strong stability: Kalashnikov's bound on the change in the probability of ultimate ruin, as given "
            "by Touazi, Benouaret, Adjabi and Aïssani, when the exponential law of the same mean replaces {law}.",
            law=result.named.title,
        )
    ]
    if (study := result.options.kernel_study) and result.scores:
        sentence = tr(
            "The kernels are compared on {samples:count} samples of {size:count} claims, with seed {seed} and the "
            "bandwidth rule “{rule}”.",
            samples=study.replications,
            size=study.size,
            seed=study.seed,
            rule=RULES[study.bandwidth],
        )
        used.append(sentence)
    return used
