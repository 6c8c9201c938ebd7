"""What the past says of a layer, and the Pareto alpha by which the market describes a tail."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ..forecast.experience import Experience
from ..laws.law import Law
from ..laws.layered import paid
from ..treaties.terms import Layer
from .settlement import ListedYears

_FEWEST_FOR_ALPHA = 3
_LOG_EXCESSES = np.append(0.0, np.geomspace(1e-3, 60.0, 400))


@dataclass(frozen=True, eq=False)
class LayerExperience:
    """What a layer would have paid in the past years."""

    claims: int  # above the retention
    recoveries: Floats | None  # of each past period, for the share placed
    burning_cost: float | None
    alpha: float | None


def layer_experience(layer: Layer, past: Experience, claim_limit: float = math.inf) -> LayerExperience:
    """The terms applied to each past year's claims as if next year, years without a loss included.

    The burning cost is the sum of the recoveries over the sum of the years' volumes. Annual terms cannot be applied
    to claims without dates, unless these cover a single year.
    """
    above = np.flatnonzero(past.claims.amounts > layer.retention)
    amounts, period = np.minimum(past.claims.amounts[above], claim_limit), past.period_of[above]
    capped = amounts >= claim_limit
    if past.claims.censored is not None:
        capped |= past.claims.censored[above]
    count = int(np.count_nonzero(amounts > layer.retention))
    alpha = observed_alpha(amounts, capped, layer.retention) if layer.retention >= past.claims.truncation else None
    if layer.has_annual_terms and past.years is None and not math.isclose(past.claims.years or 0.0, 1, rel_tol=0.01):
        return LayerExperience(count, None, None, alpha)
    # The volumes already allow for the undated claims of a file with dates.
    years = ListedYears(amounts[period >= 0], period[period >= 0], len(past.volumes))
    recoveries = layer.share * paid(years.sum_between(layer.retention, layer.top), layer.recovered)
    return LayerExperience(count, recoveries, float(recoveries.sum() / past.volumes.sum()), alpha)


def observed_alpha(amounts: Floats, capped: np.ndarray, retention: float) -> float | None:
    """The maximum-likelihood Pareto index of claims above the retention d: those not capped, over Σ ln(x/d)."""
    whole = int(np.count_nonzero(~capped))
    if retention <= 0 or whole < _FEWEST_FOR_ALPHA:
        return None
    return whole / float(np.log(amounts / retention).sum())


def model_alpha(law: Law, retention: float, claim_limit: float = math.inf) -> float | None:
    """What `observed_alpha` tends to on the law's own claims: P(d < X < limit) / ∫ S(x)/x dx from d to the limit."""
    top = min(claim_limit, law.upper)
    if not 0 < retention < top or law.sf(retention) == 0:
        return None
    logs = _LOG_EXCESSES * min(math.log(top / retention) / _LOG_EXCESSES[-1], 1.0)
    area = float(np.diff(logs) @ law.sf(retention * np.exp((logs[1:] + logs[:-1]) / 2)))
    below_limit = float(law.sf(retention) - law.sf(claim_limit * (1 - 1e-9)))
    return below_limit / area if area > 0 and below_limit > 0 else None
