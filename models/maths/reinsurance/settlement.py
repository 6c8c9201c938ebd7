"""A programme at fixed premiums, settled on any years."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, floats
from ...core.cache import Cache, cached
from ..laws.layered import Slice, paid
from ..treaties.terms import Programme


class Years(Protocol):
    """Years of claims, simulated or past."""

    @property
    def total(self) -> Floats: ...

    def sum_between(self, low: float, high: float = math.inf) -> Floats:
        """Each year's Σ min((X − low)₊, high − low)."""


@dataclass(frozen=True, eq=False)
class ListedYears:
    """`count` years whose claims are all listed, each with the position of its year."""

    amounts: Floats
    year_of: NDArray[np.integer[Any]]
    count: int

    @cached_property
    def total(self) -> Floats:
        return self.sum_between(0.0)

    def sum_between(self, low: float, high: float = math.inf) -> Floats:
        hit = np.flatnonzero(self.amounts > low)
        return floats(np.bincount(self.year_of[hit], np.minimum(self.amounts[hit], high) - low, self.count))


@dataclass(frozen=True, eq=False)
class CachedYears:
    """The same years with their sums kept: pricing, settling and the next edit mostly ask for the same."""

    years: Years
    cache: Cache

    @property
    def total(self) -> Floats:
        return self.years.total

    def sum_between(self, low: float, high: float = math.inf) -> Floats:
        return _sum_between(self.years, low, high, self.cache)


@cached
def _sum_between(years: Years, low: float, high: float, cache: Cache) -> Floats:
    return years.sum_between(low, high)


@dataclass(frozen=True, eq=False)
class Settlement:
    """Who pays the claims under a programme. One value a year. The gross claims are those ceded plus those kept."""

    gross: Floats
    ceded: Floats
    kept: Floats
    reinstatement_premiums: Floats

    @cached_property
    def net(self) -> Floats:
        """The claims kept plus the reinstatement premiums, without the premiums paid up front."""
        return self.kept + self.reinstatement_premiums


def layer_losses(programme: Programme, years: Years) -> tuple[list[Floats], Floats]:
    """Each year's losses to each whole layer, and what lies outside the shares placed."""
    in_layers = [years.sum_between(layer.retention, layer.top) for layer in programme.layers]
    if programme.layers_stop_largest_claim:
        # Taking a huge claim from the total would leave rounding noise in place of the retention.
        parts = (share * years.sum_between(start, end) for start, end, share in _outside(programme))
        return in_layers, sum(parts, np.zeros(len(years.total)))
    placed = (layer.share * losses for layer, losses in zip(programme.layers, in_layers, strict=True))
    return in_layers, years.total - sum(placed)


def _outside(programme: Programme) -> list[Slice]:
    return [Slice(start, end, 1 - share) for start, end, share in programme.placed if share != 1]


@dataclass(frozen=True)
class Placement:
    """A programme and what is paid for it. The premiums do not move with the years that it is settled on."""

    programme: Programme = field(default_factory=Programme)
    layer_premiums: tuple[float, ...] = ()  # for the shares placed
    other_premiums: float = 0.0  # the quota share's, less its commission, and the stop loss's
    expected_reinstatement_premiums: float = 0.0

    @property
    def upfront(self) -> float:
        """All that is paid at the start of the year."""
        return sum(self.layer_premiums) + self.other_premiums

    @property
    def spans(self) -> tuple[tuple[float, float], ...]:
        """The ranges of a claim whose yearly sums `settle` asks for, besides the total."""
        outside = _outside(self.programme) if self.programme.layers_stop_largest_claim else []
        return (*((layer.retention, layer.top) for layer in self.programme.layers), *(part[:2] for part in outside))

    def settle(self, years: Years) -> Settlement:
        """Share each year's claims with the reinsurers, and charge its reinstatement premiums."""
        in_layers, outside = layer_losses(self.programme, years)
        reinstatements = np.zeros(len(outside))
        for layer, premium, losses in zip(self.programme.layers, self.layer_premiums, in_layers, strict=True):
            if layer.reinstated:
                reinstatements += premium * paid(losses, layer.reinstated)
        return Settlement(years.total, *self.programme.settle(in_layers, outside), reinstatements)

    def required_capital(self, risk: float, income: float) -> float:
        """The VaR or TVaR of the net loss, plus the premiums paid up front, less the book's `income`.

        The income is the book's premium or, without one, its expected gross loss, whatever the programme.
        """
        return risk + self.upfront - income


NO_REINSURANCE = Placement()
