"""The charts of the kernel panel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, thinned
from ...core.claims import Claims, of_the_claims
from ...core.text import Label, tr, trn
from ...core.views import Axis, Chart, Marker, Series
from ...maths.kernels.bandwidth import BandwidthSelection
from ...maths.kernels.estimate import KernelEstimate
from ...maths.kernels.goodness_of_fit import distinct_amounts
from ...maths.kernels.settings import CHAMPERNOWNE
from .options import ESTIMATORS, RULES

_POINTS = 700


@dataclass(frozen=True, eq=False)
class Histogram:
    """The claims as bars of density, to draw behind the estimates."""

    edges: Floats
    heights: Floats

    @classmethod
    def of(cls, ascending: Floats, low: float, high: float) -> "Histogram":
        """Densities of the whole sample, over the part from `low` to `high`."""
        edges = np.linspace(low, high, int(np.clip(3 * len(ascending) ** (1 / 3), 5, 80)) + 1)
        passed = np.searchsorted(ascending, edges, side="right")
        passed[0] = np.searchsorted(ascending, low)
        return cls(edges, np.diff(passed) / (len(ascending) * np.diff(edges)))

    def bars(self, edges: Floats | None = None) -> Series:
        """The bars as a layer of a chart; other `edges` place them on another scale."""
        return Series(tr("Claims"), self.edges if edges is None else edges, self.heights, "bars", "faint")

    def span(self, curves: Sequence[Series]) -> tuple[float, float]:
        """Room for the bars and the curves, but not for a spike that would flatten them."""
        tallest = float(self.heights.max())
        peak = max(float(np.nanmax(curve.y)) for curve in curves)
        return 0.0, 1.05 * max(tallest, min(peak, 2 * tallest))


def _lines(estimates: Sequence[KernelEstimate], x: Floats, heights: Sequence[Floats]) -> list[Series]:
    return [
        Series(ESTIMATORS[estimate.settings.estimator], x, y, "thin" if at else "line", at)
        for at, (estimate, y) in enumerate(zip(estimates, heights, strict=True))
    ]


def _mean_densities(estimates: Sequence[KernelEstimate], x: Floats, axis: Floats) -> list[Floats]:
    """The mass about each point for a unit of the chart's `axis`, so that no narrow bump slips between points."""
    return [np.maximum(-np.gradient(estimate.law.sf(x), axis), 0.0) for estimate in estimates]


def _amount_axis(log: bool) -> Axis:
    return Axis(tr("Claim amount"), "amount", log)


def density_chart(estimates: Sequence[KernelEstimate]) -> Chart:
    """The estimated densities over a histogram of the body of the claims."""
    claims = estimates[0].claims
    sample = distinct_amounts(claims)
    smallest, largest = float(sample.values[0]), float(sample.values[-1])
    # Heavy tails would squeeze the body into one bar, so the chart stops a few spreads past the upper quartile.
    body_end = min(largest, max(sample.quantile(0.9), sample.quantile(0.75) + 6 * sample.spread))
    margin = (body_end - smallest) / 10
    histogram = Histogram.of(claims.ascending, smallest if smallest > margin else claims.truncation, body_end)
    x = np.linspace(max(smallest - margin, claims.truncation), body_end + margin * (body_end == largest), _POINTS)
    lines = _lines(estimates, x, _mean_densities(estimates, x, x))
    hidden = len(claims) - int(np.searchsorted(claims.ascending, body_end, side="right"))
    note: Label = ""
    if hidden:
        note = trn(
            "{n:count} larger claim lies beyond this chart. The log-scale chart shows all the claims.",
            "{n:count} larger claims lie beyond this chart. The log-scale chart shows all the claims.",
            n=hidden,
        )
    y = Axis(tr("Density"), span=histogram.span(lines))
    return Chart("kernel_density", tr("Density"), _amount_axis(False), y, [histogram.bars(), *lines], note=note)


@of_the_claims
def _logs(claims: Claims) -> Floats:
    return np.log10(claims.ascending)


def log_density_chart(estimates: Sequence[KernelEstimate]) -> Chart:
    """The estimated densities of the amount's logarithm, over a histogram of all the claims."""
    claims = estimates[0].claims
    logs = _logs(claims)
    histogram, margin = Histogram.of(logs, logs[0], logs[-1]), (logs[-1] - logs[0]) / 20
    x = np.logspace(logs[0] - margin, logs[-1] + margin, _POINTS)
    lines = _lines(estimates, x, _mean_densities(estimates, x, np.log10(x)))
    return Chart(
        "kernel_log_density",
        tr("Density, log scale"),
        _amount_axis(True),
        Axis(tr("Density of log₁₀ x"), span=histogram.span(lines)),
        [histogram.bars(10**histogram.edges), *lines],
        note=tr("Equal areas hold equal shares of the claims."),
        in_report=False,
    )


