"""Tables of things that are not tables to begin with: a chart's numbers, the key figures, the settings."""

import json
from collections.abc import Iterator, Mapping
from pathlib import PureWindowsPath

from ..core.figures import Figure, Kind
from ..core.text import Label, tr
from ..core.views import Axis, Band, Cell, Chart, Column, Series, Table
from ..study.outcome import Outcome
from ..study.overview import Overview
from ..study.registry import TITLES
from ..study.study import Study
from ..study.study_file import study_to_json


def chart_numbers(chart: Chart) -> Table:
    """The numbers behind a chart, one row a point. A bar, band or range has its other end in the last two columns."""
    rows: list[tuple[Cell, ...]] = []
    for layer in chart.layers:
        if isinstance(layer, Series):
            ends = layer.x[1:].tolist() if len(layer.x) > len(layer.y) else [None] * len(layer.y)
            points = [(x, y, end, None) for x, y, end in zip(layer.x.tolist(), layer.y.tolist(), ends, strict=False)]
        elif isinstance(layer, Band):
            points = [(x, low, None, high) for x, low, high in zip(layer.x, layer.low, layer.high, strict=True)]
        else:
            points = [(low, y, high, None) for y, low, high in zip(layer.y, layer.low, layer.high, strict=True)]
        rows += [
            (layer.name or chart.title, _on(chart.x, x), _on(chart.y, y), _on(chart.x, x_end), _on(chart.y, y_end))
            for x, y, x_end, y_end in points
        ]
    columns = [Column(tr("Series")), *(Column(axis.title, _kind(axis)) for axis in (chart.x, chart.y))]
    columns += [Column(tr("{axis}, upper end", axis=axis.title), _kind(axis)) for axis in (chart.x, chart.y)]
    used = [0, 1, 2, *(at for at in (3, 4) if any(row[at] is not None for row in rows))]
    return Table(chart.key, chart.title, [columns[at] for at in used], [[row[at] for at in used] for row in rows])


def _kind(axis: Axis) -> Kind:
    return "number" if axis.categories else axis.kind


def _on(axis: Axis, value: float | None) -> Cell:
    if value is None or value != value:
        return None
    if axis.categories and 0 <= round(value) < len(axis.categories):
        return axis.categories[round(value)]
    return Figure(float(value), axis.kind)


def key_figures(overview: Overview) -> Table:
    """Each key figure, unrounded, with the ends of its numerical error, parameter interval and model range."""
    titles: tuple[Label, ...] = (
        tr("Figure"),
        tr("Value"),
        tr("Numerical error, from"),
        tr("Numerical error, to"),
        tr("Parameter interval, from"),
        tr("Parameter interval, to"),
        tr("Model range, from"),
        tr("Model range, to"),
    )
    rows = []
    for figure in overview.figures:
        headline = figure.headline
        ranges = (headline.bounds, figure.spread.parameter, figure.spread.model)
        values = [headline.value, *(end for ends in ranges for end in ends or (None, None))]
        rows.append([headline.label, *(None if value is None else Figure(value, headline.kind) for value in values)])
    return Table("key_figures", tr("Key figures"), [Column(title) for title in titles], rows)


def assumptions(overview: Overview) -> Table:
    """The settings that the figures rest on, section by section."""
    rows = [(TITLES[part.section], item.label, item.value) for part in overview.parts for item in part.assumptions]
    columns = [Column(tr("Section")), Column(tr("Assumption")), Column(tr("Value"))]
    return Table("assumptions", tr("Assumptions"), columns, rows)


def notices(outcomes: Mapping[str, Outcome]) -> Table:
    """Every notice of the results, whether a warning or not, beside its section."""
    rows = [(TITLES[name], item.message) for name, outcome in outcomes.items() for item in outcome.result.notices]
    return Table("notices", tr("Notices"), [Column(tr("Section")), Column(tr("Notice"))], rows)


def settings(study: Study) -> Table:
    """Every key of the study, seeds included. The claims file goes by its name: its folder is nobody's business."""
    if "data" in study.sections:
        study = study.edited({"data.file": PureWindowsPath(study.sections["data"].file).name})
    columns = [Column(tr("Key")), Column(tr("Value"))]
    return Table("settings", tr("Settings"), columns, list(_flat(study_to_json(study))))


def _flat(value: object, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _flat(item, f"{key}.{name}".lstrip("."))
    else:
        text = json.dumps(value, ensure_ascii=False)
        yield key, text if len(text) <= 300 else text[:299] + "…"


def cut_note(table: Table, most: int) -> Label:
    """The note that says that only the first `most` rows are shown; empty for a table that fits."""
    if len(table.rows) <= most:
        return ""
    return tr(
        "The first {shown:count} of {rows:count} rows; save the table as CSV from the window for all of them.",
        shown=most,
        rows=len(table.rows),
    )
