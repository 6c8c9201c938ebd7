"""What the section on strong stability finds."""

import math
from dataclasses import dataclass

from ...core.notices import Notice
from ...maths.stability.gap import RuinDeviation
from ...maths.stability.kalashnikov import BoundAtEpsilon, KalashnikovBound, Perturbation
from ...maths.stability.kernel_comparison import KernelScore
from ..contract import NamedLaw
from .options import StabilityOptions


@dataclass(frozen=True, eq=False)
class StabilityResult:
    """The bound on the change in ruin when claims are taken as exponential, and the computed change beside it."""

    options: StabilityOptions
    named: NamedLaw
    perturbation: Perturbation | None = None  # None, as is all that follows, if the mean is infinite
    curve: KalashnikovBound | None = None
    point: BoundAtEpsilon | None = None  # at the ε in use
    best: BoundAtEpsilon | None = None
    gap: RuinDeviation | None = None
    scores: tuple[KernelScore, ...] = ()
    notices: tuple[Notice, ...] = ()

    @property
    def bound(self) -> float | None:
        """The guaranteed bound Γ on the change in the probability of ruin; None where theory gives none."""
        return self.point.bound if self.point else None

    @property
    def epsilon_max(self) -> float | None:
        """The end of the range of weights ε in which a bound can exist."""
        return self.perturbation.epsilon_max(self.named.law.mean) if self.perturbation else None

    @property
    def distance(self) -> float | None:
        """The weighted distance of the claim size from the exponential; infinite for a heavy tail."""
        if self.point:
            return self.point.distance
        return math.inf if self.named.law.mgf_limit == 0 else None

    def figures(self) -> dict[str, object]:
        """The bound with its weight and distance, and the computed difference in ruin, as a study prints them."""
        figures: dict[str, object] = {
            "bound": self.bound,
            "distance": self.distance,
            "epsilon": self.point.epsilon if self.point else self.options.epsilon,
            "epsilon_max": self.epsilon_max,
            "rho": 1 - self.point.margin if self.point else None,
            "true_gap": self.gap.value if self.gap else None,
            "true_gap_error": self.gap.error if self.gap else None,
            "true_gap_capital": self.gap.capital if self.gap else None,
            "mean": self.named.law.mean,
        }
        if self.options.kernel_study:
            figures["kernel_study"] = {score.estimator: _score_figures(score) for score in self.scores} or None
        return figures


def _score_figures(score: KernelScore) -> dict[str, object]:
    return {
        "averaged": {
            "bound": score.averaged_bound,
            "distance": score.of_average.distance if score.of_average else None,
            "mean": score.averaged.mean if score.averaged else None,
        },
        "single": {
            "median": score.quantile(0.5),
            "lower": score.quantile(0.05),
            "upper": score.quantile(0.95),
            "samples": len(score.bounds),
            "without_bound": score.without_bound,
        },
    }
