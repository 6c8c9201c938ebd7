"""Moran's statistic Σ ln(F(vⱼ) − F(vⱼ₋₁)) + Σ (count − 1) ln f(vⱼ), as one term for each distinct claim vⱼ.

Written with the hazard, a term depends only on the law between its claim and the one before. So the statistic of a
spliced law is a sum over the body plus a sum over the tail, and one cumulative sum values a law at every threshold. A
capped claim contributes its survival probability.

Cheng and Amin (1983), "Estimating parameters in continuous univariate distributions with a shifted origin".
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ..laws.law import Law
from .ordered import Ordered

_NARROW = 1e-9  # a relative gap below this is lost in rounding, so it is valued by the density
_WIDE_GAPS = 60


@dataclass(frozen=True, eq=False)
class ReducedTerms:
    """A stretch of terms, cheap enough to optimise: the widest gaps in full, the others by their middle density."""

    lows: Floats
    highs: Floats
    points: Floats  # ascending
    weights: Floats


class Moran:
    """The log product of spacings of the claims, which a maximum-spacing fit makes as large as it can."""

    def __init__(self, data: Ordered) -> None:
        self.data = data
        self.edges = np.append(data.floor, data.values)
        self.widths = np.diff(self.edges)
        self.is_gap = (data.complete > 0) & (self.widths > _NARROW * data.values)
        self.densities = data.complete - self.is_gap
        narrow = (data.complete > 0) & ~self.is_gap & (self.widths > 0)
        self._log_narrow_widths = np.log(np.where(narrow, self.widths, 1.0))
        self._survivors = data.above + 1 + data.counts - self.is_gap

    def terms(self, law: Law, start: int, stop: int) -> Floats:
        """The terms of the distinct claims from `start` to before `stop`; −∞ where the law rules a claim out."""
        span = slice(start, stop)
        logsf = law.logsf(self.edges[start : stop + 1])
        tied = np.flatnonzero(self.densities[span])
        with np.errstate(all="ignore"):
            steps = np.diff(logsf)
            terms = np.where(self.is_gap[span], np.log(-np.expm1(steps)), self._log_narrow_widths[span])
            terms += steps * self._survivors[span]
            terms[tied] += self.densities[span][tied] * (law.logpdf(self.data.values[span][tied]) - logsf[1:][tied])
        return np.where(np.isfinite(terms), terms, -math.inf)

    def statistic(self, law: Law) -> float:
        """The log product of spacings of all the claims under `law`: the larger, the better the fit."""
        return float(self.terms(law, 0, len(self.widths)).sum())

    def reduced(self, start: int, stop: int, breadths: Floats) -> ReducedTerms:
        """The terms from `start` to before `stop`, in a form that is cheap to optimise.

        `breadths` ranks the gaps by how much the density may vary across each.
        """
        span = slice(start, stop)
        wide: NDArray[np.intp] = np.flatnonzero(self.is_gap[span])
        if len(wide) > _WIDE_GAPS:
            wide = wide[np.argpartition(breadths[wide], -_WIDE_GAPS)[-_WIDE_GAPS:]]
        values = self.data.values[span]
        points = np.column_stack([values - self.widths[span] / 2, values]).ravel()
        weights = np.column_stack([self.is_gap[span], self.densities[span]]).ravel()
        weights[2 * wide] = 0
        kept = weights > 0
        return ReducedTerms(self.edges[start + wide], values[wide], points[kept], weights[kept])
