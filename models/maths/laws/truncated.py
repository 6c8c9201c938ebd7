"""The law of a claim given that it exceeds a reporting threshold."""

import math

import numpy as np

from ...core.arrays import Floats
from .law import Law
from .partial import partial_mgf


class Truncated(Law):
    """A left-truncated law: that of X given X > t, with the survival function S(x)/S(t) above the threshold t."""

    def __init__(self, base: Law, threshold: float) -> None:
        self.base, self.threshold = base, threshold
        self._log_kept = float(base.logsf(threshold))

    @property
    def tail_index(self) -> float:
        return self.base.tail_index

    @property
    def mgf_limit(self) -> float:
        return self.base.mgf_limit

    @property
    def upper(self) -> float:
        return self.base.upper

    @property
    def atoms(self) -> tuple[Floats, Floats]:
        values, masses = self.base.atoms
        kept = values > self.threshold
        return values[kept], masses[kept] / math.exp(self._log_kept)

    @property
    def kinks(self) -> Floats:
        return np.append(self.base.kinks, self.threshold)

    def _logpdf(self, x: Floats) -> Floats:
        return np.where(x >= self.threshold, self.base.logpdf(x) - self._log_kept, -math.inf)

    def _logsf(self, x: Floats) -> Floats:
        return np.minimum(self.base.logsf(np.maximum(x, self.threshold)) - self._log_kept, 0.0)

    def _from_logsf(self, level: Floats) -> Floats:
        return np.maximum(self.base.from_logsf(level + self._log_kept), self.threshold)

    @property
    def _base_is_precise(self) -> bool:
        # Fits on a flat ridge keep a share too small to divide by, or have a mean that swamps any layer.
        kept = math.exp(self._log_kept)
        return kept > 1e-200 and float(self.base.stop_loss(self.threshold)) < 1e4 * kept * self.threshold

    def _stop_loss(self, x: Floats) -> Floats:
        if not self._base_is_precise:
            return super()._stop_loss(x)
        excess = self.base.stop_loss(np.maximum(x, self.threshold)) / math.exp(self._log_kept)
        return np.maximum(self.threshold - x, 0) + excess

    def _limited_mean(self, x: Floats) -> Floats:
        if not self._base_is_precise:
            return super()._limited_mean(x)
        return np.where(x <= self.threshold, x, self._stop_loss(np.zeros(())) - self._stop_loss(x))

    def _mgf_less_one(self, r: float) -> float:
        if math.isinf(self.mgf_limit) or r < 0.9 * self.mgf_limit or self._log_kept < -15:
            return super()._mgf_less_one(r)
        # Near the edge of the domain the integral reaches past the knots, so start from the closed form.
        return (self.base.mgf(r) - partial_mgf(self.base, r, self.threshold)) / math.exp(self._log_kept) - 1


def above(law: Law, threshold: float) -> Law:
    """`law` given that the claim exceeds `threshold`; the law itself where it always does."""
    return Truncated(law, threshold) if threshold > 0 and law.logsf(threshold) < 0 else law
