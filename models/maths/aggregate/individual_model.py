"""The individual model, in which each policy has one loss at most, and its compound Poisson approximations.

Thérond (2004), "Assurance non-vie : le modèle collectif", section 3; Gerber (1984), "Error bounds for the compound
Poisson approximation".
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...core.arrays import Floats, floats
from ..laws.atomic import Atomic, AtomicShaped
from ..laws.law import Law
from ..laws.mixture import Mixture
from .counts import Binomial, Poisson
from .portfolio import CompoundSum, Portfolio

Rule = Literal["mean", "zero"]


class CompoundPoisson(NamedTuple):
    """An approximation, and the most by which its cdf and its stop-loss premiums can differ from the exact ones."""

    portfolio: Portfolio
    rate: float
    cdf_gap_bound: float
    stop_loss_gap_bound: float


@dataclass(frozen=True, eq=False)
class IndividualModel:
    """The individual risk model: independent policies, each of which has one loss in the year or none."""

    classes: Mapping[tuple[Law, float], int]  # the number of policies, by the law of a loss and its probability q

    @property
    def portfolio(self) -> Portfolio:
        """The exact total: a compound binomial sum for each class of policies."""
        return Portfolio(tuple(CompoundSum(Binomial(n, q), law) for (law, q), n in self.classes.items()))

    def compound_poisson(self, rule: Rule) -> CompoundPoisson | None:
        """The collective model that approximates the policies, with bounds on its error.

        Each policy at the Poisson rate λ = q, which keeps the mean, or λ = −ln(1 − q), which keeps P(no loss).

        The cdfs differ by ½ Σ λ² at most. With μ the mean of a loss, the premiums differ by at most ½ Σ μq² under
        the first rule and Σ μ(λ − q) under the second. None where a rate would be infinite.
        """
        laws = [law for law, _ in self.classes]
        policies, q = floats(list(self.classes.values())), floats([q for _, q in self.classes])
        if rule == "zero" and q.max() == 1:
            return None
        rates = q if rule == "mean" else -np.log1p(-q)
        rate, means = float(policies @ rates), floats([law.mean for law in laws])
        # The second rule only ever adds claims, so no premium gains more than the mean does.
        added = q**2 / 2 if rule == "mean" else rates - q
        premium_gap = float(policies * added @ means) if np.isfinite(means).all() else math.inf
        portfolio = Portfolio.of(Poisson(rate), _pooled(laws, policies * rates))
        return CompoundPoisson(portfolio, rate, float(policies @ rates**2) / 2, premium_gap)


def _pooled(laws: list[Law], rates: Floats) -> Law:
    """The law of a claim drawn from the classes in proportion to their rates."""
    by_law: dict[Law, float] = {}
    for law, rate in zip(laws, rates.tolist(), strict=True):
        by_law[law] = by_law.get(law, 0.0) + rate
    atomic = {law: rate for law, rate in by_law.items() if isinstance(law, AtomicShaped)}
    parts = {law: rate for law, rate in by_law.items() if law not in atomic}
    if atomic:
        values = np.concatenate([law.atoms[0] for law in atomic])
        weights = np.concatenate([rate * law.atoms[1] for law, rate in atomic.items()])
        parts[Atomic(values, weights)] = sum(atomic.values())
    return next(iter(parts)) if len(parts) == 1 else Mixture(list(parts), list(parts.values()))
