"""The exact law of a portfolio of policies, and the compound Poisson laws that approximate it."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, floats
from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...core.text import tr
from ...maths.aggregate.counts import Binomial, Poisson
from ...maths.aggregate.measures import Measures, Request, listed
from ...maths.aggregate.portfolio import Line, Portfolio
from ...maths.laws.atomic import Atomic, AtomicShaped
from ...maths.laws.law import Law
from ...maths.laws.mixture import Mixture
from ..collective.analysis import exact_estimate
from ..collective.notices import accuracy_notices, bracket_notices
from ..collective.result import Estimate
from ..contract import Inputs
from ..law_spec import LawSpec
from .options import RULES, IndividualOptions, Rule


@dataclass(frozen=True, eq=False)
class Approximation:
    """A compound Poisson law, and the most by which its figures can differ from the exact ones (Thérond)."""

    estimate: Estimate
    rate: float
    cdf_gap_bound: float
    stop_loss_gap_bound: float

    def bounds(self) -> dict[str, object]:
        return {"rate": self.rate, "cdf_gap_bound": self.cdf_gap_bound, "stop_loss_gap_bound": self.stop_loss_gap_bound}


@dataclass(frozen=True, eq=False)
class IndividualResult:
    options: IndividualOptions
    exact: Estimate
    approximations: Mapping[Rule, Approximation]  # without a rule that needs an infinite rate
    notices: tuple[Notice, ...]

    @property
    def request(self) -> Request:
        return Request(self.options.levels, self.options.at, self.options.retentions)

    def figures(self) -> dict[str, object]:
        both = {rule: one.estimate.figures() | one.bounds() for rule, one in self.approximations.items()}
        if chosen := self.approximations.get(self.options.rule):
            picked = {"approximation": chosen.estimate.figures(), **chosen.bounds()}
        else:
            missing = {name: listed(values) for name, values in Measures.unavailable(self.request)._asdict().items()}
            picked = {"approximation": missing, "rate": math.inf, "cdf_gap_bound": None, "stop_loss_gap_bound": None}
        return {"exact": self.exact.figures(), **picked, "rules": both}


def run(inputs: Inputs, options: IndividualOptions, progress: Progress) -> IndividualResult:
    classes, notices = _classes(inputs, options)
    laws = [law for law, _ in classes]
    policies, q = floats(list(classes.values())), floats([q for _, q in classes])
    request = Request(options.levels, options.at, options.retentions)

    def solved(portfolio: Portfolio, start: float, end: float) -> Estimate:
        try:
            return exact_estimate(portfolio, request, progress.part(start, end))
        except Refusal as refusal:
            raise refusal.under("individual.policies") from None

    exact = solved(Portfolio(tuple(Line(Binomial(n, q), law) for (law, q), n in classes.items())), 0.0, 0.6)
    means = floats([law.mean for law in laws])
    approximations: dict[Rule, Approximation] = {}
    for at, rule in enumerate(RULES):
        if rule == "zero" and q.max() == 1:
            message = tr("A policy is certain to claim, so no Poisson rate keeps its chance of no claim.")
            notices.append(Notice("approximation_unavailable", message, warning=options.rule == rule))
            continue
        rates = q if rule == "mean" else -np.log1p(-q)
        rate = float(policies @ rates)
        estimate = solved(Portfolio.of(Poisson(rate), _pooled(laws, policies * rates)), 0.6 + 0.2 * at, 0.8 + 0.2 * at)
        # The second rule only ever adds claims, so no premium gains more than the mean does.
        added = q**2 / 2 if rule == "mean" else rates - q
        premium_gap = float(policies * added @ means) if np.isfinite(means).all() else math.inf
        approximations[rule] = Approximation(estimate, rate, float(policies @ rates**2) / 2, premium_gap)

    if math.isinf(exact.moments.mean):
        message = tr("A class's losses have no mean, so the mean, the TVaR and the premiums are infinite: set a limit.")
        notices.append(Notice("infinite_mean", message))
    for estimate in (exact, *(one.estimate for one in approximations.values())):
        assert estimate.exact is not None
        found = [*accuracy_notices(estimate.exact, estimate.exact.error), *bracket_notices(estimate, options.levels)]
        notices += [notice for notice in found if notice.code not in {known.code for known in notices}]
    return IndividualResult(options, exact, approximations, tuple(notices))


def _classes(inputs: Inputs, options: IndividualOptions) -> tuple[Counter[tuple[Law, float]], list[Notice]]:
    """The number of policies for each law and claim probability, and the notices that come with the laws."""
    laws: dict[LawSpec | float | None, Law] = {}
    classes, notices = Counter[tuple[Law, float]](), list[Notice]()
    for at, policy in enumerate(options.policies):
        if not (policy.count and policy.q):
            continue
        given = policy.severity or policy.amount
        if given not in laws and isinstance(given, LawSpec):
            named = inputs.law(given, f"individual.policies.{at}.severity")
            laws[given] = named.law
            notices += [notice for notice in named.notices if notice not in notices and notice.code != "infinite_mean"]
        elif given not in laws and policy.amount:
            laws[given] = Atomic(floats([policy.amount]), np.ones(1))
        classes[laws[given], policy.q] += policy.count
    return classes, notices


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
