"""A programme of one whole layer at most, and the views of it that depend on a single sum of claims."""

from dataclasses import dataclass
from typing import NamedTuple

from ...core.arrays import Floats
from ..laws.law import Law
from ..laws.layered import layered
from .terms import WHOLE, Layer, Programme, Slices, StopLoss, View, split


class Share(NamedTuple):
    """A yearly loss that is the `annual` slices of the sum of the `per_claim` slices."""

    per_claim: Slices
    annual: Slices = WHOLE

    def claim_law(self, law: Law) -> Law:
        """The law of this share of one claim, given the `law` of a gross claim."""
        return law if self.per_claim == WHOLE else layered(law, self.per_claim)


@dataclass(frozen=True)
class Treaty:
    """Reinsurance by one fully placed layer, then a quota share, then a stop loss. Any of them may be absent."""

    layer: Layer | None = None
    quota: float = 0.0
    stop_loss: StopLoss | None = None

    @property
    def programme(self) -> Programme:
        """The same terms as a programme of one layer or none."""
        return Programme(() if self.layer is None else (self.layer,), self.quota, self.stop_loss)

    @property
    def cedes(self) -> bool:
        """Whether there is any reinsurance at all."""
        return self != Treaty()

    @property
    def has_annual_layer_terms(self) -> bool:
        """Whether the layer has annual terms, so that recoveries cannot be worked out claim by claim."""
        return self.programme.has_annual_layer_terms

    def per_claim(self, view: str) -> Slices:
        """What the layer and the quota share leave to a view of each claim, annual terms aside."""
        return self.programme.per_claim(view)

    @property
    def in_layer(self) -> Share:
        """What the layer pays in a year."""
        return Share(Treaty(self.layer).per_claim("ceded"), (self.layer or Layer()).recovered)

    @property
    def back_from_layer(self) -> Slices:
        """The slices of the year's losses to the layer that its annual terms leave unpaid."""
        return (self.layer or Layer()).unrecovered

    @property
    def outside_layer(self) -> Slices:
        """The slices of each claim that lie below the layer's retention or above its top."""
        return Treaty(self.layer).per_claim("net")

    def share(self, view: View) -> Share | None:
        """The view as a function of one sum of claims; None where it depends on two, and must be simulated."""
        if view == "gross":
            return Share(WHOLE)
        if self.has_annual_layer_terms:
            return self.in_layer if view == "ceded" and self.quota == 0 and self.stop_loss is None else None
        if self.stop_loss is None:
            return Share(self.per_claim(view))
        if view == "net":
            return Share(self.per_claim(view), self.stop_loss.unrecovered)
        if self.layer is not None:
            return None
        kept, stop_loss = 1 - self.quota, self.stop_loss
        return Share(
            WHOLE, split(stop_loss.retention / kept, stop_loss.limit and stop_loss.limit / kept, 1.0, self.quota)
        )

    def settle(self, in_layer: Floats, outside: Floats) -> dict[View, Floats]:
        """Each view of years whose claims sum to these amounts inside and outside the layer."""
        ceded, net = self.programme.settle(() if self.layer is None else (in_layer,), outside)
        return {"gross": in_layer + outside, "ceded": ceded, "net": net}

    def follows_largest_claim(self, view: View) -> bool:
        """Whether one claim can make the view as large as it likes, so that it has the claims' tail."""
        reaches_net = not self.programme.has_finite_net(finite_gross=False)
        return {"gross": True, "net": reaches_net, "ceded": self.quota > 0 or not reaches_net}[view]
