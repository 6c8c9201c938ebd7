"""Reinsurance, in the order in which it applies: layers of each claim, a quota share, a stop loss."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal

import numpy as np

from ...core.arrays import Floats
from ..laws.layered import Slice, paid

View = Literal["gross", "ceded", "net"]

Slices = tuple[Slice, ...]
WHOLE: Slices = (Slice(0.0, math.inf),)

# Amounts and shares this close, in relative terms, are equal: 0.1 + 0.2 is not 0.3 in binary.
ROUNDING = 1e-12


def split(retention: float, limit: float | None, inside: float, outside: float) -> Slices:
    """The slices that pay the share `inside` of the layer `limit` xs `retention`, and `outside` of the rest."""
    top = math.inf if limit is None else retention + limit
    parts = (Slice(0.0, retention, outside), Slice(retention, top, inside), Slice(top, math.inf, outside))
    return tuple(part for part in parts if part.share > 0 and part.end > part.start)


def is_unbounded(slices: Slices) -> bool:
    """Whether what the slices pay grows without limit: the last of them has no end."""
    return bool(slices) and math.isinf(slices[-1].end)


@dataclass(frozen=True)
class Layer:
    """An excess-of-loss layer: `limit` in excess of `retention`, of each claim.

    Amounts are for the whole layer, of which `share` is placed.

    With C the year's losses to the layer, m its limit, L the annual deductible and K reinstatements, it pays
    R = min((C − L)₊, (K + 1)m) (Sundt, 1991, "On excess of loss reinsurance with reinstatements").
    """

    retention: float = 0.0
    limit: float | None = None
    annual_deductible: float = 0.0
    annual_limit: float | None = None
    share: float = 1.0
    reinstatements: tuple[float, ...] | None = None  # the rate of each; None where they are free and unlimited

    @property
    def top(self) -> float:
        """The exhaustion point: the retention plus the limit, or infinity for an unlimited layer."""
        return math.inf if self.limit is None else self.retention + self.limit

    @property
    def annual_capacity(self) -> float | None:
        """The most that the whole layer pays in a year."""
        if self.reinstatements is None or self.limit is None:
            return self.annual_limit
        return min((len(self.reinstatements) + 1) * self.limit, self.annual_limit or math.inf)

    @property
    def has_annual_terms(self) -> bool:
        """Whether an annual aggregate deductible or limit applies, or a limited number of reinstatements."""
        return self.annual_deductible > 0 or self.annual_capacity is not None

    @property
    def recovered(self) -> Slices:
        """The slices of the year's losses to the layer that it pays."""
        return split(self.annual_deductible, self.annual_capacity, 1.0, 0.0)

    @property
    def unrecovered(self) -> Slices:
        """The slices of those losses that its annual terms leave unpaid."""
        return split(self.annual_deductible, self.annual_capacity, 0.0, 1.0)

    @property
    def reinstated(self) -> Slices:
        """The slices of those losses that sum to the reinstatement premiums, as a multiple of the premium.

        That multiple is W = Σ cₖ · min((C − L − (k − 1)m)₊, m)/m, with cₖ the rate of the k-th reinstatement.
        """
        if self.limit is None:
            return ()
        start, limit, slices, used = self.annual_deductible, self.limit, [], 0
        for rate, alike in groupby(self.reinstatements or ()):
            first, used = used, used + len(list(alike))
            if rate > 0:
                slices.append(Slice(start + first * limit, start + used * limit, rate / limit))
        return tuple(slices)


@dataclass(frozen=True)
class StopLoss:
    """An aggregate cover: `share` of `limit` in excess of `retention`, on the year's retained claims."""

    retention: float = 0.0
    limit: float | None = None
    share: float = 1.0

    @property
    def recovered(self) -> Slices:
        """The slices of the year's total that the stop loss pays."""
        return split(self.retention, self.limit, self.share, 0.0)

    @property
    def unrecovered(self) -> Slices:
        """The slices of the year's total that the cedant keeps."""
        return split(self.retention, self.limit, 1 - self.share, 1.0)


