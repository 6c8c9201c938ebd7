"""The series of results that the imported claims make, by month, quarter or year."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.claims import Claims
from ...core.notices import Notice, Refusal, Remedy
from ...core.text import tr
from ...maths.dependence.period_totals import period_totals
from .options import DependenceOptions

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_SIMULATE = Remedy(tr("Simulate a model"), {"dependence.source": "model"})


@dataclass(frozen=True, eq=False)
class PeriodResults:
    """The claims less the premium of each whole month, quarter or year. `premium` is the yearly one."""

    period: str
    starts: Floats  # days since 1970
    results: Floats
    premium: float  # a year
    notices: tuple[Notice, ...]


def claims_history(claims: Claims, options: DependenceOptions) -> PeriodResults:
    """Add the claims up by period and take off the premium, which is typed or comes from the loading."""
    if claims.dates is None or claims.period is None:
        message = tr("The claims have no dates, so they make no series: name the date column, or use another series.")
        raise Refusal(message, "dependence.source", (_SIMULATE,))
    period = options.period or ("year" if claims.years_only else "month")
    if claims.years_only and period != "year":
        remedy = Remedy(tr("Add up by year"), {"dependence.period": "year"})
        raise Refusal(tr("The claims are dated by year only: add them up by year."), "dependence.period", (remedy,))
    months = _MONTHS[period]
    starts, totals, left_out = period_totals(claims.amounts, claims.dates, claims.period, months)
    if len(totals) < 2:
        message = tr("The claims cover fewer than two whole periods: choose a shorter period, or use another series.")
        raise Refusal(message, "dependence.period", (_SIMULATE,))
    premium = (1 + options.loading) * float(totals.mean()) if options.premium is None else options.premium * months / 12
    notices = []
    if left_out:
        message = tr("Claims left out for having no date or an incomplete period: {count:count}.", count=left_out)
        notices.append(Notice("claims_left_out", message, warning=bool(np.isnat(claims.dates).any())))
    if claims.censored is not None and claims.censored.any():
        notices.append(Notice("censoring_ignored", tr("Capped claims count at their capped amounts.")))
    return PeriodResults(period, starts, totals - premium, premium * 12 / months, tuple(notices))
