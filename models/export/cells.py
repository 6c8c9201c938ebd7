"""What a table's cell is to a spreadsheet: a whole number, a date or text."""

import math
from datetime import date
from numbers import Real

from ..core.figures import Figure
from ..core.views import Cell, Column
from ..core.wording import Wording


def number_in(cell: Cell, column: Column) -> Figure | None:
    if isinstance(cell, Real) and not isinstance(cell, bool):
        cell = Figure(float(cell), column.kind)
    if not isinstance(cell, Figure):
        return None
    if cell.kind == "odds":  # what the eye reads in "1 in 200" is the 200
        return Figure(1 / cell.value if cell.value else math.inf)
    return cell


def exported(cell: Cell, column: Column, words: Wording) -> float | date | str:
    figure = number_in(cell, column)
    if figure is None:
        return "" if cell is None else words(cell)
    if math.isnan(figure.value):
        return ""
    if math.isinf(figure.value):
        return words(figure)
    return date.fromisoformat(words(figure)) if figure.kind == "date" else float(figure.value)
