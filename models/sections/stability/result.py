"""What the section on strong stability finds."""

import math
from dataclasses import dataclass

from ...core.notices import Notice
from ...maths.stability.gap import Gap
from ...maths.stability.kalashnikov import Bound, Point, Terms
from ..contract import NamedLaw
from .options import StabilityOptions
from .replication import KernelScore


@dataclass(frozen=True, eq=False)
class StabilityResult:
    options: StabilityOptions
    named: NamedLaw
    terms: Terms | None = None  # None, as is all that follows, if the mean is infinite
    curve: Bound | None = None
    point: Point | None = None  # at the ε in use
    best: Point | None = None
    gap: Gap | None = None
    scores: tuple[KernelScore, ...] = ()
    notices: tuple[Notice, ...] = ()

    @property
    def bound(self) -> float | None:
        return self.point.bound if self.point else None

    @property
    def epsilon_max(self) -> float | None:
        return self.terms.epsilon_max(self.named.law.mean) if self.terms else None

    @property
    def distance(self) -> float | None:
        if self.point:
            return self.point.distance
        return math.inf if self.named.law.mgf_limit == 0 else None

    def figures(self) -> dict[str, object]:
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
            figures["kernel_study"] = {score.estimator: score.figures() for score in self.scores} or None
        return figures
