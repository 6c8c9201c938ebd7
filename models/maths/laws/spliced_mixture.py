"""Many generalised Pareto tails on one body, such as the draws of a posterior, evaluated together."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats
from .law import Law
from .mixture import Mixture
from .spliced import Spliced

_BLOCK = 1 << 11  # amounts at a time, each of which meets every tail
_NEAR_ZERO = 1e-100  # stands for a zero that the formulas divide by, and gives their limit


def equal_mixture(laws: Sequence[Law]) -> Mixture:
    """The law of a claim drawn from one of these equally likely `laws`."""
    spliced = [law for law in laws if isinstance(law, Spliced)]
    if len(spliced) == len(laws) and all(law.body is spliced[0].body for law in spliced):
        return SplicedMixture(spliced)
    return Mixture(laws, [1.0] * len(laws))


class SplicedMixture(Mixture):
    """Equally likely spliced laws that share their body. The body, which may hold a million claims, is read once."""

    def __init__(self, laws: Sequence[Spliced]) -> None:
        super().__init__(laws, [1.0] * len(laws))
        self._body, self._tails = laws[0].body, [law.tail for law in laws]
        parameters = floats([(tail.xi or _NEAR_ZERO, tail.sigma, tail.threshold) for tail in self._tails])
        self._xi, self._sigma, self._thresholds = parameters.T[:, :, None]
        self._lowest, self._highest = float(self._thresholds.min()), float(self._thresholds.max())
        self._log_shares = self._body.logsf(self._thresholds)
        self._powers = np.where(self._xi == 1, _NEAR_ZERO, 1 - self._xi)
        self._tail_scales = np.exp(self._log_shares) * self._sigma / self._powers

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        values, masses = self._body.atoms
        count = int(np.searchsorted(values, self._highest, side="right"))
        ended = np.searchsorted(np.sort(self._thresholds.ravel()), values[:count])
        return values[:count], masses[:count] * (1 - ended / len(self.laws))

    @property
    def kinks(self) -> Floats:
        return np.append(self._body.kinks[self._body.kinks < self._highest], self._thresholds)

    @cached_property
    def knots(self) -> Floats:
        of_tails = [tail.knots[tail.knots > tail.threshold] for tail in self._tails]
        of_body = self._body.knots[self._body.knots < self._highest]
        return np.unique(np.concatenate([of_body, self._thresholds.ravel(), *of_tails]))

    def each_sf(self, x: ArrayLike) -> Floats:
        with np.errstate(all="ignore"):
            return np.exp(self._each_logsf(floats(x)))

    def each_from_logsf(self, level: ArrayLike) -> Floats:
        level = floats(level)
        in_body = self._body.from_logsf(np.maximum(level, self._log_shares.min()))
        with np.errstate(all="ignore"):
            excess = np.expm1(self._xi * np.maximum(self._log_shares - level, 0.0)) * (self._sigma / self._xi)
        is_in_body = level >= self._log_shares - 1e-12
        return np.where(is_in_body, np.minimum(in_body, self._thresholds), self._thresholds + excess)

    @cached_property
    def _body_means(self) -> Floats:
        return self._body.limited_mean(self._thresholds)

    def _tail_logsf(self, x: Floats) -> Floats:
        stretched = np.maximum(x - self._thresholds, 0.0) * (self._xi / self._sigma)
        return np.log1p(np.maximum(stretched, -1.0)) / -self._xi

    def _each_logsf(self, x: Floats) -> Floats:
        return np.maximum(self._body.logsf(np.minimum(x, self._highest)), self._log_shares) + self._tail_logsf(x)

    def _each_body_mean(self, x: Floats) -> Floats:
        return np.minimum(self._body.limited_mean(np.minimum(x, self._highest)), self._body_means)

    def _by_part(self, x: Floats, shared: Callable[[Floats], Floats], mixed: Callable[[Floats], Floats]) -> Floats:
        """`shared` at the amounts below every threshold, where the laws are one, and `mixed` at the others."""
        at, found = x.ravel(), np.empty(x.size)
        is_low = at <= self._lowest
        if is_low.any():
            found[is_low] = shared(at[is_low])
        high = np.flatnonzero(~is_low)
        for first in range(0, len(high), _BLOCK):
            block = high[first : first + _BLOCK]
            found[block] = mixed(at[block])
        return found.reshape(x.shape)

    def _logsf(self, x: Floats) -> Floats:
        def mixed(at: Floats) -> Floats:
            each = self._each_logsf(at)
            top = np.maximum(each.max(axis=0), -1e300)
            return top + np.log(np.exp(each - top).mean(axis=0))

        return self._by_part(x, self._body.logsf, mixed)

    def _limited_mean(self, x: Floats) -> Floats:
        def mixed(at: Floats) -> Floats:
            in_tail = -self._tail_scales * np.expm1(self._powers * self._tail_logsf(at))
            return floats((self._each_body_mean(at) + in_tail).mean(axis=0))

        return self._by_part(x, self._body.limited_mean, mixed)

    def _stop_loss(self, x: Floats) -> Floats:
        def mixed(at: Floats) -> Floats:
            in_tail = self._tail_scales * np.exp(self._powers * self._tail_logsf(at))
            return floats((self._body_means - self._each_body_mean(at) + in_tail).mean(axis=0))

        return self._by_part(x, lambda at: self.mean - self._body.limited_mean(at), mixed)
