"""The modified Champernowne law: F(x) = ((x + c)^α − c^α) / ((x + c)^α + (M + c)^α − 2c^α), of median M."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....core.options import option
from ....core.text import tr
from .family import Family, Search, positive
from .sample import Sample


@dataclass(frozen=True)
class Champernowne(Family):
    """The modified Champernowne law: a power tail of index α, and a body that c shapes. It is log-logistic at c = 0."""

    family = "champernowne"
    title = tr("Champernowne")

    alpha: float = positive(2.5, "α", tr("The tail index: moments of this order and above are infinite."))
    median: float = positive(1000.0, tr("Median"), tr("Half of the claims are smaller than this."), kind="amount")
    c: float = option(0.0, "c", tr("A shift that shapes the law near zero."), minimum=0, kind="amount")

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """The search over α and c.

        The median is the sample's. Light tails send α and c up together, so α is taken relative to M + c.
        """

        def law(log_slope: float, log_shift: float) -> Champernowne:
            shift = math.exp(log_shift)
            return cls(math.exp(log_slope) * (1 + shift), sample.median, shift * sample.median)

        slope = math.log(1.8 / sample.spread)
        slopes = (slope - 20, slope + 15)
        unshifted = Search(lambda at: law(at, -math.inf), [(slope,)], [slopes], fixed=("median", "c"))
        starts = [(slope, -3.0), (slope, 0.0), (slope - 0.5, 5.0), (slope, min(sample.logs.min(), -3) - 2)]
        starts.append((slope - 6, 2.0))  # a far outlier can give a second peak, with α near zero
        return Search(
            law, starts, [slopes, (-200.0, 19.0)], tries=5, has_rival_peaks=True, limits=(unshifted,), fixed=("median",)
        )

    @property
    def tail_index(self) -> float:
        return self.alpha

    def _log_rise(self, x: Floats) -> Floats:
        """ln((x + c)^α − c^α), up to a constant."""
        if self.c == 0:
            return self.alpha * np.log(x / self.median)
        power = self.alpha * np.log1p(x / self.c)
        return power + np.log(-np.expm1(-power))

    @property
    def _log_rise_at_median(self) -> Floats:
        return self._log_rise(np.asarray(self.median))

    def _logsf(self, x: Floats) -> Floats:
        return -np.logaddexp(0, self._log_rise(x) - self._log_rise_at_median)

    def _logpdf(self, x: Floats) -> Floats:
        if self.c == 0:
            slope = math.log(self.alpha / self.median) + special.xlogy(self.alpha - 1, x / self.median)
        else:
            slope = math.log(self.alpha / self.c) + (self.alpha - 1) * np.log1p(x / self.c)
        return slope - self._log_rise_at_median + 2 * self._logsf(x)

    def _from_logsf(self, level: Floats) -> Floats:
        rise = np.log(-np.expm1(level)) - level + self._log_rise_at_median
        if self.c == 0:
            return self.median * np.exp(rise / self.alpha)
        return self.c * np.expm1(np.logaddexp(0, rise) / self.alpha)
