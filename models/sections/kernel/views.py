"""What the panel, the summary and the report show of a kernel estimate."""

import math
from collections.abc import Sequence

import numpy as np

from ...core.progress import Progress
from ...core.text import Label, Text, tr
from ...core.views import Assumption, Cell, Column, Display, Hint, Summary, Table
from ...maths.fitting.errors import EstimationError
from ...maths.kernels.estimate import KernelEstimate, estimate, selection_of
from ...maths.kernels.goodness_of_fit import cdf_gap, distinct_amounts
from ...maths.kernels.settings import CHAMPERNOWNE, REFINED, TRANSFORMED, KernelSettings
from ...maths.kernels.shapes import SHAPES
from ..severity.use_law import use_law
from .analysis import KernelResult
from .charts import criterion_chart, density_chart, log_density_chart, survival_chart, transformed_chart
from .options import ESTIMATORS, RULES


def display(result: KernelResult, progress: Progress) -> Display:
    """The charts and tables of the estimate, beside the other estimators that it is compared with."""
    found = result.estimate
    others, refused = _compared(result, progress.part(0, 0.5))
    estimates = [found, *others]
    selection = selection_of(found.estimator.smoother, result.options.rule, progress.part(0.5, 1), result.cache)
    charts = [density_chart(estimates), log_density_chart(estimates), survival_chart(estimates)]
    if found.settings.estimator in TRANSFORMED:
        charts.append(transformed_chart(found))
    charts.append(criterion_chart(found, selection))
    tables = [_quantile_table(estimates, result.options.levels), _estimator_table(estimates, refused)]
    if result.options.at:
        tables.append(_value_table(result))
    return Display(charts, tables, _hints(found), [use_law("kernel")])


def _compared(result: KernelResult, progress: Progress) -> tuple[list[KernelEstimate], list[Text]]:
    """The other estimates, and the names of those that these claims do not allow."""
    claims, options = result.estimate.claims, result.options
    names = [name for name in dict.fromkeys(options.compare) if name != options.estimator]
    others, refused = [], []
    for at, name in enumerate(names):
        other = KernelSettings(name, options.rule, options.r)
        try:
            others.append(estimate(claims, other, progress.part(at / len(names), (at + 1) / len(names)), result.cache))
        except EstimationError:
            refused.append(ESTIMATORS[name])
    return others, refused


def _hints(found: KernelEstimate) -> dict[str, Hint]:
    transformation = found.estimator.transformation
    low, high = found.estimator.smoother.search_range
    slider = (min(low, found.h) * transformation.unit, max(high, found.h) * transformation.unit)
    hints = {f"kernel.transform.{name}": Hint(value) for name, value in transformation.parameters.items()}
    return hints | {"kernel.bandwidth": Hint(found.bandwidth, slider=slider)}


def _quantile_table(estimates: Sequence[KernelEstimate], wanted: Sequence[float]) -> Table:
    claims, levels = estimates[0].claims, np.array(wanted)
    observed = claims.ascending[np.maximum(np.ceil(levels * len(claims) - 1e-9).astype(np.intp) - 1, 0)]
    beyond = len(claims) - np.searchsorted(claims.ascending, observed, side="right")
    values = [levels, beyond, observed, *(estimate.law.quantile(levels) for estimate in estimates)]
    columns = [
        Column(tr("Level"), "percent"),
        Column(tr("Claims above"), "count", tr("The number of claims above the observed quantile.")),
        Column(tr("Observed"), "amount", tr("The smallest claim with this share of the claims at or below it.")),
        *(Column(ESTIMATORS[estimate.settings.estimator], "amount") for estimate in estimates),
    ]
    rows = list(zip(*(column.tolist() for column in values), strict=True))
    shrinks = any(found.settings.shrinks_claims for found in estimates)
    note: Label = tr("Refined gamma II with r below 1 is meant for the density near zero only.") if shrinks else ""
    return Table("kernel_quantiles", tr("Quantiles"), columns, rows, note)


