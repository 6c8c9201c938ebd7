"""Laws made of atoms alone, such as the claims themselves."""

import math
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from .law import Law


class AtomicShaped(Law):
    """A discrete law: its probabilities and moments are exact sums over the `atoms` that a subclass gives."""

    @property
    def upper(self) -> float:
        return float(self.atoms[0][-1])

    @cached_property
    def knots(self) -> Floats:
        return np.union1d([0.0], self.atoms[0])

    @cached_property
    def _survival(self) -> Floats:
        """The probability of each atom and all above it, then zero."""
        tail = np.append(np.cumsum(self.atoms[1][::-1])[::-1], 0.0)
        return tail / tail[0]

    @cached_property
    def _less_survival(self) -> Floats:
        """Less the probability above each atom, which ascends as a search needs."""
        return -self._survival[1:]

    @cached_property
    def _mean_below(self) -> Floats:
        return np.append(0.0, np.cumsum(self.atoms[0] * self.atoms[1]))

    @cached_property
    def _mean_above(self) -> Floats:
        return np.append(np.cumsum((self.atoms[0] * self.atoms[1])[::-1])[::-1], 0.0)

    def _passed(self, x: Floats) -> np.ndarray:
        return np.searchsorted(self.atoms[0], x, side="right")

    def _logpdf(self, x: Floats) -> Floats:
        return np.full(x.shape, -math.inf)

    def _logsf(self, x: Floats) -> Floats:
        return np.log(self._survival[self._passed(x)])

    def _from_logsf(self, level: Floats) -> Floats:
        # The allowance keeps a level that falls exactly on a step from slipping to the next atom.
        return self.atoms[0][np.searchsorted(self._less_survival, -np.exp(level) * (1 + 1e-11))]

    def _limited_mean(self, x: Floats) -> Floats:
        passed = self._passed(x)
        return self._mean_below[passed] + x * self._survival[passed]

    def _stop_loss(self, x: Floats) -> Floats:
        passed = self._passed(x)
        return self._mean_above[passed] - x * self._survival[passed]

    def _moment(self, order: int) -> float:
        return float(np.sum(self.atoms[0] ** order * self.atoms[1]))

    def _mgf_less_one(self, r: float) -> float:
        return float(np.sum(np.expm1(r * self.atoms[0]) * self.atoms[1]))


def merged_atoms(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Ascending distinct values with their summed weights, leaving out those of no weight."""
    distinct, position = np.unique(values[weights > 0], return_inverse=True)
    return distinct, np.bincount(position, weights[weights > 0], len(distinct)).astype(np.float64)


class Atomic(AtomicShaped):
    """The discrete law that takes the `values` with probabilities in proportion to the `weights`."""

    def __init__(self, values: Floats, weights: Floats) -> None:
        self._atoms = merged_atoms(values, weights / weights.sum())

    @property
    def atoms(self) -> tuple[Floats, Floats]:
        return self._atoms


class Empirical(AtomicShaped):
    """The empirical law: each of the claims with the same probability."""

    def __init__(self, amounts: Floats, counted: tuple[Floats, Floats] | None = None) -> None:
        """`counted` is the distinct amounts and how often each occurs, where the caller has them already."""
        self.amounts = amounts
        values, counts = counted or np.unique(amounts, return_counts=True)
        self._atoms = values, counts / len(amounts)

    @property
    def atoms(self) -> tuple[Floats, Floats]:
        return self._atoms

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Claims drawn from the observed ones with replacement."""
        return self.amounts[rng.integers(len(self.amounts), size=size)]
