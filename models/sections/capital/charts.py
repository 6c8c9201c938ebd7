"""The charts of capital."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ...book.diversification import Diversification
from ...book.plan import Plan
from ...core.arrays import floats
from ...core.figures import Figure
from ...core.text import Text, tr
from ...core.views import Axis, Band, Bars, Chart, Marker, Ranges, Series, grouped_bars
from ...maths.capital.plan import FAN_LEVELS
from ...maths.capital.requirement import added
from ...maths.forecast.risk_measures import Simulated
from .options import COPULAS
from .result import CapitalResult
from .words import ASSUMPTIONS, VIEWS, copula_name, measure_name, shown, stress_name

_MOST_BARS = 8  # lines in a chart
_CAPITAL = tr("Required capital")


def charts(result: CapitalResult) -> Iterator[Chart]:
    """The capital by level, then the charts of the lines, the plan, the stresses and the tornado, once computed."""
    yield _by_level(result)
    if result.lines and len(result.lines.lines) > 1:
        yield from _by_line(result, result.lines)
        yield _by_copula(result, result.lines)
    if result.plan:
        yield _fan(result, result.plan)
    if result.stresses:
        yield _stresses(result)
    if result.tornado:
        yield _tornado(result)


def _held(result: CapitalResult, axis: Literal["x", "y"] = "y") -> list[Marker]:
    held = result.options.held
    return [] if held is None else [Marker(tr("Capital held"), held, axis, "capital.held")]


def _by_level(result: CapitalResult) -> Chart:
    layers, options = list[Series](), result.options
    for view, position in enumerate(result.positions):
        losses, required = position.losses, position.required
        layers.append(Series(VIEWS[view], 1 / losses.chances, losses.curve - position.premium_kept, colour=view))
        point = floats([[1 / (1 - options.level)], [required.value]])
        layers.append(Series("", point[0], point[1], "dots", view, [shown(required)]))
    return Chart(
        "by_level",
        tr("The capital that each return period requires"),
        Axis(tr("Return period, in years"), log=True),
        Axis(_CAPITAL, "short"),
        layers,
        _held(result),
        tr("The dots mark the {measure}, less the premium that is kept.", measure=measure_name(options)),
        page=tr("Capital"),
    )


def _bars(groups: Sequence[tuple[Text, Sequence[Simulated]]]) -> list[Bars]:
    """Side by side, each labelled to the digits that its error leaves."""
    heights = [(name, floats([figure.value for figure in figures])) for name, figures in groups]
    bars = grouped_bars(np.arange(len(groups[0][1]), dtype=float), heights)
    return [replace(bar, labels=list(map(shown, figures))) for bar, (_, figures) in zip(bars, groups, strict=True)]


def _by_line(result: CapitalResult, lines: Diversification) -> Iterator[Chart]:
    measure = result.options.measure
    rows = [
        (name, alone, allocated)
        for name, line in zip(result.line_names, lines.lines, strict=True)
        if (alone := line.alone(measure)) and (allocated := line.allocated(measure))
    ]
    if len(rows) > _MOST_BARS:
        rows.sort(key=lambda row: -row[1].value)
        rest = rows[_MOST_BARS - 1 :]
        rows[_MOST_BARS - 1 :] = [(tr("Others"), added([row[1] for row in rest]), added([row[2] for row in rest]))]
    if rows:
        names, apart, shares = zip(*rows, strict=True)
        yield Chart(
            "by_line",
            tr("Gross capital by line, alone and as a share of the total"),
            Axis(tr("Line"), categories=names),
            Axis(tr("Capital above the mean"), "short"),
            _bars([(tr("Stand-alone"), apart), (tr("Euler share"), shares)]),
            page=tr("Lines"),
        )


def _by_copula(result: CapitalResult, lines: Diversification) -> Chart:
    groups = [(VIEWS[view], [result.required_under(one, view) for one in lines.compared]) for view in result.views]
    names = tuple(
        tr("{name} (in use)", name=COPULAS[one.copula.family]) if one is lines.chosen else COPULAS[one.copula.family]
        for one in lines.compared
    )
    return Chart(
        "by_copula",
        tr("The lines together, from independence to full dependence"),
        Axis(tr("Copula"), categories=names),
        Axis(_CAPITAL, "short"),
        _bars(groups),
        note=tr(
            "In use: {copula}. It is an assumption, which a few years of claims cannot test.",
            copula=copula_name(lines.chosen.copula),
        ),
        page=tr("Dependence"),
    )


def _fan(result: CapitalResult, plan: Plan) -> Chart:
    held = result.options.held
    years = np.arange(result.options.years + 1, dtype=float)
    fan = np.vstack([np.full(len(FAN_LEVELS), held or 0.0), plan.net.fan]).T
    layers: list[Band | Series] = [
        Band(tr("{share:percent} of paths", share=round(1 - 2 * level, 3)), years, fan[at], fan[-1 - at])
        for at, level in enumerate(FAN_LEVELS[:3])
    ]
    layers.append(Series(tr("Median"), years, fan[3]))
    if result.programme is not None:
        worst = np.append(held or 0.0, plan.gross.fan[:, 0])
        layers.append(Series(tr("1 in 200, gross"), years, worst, "dashed", 1))
    first = result.forecast and result.forecast.year
    ends = (str(year + (first or 1)) for year in range(result.options.years))
    return Chart(
        "surplus",
        tr("The result of the plan, added up") if held is None else tr("The surplus over the plan"),
        Axis(tr("End of year"), categories=(tr("Opening"), *ends)),
        Axis(tr("Cumulative result") if held is None else tr("Own funds"), "short"),
        layers,
        [Marker("" if held is None else tr("Ruin"), 0.0, "y")],
        tr("Give the capital held to see the probability of ruin.") if held is None else "",
        page=tr("Plan"),
    )


def _stresses(result: CapitalResult) -> Chart:
    view, layers = result.views[-1], []
    stresses = [stress for stress in result.stresses[::-1] if math.isfinite(stress.required[view].value)]
    rows = np.arange(len(stresses), dtype=float)
    required = floats([stress.required[view].value for stress in stresses])
    for chosen, colour in ((slice(-1, None), 0), (slice(None, -1), 1)):
        if len(ends := required[chosen]):
            layers.append(Ranges("", rows[chosen], np.minimum(ends, 0.0), np.maximum(ends, 0.0), colour, values=True))
    return Chart(
        "stresses",
        tr("Required capital under stress, {view}", view=(tr("gross"), tr("net"))[view]),
        Axis(_CAPITAL, "short"),
        Axis("", categories=tuple(stress_name(stress) for stress in stresses)),
        layers,
        [Marker("", 0.0), *_held(result, "x")],
        tr("The premiums stay those of the base. A past year's bar is the capital that it would use up."),
        page=tr("Stresses"),
    )


def _tornado(result: CapitalResult) -> Chart:
    factors, base = result.tornado[::-1], result.net.required.value
    rows, layers, error = np.arange(len(factors), dtype=float), [], max(factor.error for factor in factors)
    ends = floats([(factor.lowered, factor.raised) for factor in factors]).T
    for colour, name in enumerate((tr("Lowered"), tr("Raised"))):
        own, other = ends[colour], ends[1 - colour]
        # Where both go the same way, the longer bar starts at the end of the shorter.
        starts = np.where((other - base) * (own - other) > 0, other, base)
        layers.append(Ranges(name, rows, np.minimum(starts, own), np.maximum(starts, own), colour, values=True))
    return Chart(
        "tornado",
        tr("What moves the required capital, {view}", view=(tr("gross"), tr("net"))[result.views[-1]]),
        Axis(_CAPITAL, "short"),
        Axis("", categories=tuple(ASSUMPTIONS[factor.key] for factor in factors)),
        layers,
        [Marker("", base)],
        tr(
            "One assumption moves at a time from the figure in use. The simulation's standard error is up to {error}.",
            error=Figure(error, "short", error),
        ),
        page=tr("Tornado"),
    )