def _estimator_table(estimates: Sequence[KernelEstimate], refused: Sequence[Text]) -> Table:
    columns = [
        Column(tr("Estimator")),
        Column(tr("Bandwidth")),
        Column(tr("Chosen by")),
        Column(tr("Mean"), "amount"),
        Column(tr("Tail index"), help=tr("Moments of this order and above are infinite; empty with no power tail.")),
        Column(tr("Leaked mass"), "probability", tr("The mass put below zero, or below the reporting threshold.")),
        Column(tr("Raw mass"), help=tr("The integral of the formula, by which the density is divided.")),
        Column(tr("Largest gap"), "probability", tr("The widest gap to the distribution function of the claims.")),
    ]
    rows: list[Sequence[Cell]] = [
        (
            ESTIMATORS[found.settings.estimator],
            found.bandwidth,
            _chosen_by(found),
            found.law.mean,
            found.law.tail_index if math.isfinite(found.law.tail_index) else None,
            found.estimator.leaked(found.h),
            found.law.raw_mass,
            cdf_gap(found),
        )
        for found in estimates
    ]
    rows.append((tr("Claims"), None, None, distinct_amounts(estimates[0].claims).mean, None, None, None, None))
    note: Label = (
        tr("These estimators cannot be computed on these claims: {names}.", names=tuple(refused)) if refused else ""
    )
    return Table("kernel_estimators", tr("Estimators"), columns, rows, note)


def _chosen_by(found: KernelEstimate) -> Text:
    if found.selection is None:
        return tr("Typed")
    return RULES["reference" if found.selection.failed else found.selection.rule]


def _value_table(result: KernelResult) -> Table:
    at = result.options.at
    columns = [
        Column(tr("Claim amount"), "amount"),
        Column(tr("Raw density"), help=tr("The estimator's formula, before it is scaled to a mass of 1.")),
        Column(tr("Density")),
        Column(tr("Cumulative probability"), "probability"),
    ]
    values = (result.raw_pdf, result.pdf, result.estimate.law.cdf(at))
    return Table("kernel_values", tr("Values"), columns, list(zip(at, *(v.tolist() for v in values), strict=True)))


def summary(result: KernelResult) -> Summary:
    """The median and the mean claim of the estimate, with its estimator and bandwidth."""
    found = result.estimate
    name, median = ESTIMATORS[found.settings.estimator], float(found.law.quantile(0.5))
    sentence = tr(
        "The kernel estimate gives a median claim of {median:amount} and a mean of {mean:amount}.",
        median=median,
        mean=found.law.mean,
    )
    assumptions = [
        Assumption("kernel.estimator", tr("Kernel estimator"), name),
        Assumption("kernel.bandwidth", tr("Bandwidth"), found.bandwidth),
    ]
    return Summary([sentence], assumptions=assumptions)


def methods(result: KernelResult) -> list[Text]:
    """The report's account of the estimator, its source and its bandwidth."""
    found = result.estimate
    return [
        _estimator_method(found),
        tr(
            "The bandwidth is {bandwidth} ({rule}); the density is scaled to a mass of 1 (Doucet, 2014, chapters 3 "
            "and 4).",
            bandwidth=found.bandwidth,
            rule=_chosen_by(found),
        ),
    ]


def _estimator_method(found: KernelEstimate) -> Text:
    options, fitted = found.settings, found.estimator.transformation.parameters
    name = ESTIMATORS[options.estimator]
    if options.estimator in CHAMPERNOWNE:
        return tr(
            "Kernel estimate ({name}) after a Champernowne transformation with α = {alpha}, median {median:amount} "
            "and c = {c:amount} (Buch-Larsen et al., 2005; Charpentier and Oulidi, 2010).",
            name=name,
            alpha=fitted["alpha"],
            median=fitted["median"],
            c=fitted["c"],
        )
    if options.estimator == "shifted_power":
        return tr(
            "Epanechnikov kernel estimate after a shift of {shift:amount} and a power of {power} (Bolancé, Guillén "
            "and Nielsen, 2003).",
            shift=fitted["shift"],
            power=fitted["power"],
        )
    if options.estimator in REFINED:
        return tr("Kernel estimate ({name}) with r = {r} (Malec and Schienle, 2012).", name=name, r=options.r)
    if options.estimator in SHAPES:
        source = tr("Wand and Jones, 1995")
    else:
        source = tr("Scaillet, 2004") if options.estimator == "rig" else tr("Chen, 2000")
    return tr("Kernel estimate ({name}; {source}).", name=name, source=source)
