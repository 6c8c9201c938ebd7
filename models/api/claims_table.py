"""Hands claims that are in memory to the importer, as a private file that holds every digit of them."""

import re
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.files import no_working_copy
from ..core.notices import Refusal
from ..core.text import tr
from ..study.study import Study
from .arguments import numbers, remembered_threshold

if TYPE_CHECKING:
    import pandas as pd

# The settings that describe a file's own form, which the study may have set for another file.
_LAYOUT = {"sheet": None, "encoding": "utf-8", "separator": "\t", "header_row": 1, "quotes": True}
_LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")


def with_table(study: Study, data: Any) -> Study:
    """Write `data` to the study's claims file, and return the study that reads it."""
    import pandas as pd

    options, edits = study.sections["data"], dict[str, object](_LAYOUT)
    if isinstance(data, pd.DataFrame):
        frame = _with_index(data).rename(columns=str)
        if "lundberg" in data.attrs and "censored" in frame and options.censored is None:
            edits["censored"] = "censored"
    else:
        amount = options.amount or "amount"
        frame = pd.DataFrame({amount: numbers(data, "data")})
        if isinstance(data, pd.Series) and isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex):
            frame[options.date or "date"] = data.index
        # A list of amounts has no line of totals, even where one happens to be the sum of the others.
        edits |= {"amount": amount, "skip_totals": False}
    if frame.empty:
        raise Refusal(tr("No claims are given: pass at least one amount."), "data")
    if not options.truncation:
        edits["truncation"] = remembered_threshold(data)
    remembered = getattr(data, "attrs", {}).get("lundberg", {})
    if remembered.get("rows") == len(frame) and (options.years, options.start, options.end) == (None, None, None):
        edits |= remembered["whole"]
    decimal = options.decimal or ("," if options.thousands == "." else ".")
    texts = pd.concat([_as_text(frame.iloc[:, at], decimal) for at in range(frame.shape[1])], axis=1)
    if texts.shape[1] == 1:
        texts = texts.replace("", "NaN")  # an empty line would be passed over in silence
    assert study.claims_file is not None
    try:
        texts.to_csv(study.claims_file, sep="\t", index=False, lineterminator="\n", errors="replace")
    except OSError as error:
        raise no_working_copy(study.claims_file, error) from None
    return study.edited({f"data.{name}": value for name, value in edits.items()})


def _with_index(frame: "pd.DataFrame") -> "pd.DataFrame":
    """An index that has a name, or that holds dates, is a column like any other."""
    import pandas as pd

    if isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex) and frame.index.name is None:
        frame = frame.rename_axis("date")
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return (frame.reset_index(levels) if levels else frame).reset_index(drop=True)


def _as_text(column: "pd.Series", decimal: str) -> "pd.Series":
    import pandas as pd

    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    if pd.api.types.is_datetime64_any_dtype(column):
        # Dates that all fall on 1 January stand for whole years, as `read_claims` gives them.
        return column.dt.strftime("%Y" if (column.dropna().dt.day_of_year == 1).all() else "%Y-%m-%d")
    if pd.api.types.is_bool_dtype(column):
        return column.astype("Int8")
    if pd.api.types.is_integer_dtype(column):
        return column
    cells = column.astype(object).where(column.notna(), "")
    return pd.Series([_cell(cell, decimal) for cell in cells], name=column.name, dtype=object)


def _cell(value: object, decimal: str) -> object:
    if not isinstance(value, float | np.floating | Decimal):
        return value
    text = repr(float(value)).removesuffix(".0")
    # One more zero keeps three decimals from being read as thousands.
    return (text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text).replace(".", decimal)
