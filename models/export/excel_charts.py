"""The main charts as Excel's own, on one sheet, with the numbers that each is drawn from to their right."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.text import tr
from ..core.views import Axis, Band, Bars, Chart, Ranges, Series
from ..core.wording import Wording

# Okabe and Ito's colours, which are safe for colour-blind readers.
_PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_NAMED_COLOURS = {"data": "#333333", "faint": "#AAB2BA", "alert": "#C0392B"}
_FORMATS = {"amount": "#,##0", "short": "#,##0", "probability": "0.0##%", "percent": "0.0#%", "date": "yyyy-mm-dd"}
_SIZE, _ROWS_A_CHART, _FIRST_COLUMN = {"width": 820, "height": 400}, 21, 15
_CHARTS_A_PAGE = 3
_EPOCH_IN_EXCEL = 25569


class ChartSheet:
    """A worksheet of Excel's own charts, one under another, with their numbers to the right."""

    def __init__(self, book: Any, name: str, words: Wording) -> None:
        self._book, self._name, self._words = book, name, words
        self._sheet = book.add_worksheet(name)
        self._sheet.hide_gridlines(2)
        self._sheet.fit_to_pages(1, 0)
        self._column, self._count = _FIRST_COLUMN, 0

    def add(self, chart: Chart) -> None:
        """Draws a chart under the earlier ones.

        A chart that mixes named categories with curves has no Excel form, and is left out.
        """
        drawn = self._by_category(chart) if chart.x.categories or chart.y.categories else self._scatter(chart)
        if drawn is not None and drawn.series:
            drawn.set_title({"name": self._literal(chart.title), "name_font": {"size": 12}})
            drawn.set_legend({"position": "bottom", "none": len(drawn.series) == 1 or drawn.subtype == "stacked"})
            drawn.set_size(_SIZE)
            self._sheet.insert_chart(1 + _ROWS_A_CHART * self._count, 1, drawn)
            self._count += 1
            # On paper: the charts without their numbers, and none cut by the end of a page.
            self._sheet.print_area(0, 0, _ROWS_A_CHART * self._count, _FIRST_COLUMN - 1)
            page = _ROWS_A_CHART * _CHARTS_A_PAGE
            self._sheet.set_h_pagebreaks(list(range(page + 1, _ROWS_A_CHART * self._count, page)))

    def _literal(self, label: object) -> list[object]:
        """A name by reference to a cell of text: given as a string, a cover such as "=A1!B2" would be a formula."""
        return self._write(label, ())[0]

    def _write(self, title: object, values: Sequence[float | str]) -> tuple[list[object], list[object]]:
        """The addresses of a new column's heading and of its values."""
        column, self._column = self._column, self._column + 1
        self._sheet.set_column(column, column, 16)
        self._sheet.write_string(0, column, self._words(title) or " ")
        for row, value in enumerate(values, 1):
            if isinstance(value, str):
                self._sheet.write_string(row, column, value)
            elif math.isfinite(value):
                self._sheet.write_number(row, column, value)
        return [self._name, 0, column], [self._name, 1, column, max(len(values), 1), column]

    def _axis(self, axis: Axis, values: Floats | None = None) -> dict[str, object]:
        settings: dict[str, object] = {
            "major_gridlines": {"visible": not axis.categories, "line": {"color": "#E3E7EB"}},
            "label_position": "low",
        }
        if title := self._words.heading(axis.title, axis.kind):
            settings["name"] = self._literal(title)
        known = np.empty(0) if values is None else values[np.isfinite(values)]
        if axis.kind in _FORMATS and not (axis.kind in ("amount", "short") and known.max(initial=0) < 100):
            settings["num_format"] = _FORMATS[axis.kind]
        if axis.log and known.size:
            settings |= {"log_base": 10, "min": 10.0 ** math.floor(math.log10(known.min()))}
        elif axis.kind in ("plain", "date") and known.size:
            settings |= {"min": math.floor(known.min()) - 1, "max": math.ceil(known.max()) + 1}
        return settings

    def _scatter(self, chart: Chart) -> Any:
        drawn, every = self._book.add_chart({"type": "scatter", "subtype": "straight"}), []
        for layer in chart.layers:
            colour = _colour(layer.colour)
            for name, x, y, look in _curves(layer, colour):
                x, y = _on(chart.x, x), _on(chart.y, y)
                x, y = np.where(np.isnan(y), np.nan, x), np.where(np.isnan(x), np.nan, y)
                every.append((x, y))
                across = self._write(chart.x.title, x.tolist())[1]
                heading, values = self._write(name or chart.y.title, y.tolist())
                drawn.add_series({"name": heading, "categories": across, "values": values, **look})
        if every:
            drawn.set_x_axis(self._axis(chart.x, np.concatenate([x for x, _ in every])))
            drawn.set_y_axis(self._axis(chart.y, np.concatenate([y for _, y in every])))
        return drawn

    def _by_category(self, chart: Chart) -> Any:
        """Bars from zero stand side by side. Others float, each on a bar that is not drawn."""
        upright = bool(chart.x.categories)
        named, measured = (chart.x, chart.y) if upright else (chart.y, chart.x)
        layers = [layer for layer in chart.layers if isinstance(layer, Bars | Ranges)]
        if not layers or len(layers) < len(chart.layers):
            return None
        lows, highs = np.full((2, len(layers), len(named.categories)), np.nan)
        for low, high, layer in zip(lows, highs, layers, strict=True):
            at = np.clip(np.rint(layer.y if isinstance(layer, Ranges) else layer.x), 0, len(low) - 1).astype(int)
            low[at], high[at] = layer.low, layer.high
        bottom, top = np.fmin.reduce(np.fmin(lows, highs)), np.fmax.reduce(np.fmax(lows, highs))
        floats = bool(np.nan_to_num(lows).any())
        if floats and (bottom < 0).any():
            return None
        kind = {"type": "column" if upright else "bar"} | ({"subtype": "stacked"} if floats else {})
        drawn = self._book.add_chart(kind)
        names = self._write(named.title, [self._words(name) for name in named.categories])[1]
        bars: list[tuple[object, Floats, dict[str, object]]] = [
            (layer.name, high, {"color": _colour(layer.colour)}) for layer, high in zip(layers, highs, strict=True)
        ]
        if floats:
            bars = [(tr("From"), bottom, {"none": True}), (tr("Length"), top - bottom, {"color": _PALETTE[0]})]
        for name, heights, fill in bars:
            heading, values = self._write(name or measured.title, heights.tolist())
            drawn.add_series({"name": heading, "categories": names, "values": values, "fill": fill, "gap": 50})
        plain = Axis(measured.title, measured.kind)
        axes = [self._axis(named), self._axis(plain, top)]
        drawn.set_x_axis(axes[not upright])
        drawn.set_y_axis(axes[upright])
        return drawn


