"""The charts of the yearly loss."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats
from ...core.progress import Progress
from ...core.text import Label, tr
from ...core.views import Axis, Chart, Marker, Series
from ...maths.aggregate.approximations import APPROXIMATIONS
from ...maths.aggregate.grid import NestedGrids
from ...maths.aggregate.measures import Loss, Total
from ...maths.laws.atomic import Empirical
from ...maths.treaties.terms import WHOLE
from .curves import Curve, Span, drawable, exceedance_chart, least_tail, stop_loss_charts
from .options import METHODS
from .result import CollectiveResult
from .treaty_options import VIEWS

_BINS = 200


@dataclass(frozen=True, eq=False)
class _PartOf:
    """A simulated part of the gross loss, which the noise of its last few years must not draw above it."""

    part: Total
    gross: Total

    def sf(self, x: ArrayLike) -> Floats:
        return np.fmin(self.part.sf(x), self.gross.sf(x))

    def isf(self, q: ArrayLike) -> Floats:
        return np.fmin(self.part.isf(q), self.gross.isf(q))

    def stop_loss(self, x: ArrayLike) -> Floats:
        return np.fmin(self.part.stop_loss(x), self.gross.stop_loss(x))

    def limited_mean(self, x: ArrayLike) -> Floats:
        return np.fmin(self.part.limited_mean(x), self.gross.limited_mean(x))


def charts(result: CollectiveResult, progress: Progress) -> list[Chart]:
    """The yearly loss's exceedance curve, density and stop-loss premiums, and its approximations against it."""
    options, tail = result.options, least_tail(result.options.levels)
    losses = {view: drawable(one.loss, tail, progress) for view, one in result.views.items() if one.loss}
    has_mean = {view: math.isfinite(one.moments.mean) for view, one in result.views.items()}
    drawn = {
        view: loss if result.views[view].exact else Loss(_PartOf(loss.total, losses["gross"].total))
        for view, loss in losses.items()
    }
    curves = [Curve(VIEWS[view], loss, list(VIEWS).index(view), "line", has_mean[view]) for view, loss in drawn.items()]
    if not options.treaty.cedes:
        curves = [Curve(tr("Exact law"), losses[options.view])]
    if result.shown is not result.best and result.shown.loss:
        name = tr("Chosen grid") if options.method == "fft" else METHODS[options.method]
        curves.append(Curve(name, result.shown.loss, 3, "dashed", has_mean[options.view]))
    span = Span.of(list(losses.values()), tail)
    if span is None:
        return []
    own = losses[options.view]
    found = [exceedance_chart("exceedance", tr("Exceedance"), curves, span, tail, _markers(result))]
    if body := Span.of([own], 5 * tail):
        found.append(_density(own, body, _markers(result)))
    return [*found, *stop_loss_charts(curves, tail), *_approximations(result, own, tail)]


def _markers(result: CollectiveResult) -> list[Marker]:
    markers = [Marker(tr("Mean"), result.mean)] if 0 < result.mean < math.inf else []
    if (at := result.main_level) is not None and (var := result.var[at]):
        markers.append(Marker(tr("VaR {level:percent}", level=result.options.levels[at]), var))
    return markers


def _density(loss: Loss, span: Span, markers: list[Marker]) -> Chart:
    lattice = loss.total.portfolio.lattice if isinstance(loss.total, NestedGrids) and loss.annual == WHOLE else None
    x_axis, no_loss = span.axis(tr("Yearly loss")), 1 - float(loss.sf(np.zeros(1))[0])
    if lattice and span.high - span.low <= _BINS * lattice:
        x = np.arange(0 if span.log else math.floor(span.low / lattice), span.high / lattice + 1) * lattice
        chances = np.where(x > 0, loss.sf(x - lattice / 2), 1.0) - loss.sf(x)
        y_axis = Axis(tr("Probability"), "probability")
        bars = Series("", x, np.nan_to_num(chances), "bars")
        return Chart("density", tr("Density"), replace(x_axis, log=False), y_axis, [bars], markers)
    edges = span.points(_BINS // 2 if isinstance(loss.total, Empirical) else _BINS)
    if lattice:
        # Bins that held unequal numbers of lattice points would draw a saw.
        edges = np.unique(np.floor(edges / lattice) + 0.5) * lattice
    density = np.maximum(-np.diff(loss.sf(edges)), 0.0) / np.diff(edges)
    note: Label = ""
    if no_loss > 1e-4:
        note = tr("The years with no loss, {share:probability} of all, are not drawn.", share=no_loss)
    line = Series("", edges[:-1] / 2 + edges[1:] / 2, density)
    return Chart("density", tr("Density"), x_axis, Axis(tr("Density"), log=span.log), [line], markers, note)


def _approximations(result: CollectiveResult, own: Loss, tail: float) -> list[Chart]:
    exact, span = result.best.exact, Span.of([own], tail)
    if exact is None or span is None:
        return []
    curves = [
        Curve(METHODS[name], Loss(method(exact.portfolio.moments), exact.annual), colour, "thin")
        for colour, (name, method) in enumerate(APPROXIMATIONS.items(), start=1)
        if method.obstacle(exact.portfolio.moments) is None
    ]
    if not curves:
        return []
    return [
        exceedance_chart("approximations", tr("Approximations"), [Curve(tr("Exact law"), own), *curves], span, tail)
    ]
