"""Charts and tables as plain data, so that a panel, an export and the report all draw the same thing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from .arrays import Floats
from .figures import Figure, Headline, Kind
from .notices import Remedy
from .text import Label, Text

# A number picks from the colour-blind-safe palette; "data" is the neutral tone of observed claims.
Colour = int | Literal["data", "faint", "alert"]
Cell = Label | Figure | float | int | bool | None


@dataclass(frozen=True)
class Axis:
    """One axis of a chart.

    `log` is the first state; the user may change it unless the axis holds dates or `categories`.
    """

    title: Label
    kind: Kind = "number"
    log: bool = False
    categories: tuple[Label, ...] = ()  # names for the positions 0, 1, 2...
    span: tuple[float, float] | None = None  # first view, where the whole range would hide what matters
    return_periods: bool = False  # a yearly probability, whose ticks also read "1 in 200"


@dataclass(frozen=True, eq=False)
class Series:
    """A curve, a set of points or a histogram on a chart.

    Values are in natural units on any axis. NaN breaks a line, so one series can hold many paths.

    For `bars`, x holds one centre a bar, or one more edge than there are bars. An empty name stays
    out of the legend.
    """

    name: Label
    x: Floats
    y: Floats
    style: Literal["line", "thin", "dashed", "steps", "points", "dots", "bars"] = "line"  # dots: large points
    colour: Colour = 0
    labels: Sequence[Cell] = ()  # written beside each point or bar; None leaves one bare


@dataclass(frozen=True, eq=False)
class Band:
    """A shaded range from `low` to `high` along `x`, such as a confidence band."""

    name: Label
    x: Floats
    low: Floats
    high: Floats
    colour: Colour = 0


@dataclass(frozen=True, eq=False)
class Bars(Band):
    """Upright bars centred on `x` that float from `low` to `high`: a bridge, a tower or a stack."""

    width: float = 0.7  # in units of x
    labels: Sequence[Cell] = ()  # written in each bar, or above it where it is too small


def stacked_bars(x: Floats, heights: Sequence[tuple[Label, Floats]]) -> list[Bars]:
    """Named series piled on each other, upward from zero where positive and downward where negative."""
    top, bottom, layers = np.zeros(len(x)), np.zeros(len(x)), []
    for at, (name, height) in enumerate(heights):
        base = np.where(height < 0, bottom, top)
        layers.append(Bars(name, x, base, base + height, at))
        top, bottom = top + np.fmax(height, 0), bottom + np.fmin(height, 0)
    return layers


def grouped_bars(x: Floats, heights: Sequence[tuple[Label, Floats]], kind: Kind | None = None) -> list[Bars]:
    """Named series side by side around positions one unit apart. With a `kind`, each bar carries its value."""
    width, layers = 0.8 / max(len(heights), 1), []
    for at, (name, height) in enumerate(heights):
        labels = [Figure(value, kind, abs(value) / 200) for value in height.tolist()] if kind else []
        layers.append(Bars(name, x - 0.4 + (at + 0.5) * width, np.zeros(len(x)), height, at, width, labels))
    return layers


@dataclass(frozen=True, eq=False)
class Ranges:
    """Horizontal bars from `low` to `high` at heights `y`: a tornado, or intervals by category."""

    name: Label
    y: Floats
    low: Floats
    high: Floats
    colour: Colour = 0
    values: bool = False  # write the value at each end, except one that faces the chart's upright marker


@dataclass(frozen=True)
class Marker:
    """A straight line. With a study `key` it can be dragged, which sets that key and those in `also`.

    Where the key's value is not the line's position, `sets` gives the edits for a position: a layer's top
    edge sets its limit to the position less the retention. `key` then only tells the markers apart.
    """

    label: Label
    value: float
    axis: Literal["x", "y"] = "x"
    key: str = ""
    also: Mapping[str, object] = field(default_factory=dict)
    sets: Callable[[float], Mapping[str, object]] | None = field(default=None, compare=False)
    extent: tuple[float, float] | None = None  # where it starts and ends on the other axis, if not all the way

    def edits(self, position: float) -> dict[str, object]:
        """What dragging the line to `position` changes in the study."""
        return {**self.also, **(self.sets(position) if self.sets else {self.key: position})}


@dataclass(frozen=True, eq=False)
class Chart:
    """A chart as plain data: its axes, the layers drawn on them, and its markers.

    Charts that share a `page` (four at most) are shown together; any other has a page to itself.

    A page's tab bears the `page`, or else the chart's title: a short `page` leaves room for more tabs.
    """

    key: str
    title: Label
    x: Axis
    y: Axis
    layers: Sequence[Series | Band | Ranges]
    markers: Sequence[Marker] = ()
    note: Label = ""
    page: Label = ""
    in_report: bool = True


@dataclass(frozen=True)
class Column:
    """A table's column: its title, the kind of number that it holds, and its help."""

    title: Label
    kind: Kind = "number"
    help: Label = ""


@dataclass(frozen=True, eq=False)
class Table:
    """A table of results. `rows` may be any lazy sequence: the window reads only the rows in view."""

    key: str
    title: Label
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: Label = ""
    in_report: bool = True
    actions: Sequence[Remedy | None] = ()  # one for each row, offered beside it in the window


@dataclass(frozen=True)
class Hint:
    """What a result knows about one option of its form."""

    automatic: Cell = None  # what the program chose where the option was left to it
    choices: tuple[str, ...] = ()  # values found in the data: columns, sheets, covers
    slider: tuple[float, float] | None = None  # a positive range to slide over, on a log scale
    unused: bool = False  # means nothing for these data, like a sheet for a text file: hidden while at its default
    rows: tuple[object, ...] = ()  # what Add puts in an empty table, such as one row for each year of the data


@dataclass(frozen=True, eq=False)
class Display:
    """All that a panel shows. The first chart and table are those seen first; hints go by full study key."""

    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    hints: Mapping[str, Hint] = field(default_factory=dict)
    actions: Sequence[Remedy] = ()  # buttons that carry a result into the study, such as a law or a programme


@dataclass(frozen=True)
class Spread:
    """The parameter interval and the model range of the headline with the same key."""

    parameter: tuple[float, float] | None
    model: tuple[float, float] | None


@dataclass(frozen=True)
class Assumption:
    """A setting that the figures rest on. `key` is the study key that changes it."""

    key: str
    label: Text
    value: Cell


@dataclass(frozen=True, eq=False)
class Summary:
    """A section's part of the summary. Give figures in `sentences` as their `Headline`, to have them rounded."""

    sentences: Sequence[Text] = ()
    headlines: Sequence[Headline] = ()
    assumptions: Sequence[Assumption] = ()
    spreads: Mapping[str, Spread] = field(default_factory=dict)
