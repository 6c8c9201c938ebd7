"""From a script's arrays and NumPy numbers to the claims and the options of a study."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..claims.options import DataOptions
from ..core.arrays import Floats
from ..core.claims import Claims
from ..core.codec import read_options
from ..core.notices import Notice, Refusal
from ..core.text import tr, trn

_LARGEST_AMOUNT = 1e100  # as in a file: beyond it, squares and cubes overflow


def plain(value: Any) -> Any:
    """The same value as JSON would hold it. A DataFrame becomes its rows, with a named index and no empty cell."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if hasattr(value, "columns"):
        value = value.reset_index() if value.index.name else value
        return [plain(row.dropna().to_dict()) for _, row in value.astype(object).iterrows()]
    if hasattr(value, "tolist"):
        value = value.tolist()
    return [plain(item) for item in value] if isinstance(value, list | tuple | range) else value


def as_list(values: ArrayLike) -> Any:
    """Levels or amounts as a list, where a single number stands for a list of one."""
    return [values] if isinstance(values, Real) else values


def given(**keys: Any) -> dict[str, Any]:
    """The keywords that a script gave. Those that are None are dropped, and keep the defaults of their section."""
    return {name: value for name, value in keys.items() if value is not None}


def numbers(values: Any, key: str) -> Floats:
    """A copy of one column of numbers, with NaN for those that are missing."""
    try:
        if hasattr(values, "to_numpy"):
            values = values.astype(object).where(values.notna(), np.nan) if values.hasnans else values.to_numpy()
        if np.asarray(values).dtype.kind in "mMc":
            raise TypeError
        column: Floats = np.ma.filled(np.ma.array(values, dtype=float, copy=True), np.nan)
    except (TypeError, ValueError):
        raise Refusal(tr("These are not all numbers: pass an array or a Series of numbers."), key) from None
    if column.ndim == 0 or column.size != len(column):
        raise Refusal(tr("This is not one column of numbers: pass one value for each claim."), key)
    return column.ravel()


def remembered_threshold(data: Any) -> float:
    """The reporting threshold of a table from `read_claims`, unless its amounts have since been scaled below it."""
    threshold = float(getattr(data, "attrs", {}).get("lundberg", {}).get("truncation", 0.0))
    amounts = data.get("amount") if hasattr(data, "columns") else data
    return threshold if threshold and amounts is not None and amounts.min() >= threshold else 0.0


def claims_of(
    amounts: Any, truncation: float | None = None, censored: ArrayLike | None = None, years: float | None = None
) -> tuple[Claims, list[Notice]]:
    """The claims that a file of these amounts would give, and the notices of those that it would leave out."""
    keys = {"truncation": remembered_threshold(amounts) if truncation is None else truncation, "years": years}
    options = read_options(DataOptions, plain(keys), "data")
    if hasattr(amounts, "columns"):
        if "amount" not in amounts and amounts.shape[1] != 1:
            raise Refusal(tr("The table has no column “amount”: pass the column that holds the amounts."), "amounts")
        censored = amounts.get("censored") if censored is None else censored
        amounts = amounts.get("amount", amounts.iloc[:, 0])
    values = numbers(amounts, "amounts")
    flags = None if censored is None else numbers(censored, "censored")
    if flags is not None and (len(flags) != len(values) or not np.isin(flags, (0, 1)).all()):
        raise Refusal(tr("Give one censoring flag, true or false, for each amount."), "censored")
    used = (values > 0) & (values >= options.truncation) & (values <= _LARGEST_AMOUNT)
    if not used.any():
        raise Refusal(tr("No amount is positive and reaches the reporting threshold: check both."), "amounts")
    capped = None if flags is None else flags[used] == 1
    return Claims(values[used], censored=capped, truncation=options.truncation, years=options.years), _skipped(values)


def _skipped(values: Floats) -> list[Notice]:
    notices = []
    if n := int(np.sum(~(values <= _LARGEST_AMOUNT))):
        message = trn(
            "{n:count} missing or infinite amount is skipped.",
            "{n:count} missing or infinite amounts are skipped.",
            n=n,
        )
        notices.append(Notice("unreadable_amounts", message))
    if n := int(np.sum(values < 0)):
        message = trn("{n:count} negative amount is skipped.", "{n:count} negative amounts are skipped.", n=n)
        notices.append(Notice("negative_amounts", message))
    if n := int(np.sum(values == 0)):
        message = trn("{n:count} zero amount is skipped.", "{n:count} zero amounts are skipped.", n=n)
        notices.append(Notice("zero_amounts", message, warning=False))
    return notices
