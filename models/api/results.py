"""What the result objects share."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

BOUNDED_MEASURES = ("var", "var_lower", "var_upper", "tvar", "tvar_lower", "tvar_upper")


@dataclass(frozen=True, eq=False, repr=False)
class Reported:
    """A result for a script, whose `notices` list the `code` and `message` of all that qualifies its figures."""

    notices: list[dict[str, str]] = field(kw_only=True)

    def __repr__(self) -> str:
        """The single figures, then the tables, then the notices, which a notebook should never hide."""
        values = {one.name: getattr(self, one.name) for one in fields(self)}
        shown = [f"{name}={value:.6g}" for name, value in values.items() if isinstance(value, int | float)]
        shown += [f"{name}={value!r}" for name, value in values.items() if isinstance(value, str)]
        lines = [f"{type(self).__name__}({', '.join(shown)})"]
        lines += [f"{name}:\n{value}" for name, value in values.items() if hasattr(value, "columns") and len(value)]
        return "\n".join([*lines, *(f"{notice['code']}: {notice['message']}" for notice in self.notices)])


class ReportedLoss(Reported):
    """A yearly loss, whose `table` has the VaR and the TVaR by level."""

    table: "pd.DataFrame"

    @property
    def var(self) -> "pd.Series":
        """The value at risk of the yearly loss, by level."""
        return self.table["var"]

    @property
    def tvar(self) -> "pd.Series":
        """The tail value at risk of the yearly loss, by level."""
        return self.table["tvar"]


def number(printed: float | str | None) -> float:
    """A figure as a study prints it: "inf" is infinite, and what is unavailable becomes NaN."""
    return math.nan if printed is None else float(printed)


def table(index: str, labels: Sequence[Any], columns: Mapping[str, Sequence[float | str | None]]) -> "pd.DataFrame":
    """A DataFrame of printed figures, with one row for each of the `labels`, in an index named `index`."""
    import pandas as pd

    numbers = {name: np.array([number(value) for value in values]) for name, values in columns.items()}
    return pd.DataFrame(numbers, index=pd.Index(labels, name=index))


def picked(figures: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    """The figures that have these `keys`, as columns for `table`."""
    return {key: figures[key] for key in keys}


def table_of_rows(index: str, labels: Sequence[Any], rows: Sequence[Mapping[str, Any]], *keys: str) -> "pd.DataFrame":
    """A DataFrame with one row for each record of printed figures, and one column for each of the `keys`."""
    return table(index, labels, {key: [row[key] for row in rows] for key in keys})
