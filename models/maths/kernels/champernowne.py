"""The transformation by a fitted Champernowne distribution function F: the estimate is ĝ(F(x)) · F′(x).

Buch-Larsen, Nielsen, Guillén and Bolancé (2005), "Kernel density estimation for heavy-tailed distributions using the
Champernowne transformation". Charpentier and Oulidi (2010), "Beta kernel quantile estimators of heavy-tailed loss
distributions".
"""

import math
from dataclasses import replace

import numpy as np
from scipy import optimize, special

from ...core.arrays import Floats
from ...core.claims import Claims
from ...core.progress import Progress
from ..fitting.maximum_likelihood import fit_family
from ..laws.families.champernowne import Champernowne
from .errors import ParameterOutOfScale
from .sample import WeightedSample
from .settings import TransformParameters
from .transformation import WIDEST_RATIO, Transformation, geometric

_LARGEST_LOGIT = 600.0
_LIGHT_TAILED_SHIFT = 1e5  # in medians


class ToProbability(Transformation):
    """The probability transform y = F(x) by a Champernowne law, which makes the claims nearly uniform on [0, 1]."""

    end = 1.0

    def __init__(self, law: Champernowne, at_boundary: bool) -> None:
        self.law, self.tail_index, self.at_boundary = law, law.alpha, at_boundary

    def forward(self, amounts: Floats) -> Floats:
        return self.law.cdf(amounts)

    def inverse(self, points: Floats) -> Floats:
        return self.law.quantile(points)

    def slope(self, amounts: Floats) -> Floats:
        return self.law.pdf(amounts)

    def _from_logit(self, logit: Floats) -> Floats:
        return self.law.from_logsf(-np.logaddexp(0, logit))

    def seeds(self) -> Floats:
        law = self.law
        amounts = self._from_logit(np.arange(-30, 200, 0.25))
        pure_power = max(float(self._from_logit(np.array(30.0))), 1e6 * max(law.median, law.c))
        low = max(float(amounts[0]), law.median / WIDEST_RATIO)
        high = min(float(amounts[-1]), pure_power, law.median * WIDEST_RATIO)
        return np.union1d(amounts[(amounts > low) & (amounts < high)], geometric(low, high))

    @property
    def parameters(self) -> dict[str, float]:
        """The Champernowne law's α, median and c."""
        return {"alpha": self.law.alpha, "median": self.law.median, "c": self.law.c}


class ToLogit(ToProbability):
    """The Champernowne transformation with each probability given by its logit, which keeps both ends precise."""

    end = math.inf

    def forward(self, amounts: Floats) -> Floats:
        return np.clip(self.law.logcdf(amounts) - self.law.logsf(amounts), -_LARGEST_LOGIT, _LARGEST_LOGIT)

    def inverse(self, points: Floats) -> Floats:
        return self._from_logit(points)

    def shown(self, points: Floats) -> Floats:
        return special.expit(points)


def fit_champernowne(
    amounts: Floats, sample: WeightedSample, typed: TransformParameters, progress: Progress
) -> tuple[Champernowne, bool]:
    """The likeliest law with the `typed` parameters, and whether α and c ran up together to an exponential tail."""
    middle = sample.quantile(0.5)
    for name, value in (("median", typed.median), ("c", typed.c)):
        if value and not 1e-12 < value / middle < 1e12:
            raise ParameterOutOfScale(name, middle)
    if (typed.alpha, typed.median, typed.c) != (None, None, None):
        return _completed(sample, typed, typed.median or float(np.median(amounts)), progress), False
    law = fit_family(Champernowne.family, Claims(amounts), progress).law
    assert isinstance(law, Champernowne)
    return law, law.c >= _LIGHT_TAILED_SHIFT * law.median


def _completed(sample: WeightedSample, typed: TransformParameters, median: float, progress: Progress) -> Champernowne:
    """The likeliest law with the typed parameters."""
    points = sample.binned(50 * np.log(sample.values) + 100 * sample.ranks / sample.size)

    def misfit(law: Champernowne) -> float:
        return -points.average(law.logpdf(points.values)) - math.log(median)

    def with_alpha(c: float) -> Champernowne:
        progress.check()
        if typed.alpha is not None:
            return Champernowne(typed.alpha, median, c)
        law = Champernowne(1.0, median, c)
        best = optimize.minimize_scalar(lambda log: misfit(replace(law, alpha=math.exp(log))), bounds=(-3, 14))
        return replace(law, alpha=math.exp(best.x))

    if typed.c is not None:
        return with_alpha(typed.c)
    best = optimize.minimize_scalar(lambda log: misfit(with_alpha(median * math.exp(log))), bounds=(-10, 14))
    return min(with_alpha(0.0), with_alpha(median * math.exp(best.x)), key=misfit)
