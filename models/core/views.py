"""Charts and tables as plain data, so that a panel, an export and the report all draw the same thing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from .arrays import Floats
from .figures import Figure, Headline, Kind
from .notices import Remedy
from .text import Label, Text

# A number picks from the colour-blind-safe palette; "data" is the neutral tone of observed claims.
Colour = int | Literal["data", "faint", "alert"]
Cell = Label | Figure | float | int | bool | None


@dataclass(frozen=True)
class Axis:
    """`log` is the first state; the user may change it unless the axis holds dates or `categories`."""

    title: Label
    kind: Kind = "number"
    log: bool = False
    categories: tuple[Label, ...] = ()  # names for the positions 0, 1, 2...
    span: tuple[float, float] | None = None  # first view, where the whole range would hide what matters


@dataclass(frozen=True, eq=False)
class Series:
    """Values are in natural units on any axis. NaN breaks a line, so one series can hold many paths.

    For `bars`, x holds one centre a bar, or one more edge than there are bars. An empty name stays
    out of the legend.
    """

    name: Label
    x: Floats
    y: Floats
    style: Literal["line", "thin", "dashed", "steps", "points", "dots", "bars"] = "line"  # dots: large points
    colour: Colour = 0


@dataclass(frozen=True, eq=False)
class Band:
    name: Label
    x: Floats
    low: Floats
    high: Floats
    colour: Colour = 0


@dataclass(frozen=True, eq=False)
class Ranges:
    """Horizontal bars from `low` to `high` at heights `y`: a tornado, or intervals by category."""

    name: Label
    y: Floats
    low: Floats
    high: Floats
    colour: Colour = 0


@dataclass(frozen=True)
class Marker:
    """A straight line. With a study `key` it can be dragged, which sets that key and those in `also`."""

    label: Label
    value: float
    axis: Literal["x", "y"] = "x"
    key: str = ""
    also: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Chart:
    """Charts that share a `page` (four at most) are shown together; any other has a page to itself."""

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
    title: Label
    kind: Kind = "number"
    help: Label = ""


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` may be any lazy sequence: the window reads only the rows in view."""

    key: str
    title: Label
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: Label = ""
    in_report: bool = True


@dataclass(frozen=True)
class Hint:
    """What a result knows about one option of its form."""

    automatic: Cell = None  # what the program chose where the option was left to it
    choices: tuple[str, ...] = ()  # values found in the data: columns, sheets, covers
    slider: tuple[float, float] | None = None  # a positive range to slide over, on a log scale
    unused: bool = False  # means nothing for these data, like a sheet for a text file: hidden while at its default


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
