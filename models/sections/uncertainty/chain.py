"""The chain from claims to figures, in a form that can be run again on other claims or with another model."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypedDict, Unpack

import numpy as np

from ...core.arrays import Floats, floats
from ...core.claims import Claims
from ...core.figures import Headline
from ...core.notices import Refusal
from ...core.progress import Progress
from ...core.text import tr
from ...maths.aggregate.counts import CountLaw
from ...maths.laws.atomic import Empirical
from ...maths.laws.law import Law
from ...maths.laws.layered import limited
from ...maths.ruin.ruin_curve import approximate_ruin
from ...maths.ruin.surplus import Surplus
from ..collective.result import CollectiveResult
from ..collective.summary import summary as loss_summary
from ..contract import Inputs
from ..law_spec import LawSpec
from ..ruin.result import RuinResult
from ..ruin.summary import summary as ruin_summary
from ..tail.analysis import TailResult
from .figures import Figures
from .yearly import Yearly

# What a fit or a transform may raise on a sample that nobody has looked at.
FAILURES = (Refusal, ArithmeticError, ValueError, RuntimeError)
_CAPITALS = 16
_WIDEST_CURVE = 300  # each further factor of 40 in the capital costs a replicate another grid
_FAR_CAPITALS = np.geomspace(1.0, 1e140, 400)  # in typical claims


class _SurplusChanges(TypedDict, total=False):
    law: Law
    rate: float
    premium: float


class Model(NamedTuple):
    """What the figures rest on. The parts of a section that the study lacks are None."""

    law: Law | None  # of a gross claim, for the yearly loss
    counts: CountLaw | None
    surplus: Surplus | None

    def with_surplus(self, **changes: Unpack[_SurplusChanges]) -> "Model":
        """The same model with these changes to its surplus process, if it has one."""
        return self._replace(surplus=replace(self.surplus, **changes)) if self.surplus else self


@dataclass(frozen=True, eq=False)
class Chain:
    """The steps from the claims to the yearly loss and to ruin, to run again on other claims or another model.

    The premium and the capital stay those of the base run.
    """

    inputs: Inputs
    progress: Progress

    @property
    def collective(self) -> CollectiveResult | None:
        """The study's yearly loss; None if it has none, or if that follows the forecast."""
        loss = self.inputs.find(CollectiveResult)
        return None if loss is None or loss.options.follow else loss

    @property
    def ruin(self) -> RuinResult | None:
        """The study's ruin; None if it has none, or if that follows the forecast."""
        ruin = self.inputs.find(RuinResult)
        return None if ruin is None or ruin.options.follow else ruin

    @property
    def following(self) -> list[str]:
        """The sections that take their model from the forecast, and so have no fit of their own to resample."""
        results = {"collective": self.inputs.find(CollectiveResult), "ruin": self.inputs.find(RuinResult)}
        return [name for name, result in results.items() if result and result.options.follow]

    @cached_property
    def yearly(self) -> Yearly | None:
        """The quick way to compute the yearly loss again, if the chain has one."""
        return Yearly(self.collective, self.progress, self.inputs.cache) if self.collective else None

    @cached_property
    def base(self) -> Model:
        """The model as the study fitted it."""
        loss, ruin = self.collective, self.ruin
        return Model(loss.law.law if loss else None, loss.counts if loss else None, ruin.surplus if ruin else None)

    @cached_property
    def exact(self) -> Figures:
        """The figures of the base model, on which the intervals and the sensitivities are set."""
        return self.figures(self.base)

    @cached_property
    def headlines(self) -> list[Headline]:
        """The headline figures of the yearly loss and of ruin, whose uncertainty is measured."""
        loss, ruin = self.collective, self.ruin
        return [*(loss_summary(loss).headlines if loss else ()), *(ruin_summary(ruin).headlines if ruin else ())]

    @cached_property
    def specs(self) -> dict[str, LawSpec]:
        """By section, the claim-size laws that come from the claims."""
        sections = {"collective": self.collective, "ruin": self.ruin}
        return {name: one.options.severity for name, one in sections.items() if one and one.options.severity.source}

    @cached_property
    def capitals(self) -> Floats:
        """Where the ruin curve is drawn. They start above zero if they call for a logarithmic axis."""
        assert self.ruin
        amounts = (self.ruin.capital if self.ruin.exact.value > 1e-12 else 0.0, self.ruin.required_capital)
        marked = [amount for amount in amounts if 0 < amount < math.inf] or [10 * self.ruin.surplus.typical_claim]
        marked = [min(amount, _WIDEST_CURVE * max(min(marked), self.ruin.surplus.typical_claim)) for amount in marked]
        if max(marked) > 10 * min(marked) and self.ruin.surplus.law.mgf_limit == 0:
            return np.geomspace(min(marked) / 2, 1.8 * max(marked), _CAPITALS)
        return np.linspace(0, 1.8 * max(marked), _CAPITALS + 1)

    def with_laws(self, law_of: Callable[[LawSpec], Law | None]) -> Model:
        """The base model with the law that `law_of` gives for each fitted one, on the same limit and reinsurance.

        Where it gives None, the law stays.
        """
        model, laws = self.base, dict[LawSpec, Law | None]()
        for name, spec in self.specs.items():
            unlimited = replace(spec, limit=None)
            if unlimited not in laws:
                laws[unlimited] = law_of(unlimited)
            if (law := laws[unlimited]) is None:
                continue
            law = law if spec.limit is None else limited(law, spec.limit)
            if name == "collective":
                model = model._replace(law=law)
            elif self.ruin and self.ruin.options.view == "net":
                model = model.with_surplus(law=self.inputs.get(CollectiveResult).options.per_claim_law(law, "net"))
            else:
                model = model.with_surplus(law=law)
        return model

    def refitted(self, claims: Claims, hold_threshold: bool = False) -> Model:
        """The base model with its claim-size laws fitted to other claims, and the rates unchanged."""

        def refit(spec: LawSpec) -> Law:
            if not len(claims):
                raise Refusal(tr("The sample has no claim."))
            if spec.source == "claims":
                return Empirical(claims.amounts)
            if hold_threshold and spec.source == "tail":
                return self.inputs.get(TailResult).refit_in_place(claims, self.progress)
            return self.inputs.law_source(str(spec.source)).refit(claims, spec.family, self.progress)

        return self.with_laws(refit)

    def with_data_rate(self, model: Model, factor: float) -> Model:
        """The model with `factor` times as many claims wherever the rate is that of the claims file."""
        if self.collective and model.counts and takes_data_rate(self.collective):
            model = model._replace(counts=model.counts.scaled(factor))
        if self.ruin and self.ruin.options.rate is None:
            model = model.with_surplus(rate=self.ruin.surplus.rate * factor)
        return model

    def figures(self, model: Model) -> Figures:
        """The yearly loss and the ruin of a model. Raises one of `FAILURES` rather than give an undefined figure."""
        self.progress.check()
        found = Figures()
        if self.yearly and model.law and model.counts:
            is_base = model.law is self.base.law and model.counts is self.base.counts
            found = self.yearly.exact if is_base else self.yearly.figures(model.law, model.counts)
        if model.surplus:
            is_base = model.surplus is self.base.surplus
            found = found.joined(self._exact_ruin if is_base else self._quick_ruin(model.surplus))
        if np.isnan(np.concatenate(found)).any():
            raise FloatingPointError("a figure is undefined")
        return found

    def attempt(self, build: Callable[[], Model]) -> Figures | None:
        """The figures of a model, or None if it cannot be built or computed."""
        try:
            return self.figures(build())
        except FAILURES:
            return None

    @cached_property
    def _exact_ruin(self) -> Figures:
        assert self.ruin
        return self._quick_ruin(self.ruin.surplus)._replace(
            ruin_probability=floats([self.ruin.exact.value]), required_capital=floats([self.ruin.required_capital])
        )

    def _quick_ruin(self, surplus: Surplus) -> Figures:
        ruin = self.ruin
        assert ruin
        if surplus.rate == 0 or surplus.law.upper == 0:
            probability, required, curve = 0.0, 0.0, floats(np.zeros(len(self.capitals)))
        else:
            target, horizon = ruin.options.target, ruin.options.horizon
            probability, required, curve = approximate_ruin(
                surplus, ruin.capital, target, horizon, self.capitals, self._guess(surplus, ruin)
            )
        return Figures(ruin_probability=floats([probability]), required_capital=floats([required]), ruin_curve=curve)

    def _guess(self, surplus: Surplus, ruin: RuinResult) -> float:
        """At the required capital. Between heavy tails it moves by orders of magnitude, as one large claim tells."""
        if ruin.options.horizon is not None:
            return ruin.required_capital
        guess = min(ruin.required_capital, float(self.capitals[-1]) / 2)
        if surplus.law.tail_index > 3 or not surplus.is_profitable:
            return guess
        capitals = surplus.typical_claim * _FAR_CAPITALS
        too_small = surplus.law.stop_loss(capitals) > ruin.options.target * surplus.loading * surplus.law.mean
        return max(guess, 1.5 * float(capitals[too_small].max(initial=0.0)))


def takes_data_rate(loss: CollectiveResult) -> bool:
    """Whether the yearly loss takes its claim rate from the claims file."""
    frequency = loss.options.frequency
    return frequency.needs_data and getattr(frequency, "mean", None) is None
