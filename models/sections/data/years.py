"""The notices about the history of the years, which the forecast passes on."""

import math

from ...claims.period import years_between
from ...core.claims import Claims
from ...core.notices import Notice, Remedy
from ...core.text import tr, trn


def short_year_notices(claims: Claims) -> tuple[Notice, ...]:
    """A warning for each end of the period whose years are plainly incomplete, with the remedy that leaves them out."""
    history = claims.history
    if history is None or claims.period is None or not history.short_years:
        return ()
    years, counts = history.years.tolist(), claims.by_year[0]
    full = [year for year in years if year not in history.short_years]
    # A typed length would no longer fit the shorter period.
    length = {} if math.isclose(claims.years or 0, years_between(*claims.period)) else {"data.years": None}
    notices = []
    for key, neighbour, short in (
        ("data.start", full[0], [year for year in history.short_years if year < full[0]]),
        ("data.end", full[-1], [year for year in history.short_years if year > full[-1]]),
    ):
        if not short:
            continue
        message = trn(
            "The year {years} looks incomplete: its count of claims is {counts:count}, against {usual:count} in "
            "{neighbour}. It lowers the claim rate: leave it out, or give its exposure or its share reported.",
            "The years {years} look incomplete: their counts of claims are {counts:count}, against {usual:count} in "
            "{neighbour}. They lower the claim rate: leave them out, or give their exposures or their shares reported.",
            n=len(short),
            years=tuple(short),
            counts=tuple(int(counts[year - years[0]]) for year in short),
            usual=int(counts[neighbour - years[0]]),
            neighbour=neighbour,
        )
        remedy = Remedy(tr("Leave out {years}", years=tuple(short)), {key: neighbour, **length})
        notices.append(Notice("incomplete_year", message, remedies=(remedy,)))
    return tuple(notices)
