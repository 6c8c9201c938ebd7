"""The claims as ascending distinct amounts, which is how every method of this package reads them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, floats
from ...core.claims import Claims, of_the_claims
from ..numerics.binning import distinct_claims


@dataclass(frozen=True, eq=False)
class Ordered:
    """The order statistics of the claims: ascending distinct amounts, each with its count."""

    values: Floats
    counts: Floats
    capped: Floats  # how many of the claims at each value are capped
    floor: float  # the reporting threshold

    @cached_property
    def size(self) -> int:
        """The number of claims, capped or not."""
        return int(self.counts.sum())

    @cached_property
    def any_capped(self) -> bool:
        """Whether any claim is censored at a limit."""
        return bool(self.capped.any())

    @cached_property
    def complete(self) -> Floats:
        """How many of the claims at each value are not capped."""
        return self.counts - self.capped if self.any_capped else self.counts

    @cached_property
    def above(self) -> Floats:
        """The number of claims strictly above each value."""
        return self.size - np.cumsum(self.counts)

    @cached_property
    def complete_above(self) -> Floats:
        """The number of uncapped claims strictly above each value."""
        return self.complete.sum() - np.cumsum(self.complete) if self.any_capped else self.above

    @cached_property
    def amounts_above(self) -> Floats:
        """The number of different uncapped amounts strictly above each value."""
        return floats(np.count_nonzero(self.complete) - np.cumsum(self.complete > 0))

    @cached_property
    def survival(self) -> Floats:
        """The share of losses above each value: the Kaplan-Meier estimate where claims are capped."""
        if not self.any_capped:
            return self.above / self.size
        return np.cumprod(1 - self.complete / (self.above + self.counts))

    def midpoints(self, at: NDArray[np.intp]) -> Floats:
        """Halfway from the values `at` these places to the next: the amounts that truly part rounded claims."""
        following = self.values[at + 1]
        return np.minimum((self.values[at] + following) / 2, np.nextafter(following, 0))

    def first_above(self, amount: float) -> int:
        """The position of the first value strictly above `amount`."""
        return int(np.searchsorted(self.values, amount, side="right"))

    def count_above(self, amount: float) -> int:
        """The number of exceedances: the claims strictly above `amount`."""
        first = self.first_above(amount)
        return int(self.above[first - 1]) if first else self.size

    def complete_count_above(self, amount: float) -> int:
        """The number of uncapped claims strictly above `amount`."""
        return int(self.complete[self.first_above(amount) :].sum())

    def share_above(self, amount: float) -> float:
        """The estimate of P(X > amount): empirical, or Kaplan-Meier where claims are capped."""
        first = self.first_above(amount)
        return float(self.survival[first - 1]) if first else 1.0

    def thresholds_leaving(self, wanted: Floats) -> Floats:
        """Ascending thresholds that leave, as nearly as ties allow, the `wanted` numbers of uncapped claims above."""
        if len(self.values) < 2:
            return np.empty(0)
        # Only the top of a long list can be meant, and it starts where more than the most wanted lie above.
        first = max(int(np.count_nonzero(self.complete_above[:-1] > wanted.max(initial=0.0))) - 1, 0)
        positions = np.interp(-wanted, -self.complete_above[first:-1], np.arange(first, len(self.values) - 1))
        return self.midpoints(np.unique(np.rint(positions).astype(np.intp)))


@of_the_claims
def ordered(claims: Claims) -> Ordered:
    """The order statistics of these claims, with the capped ones counted at each amount."""
    values, counts = distinct_claims(claims)
    capped: Floats = np.broadcast_to(0.0, len(values))
    if claims.censored is not None:
        capped = floats(np.bincount(np.searchsorted(values, claims.amounts[claims.censored]), minlength=len(values)))
    return Ordered(values, counts, capped, claims.truncation)
