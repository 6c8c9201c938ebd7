"""The surplus at the end of each year of a plan: Uₜ = (Uₜ₋₁ + premiumₜ)(1 + interest) − Sₜ.

Daykin, Pentikäinen and Pesonen (1994), "Practical risk theory for actuaries". Ruin is a surplus below zero at the end
of a year.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.progress import SILENT, Progress
from ..forecast.risk_measures import Simulated, quantiles, risk_measures
from .requirement import chance

FAN_LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)


@dataclass(frozen=True, eq=False)
class Projection:
    """The surplus, the probability of ruin and the capital needed over a plan. One item for the end of each year."""

    fan: Floats  # the surplus at `FAN_LEVELS`, a column for each; a ruined path goes on
    ruin: tuple[Simulated, ...]  # empty without a capital held
    capital: tuple[Simulated, ...]  # the least that keeps the probability of ruin within the target


def shortfalls(losses: Floats, premiums: Floats, interest: float) -> Iterator[tuple[Floats, Floats]]:
    """For each year, each path's discounted claims less premiums so far, and the largest that they have been.

    A path is ruined as soon as these exceed the initial capital. `losses` has a row for each year.
    """
    so_far, worst = np.zeros(losses.shape[1]), np.full(losses.shape[1], -np.inf)
    for year, (claims, premium) in enumerate(zip(losses, premiums, strict=True)):
        so_far = so_far + (claims / (1 + interest) - premium) / (1 + interest) ** year
        worst = np.maximum(worst, so_far)
        yield so_far, worst


def project(
    losses: Floats, premiums: Floats, interest: float, held: float | None, target: float, progress: Progress = SILENT
) -> Projection:
    """Project the surplus over paths of yearly `losses`. Without a capital `held`, the fan starts from zero."""
    fan, ruin, capital = [], [], []
    for year, (so_far, worst) in enumerate(shortfalls(losses, premiums, interest), 1):
        progress(year / len(losses))
        fan.append(((held or 0.0) + quantiles(np.sort(-so_far), FAN_LEVELS)) * (1 + interest) ** year)
        capital.append(risk_measures(np.maximum(worst, 0.0), [1 - target], finite_mean=False).var[0])
        if held is not None:
            ruin.append(chance(worst > held))
    return Projection(np.array(fan), tuple(ruin), tuple(capital))


def ruin_within(losses: Floats, premiums: Floats, interest: float, held: float) -> float:
    """The probability of ruin by the end of the last year."""
    *_, (_, worst) = shortfalls(losses, premiums, interest)
    return float(np.mean(worst > held))
