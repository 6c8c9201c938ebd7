"""The reinsurance that ruin is net of, and the terms of it that cannot apply claim by claim."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ...core.notices import Notice, Refusal, Remedy
from ...core.text import Text, tr
from ...maths.laws.law import Law
from ...maths.laws.layered import layered
from ...maths.treaties.terms import Programme
from ..collective.options import CollectiveOptions
from ..contract import Inputs, NamedLaw
from ..reinsurance.result import ReinsuranceResult
from .options import RuinOptions


@dataclass(frozen=True, eq=False)
class Retention:
    """The reinsurance that ruin is net of, with its expected yearly `cost` in premiums where that is known."""

    programme: Programme
    title: Text
    cost: float | None  # a year; None where the treaty has no price, and the premium is taken to be net of it

    def kept(self, law: Law) -> Law:
        """The law of the part of one claim that the insurer keeps, under the terms that apply claim by claim."""
        slices = self.programme.per_claim("net")
        return law if slices == self.programme.per_claim("gross") else layered(law, slices)


def retention_of(inputs: Inputs, options: RuinOptions) -> Retention | None:
    """The reinsurance to take off: the programme in force, or the collective model's in the net view; else None."""
    if options.follow:
        return programme_in_force(inputs)
    if options.view == "net":
        return Retention(inputs.get(CollectiveOptions).treaty.programme, tr("Net"), None)
    return None


def programme_in_force(inputs: Inputs) -> Retention | None:
    """The study's programme in force, if any, at the cost of its premiums and expected reinstatement premiums."""
    reinsurance = inputs.find(ReinsuranceResult)
    if reinsurance is None or (rated := reinsurance.in_force) is None:
        return None
    cost = rated.placement.upfront + rated.placement.expected_reinstatement_premiums
    return Retention(rated.placement.programme, tr("Net of “{name}”", name=rated.name), cost)


def net_law(gross: NamedLaw, retention: Retention, options: RuinOptions) -> NamedLaw:
    """The law of one net claim, with notices of the terms left out. Refuses a programme that leaves nothing."""
    law = retention.kept(gross.law)
    if law.upper == 0:
        message = tr("The reinsurer pays every claim whole, so there is no ruin to study: take the gross view.")
        edits = {"reinsurance.in_force": None} if options.follow else {"ruin.view": "gross"}
        raise Refusal(
            message, "ruin.follow" if options.follow else "ruin.view", (Remedy(tr("Take the gross view"), edits),)
        )
    notices = [notice for notice in gross.notices if notice.code != "infinite_mean" or math.isinf(law.mean)]
    notices = [*_terms_left_out(retention.programme), *notices]
    if law is gross.law:
        message = tr("The reinsurance has no per-claim layer or quota share, so the net claims are the gross ones.")
        return NamedLaw(law, gross.title, (*notices, Notice("no_reinsurance", message, warning=False)))
    if retention.cost is None:
        message = tr(
            "Net of reinsurance, the premium is what is kept after paying the reinsurer, and the loading is on the "
            "net claims."
        )
        notices.append(Notice("net_premium", message, warning=False))
    return NamedLaw(law, tr("{law}, net of reinsurance", law=gross.title), tuple(notices))


def _terms_left_out(programme: Programme) -> Iterator[Notice]:
    messages = []
    if any(layer.annual_capacity is not None for layer in programme.layers):
        messages.append(
            tr(
                "The annual limit of a layer, or its limited reinstatements, cannot apply claim by claim, so the "
                "capacity is taken as unlimited. This flatters the result: the true probability of ruin and the true "
                "required capital are higher, possibly many times."
            )
        )
    if any(layer.annual_deductible > 0 for layer in programme.layers):
        messages.append(
            tr(
                "The annual deductible of a layer cannot apply claim by claim, so the layer pays from the first "
                "claim. This flatters the result: the true probability of ruin is higher."
            )
        )
    if programme.has_paid_reinstatements:
        messages.append(
            tr(
                "Reinstatement premiums are spread evenly at their expected cost, although they fall due in bad "
                "years. This flatters the result: the true probability of ruin is higher."
            )
        )
    if programme.stop_loss is not None:
        messages.append(
            tr(
                "The stop loss cannot apply claim by claim, so its recoveries are left out. This errs on the safe "
                "side: the true probability of ruin is lower."
            )
        )
    return (Notice("annual_terms_ignored", message) for message in messages)