@dataclass(frozen=True)
class Programme:
    """A reinsurance programme: excess-of-loss layers, a quota share and a stop loss.

    Each of the `layers` reads the gross claim. The `quota` is ceded of what they leave; the stop loss is last.
    """

    layers: tuple[Layer, ...] = ()
    quota: float = 0.0
    stop_loss: StopLoss | None = None

    @property
    def has_annual_layer_terms(self) -> bool:
        """Whether any layer has annual terms, so that recoveries cannot be worked out claim by claim."""
        return any(layer.has_annual_terms for layer in self.layers)

    @property
    def has_paid_reinstatements(self) -> bool:
        """Whether any layer charges a reinstatement premium."""
        return any(layer.reinstated for layer in self.layers)

    @property
    def bands(self) -> list[tuple[float, float, tuple[int, ...]]]:
        """The ranges of a claim between the edges of the layers, each with the positions of the layers over it."""
        edges = sorted({0.0, math.inf, *(edge for layer in self.layers for edge in (layer.retention, layer.top))})
        return [
            (low, high, tuple(at for at, layer in enumerate(self.layers) if layer.retention <= low < layer.top))
            for low, high in pairwise(edges)
            if low < high * (1 - ROUNDING)
        ]

    @property
    def placed(self) -> Slices:
        """The share that the layers take of each band. It exceeds 1 where a layer backs up another."""
        shares = ((low, high, math.fsum(self.layers[at].share for at in over)) for low, high, over in self.bands)
        return tuple(Slice(low, high, 1.0 if abs(share - 1) < ROUNDING else share) for low, high, share in shares)

    def per_claim(self, view: str) -> Slices:
        """What the layers and the quota share leave to a view of each claim, annual terms aside."""
        if view == "gross":
            return WHOLE
        inside, outside = (1.0, self.quota) if view == "ceded" else (0.0, 1 - self.quota)
        taken = ((start, end, min(share, 1.0)) for start, end, share in self.placed)
        parts = (Slice(start, end, share * inside + (1 - share) * outside) for start, end, share in taken)
        return tuple(part for part in parts if part.share > 0)

    def after_layers(self, in_layers: Sequence[Floats], outside: Floats) -> tuple[Floats, Floats]:
        """What the layers pay and what they leave, of years with these losses to each whole layer and outside them."""
        ceded, left = np.zeros(np.shape(outside)), outside
        for layer, losses in zip(self.layers, in_layers, strict=True):
            ceded += layer.share * paid(losses, layer.recovered)
            if layer.has_annual_terms:
                left = left + layer.share * paid(losses, layer.unrecovered)
        return ceded, left

    def settle(self, in_layers: Sequence[Floats], outside: Floats) -> tuple[Floats, Floats]:
        """The claims ceded and kept in those years. Neither is a difference, which a huge claim would spoil."""
        ceded, kept = self.after_layers(in_layers, outside)
        if self.quota:
            ceded, kept = ceded + self.quota * kept, (1 - self.quota) * kept
        if self.stop_loss:
            ceded, kept = ceded + paid(kept, self.stop_loss.recovered), paid(kept, self.stop_loss.unrecovered)
        return ceded, kept

    @property
    def layers_stop_largest_claim(self) -> bool:
        """Whether the layers leave a bounded part of any one claim."""
        unlimited = (layer.share for layer in self.layers if layer.limit is None and layer.annual_capacity is None)
        return math.fsum(unlimited) > 1 - ROUNDING

    def has_finite_net(self, finite_gross: bool) -> bool:
        """Whether the claims kept have a mean, given whether the gross claims have one."""
        stopped = self.stop_loss is not None and not is_unbounded(self.stop_loss.unrecovered)
        return finite_gross or self.layers_stop_largest_claim or self.quota == 1 or stopped
