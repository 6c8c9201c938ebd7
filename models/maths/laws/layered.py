"""A share of each claim: a limit, a ceded layer, what is left of it, a quota."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, floats
from ..numerics.quadrature import refined_knots
from .atomic import Atomic, AtomicShaped, merged_atoms
from .law import Law
from .partial import weighted_limited_mean


class Slice(NamedTuple):
    """`share` of the part of a claim between `start` and `end`, which may be infinite."""

    start: float
    end: float
    share: float = 1.0


def paid(claims: Floats, slices: Sequence[Slice]) -> Floats:
    """What the `slices` pay of each claim x: Σ share · min((x − start)₊, end − start)."""
    total, part = np.zeros(np.shape(claims)), np.empty(np.shape(claims))
    for start, end, share in slices:  # in place, as these may be half a million years
        np.clip(claims, start, end, out=part)
        if start:
            part -= start
        if share != 1:
            part *= share
        total += part
    return total


def layered(base: Law, slices: Sequence[Slice]) -> Law:
    """The law of what ascending, disjoint `slices` pay of a claim."""
    paying = [part for part in slices if part.share > 0 and part.end > part.start and part.start < base.upper]
    if not paying:
        return Atomic(np.zeros(1), np.ones(1))
    if isinstance(base, AtomicShaped):
        return Atomic(paid(base.atoms[0], paying), base.atoms[1])
    return Layered(base, paying)


def limited(base: Law, limit: float) -> Law:
    """The law of min(X, limit): a claim under a policy limit."""
    return layered(base, [Slice(0.0, limit)])


class Layered(Law):
    """The law of what ascending, disjoint layers pay of a claim of the law `base`."""

    def __init__(self, base: Law, slices: Sequence[Slice]) -> None:
        self.base, self.slices = base, tuple(slices)
        self._starts, self._ends, self._shares = floats(self.slices).T
        self._paid_at_start = paid(self._starts, self.slices)
        self._bounded = math.isfinite(self._ends[-1])

    @property
    def tail_index(self) -> float:
        """That of the whole claim if the top layer is unlimited; else infinite, as every moment exists."""
        return math.inf if self._bounded else self.base.tail_index

    @property
    def mgf_limit(self) -> float:
        return math.inf if self._bounded else self.base.mgf_limit / self.slices[-1].share

    @cached_property
    def upper(self) -> float:
        return float(paid(floats(self.base.upper), self.slices))

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        """The payments of the base law's atoms, and a mass for each range of claims that no layer covers."""
        values, masses = self.base.atoms
        inside = ((values[:, None] > self._starts) & (values[:, None] <= self._ends)).any(axis=1)
        gap_starts, gap_ends = np.append(-1.0, self._ends), np.append(self._starts, math.inf)
        in_gaps = self.base.sf(gap_starts) - self.base.sf(gap_ends)
        return merged_atoms(
            paid(np.append(values[inside], gap_starts), self.slices), np.append(masses[inside], in_gaps)
        )

    @property
    def kinks(self) -> Floats:
        return paid(np.concatenate([self.base.kinks, self._starts, self._ends[np.isfinite(self._ends)]]), self.slices)

    @cached_property
    def knots(self) -> Floats:
        return refined_knots(np.append(paid(self.base.knots, self.slices), self.kinks))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return paid(self.base.sample(rng, size), self.slices)

    def _slice_paying(self, y: Floats) -> np.ndarray:
        return np.searchsorted(self._paid_at_start, y, side="right") - 1

    def _claim(self, y: Floats) -> Floats:
        """The largest claim of which at most y is paid."""
        part = self._slice_paying(y)
        claim = self._starts[part] + (y - self._paid_at_start[part]) / self._shares[part]
        return np.where(y >= self.upper, math.inf, claim)

    def _logpdf(self, x: Floats) -> Floats:
        return self.base.logpdf(self._claim(x)) - np.log(self._shares[self._slice_paying(x)])

    def _logsf(self, x: Floats) -> Floats:
        return self.base.logsf(self._claim(x))

    def _from_logsf(self, level: Floats) -> Floats:
        return paid(self.base.from_logsf(level), self.slices)

    def _mean_between(self, start: Floats, end: Floats) -> Floats:
        """∫ S of the base law, from whichever end of it loses fewer digits."""
        if start.size and self.base.stop_loss(start.min()) <= self.base.limited_mean(end.max()):
            return self.base.stop_loss(start) - self.base.stop_loss(end)
        return self.base.limited_mean(end) - self.base.limited_mean(start)

    def _limited_mean(self, x: Floats) -> Floats:
        claim = self._claim(x)
        parts = (s.share * self._mean_between(floats(s.start), np.clip(claim, s.start, s.end)) for s in self.slices)
        return sum(parts, np.zeros(x.shape))

    def _stop_loss(self, x: Floats) -> Floats:
        claim = self._claim(x)
        parts = (s.share * self._mean_between(np.clip(claim, s.start, s.end), floats(s.end)) for s in self.slices)
        return sum(parts, np.zeros(x.shape))

    def _moment(self, order: int) -> float:
        if order > 1:
            return super()._moment(order)
        return float(sum(s.share * self._mean_between(floats(s.start), floats(s.end)) for s in self.slices))

    def _mgf_less_one(self, r: float) -> float:
        if math.isinf(self.mgf_limit) or r < 0.9 * self.mgf_limit:
            return super()._mgf_less_one(r)
        # Near the edge of the domain the integral reaches past the knots, so start from the closed form.
        start, _, share = self.slices[-1]
        before, tilt = float(self._paid_at_start[-1]), r * share
        last = self.base.mgf_less_one(tilt) - weighted_limited_mean(self.base, lambda x: tilt * np.exp(tilt * x), start)
        return (
            weighted_limited_mean(self, lambda y: r * np.exp(r * y), before) + np.exp(r * before - tilt * start) * last
        )
