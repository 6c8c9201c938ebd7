"""The Burr law: S(x) = (1 + (x/scale)^shape2)^−shape1."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....core.text import tr
from ...numerics.stirling import log_beta
from .beta_prime import beta_share
from .family import Family, Search, positive, scale_parameter
from .pareto import Pareto
from .sample import Sample
from .weibull import Weibull


class BurrShaped(Family):
    """The formulas of the Burr law and of the families that are cases of it."""

    @property
    @abstractmethod
    def _burr(self) -> tuple[float, float, float]:
        """The outer shape, the inner shape and the scale."""

    @property
    def tail_index(self) -> float:
        outer, inner, _ = self._burr
        return outer * inner

    def _log_odds(self, x: Floats) -> Floats:
        _, inner, scale = self._burr
        return inner * np.log(x / scale)

    def _logsf(self, x: Floats) -> Floats:
        return -self._burr[0] * np.logaddexp(0, self._log_odds(x))

    def _logpdf(self, x: Floats) -> Floats:
        outer, inner, scale = self._burr
        odds = self._log_odds(x)
        # The two sides of the bend are kept apart, so that a large inner shape cancels no digits.
        power = np.where(odds > 0, -np.log(x / scale) - outer * odds, special.xlogy(inner - 1, x / scale))
        return math.log(outer * inner) - math.log(scale) + power - (outer + 1) * np.log1p(np.exp(-np.abs(odds)))

    def _from_logsf(self, level: Floats) -> Floats:
        outer, inner, scale = self._burr
        hazard = -level / outer
        return scale * np.exp((hazard + np.log(-np.expm1(-hazard))) / inner)

    def _beta_form_holds(self, odds: Floats) -> bool:
        # The incomplete beta function needs a finite mean, and odds that neither overflow nor underflow.
        return self.tail_index > 1.001 and not np.any((np.abs(odds) > 600) & np.isfinite(odds))

    def _limited_mean(self, x: Floats) -> Floats:
        outer, inner, _ = self._burr
        odds = self._log_odds(x)
        if not self._beta_form_holds(odds):
            return super()._limited_mean(x)
        return self.mean * beta_share(1 / inner, outer - 1 / inner, odds)

    def _stop_loss(self, x: Floats) -> Floats:
        outer, inner, _ = self._burr
        odds = self._log_odds(x)
        if not self._beta_form_holds(odds):
            return super()._stop_loss(x)
        return self.mean * beta_share(outer - 1 / inner, 1 / inner, -odds)

    def _moment(self, order: int) -> float:
        outer, inner, scale = self._burr
        return outer * np.exp(order * math.log(scale) + log_beta(1 + order / inner, outer - order / inner))


@dataclass(frozen=True)
class Burr(BurrShaped):
    """The Burr XII law, S(x) = (1 + (x/scale)^shape2)^−shape1, of tail index shape1 × shape2."""

    family = "burr"
    title = tr("Burr")

    shape1: float = positive(1.5, tr("Shape 1"), tr("The outer shape. The tail index is the product of the two."))
    shape2: float = positive(2.0, tr("Shape 2"), tr("The inner shape. The tail index is the product of the two."))
    scale: float = scale_parameter()

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """The search over the inner shape and the scale, with the Weibull and Pareto laws as limits.

        Given those two, the likeliest outer shape has a closed form.
        """

        def law(log_inner: float, place: float, excess: float = 1.0) -> Burr:
            inner, scale = math.exp(log_inner) / sample.spread, sample.median * math.exp(place * sample.spread)
            outer = excess * sample.hazard_factor(lambda x: np.logaddexp(0, inner * np.log(x / scale)))
            return cls(outer, inner, scale)

        lowest = sample.logs.min() / sample.spread
        starts = [(0.6, 0.0), (0.2, 2.0), (1.5, -0.7), (-0.7, 0.0), (2.5, lowest + 0.1), (4.0, lowest)]
        if sample.threshold:  # a bend below the threshold, which other starts pass on their way to the Pareto ridge
            starts.append((1.5, lowest - 0.4))
        reach = min(500 / sample.spread, 2000)
        limits = (Weibull.search(sample), Pareto.search(sample))
        return Search(law, starts, [(-7.0, 9.0), (-reach, reach)], tries=4, profiled=True, limits=limits)

    @property
    def _burr(self) -> tuple[float, float, float]:
        return self.shape1, self.shape2, self.scale
