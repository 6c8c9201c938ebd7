"""What a table's cell is to a spreadsheet: a whole number, a date or text."""

import math
from datetime import date
from numbers import Real

from ..core.figures import Figure
from ..core.views import Cell, Column
from ..core.wording import Wording


def number_in(cell: Cell, column: Column) -> Figure | None:
    """The number that a cell holds, with its kind; None for any other cell. Odds of 1 in 200 give 200."""
    if isinstance(cell, Real) and not isinstance(cell, bool):
        cell = Figure(float(cell), column.kind)
    if not isinstance(cell, Figure):
        return None
    if cell.kind == "odds":  # what the eye reads in "1 in 200" is the 200
        return Figure(1 / cell.value if cell.value else math.inf)
    return cell


def exported(cell: Cell, column: Column, words: Wording) -> float | date | str:
    """A cell as a spreadsheet takes it: an unrounded number, a date or text. NaN is empty, and infinity is text."""
    figure = number_in(cell, column)
    if figure is None:
        return "" if cell is None else words(cell)
    if math.isnan(figure.value):
        return ""
    if math.isinf(figure.value):
        return words(figure)
    return date.fromisoformat(words(figure)) if figure.kind == "date" else float(figure.value)