def _observed_survival(claims: Claims) -> Series:
    sample = distinct_amounts(claims)
    picked = thinned(len(sample.values))
    survival = 1 - (sample.ranks[picked] - sample.counts[picked] / 2) / sample.size
    return Series(tr("Claims"), sample.values[picked], survival, "points", "data")


def survival_chart(estimates: Sequence[KernelEstimate]) -> Chart:
    """Each estimate's probability of a larger claim beside the observed one, on logarithmic axes."""
    claims = estimates[0].claims
    low, largest = distinct_amounts(claims).quantile(0.02), float(claims.ascending[-1])
    x = np.geomspace(low, largest * min(3.0, (largest / float(claims.ascending[0])) ** 0.3), _POINTS)
    floor = 0.02 / len(claims)
    survivals = [estimate.law.sf(x) for estimate in estimates]
    lines = _lines(estimates, x, [np.where(survival > floor / 1e3, survival, np.nan) for survival in survivals])
    return Chart(
        "kernel_survival",
        tr("Survival, log-log"),
        replace(_amount_axis(True), span=(float(x[0]), float(x[-1]))),
        Axis(tr("Probability of a larger claim"), log=True, span=(floor, 1.5)),
        [_observed_survival(claims), *lines],
    )


def transformed_chart(estimate: KernelEstimate) -> Chart:
    """The transformed claims, and the density that the kernel gives them before it is transformed back."""
    transformation, smoother = estimate.estimator.transformation, estimate.estimator.smoother
    sample, bounded = smoother.sample, estimate.settings.estimator in CHAMPERNOWNE
    shown = np.repeat(transformation.shown(sample.values), sample.counts.astype(np.intp))
    if bounded:
        histogram = Histogram.of(shown, 0.0, 1.0)
        x = np.linspace(0, 1, _POINTS + 2)[1:-1]
        points = np.log(x / (1 - x)) if estimate.settings.estimator == "champernowne_beta" else x
    else:
        histogram = Histogram.of(shown, shown[0], shown[-1])
        points = np.linspace(sample.values[0] - estimate.h, sample.values[-1] + estimate.h, _POINTS)
    lines = _lines(
        [estimate], transformation.shown(points), [smoother.binned_density(estimate.h)(points) / transformation.unit]
    )
    return Chart(
        "kernel_transformed",
        tr("Transformed claims"),
        Axis(tr("Transformed amount")),
        Axis(tr("Density"), span=histogram.span(lines)),
        [histogram.bars(), *lines],
        note=tr("Claims that followed the Champernowne law would give level bars at 1.") if bounded else "",
    )


def criterion_chart(estimate: KernelEstimate, selection: BandwidthSelection) -> Chart:
    """The criterion that a rule minimises, by bandwidth, with a line to drag at the bandwidth in use."""
    rule, unit = selection.rule, estimate.estimator.transformation.unit
    tried, scores = selection.tried * unit, selection.criterion / unit
    layers = [Series(RULES[rule], tried, scores)]
    least = float(np.interp(math.log(selection.bandwidth), np.log(selection.tried), scores))
    if selection.failed is None:
        layers.append(Series(tr("Minimum"), np.array([selection.bandwidth * unit]), np.array([least]), "dots", 1))
    if rule == "ucv":
        # The ends of this curve are so steep that they would hide its dip.
        rise = float(np.quantile(scores, 0.6)) - least
        span = (least - rise / 10, least + rise) if selection.failed is None and rise > 0 else None
        y = Axis(tr("Cross-validation score"), span=span)
    else:
        y = Axis(tr("Asymptotic error"), log=bool(scores.min() > 0))
    marker = Marker(tr("Bandwidth"), estimate.bandwidth, key="kernel.bandwidth", also={"kernel.criterion": rule})
    return Chart(
        "kernel_criterion",
        tr("Bandwidth criterion"),
        Axis(tr("Bandwidth"), log=True),
        y,
        layers,
        [marker],
        note=tr("Drag the line to set the bandwidth."),
        in_report=False,
    )
