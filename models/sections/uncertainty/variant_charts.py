"""The headline figures by model, and the tornado."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.arrays import floats
from ...core.figures import Headline
from ...core.text import Label, Text, tr
from ...core.views import Axis, Chart, Colour, Marker, Ranges, Series
from .candidates import Candidate
from .figures import section_of
from .replicate_charts import interval_title
from .result import UncertaintyResult
from .sensitivity import TornadoBar, distance

_WIDE = 8  # a ratio of figures that calls for a logarithmic axis
_MOST_MODELS = 10
_MOST_REJECTED = 2  # where the credible models would fill the chart


class Bar(NamedTuple):
    """One horizontal bar of a chart, from `start` to `end` in its `row`."""

    row: int
    start: float
    end: float
    is_continued: bool = False  # by another bar of its row, which writes the value where they meet


class Group(NamedTuple):
    """The bars that share a colour and an entry in the legend."""

    name: Label
    colour: Colour
    bars: Sequence[Bar]


def model_charts(result: UncertaintyResult) -> Iterator[Chart]:
    """Each headline figure but the mean, under each of the rival claim-size models."""
    for headline in result.chain.headlines:
        if headline.key != "mean" and section_of(headline.key) in result.chain.specs:
            yield from _by_model(result, headline)


def _shown_models(result: UncertaintyResult, key: str, base: float) -> list[tuple[Candidate, float]]:
    """Those in use, the ends of the range, the other credible ones farthest from them, and the nearest rejected."""
    values = {one: one.figures.at(key) for one in result.candidates if one.figures}
    nearest_first = sorted(values, key=lambda one: distance(values[one], base))
    credible, rejected = ([one for one in nearest_first if one.counts == counts] for counts in (True, False))
    ends = [end(credible, key=values.__getitem__) for end in (min, max)] if credible else []
    used = [one for one in values if one.used_by]
    kept = list(dict.fromkeys([*used, *ends, *rejected[:_MOST_REJECTED], *reversed(credible), *rejected]))[
        :_MOST_MODELS
    ]
    return sorted(((one, values[one]) for one in values if one in kept), key=lambda pair: not pair[0].counts)


def _by_model(result: UncertaintyResult, headline: Headline) -> Iterator[Chart]:
    key, base, spread = headline.key, result.exact.at(headline.key), result.spread(headline.key)
    models = _shown_models(result, key, base)
    credible = [Bar(row, base, value) for row, (one, value) in enumerate(models, 2) if one.counts]
    rejected = [Bar(row, base, value) for row, (one, value) in enumerate(models, 2) if not one.counts]
    groups = [
        Group("", 2, [Bar(0, *spread.parameter)] if spread.parameter else []),
        Group("", 1, [Bar(1, *spread.model)] if spread.model else []),
        Group(tr("Credible"), 0, credible),
    ]
    names = [interval_title(result), tr("Model range"), *(one.title for one, _ in models)]
    title = tr("{figure} by model", figure=headline.label)
    note = tr(
        "The line is the figure in use. The model range spans the credible models: it is not a confidence interval."
    )
    if len(models) < len(result.candidates):
        note = tr("{note} The table lists every model.", note=note)
    if models:
        lesser = Group(tr("Rejected by the claims"), "faint", rejected)
        yield from _bar_chart(f"models.{key}", title, note, headline, base, names, groups, lesser)


def ranked_factors(result: UncertaintyResult, headline: Headline) -> list[TornadoBar]:
    """The assumptions that can move a figure, the strongest first."""
    key, base = headline.key, result.exact.at(headline.key)

    def swing(factor: TornadoBar) -> float:
        values = [base, *(case.figures.at(key) for case in factor.cases if case.figures)]
        return distance(max(values), min(values))

    return sorted((one for one in result.factors if section_of(key) in one.sections), key=swing, reverse=True)


def tornadoes(result: UncertaintyResult) -> Iterator[Chart]:
    """For each figure that stands for the capital, how far it moves as each assumption is lowered and raised."""
    for headline in result.capitals:
        key, base, factors = headline.key, result.exact.at(headline.key), ranked_factors(result, headline)
        if not factors or math.isinf(base):
            continue
        lowered, raised = (
            [
                Bar(row, base, found[1])
                for row, factor in enumerate(factors)
                if (found := factor.farthest(is_raised, key, base)) and found[1] is not None
            ]
            for is_raised in (False, True)
        )
        groups = [Group(tr("Lowered"), 0, _beyond(lowered, raised)), Group(tr("Raised"), 1, _beyond(raised, lowered))]
        title = tr("{figure}: tornado", figure=headline.label)
        note = tr(
            "The line is the figure in use. One assumption moves at a time; only the loading changes the premium."
        )
        for chart in _bar_chart(f"tornado.{key}", title, note, headline, base, [one.title for one in factors], groups):
            yield replace(chart, page=tr("Tornado"))


def _beyond(bars: Sequence[Bar], others: Sequence[Bar]) -> list[Bar]:
    """Where two bars of a row go the same way, the longer starts at the end of the shorter."""
    ends, drawn = {bar.row: bar.end for bar in others}, []
    for bar in bars:
        other = ends.get(bar.row, bar.start)
        if min(bar.start, bar.end) < other < max(bar.start, bar.end):
            drawn.append(bar._replace(start=other))
        else:
            drawn.append(bar._replace(is_continued=min(bar.start, other) < bar.end < max(bar.start, other)))
    return drawn


def _bar_chart(
    key: str,
    title: Text,
    note: Text,
    headline: Headline,
    base: float,
    names: Sequence[Label],
    groups: Sequence[Group],
    lesser: Group | None = None,
) -> Iterator[Chart]:
    """Rows run from the top. The `lesser` bars do not widen the first view, and an infinite bar stops at its edge."""
    every = [*groups, *([lesser] if lesser else [])]
    main = _finite_ends(groups) or _finite_ends(every)
    if not main or not max(main):
        return
    low, high = min(main), max(main)
    is_log = 0 < _WIDE * low < high
    margin = (high - low or high) / 10
    left, right = (low / 1.3, 1.5 * high) if is_log else (max(low - margin / 2, 0.0), high + margin)
    top, layers = len(names) - 1, list[Ranges | Series]()
    for group in every:
        name = group.name
        for has_values in (True, False):
            if bars := [bar[:3] for bar in group.bars if _shows_values(bar) == has_values]:
                rows, starts, ends = floats(bars).T
                sides = np.sort([starts, ends], axis=0)
                starts, ends = np.where(np.isinf(sides), right, np.where(is_log & (sides == 0), left, sides))
                layers.append(Ranges(name, top - rows, starts, ends, group.colour, has_values))
                name = ""
    if endless := [bar.row for group in every for bar in group.bars if math.isinf(bar.end)]:
        layers.append(Series(tr("Infinite"), np.full(len(endless), right), top - floats(endless), "dots", "alert"))
    markers = [Marker("", base)] if left <= base <= right else []
    x = Axis(headline.label, headline.kind, is_log, span=(left, 1.15 * right if is_log else right + margin / 4))
    y = Axis("", categories=tuple(reversed(names)))
    is_main = not headline.key.startswith(("tvar", "ruin"))
    yield Chart(key, title, x, y, layers, markers, note, in_report=is_main)


def _shows_values(bar: Bar) -> bool:
    """A bar that is cut at the edge of the chart would show the edge's value."""
    return not bar.is_continued and 0 < min(bar.start, bar.end) <= max(bar.start, bar.end) < math.inf


def _finite_ends(groups: Sequence[Group]) -> list[float]:
    return [end for group in groups for bar in group.bars for end in (bar.start, bar.end) if math.isfinite(end)]
