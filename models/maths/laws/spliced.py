"""Any body up to a threshold, and a generalised Pareto tail above it."""

import math
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from .atomic import AtomicShaped
from .families.gpd import Gpd
from .law import Law
from .partial import weighted_limited_mean


class Spliced(Law):
    """A body joined to a generalised Pareto tail: S(x) is the body's up to u, then S_body(u) · S_tail(x)."""

    def __init__(self, body: Law, tail: Gpd) -> None:
        self.body, self.tail, self.threshold = body, tail, tail.threshold
        self._log_share = float(body.logsf(self.threshold))
        self.tail_share = math.exp(self._log_share)

    @property
    def tail_index(self) -> float:
        return self.tail.tail_index

    @property
    def mgf_limit(self) -> float:
        return self.tail.mgf_limit

    @property
    def upper(self) -> float:
        return self.tail.upper

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        values, masses = self.body.atoms
        return values[values <= self.threshold], masses[values <= self.threshold]

    @property
    def kinks(self) -> Floats:
        return np.append(self.body.kinks[self.body.kinks < self.threshold], self.threshold)

    @cached_property
    def knots(self) -> Floats:
        body, tail = self.body.knots, self.tail.knots
        return np.concatenate([body[body < self.threshold], [self.threshold], tail[tail > self.threshold]])

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Claims drawn from the body, of which those above the threshold are drawn again from the tail."""
        claims = self.body.sample(rng, size)
        large = np.flatnonzero(claims > self.threshold)
        claims[large] = self.tail.sample(rng, len(large))
        return claims

    def _in_body(self, x: Floats) -> Floats:
        return np.minimum(x, self.threshold)

    def _logpdf(self, x: Floats) -> Floats:
        return np.where(x <= self.threshold, self.body.logpdf(self._in_body(x)), self._log_share + self.tail.logpdf(x))

    def _logsf(self, x: Floats) -> Floats:
        return self.body.logsf(self._in_body(x)) + self.tail.logsf(x)

    def _from_logsf(self, level: Floats) -> Floats:
        body = self.body.from_logsf(np.maximum(level, self._log_share))
        tail = self.tail.from_logsf(np.minimum(level - self._log_share, 0.0))
        return np.where(level >= self._log_share - 1e-12, self._in_body(body), tail)

    def _body_limited_mean(self, x: Floats) -> Floats:
        # Most of a grid lies past the threshold, where the body's part is one constant.
        at = np.atleast_1d(x)
        result = np.full(at.shape, float(self.body.limited_mean(self.threshold)))
        inside = at < self.threshold
        result[inside] = self.body.limited_mean(at[inside])
        return result.reshape(x.shape)

    def _limited_mean(self, x: Floats) -> Floats:
        return self._body_limited_mean(x) + self.tail_share * (self.tail.limited_mean(x) - self._in_body(x))

    def _stop_loss(self, x: Floats) -> Floats:
        in_body = self.body.limited_mean(self.threshold) - self._body_limited_mean(x)
        return in_body + self.tail_share * self.tail.stop_loss(np.maximum(x, self.threshold))

    def _moment(self, order: int) -> float:
        if order == 1:
            body = float(self.body.limited_mean(self.threshold))
        elif isinstance(self.body, AtomicShaped):
            body = float(np.sum(self._in_body(self.body.atoms[0]) ** order * self.body.atoms[1]))
        else:
            body = weighted_limited_mean(self.body, lambda x: order * x ** (order - 1), self.threshold)
        return body + self.tail_share * (self.tail.moment(order) - self.threshold**order)

    def _mgf_less_one(self, r: float) -> float:
        body = weighted_limited_mean(self.body, lambda x: r * np.exp(r * x), self.threshold)
        return body + self.tail_share * (self.tail.mgf_less_one(r) - np.expm1(r * self.threshold))
