"""The probability of ruin."""

from dataclasses import dataclass
from typing import Any

from .arguments import given
from .results import Reported, number
from .running import Severity, run_on_law

_FIGURES = (
    "probability",
    "lower",
    "upper",
    "required_capital",
    "required_premium",
    "premium",
    "adjustment_coefficient",
)


@dataclass(frozen=True, eq=False, repr=False)
class Ruin(Reported):
    """The `probability` of ruin between its bounds, and the capital or the premium that would meet the target.

    `premium` is the yearly one that was used. A figure that does not exist, such as the adjustment coefficient of
    a heavy tail, is NaN.
    """

    probability: float
    lower: float
    upper: float
    required_capital: float
    required_premium: float
    premium: float
    adjustment_coefficient: float
    method: str


def ruin_probability(
    rate: float,
    severity: Severity,
    capital: float,
    *,
    loading: float | None = None,
    premium: float | None = None,
    horizon: float | None = None,
    **options: Any,
) -> Ruin:
    """The probability that the surplus, `capital` + premium · t − claims up to t, ever falls below zero.

    Claims arrive as a Poisson process at the yearly `rate`; `severity` is their law, or the amounts of past claims.
    Give the yearly `premium`, or a `loading` on the expected claims, which is 20% if neither is given. With a
    `horizon`, only ruin within that many years counts. `options` are the other keys of the section `ruin`.
    """
    pricing = given(loading=loading, premium=premium)
    run = run_on_law("ruin", {"rate": rate, "capital": capital, "horizon": horizon, **pricing, **options}, severity)
    figures = {name: number(run.figures[name]) for name in _FIGURES}
    return Ruin(**figures, method=run.figures["method"], notices=run.notices)
