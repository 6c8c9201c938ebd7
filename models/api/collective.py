"""The law of a year's total loss."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from .arguments import as_list
from .results import BOUNDED_MEASURES, ReportedLoss, number, picked, table
from .running import Frequency, Severity, count_keys, run_on_law

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class YearlyLoss(ReportedLoss):
    """The moments of the yearly loss; in `table` its VaR and TVaR by level, each with its bounds.

    `probabilities` and `stop_loss` follow the amounts `at` and the `retentions`. Under reinsurance, `views` sets
    the gross, ceded and net figures side by side.
    """

    mean: float
    sd: float
    skewness: float
    table: "pd.DataFrame"
    probabilities: "pd.DataFrame"
    stop_loss: "pd.DataFrame"
    views: "pd.DataFrame"


def yearly_loss(
    frequency: Frequency, severity: Severity, levels: ArrayLike = (0.9, 0.99, 0.995), **options: Any
) -> YearlyLoss:
    """The VaR and the TVaR of a year's total S = X₁ + … + X_N, in the collective model with known parameters.

    Args:
        frequency: The number N of claims a year: a Poisson rate, past yearly counts, or a count law as in a study.
        severity: The size X of each independent claim: a law, a fit, or past amounts that stand for themselves.
        levels: The probability levels of the VaR and the TVaR, as fractions.
        options: The other keys of the section `collective`, such as `layer`, `view`, `retentions` and `at`.

    Returns:
        The `mean`, `sd` and `skewness`; `var` and `tvar` by level, with their bounds in `table`; and the tables
        `probabilities`, `stop_loss` and `views`.

    With λ = 50 exponential claims of mean μ = 1000, the mean is λμ and the standard deviation μ√(2λ):

    >>> loss = lundberg.yearly_loss(50, lundberg.claim_size_law("exponential", scale=1000), levels=0.995)
    >>> round(loss.mean), round(loss.sd), round(float(loss.var[0.995]), -3)
    (50000, 10000, 79000.0)
    """
    run = run_on_law("collective", {"frequency": count_keys(frequency), "levels": as_list(levels), **options}, severity)
    found, asked = run.figures, run.options
    views: list[str] = [view for view in ("gross", "ceded", "net") if view in found]
    names = ["mean", "sd", *(f"{name} {level}" for name in ("var", "tvar") for level in asked.levels)]
    sides = {
        view: [found[view]["mean"], found[view]["sd"], *found[view]["var"], *found[view]["tvar"]] for view in views
    }
    return YearlyLoss(
        number(found["mean"]),
        number(found["sd"]),
        number(found["skewness"]),
        table("level", asked.levels, picked(found, *BOUNDED_MEASURES)),
        table("amount", asked.at, picked(found, "cdf", "exceedance")),
        table("retention", asked.retentions, {"premium": found["stop_loss"]}),
        table("figure", names if views else [], sides),
        notices=run.notices,
    )
