"""The total of the claims in each calendar month, quarter or year."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, floats


class PeriodTotals(NamedTuple):
    """The aggregate claims of consecutive calendar periods, with the first day of each."""

    starts: Floats  # days since 1970
    totals: Floats
    left_out: int  # claims with no date, or outside the whole periods


def period_totals(
    amounts: Floats, dates: NDArray[np.datetime64], observed: tuple[np.datetime64, np.datetime64], months: int
) -> PeriodTotals:
    """The aggregate claims of each calendar period of so many `months`.

    Only periods that are `observed` whole are kept: a part of one would pass for a good result.
    """
    first_month, last_month = (int(day.astype("datetime64[M]").astype(np.int64)) for day in observed)
    first = -(-first_month // months)
    end = max((last_month + 1) // months, first)
    positions = dates.astype("datetime64[M]").astype(np.int64) // months
    kept = ~np.isnat(dates) & (positions >= first) & (positions < end)
    starts = (np.arange(first, end) * months).astype("datetime64[M]").astype("datetime64[D]").astype(np.float64)
    totals = floats(np.bincount(positions[kept] - first, amounts[kept], end - first))
    return PeriodTotals(starts, totals, int(np.count_nonzero(~kept)))
