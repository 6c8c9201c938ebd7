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

    Args:
        rate: The expected number of claims a year, which arrive as a Poisson process.
        severity: The size of a claim: a law, a fit, or past amounts that stand for themselves.
        capital: The surplus at the start, in the currency of the claims.
        loading: What the premium adds to the expected claims, as a fraction of them; 0.2 if no `premium` is given.
        premium: The yearly premium as an amount, in place of a `loading`.
        horizon: Only ruin within this many years counts; by default, ruin at any time.
        options: The other keys of the section `ruin`, such as `method` and `target`, which is 0.01 by default.

    Returns:
        The `probability` between its `lower` and `upper` bounds, the `required_capital` and the `required_premium` that
        would each meet the target, the `premium` used, the `adjustment_coefficient` and the `method`.

    For exponential claims of mean μ and a loading θ, ψ(u) = exp(−θu / ((1 + θ)μ)) / (1 + θ), here e⁻¹ / 1.2:

    >>> law = lundberg.claim_size_law("exponential", scale=1000)
    >>> round(lundberg.ruin_probability(10, law, capital=6000, loading=0.2).probability, 4)
    0.3066
    """
    pricing = given(loading=loading, premium=premium)
    run = run_on_law("ruin", {"rate": rate, "capital": capital, "horizon": horizon, **pricing, **options}, severity)
    figures = {name: number(run.figures[name]) for name in _FIGURES}
    return Ruin(**figures, method=run.figures["method"], notices=run.notices)
