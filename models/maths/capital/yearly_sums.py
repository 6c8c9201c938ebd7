"""All that capital needs of some years of claims: their totals, and their losses to a programme's layers."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ..forecast.years import BATCHES
from ..reinsurance.settlement import Years

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class YearlySums:
    """Each year's total and its losses to some layers.

    Far smaller than the claims themselves, and enough to settle any programme whose spans it has.
    """

    total: Floats
    layers: Mapping[Span, Floats]

    @classmethod
    def of(cls, years: Years, spans: Iterable[Span]) -> "YearlySums":
        """The sums of any years, for these `spans` of a claim."""
        return cls(years.total, {span: years.sum_between(*span) for span in spans})

    @classmethod
    def pooled(cls, parts: Sequence["YearlySums"]) -> "YearlySums":
        """Independent simulations as one, batch by batch."""

        def merged(arrays: Iterable[Floats]) -> Floats:
            return np.hstack([array.reshape(BATCHES, -1) for array in arrays]).ravel()

        layers = {span: merged(part.layers[span] for part in parts) for span in parts[0].layers}
        return cls(merged(part.total for part in parts), layers)

    def sum_between(self, low: float, high: float = math.inf) -> Floats:
        return self.layers[low, high]

    def __add__(self, other: "YearlySums") -> "YearlySums":
        return YearlySums(self.total + other.total, {s: sums + other.layers[s] for s, sums in self.layers.items()})

    def mapped(self, change: Callable[[Floats], Floats]) -> "YearlySums":
        """The years with the same `change` made to the total and to each layer."""
        return YearlySums(change(self.total), {span: change(sums) for span, sums in self.layers.items()})

    def with_claim(self, amount: float) -> "YearlySums":
        """One more claim in every year."""
        layers = {(low, high): sums + min(max(amount, low), high) - low for (low, high), sums in self.layers.items()}
        return YearlySums(self.total + amount, layers)
