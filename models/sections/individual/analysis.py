"""The exact law of a portfolio of policies, and the compound Poisson laws that approximate it."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...core.arrays import floats
from ...core.notices import Notice
from ...core.progress import Progress
from ...core.text import tr
from ...maths.aggregate.individual_model import CompoundPoisson, IndividualModel, Rule
from ...maths.aggregate.loss_figures import LossFigures, exact_figures
from ...maths.aggregate.measures import Measures, Request
from ...maths.aggregate.portfolio import Portfolio
from ...maths.aggregate.refinement import QuantileOverflow
from ...maths.laws.atomic import Atomic
from ...maths.laws.law import Law
from ..collective.grid_notices import overflow_refusal
from ..collective.notices import accuracy_notices, bracket_notices
from ..collective.result import reported, reported_measures
from ..contract import Inputs
from ..law_spec import LawSpec
from .options import RULES, IndividualOptions


@dataclass(frozen=True, eq=False)
class IndividualResult:
    """The exact yearly loss of a portfolio of policies, and its compound Poisson approximation by each rule."""

    options: IndividualOptions
    exact: LossFigures
    approximations: Mapping[Rule, tuple[CompoundPoisson, LossFigures]]  # without a rule that needs an infinite rate
    notices: tuple[Notice, ...]

    @property
    def request(self) -> Request:
        """The levels, amounts and retentions at which figures are asked for."""
        return Request(self.options.levels, self.options.at, self.options.retentions)

    def figures(self) -> dict[str, object]:
        """The exact figures, and each approximation's with the bounds on its error, as a study prints them."""
        rules = {rule: (reported(found), _gap_bounds(model)) for rule, (model, found) in self.approximations.items()}
        unavailable = {"rate": math.inf, "cdf_gap_bound": None, "stop_loss_gap_bound": None}
        chosen, bounds = rules.get(
            self.options.rule, (reported_measures(Measures.unavailable(self.request)), unavailable)
        )
        both = {rule: figures | gaps for rule, (figures, gaps) in rules.items()}
        return {"exact": reported(self.exact), "approximation": chosen, **bounds, "rules": both}


def _gap_bounds(model: CompoundPoisson) -> dict[str, object]:
    return {"rate": model.rate, "cdf_gap_bound": model.cdf_gap_bound, "stop_loss_gap_bound": model.stop_loss_gap_bound}


def run(inputs: Inputs, options: IndividualOptions, progress: Progress) -> IndividualResult:
    """The exact law of the policies' total loss, and the compound Poisson law that each rule gives in its place."""
    classes, notices = _classes(inputs, options)
    model = IndividualModel(classes)
    request = Request(options.levels, options.at, options.retentions)

    def solved(portfolio: Portfolio, start: float, end: float) -> LossFigures:
        try:
            return exact_figures(portfolio, request, progress.part(start, end))
        except QuantileOverflow:
            raise overflow_refusal("individual.policies") from None

    exact = solved(model.portfolio, 0.0, 0.6)
    approximations = {}
    for at, rule in enumerate(RULES):
        if collective := model.compound_poisson(rule):
            approximations[rule] = collective, solved(collective.portfolio, 0.6 + 0.2 * at, 0.8 + 0.2 * at)
        else:
            message = tr("A policy is certain to claim, so no Poisson rate keeps its chance of no claim.")
            notices.append(Notice("approximation_unavailable", message, warning=options.rule == rule))

    if math.isinf(exact.moments.mean):
        message = tr(
            "A class has an infinite mean loss, so the TVaR and the premiums are infinite too: limit its claims."
        )
        notices.append(Notice("infinite_mean", message))
    for figures in (exact, *(figures for _, figures in approximations.values())):
        assert figures.exact is not None
        found = [*accuracy_notices(figures.exact, figures.exact.error), *bracket_notices(figures, options.levels)]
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
