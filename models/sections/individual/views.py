"""The charts, tables and words of the individual model."""

import numpy as np

from ...core.figures import Figure
from ...core.progress import Progress
from ...core.text import Text, tr, trn
from ...core.views import Assumption, Axis, Cell, Chart, Column, Display, Series, Summary, Table
from ..collective.curves import Curve, Span, drawable, exceedance_chart, least_tail, stop_loss_charts
from ..collective.tables import MOMENT_KINDS, MOMENT_NAMES, figure, figure_names, flat
from .analysis import IndividualResult
from .options import RULES


def display(result: IndividualResult, progress: Progress) -> Display:
    """The exact loss beside its compound Poisson approximations, with their errors, in charts and tables."""
    tail = least_tail(result.options.levels)
    named = [
        (tr("Individual model"), result.exact),
        *((RULES[rule], found) for rule, (_, found) in result.approximations.items()),
    ]
    curves = [
        Curve(name, drawable(estimate.loss, tail, progress), colour, "dashed" if colour else "line")
        for colour, (name, estimate) in enumerate(named)
        if estimate.loss
    ]
    span = Span.of([curve.loss for curve in curves], tail)
    if span is None:
        return Display(tables=[_figures(result)])
    x = span.points()
    exact = curves[0].loss.sf(x)
    gaps = [Series(one.name, x, one.loss.sf(x) - exact, colour=one.colour) for one in curves[1:]]
    y_axis = Axis(tr("Error in the probability of exceeding"))
    charts = [
        exceedance_chart("exceedance", tr("Exceedance"), curves, span, tail),
        *stop_loss_charts(curves, tail),
        Chart("cdf_gap", tr("Error of the approximations"), span.axis(tr("Yearly loss")), y_axis, gaps),
    ]
    at_zero = [float(one.loss.sf(np.zeros(1))[0] - curves[0].loss.sf(np.zeros(1))[0]) for one in curves[1:]]
    largest = [float(np.nanmax(np.abs(np.append(gap.y, zero)))) for gap, zero in zip(gaps, at_zero, strict=True)]
    return Display(charts, [_figures(result), _bounds(result, largest)])


def _figures(result: IndividualResult) -> Table:
    estimates = [result.exact, *(found for _, found in result.approximations.values())]
    names = [*zip(MOMENT_NAMES, MOMENT_KINDS, strict=True), *figure_names(result.request)]
    values = zip(*([*one.moments, *flat(one.measures)] for one in estimates), strict=True)
    rows = [[name, *(figure(value, kind) for value in row)] for (name, kind), row in zip(names, values, strict=True)]
    help = tr("A compound Poisson approximation.")
    columns = [
        Column(tr("Figure")),
        Column(tr("Individual model")),
        *(Column(RULES[rule], help=help) for rule in result.approximations),
    ]
    return Table("figures", tr("Individual and collective"), columns, rows)


def _bounds(result: IndividualResult, largest_gaps: list[float]) -> Table:
    both = [model for model, _ in result.approximations.values()]
    rows: list[list[Cell]] = [
        [tr("Claims a year"), *(one.rate for one in both)],
        [tr("Bound on the error of a probability"), *(one.cdf_gap_bound for one in both)],
        [tr("Largest such error found"), *largest_gaps],
        [tr("Bound on the error of a stop-loss premium"), *(Figure(one.stop_loss_gap_bound, "amount") for one in both)],
    ]
    columns = [Column(tr("Figure")), *(Column(RULES[rule]) for rule in result.approximations)]
    return Table("bounds", tr("Accuracy of the approximations"), columns, rows)


def summary(result: IndividualResult) -> Summary:
    """The expected yearly loss, and the exact VaR beside that of the collective approximation."""
    options = result.options
    policies = sum(policy.count for policy in options.policies)
    sentences = [
        trn(
            "The expected yearly loss of {n:count} policy is {mean:amount}.",
            "The expected yearly loss of {n:count} policies is {mean:amount}.",
            n=policies,
            mean=result.exact.moments.mean,
        )
    ]
    if options.levels and (chosen := result.approximations.get(options.rule)):
        at = int(np.argmin(np.abs(result.request.tails - 0.005)))
        sentences.append(
            tr(
                "The VaR at {level:percent} is {exact:amount}; the collective approximation gives {other:amount}.",
                level=options.levels[at],
                exact=float(result.exact.measures.var[at]),
                other=float(chosen[1].measures.var[at]),
            )
        )
    return Summary(sentences, assumptions=[Assumption("individual.rule", tr("Poisson rate"), RULES[options.rule])])


def methods(result: IndividualResult) -> list[Text]:
    """The report's account of the individual model and of its approximation."""
    return [
        tr(
            "Individual model (Thérond, 2004): each class of policies is a binomial number of losses, and the classes "
            "are convolved by a tilted Fourier transform. The collective approximations give a policy the Poisson "
            "rate q or −ln(1 − q)."
        )
    ]
