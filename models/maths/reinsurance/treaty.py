"""Reinsurance, in the order in which it applies: a layer of each claim, a quota share, a stop loss."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...core.arrays import Floats
from ..laws.law import Law
from ..laws.layered import Slice, layered, paid

View = Literal["gross", "ceded", "net"]

Slices = tuple[Slice, ...]
WHOLE: Slices = (Slice(0.0, math.inf),)


@dataclass(frozen=True)
class Layer:
    retention: float = 0.0
    limit: float | None = None
    annual_deductible: float = 0.0
    annual_limit: float | None = None


@dataclass(frozen=True)
class StopLoss:
    retention: float = 0.0
    limit: float | None = None


class Share(NamedTuple):
    """A yearly loss that is the `annual` slices of the sum of the `per_claim` slices."""

    per_claim: Slices
    annual: Slices = WHOLE

    def claim_law(self, law: Law) -> Law:
        return law if self.per_claim == WHOLE else layered(law, self.per_claim)


def _split(retention: float, limit: float | None, inside: float, outside: float) -> Slices:
    """One share of an amount inside a layer, and another outside it."""
    top = math.inf if limit is None else retention + limit
    parts = (Slice(0.0, retention, outside), Slice(retention, top, inside), Slice(top, math.inf, outside))
    return tuple(part for part in parts if part.share > 0 and part.end > part.start)


def is_unbounded(slices: Slices) -> bool:
    return bool(slices) and math.isinf(slices[-1].end)


@dataclass(frozen=True)
class Treaty:
    layer: Layer | None = None
    quota: float = 0.0
    stop_loss: StopLoss | None = None

    @property
    def cedes(self) -> bool:
        return self != Treaty()

    @property
    def has_annual_layer_terms(self) -> bool:
        return self.layer is not None and (self.layer.annual_deductible > 0 or self.layer.annual_limit is not None)

    def per_claim(self, view: str) -> Slices:
        """What the layer and the quota share leave to a view of each claim, annual terms aside."""
        if view == "gross":
            return WHOLE
        return self._of_claim(1.0, self.quota) if view == "ceded" else self._of_claim(0.0, 1 - self.quota)

    @property
    def in_layer(self) -> Share:
        """What the layer pays in a year."""
        return Share(self._of_claim(1.0, 0.0), self._of_layer_total(1.0, 0.0))

    @property
    def back_from_layer(self) -> Slices:
        """The slices of the year's losses to the layer that its annual terms leave unpaid."""
        return self._of_layer_total(0.0, 1.0)

    @property
    def outside_layer(self) -> Slices:
        return self._of_claim(0.0, 1.0)

    def share(self, view: View) -> Share | None:
        """The view as a function of one sum of claims; None where it depends on two, and must be simulated."""
        if view == "gross":
            return Share(WHOLE)
        if self.has_annual_layer_terms:
            return self.in_layer if view == "ceded" and self.quota == 0 and self.stop_loss is None else None
        if self.stop_loss is None:
            return Share(self.per_claim(view))
        if view == "net":
            return Share(self.per_claim(view), self._of_net_total(0.0, 1.0))
        if self.layer is not None:
            return None
        kept, cover = 1 - self.quota, self.stop_loss
        return Share(WHOLE, _split(cover.retention / kept, cover.limit and cover.limit / kept, 1.0, self.quota))

    def settle(self, in_layer: Floats, outside: Floats) -> dict[View, Floats]:
        """Each view of years whose claims sum to these amounts inside and outside the layer."""
        kept = outside + paid(in_layer, self.back_from_layer)
        net = (1 - self.quota) * kept
        ceded = paid(in_layer, self.in_layer.annual) + paid(kept, _split(0.0, None, self.quota, 0.0))
        return {
            "gross": in_layer + outside,
            "ceded": ceded + paid(net, self._of_net_total(1.0, 0.0)),
            "net": paid(net, self._of_net_total(0.0, 1.0)),
        }

    def follows_largest_claim(self, view: View) -> bool:
        """Whether one claim can make the view as large as it likes, so that it has the claims' tail."""
        passes_layer = not (is_unbounded(self.in_layer.per_claim) and is_unbounded(self.in_layer.annual))
        reaches_net = passes_layer and is_unbounded(self._of_net_total(0.0, 1.0))
        return {"gross": True, "net": reaches_net, "ceded": self.quota > 0 or not reaches_net}[view]

    def _of_claim(self, inside: float, outside: float) -> Slices:
        if self.layer is None:
            return _split(0.0, None, outside, 0.0)
        return _split(self.layer.retention, self.layer.limit, inside, outside)

    def _of_layer_total(self, inside: float, outside: float) -> Slices:
        layer = self.layer or Layer()
        return _split(layer.annual_deductible, layer.annual_limit, inside, outside)

    def _of_net_total(self, inside: float, outside: float) -> Slices:
        if self.stop_loss is None:
            return _split(0.0, None, outside, 0.0)
        return _split(self.stop_loss.retention, self.stop_loss.limit, inside, outside)