def _colour(colour: int | str) -> str:
    return _PALETTE[colour % len(_PALETTE)] if isinstance(colour, int) else _NAMED_COLOURS[colour]


def _on(axis: Axis, values: Floats) -> Floats:
    shown = np.isfinite(values) & ((values > 0) | (not axis.log))
    return np.where(shown, values + _EPOCH_IN_EXCEL * (axis.kind == "date"), np.nan)


def _curves(layer: Series | Band | Ranges, colour: str) -> list[tuple[object, Floats, Floats, dict[str, object]]]:
    def marks(shape: str, size: int) -> dict[str, object]:
        marker = {"type": shape, "size": size, "fill": {"color": colour}, "border": {"none": True}}
        return {"line": {"none": True}, "marker": marker}

    def line(width: float, dashes: str = "solid") -> dict[str, object]:
        return {"line": {"color": colour, "width": width, "dash_type": dashes}, "marker": {"type": "none"}}

    if isinstance(layer, Series):
        x = layer.x if len(layer.x) == len(layer.y) else (layer.x[:-1] + layer.x[1:]) / 2
        looks = {"points": marks("circle", 3), "dots": marks("circle", 7), "bars": marks("square", 6)}
        looks |= {"thin": line(0.5), "dashed": line(1.5, "dash")}
        # A lone point that has a name beside it on the screen gets it in the legend.
        name = layer.name or (layer.labels[0] if len(layer.labels) == 1 else None)
        return [(name, x, layer.y, looks.get(layer.style, line(2)))]
    if isinstance(layer, Ranges):
        return []
    look = marks("long_dash", 12) if isinstance(layer, Bars) else line(1, "round_dot")
    ends = (
        (tr("{axis}, lower end", axis=layer.name), layer.low),
        (tr("{axis}, upper end", axis=layer.name), layer.high),
    )
    return [(name, layer.x, values, look) for name, values in ends]
