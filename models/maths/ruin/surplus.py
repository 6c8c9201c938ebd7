"""The Cramér-Lundberg surplus process, U(t) = u + ct − S(t).

S(t) is a compound Poisson process of rate λ with claims of mean μ, c is the yearly premium and u the capital.
Ruin is U(t) < 0. Its probability is ψ(u, T) within a horizon T, and ψ(u) at any time (ultimate ruin).

Asmussen and Albrecher (2010), Ruin Probabilities, 2nd edition, chapter IV.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from ..laws.atomic import Atomic, AtomicShaped
from ..laws.law import Law
from ..numerics.roots import find_root
from .mixed_poisson import StructureLaw

SMALLEST = 1e-280  # probabilities below this are reported as bounds only
LARGEST = 1e250  # capitals above this are reported as infinite
_HEAVY_ATOM = 2e-3
_NODE_RATIO = 1.5e-3
_MOST_NODES = 30_000


@dataclass(frozen=True, eq=False)
class Surplus:
    """The Cramér-Lundberg model of an insurer's surplus, for any initial capital.

    Claims of `law` arrive at `rate` a year, and `premium` a year comes in continuously.

    With `mixing`, the rate is multiplied by a random factor that is drawn once for the whole horizon. Ultimate ruin
    leaves it out, and so do the classes that solve one Poisson process: they are given `at_factor`.
    """

    rate: float
    law: Law
    premium: float
    mixing: StructureLaw | None = None

    def at_factor(self, factor: float) -> "Surplus":
        """The Poisson surplus whose rate is `factor` times the mean one."""
        return Surplus(self.rate * factor, self._dispersed_law, self.premium)

    @cached_property
    def _dispersed_law(self) -> Law:
        return _dispersed(self.law, self.typical_claim, self.jumps)

    def mixing_within(self, horizon: float | None) -> StructureLaw | None:
        """The structure law that applies within this horizon; None for ultimate ruin, which leaves it out."""
        return None if horizon is None else self.mixing

    @property
    def expected_claims(self) -> float:
        """The expected cost of a year's claims, λμ: the pure premium."""
        return self.rate * self.law.mean

    @property
    def loading(self) -> float:
        """The safety loading c/(λμ) − 1."""
        return self.premium / self.expected_claims - 1

    @property
    def is_profitable(self) -> bool:
        """The net profit condition, c > λμ. A margin that is only rounding does not count."""
        return self.loading > 1e-13

    @cached_property
    def typical_claim(self) -> float:
        """The scale of the amounts: the mean of a claim that costs something, or its median where there is none."""
        paying = float(self.law.sf(0.0))
        if self.law.tail_index > 1.2 and self.law.limited_mean(100 * self.law.mean / paying) > self.law.mean / 10:
            return self.law.mean / paying
        return float(self.law.isf(paying / 2))

    @cached_property
    def jumps(self) -> Floats:
        """The amounts where the survival function drops enough to need an edge of the quadrature."""
        values, masses = self.law.atoms
        found = np.append(values[masses > _HEAVY_ATOM], self.law.upper)
        return found[np.isfinite(found)]

    def large_claim(self, horizon: float | None) -> float:
        """The retention d above which a tenth of the cost of claims lies: E(X − d)₊ = μ/10.

        Where the mean lies in claims too rare to matter, it is the claim exceeded once in ten horizons.
        """
        law, unit = self.law, self.typical_claim
        farthest = 1e9 * unit
        if math.isinf(law.mean) or law.stop_loss(farthest) > law.mean / 10:
            claims = max(self.rate * (horizon or 1.0), 1.0)
            return float(law.isf(0.1 * float(law.sf(0.0)) / claims))

        def excess(log_retention: float) -> float:
            return float(law.stop_loss(unit * math.exp(log_retention))) / law.mean - 0.1

        return unit * math.exp(find_root(excess, -25.0, math.log(farthest / unit), xtol=1e-13))


def _dispersed(law: Law, typical: float, jumps: Floats) -> Law:
    """A bounded law with each claim spread over two close nodes so as to keep its mean; any other as it is.

    An average over the rate evaluates the law thousands of times, and a predictive one is a mixture of many. The
    nodes are 0.15% apart, which adds under a millionth to the second moment.

    Gerber (1982), On the numerical evaluation of the distribution of aggregate claims and its stop-loss premiums,
    Insurance: Mathematics and Economics 1.
    """
    count = math.log1p(10 * law.upper / typical) / _NODE_RATIO
    if isinstance(law, AtomicShaped) or count > _MOST_NODES:
        return law
    nodes, kept = typical / 10 * np.expm1(_NODE_RATIO * np.arange(math.floor(count))), jumps
    crowded = np.abs(nodes[:, None] - kept).min(axis=1) < _NODE_RATIO / 100 * nodes
    nodes = np.union1d(nodes[~crowded], kept)
    above = law.stop_loss(nodes)
    # Take differences of whichever integral of the survival function is the smaller, to keep their digits.
    areas = np.where(above[1:] < law.mean / 2, -np.diff(above), np.diff(law.limited_mean(nodes)))
    survival = np.minimum.accumulate(np.clip(areas / np.diff(nodes), 0.0, 1.0))
    masses = -np.diff(survival, prepend=1.0, append=0.0)
    return Atomic(nodes[masses > 0], masses[masses > 0])
