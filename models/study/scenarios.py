"""Results pinned under a name, and the present ones beside them."""

import math
from dataclasses import replace

from ..core.figures import Figure
from ..core.text import Text, tr
from ..core.views import Cell, Column, Table
from .overview import GROSS_AND_NET, KeyFigure, Overview
from .presentation import PinnedFigure, Scenario
from .study import Study

_LEAST_CHANGE = 0.0005


def with_pinned(study: Study, name: str, summary: Overview) -> Study:
    """The study with its present figures pinned last, in place of any scenario of the same name."""
    figures = tuple(
        PinnedFigure(figure.headline.key, float(figure.headline.value))
        for figure in summary.figures
        if figure.current and abs(figure.headline.value) < 1e300
    )
    kept = without_pinned(study, name).presentation
    return replace(study, presentation=replace(kept, scenarios=(*kept.scenarios, Scenario(name, figures))))


def without_pinned(study: Study, name: str) -> Study:
    """The study less the pinned scenario of this name."""
    scenarios = tuple(scenario for scenario in study.presentation.scenarios if scenario.name != name)
    return replace(study, presentation=replace(study.presentation, scenarios=scenarios))


def pinned_value(figure: KeyFigure, scenario: Scenario) -> float | None:
    """A key figure's value in a scenario; None if it was not pinned.

    A scenario pinned with no programme in force kept all of its gross loss.
    """
    key = figure.headline.key
    value = scenario.value(key)
    gross = next((first for first, second in GROSS_AND_NET if second == key), None)
    return scenario.value(gross) if value is None and gross else value


def change(before: float, after: float) -> Text | None:
    """The relative change, where there is one worth a digit."""
    if not (before > 0 and 0 <= after < math.inf) or abs(ratio := after / before - 1) < _LEAST_CHANGE:
        return None
    size = Figure(abs(ratio), "percent", abs(ratio) / 2)
    return tr("+{size}", size=size) if ratio > 0 else tr("−{size}", size=size)


def scenarios_table(study: Study, summary: Overview) -> Table:
    """The key figures now beside those of each pinned scenario, with the answers first."""
    scenarios = study.presentation.scenarios
    answers = [figure for answer in summary.answers for figure in answer]
    rows: list[list[Cell]] = []
    for figure in [*answers, *(other for other in summary.figures if other not in answers)]:
        values = [figure.headline.value if figure.current else None, *(pinned_value(figure, s) for s in scenarios)]
        if any(value is not None for value in values[1:]):
            rows.append([figure.headline.label, *(v if v is None else figure.shortened().rounded(v) for v in values)])
    columns = [Column(tr("Figure")), Column(tr("Now")), *(Column(scenario.name) for scenario in scenarios)]
    return Table("scenarios", tr("Scenarios"), columns, rows)
