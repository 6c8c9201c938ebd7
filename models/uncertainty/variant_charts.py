"""The headline figures by model, and the tornado."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..core.arrays import floats
from ..core.text import Label, Text, tr
from ..core.views import Axis, Chart, Colour, Headline, Marker, Ranges, Series
from .figures import section_of
from .replicate_charts import interval_title
from .result import UncertaintyResult
from .sensitivity import Factor, distance

_WIDE = 8  # a ratio of figures that calls for a logarithmic axis
_FAR = 100  # a rejected model is followed no further than this ratio from the others


class Bar(NamedTuple):
    row: int
    start: float
    end: float


class Group(NamedTuple):
    name: Label
    colour: Colour
    bars: Sequence[Bar]


def model_charts(result: UncertaintyResult) -> Iterator[Chart]:
    for headline in result.chain.headlines:
        if headline.key != "mean" and section_of(headline.key) in result.chain.specs:
            yield from _by_model(result, headline)


def _by_model(result: UncertaintyResult, headline: Headline) -> Iterator[Chart]:
    key, base, spread = headline.key, result.exact.at(headline.key), result.spread(headline.key)
    models = [(one, one.figures.at(key)) for one in result.candidates if one.figures]
    models.sort(key=lambda pair: not pair[0].counts)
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
    if models:
        lesser = Group(tr("Rejected by the claims"), "faint", rejected)
        yield from _bar_chart(f"models.{key}", title, note, headline, base, names, groups, lesser)


def ranked_factors(result: UncertaintyResult, headline: Headline) -> list[Factor]:
    """Those that can move a figure, the strongest first."""
    key, base = headline.key, result.exact.at(headline.key)

    def swing(factor: Factor) -> float:
        values = [base, *(case.figures.at(key) for case in factor.cases if case.figures)]
        return distance(max(values), min(values))

    return sorted((one for one in result.factors if section_of(key) in one.sections), key=swing, reverse=True)


def tornadoes(result: UncertaintyResult) -> Iterator[Chart]:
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
        yield from _bar_chart(f"tornado.{key}", title, note, headline, base, [one.title for one in factors], groups)


def _beyond(bars: Sequence[Bar], others: Sequence[Bar]) -> list[Bar]:
    """Where two bars of a row go the same way, the longer starts at the end of the shorter."""
    ends = {bar.row: bar.end for bar in others}
    return [
        bar._replace(start=end) if min(bar[1:]) < (end := ends.get(bar.row, bar.start)) < max(bar[1:]) else bar
        for bar in bars
    ]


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
    """Rows run from the top. A bar that leaves the chart stops at its edge; the `lesser` ones may be let go."""
    every = [*groups, *([lesser] if lesser else [])]
    main = _finite_ends(groups) or _finite_ends(every)
    if not main or not max(main):
        return
    least = min(value for value in main if value > 0)
    values = [*main, *(value for value in _finite_ends(every) if least / _FAR < value < _FAR * max(main))]
    low, high = min(values), max(values)
    is_log = 0 < _WIDE * low < high
    margin = (high - low or high) / 10
    left, right = (low / 1.3, 1.5 * high) if is_log else (max(low - margin / 2, 0.0), high + margin)
    top, layers = len(names) - 1, list[Ranges | Series]()
    for group in every:
        if group.bars:
            rows, starts, ends = floats(group.bars).T
            starts, ends = np.clip([np.minimum(starts, ends), np.maximum(starts, ends)], left, right)
            layers.append(Ranges(group.name, top - rows, starts, ends, group.colour))
    if endless := [bar.row for group in every for bar in group.bars if math.isinf(bar.end)]:
        layers.append(Series(tr("Infinite"), np.full(len(endless), right), top - floats(endless), "dots", "alert"))
    markers = [Marker("", base)] if left <= base <= right else []
    x, y = Axis(headline.label, headline.kind, is_log), Axis("", categories=tuple(reversed(names)))
    is_main = not headline.key.startswith(("tvar", "ruin"))
    yield Chart(key, title, x, y, layers, markers, note, in_report=is_main)


def _finite_ends(groups: Sequence[Group]) -> list[float]:
    return [end for group in groups for bar in group.bars for end in (bar.start, bar.end) if math.isfinite(end)]
