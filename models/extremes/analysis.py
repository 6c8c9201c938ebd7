"""Chooses the threshold, fits the tail above it and splices it to a body."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..core.arrays import Floats
from ..core.claims import Claims
from ..core.notices import Notice
from ..core.progress import Progress
from ..core.text import tr
from ..laws.atomic import Empirical
from ..laws.law import Law
from ..laws.spliced import Spliced
from ..section import Inputs, NamedLaw
from .likelihood import excesses_over
from .options import TailOptions
from .ordered import ordered
from .rules import automatic_tail, reasonable_thresholds


@dataclass(frozen=True, eq=False)
class TailResult:
    claims: Claims
    options: TailOptions
    law: Spliced
    notices: tuple[Notice, ...]

    @property
    def threshold(self) -> float:
        return self.law.threshold

    def figures(self) -> Mapping[str, object]:
        return {
            "threshold": self.threshold,
            "exceedances": ordered(self.claims).count_above(self.threshold),
            "xi": self.law.tail.xi,
            "sigma": self.law.tail.sigma,
            "mean": self.law.mean,
            "quantiles": self.law.quantile(self.options.levels),
        }

    def claim_law(self, family: str | None = None) -> NamedLaw:
        return NamedLaw(self.law, tr("the claims with a fitted tail above {u:amount}", u=self.threshold), self.notices)

    def refit(self, claims: Claims, family: str | None, progress: Progress) -> Law:
        return _spliced(claims, self.options.threshold if self.options.method == "fixed" else None)

    def reasonable_thresholds(self) -> Floats:
        return reasonable_thresholds(ordered(self.claims), self.threshold)

    def law_at(self, threshold: float) -> Law:
        return _spliced(self.claims, threshold)


def _spliced(claims: Claims, threshold: float | None) -> Spliced:
    data = ordered(claims)
    excesses = automatic_tail(data) if threshold is None else excesses_over(data, threshold)
    return Spliced(Empirical(claims.amounts), excesses.law)


def run(inputs: Inputs, options: TailOptions, progress: Progress) -> TailResult:
    law = _spliced(inputs.claims, options.threshold if options.method == "fixed" else None)
    notices = [Notice("infinite_mean", tr("The fitted tail has no mean."))] if law.tail.xi >= 1 else []
    return TailResult(inputs.claims, options, law, tuple(notices))
