"""The chain from claims to figures, in a form that can be run again on other claims or with another model."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..collective.counts import CountLaw
from ..collective.curves import least_tail
from ..collective.quick import quick_measures
from ..collective.result import CollectiveResult
from ..core.arrays import Floats, floats
from ..core.claims import Claims
from ..core.progress import Progress
from ..laws.atomic import Empirical
from ..laws.law import Law
from ..laws.layered import limited
from ..laws.spec import LawSpec
from ..ruin.result import RuinResult
from ..ruin.sketch import quick_ruin
from ..ruin.surplus import Surplus
from ..section import Inputs

_NOTHING = np.empty(0)


class Model(NamedTuple):
    """What the figures rest on. The parts of a section that the study lacks are None."""

    law: Law | None  # of a gross claim, for the yearly loss
    counts: CountLaw | None
    surplus: Surplus | None


class Figures(NamedTuple):
    """Each field holds any number of values, and none where its section is absent."""

    mean: Floats = _NOTHING
    var: Floats = _NOTHING
    tvar: Floats = _NOTHING
    quantiles: Floats = _NOTHING
    ruin_probability: Floats = _NOTHING
    required_capital: Floats = _NOTHING
    ruin_curve: Floats = _NOTHING

    def at(self, key: str) -> float:
        """The figure of a headline's key, such as "var.2"."""
        name, _, position = key.partition(".")
        return float(getattr(self, name)[int(position or 0)])


@dataclass(frozen=True, eq=False)
class Chain:
    inputs: Inputs

    @property
    def collective(self) -> CollectiveResult | None:
        return self.inputs.results.get("collective")

    @property
    def ruin(self) -> RuinResult | None:
        return self.inputs.results.get("ruin")

    @property
    def base(self) -> Model:
        loss, ruin = self.collective, self.ruin
        return Model(loss and loss.law.law, loss and loss.counts, ruin and ruin.surplus)

    @cached_property
    def tails(self) -> Floats:
        assert self.collective
        return np.append([0.99, 0.9, 0.7], np.geomspace(0.5, least_tail(self.collective.options.levels), 14))

    def refitted(self, claims: Claims, progress: Progress) -> Callable[[LawSpec], Law]:
        fitted: dict[tuple[str | None, str | None], Law] = {}

        def law(spec: LawSpec) -> Law:
            key = (spec.source, spec.family)
            if key not in fitted:
                if spec.source == "claims":
                    fitted[key] = Empirical(claims.amounts)
                else:
                    fitted[key] = self.inputs.results[str(spec.source)].refit(claims, spec.family, progress)
            return fitted[key]

        return law

    def with_laws(self, law_of: Callable[[LawSpec], Law]) -> Model:
        def law(spec: LawSpec) -> Law:
            return law_of(spec) if spec.limit is None else limited(law_of(spec), spec.limit)

        model = self.base
        if self.collective and self.collective.options.severity.typed is None:
            model = model._replace(law=law(self.collective.options.severity))
        if self.ruin and self.ruin.options.severity.typed is None:
            claim = law(self.ruin.options.severity)
            if self.ruin.options.view == "net":
                claim = self.inputs.options["collective"].per_claim_law(claim, "net")
            model = model._replace(surplus=replace(self.ruin.surplus, law=claim))
        return model

    def figures(self, model: Model, progress: Progress) -> Figures:
        found = Figures()
        if self.collective and model.law and model.counts:
            levels = self.collective.options.levels
            wider = replace(self.collective, options=replace(self.collective.options, levels=(0.0, *levels)))
            measures = quick_measures(wider, model.law, model.counts, (), progress)
            found = found._replace(mean=measures.tvar[:1], var=measures.var[1:], tvar=measures.tvar[1:])
        if (ruin := self.ruin) and model.surplus:
            options = ruin.options
            quick = quick_ruin(model.surplus, ruin.capital, options.target, options.horizon, (), ruin.required_capital)
            found = found._replace(
                ruin_probability=floats([quick.probability]), required_capital=floats([quick.required_capital])
            )
        return found
