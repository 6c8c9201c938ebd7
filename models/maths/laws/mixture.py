"""A claim drawn from one of several laws."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats
from .atomic import merged_atoms
from .law import Law


class Mixture(Law):
    """The law of a claim that is drawn from one of the `laws`, with chances in proportion to the `weights`."""

    def __init__(self, laws: Sequence[Law], weights: Sequence[float]) -> None:
        self.laws, self.weights = tuple(laws), floats(weights) / sum(weights)

    @property
    def tail_index(self) -> float:
        """The tail index of the heaviest of the laws."""
        return min(law.tail_index for law in self.laws)

    @property
    def mgf_limit(self) -> float:
        return min(law.mgf_limit for law in self.laws)

    @property
    def upper(self) -> float:
        return max(law.upper for law in self.laws)

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        masses = [weight * law.atoms[1] for law, weight in zip(self.laws, self.weights, strict=True)]
        return merged_atoms(np.concatenate([law.atoms[0] for law in self.laws]), np.concatenate(masses))

    @property
    def kinks(self) -> Floats:
        return np.concatenate([law.kinks for law in self.laws])

    @cached_property
    def knots(self) -> Floats:
        return np.unique(np.concatenate([law.knots for law in self.laws]))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        counts = rng.multinomial(size, self.weights)
        return rng.permutation(np.concatenate([law.sample(rng, n) for law, n in zip(self.laws, counts, strict=True)]))

    def each_sf(self, x: ArrayLike) -> Floats:
        """The survival function of each law at the amounts `x`: a row for each law."""
        return np.array([law.sf(x) for law in self.laws])

    def each_from_logsf(self, level: ArrayLike) -> Floats:
        """The amounts at which each law's log survival falls to these levels: a row for each law."""
        return np.array([law.from_logsf(level) for law in self.laws])

    def _average(self, of: Callable[[Law], Floats | float]) -> Floats:
        return floats(sum(weight * of(law) for law, weight in zip(self.laws, self.weights, strict=True)))

    def _log_average(self, of: Callable[[Law], Floats]) -> Floats:
        return np.logaddexp.reduce([np.log(w) + of(law) for law, w in zip(self.laws, self.weights, strict=True)])

    def _logpdf(self, x: Floats) -> Floats:
        return self._log_average(lambda law: law.logpdf(x))

    def _logsf(self, x: Floats) -> Floats:
        return np.minimum(self._log_average(lambda law: law.logsf(x)), 0.0)

    def _limited_mean(self, x: Floats) -> Floats:
        return self._average(lambda law: law.limited_mean(x))

    def _stop_loss(self, x: Floats) -> Floats:
        return self._average(lambda law: law.stop_loss(x))

    def _moment(self, order: int) -> float:
        return float(self._average(lambda law: law.moment(order)))

    def _mgf_less_one(self, r: float) -> float:
        return float(self._average(lambda law: law.mgf_less_one(r)))
