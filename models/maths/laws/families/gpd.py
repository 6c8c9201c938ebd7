"""The generalised Pareto law: S(x) = (1 + ξ(x − threshold)/σ)^(−1/ξ), and the laws that are cases of it."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats
from ....core.options import option
from ....core.text import tr
from .family import Family, Search, positive
from .sample import Sample


class GpdShaped(Family):
    """The formulas of every family that is a generalised Pareto law under other parameters."""

    @property
    @abstractmethod
    def _gpd(self) -> tuple[float, float, float]:
        """ξ, σ and the threshold."""

    @property
    def tail_index(self) -> float:
        xi = self._gpd[0]
        return 1 / xi if xi > 0 else math.inf

    @property
    def upper(self) -> float:
        xi, sigma, threshold = self._gpd
        return threshold - sigma / xi if xi < 0 else math.inf

    @property
    def mgf_limit(self) -> float:
        xi, sigma, _ = self._gpd
        return 1 / sigma if xi == 0 else super().mgf_limit

    def _logsf(self, x: Floats) -> Floats:
        xi, sigma, threshold = self._gpd
        z = np.maximum(x - threshold, 0) / sigma
        return -z if xi == 0 else -np.log1p(np.maximum(xi * z, -1)) / xi

    def _logpdf(self, x: Floats) -> Floats:
        xi, sigma, threshold = self._gpd
        power = np.zeros(x.shape) if xi == -1 else (1 + xi) * self._logsf(x)
        return np.where((x >= threshold) & (x <= self.upper), power - math.log(sigma), -math.inf)

    def _from_logsf(self, level: Floats) -> Floats:
        xi, sigma, threshold = self._gpd
        return threshold + sigma * (-level if xi == 0 else np.expm1(-xi * level) / xi)

    def _limited_mean(self, x: Floats) -> Floats:
        xi, sigma, threshold = self._gpd
        level = self._logsf(x)
        return np.minimum(x, threshold) - sigma * (level if xi == 1 else np.expm1((1 - xi) * level) / (1 - xi))

    def _stop_loss(self, x: Floats) -> Floats:
        xi, sigma, threshold = self._gpd
        return np.maximum(threshold - x, 0) + sigma / (1 - xi) * np.exp((1 - xi) * self._logsf(x))

    def _moment(self, order: int) -> float:
        xi, sigma, threshold = self._gpd
        excess = np.cumprod([1.0] + [k * sigma / (1 - k * xi) for k in range(1, order + 1)])
        return sum(math.comb(order, k) * excess[k] * np.power(threshold, order - k) for k in range(order + 1))

    def _mgf_less_one(self, r: float) -> float:
        xi, sigma, threshold = self._gpd
        return np.expm1(r * threshold - np.log1p(-r * sigma)) if xi == 0 else super()._mgf_less_one(r)


@dataclass(frozen=True)
class Gpd(GpdShaped):
    """The generalised Pareto law of claims above a threshold: a power tail for ξ > 0, and a bounded one for ξ < 0."""

    family = "gpd"
    title = tr("Generalised Pareto")

    xi: float = option(0.3, "ξ", tr("The shape. From 0.5 the variance is infinite; from 1, the mean."), required=True)
    sigma: float = positive(1000.0, "σ", tr("The scale, in the currency of the claims."), kind="amount")
    threshold: float = option(0.0, tr("Threshold"), tr("The smallest possible claim."), minimum=0, kind="amount")

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """The search over ξ/σ, given which the likeliest ξ has a closed form.

        The law starts at the reporting threshold. The coordinate is ln(1 + ξ · widest excess/σ).
        """
        start = sample.threshold
        widest = float(sample.every_amount.max()) - start

        def law(bend: float, excess: float = 1.0) -> Gpd:
            slope = math.expm1(bend or 1e-12) / widest
            xi = 1 / (excess * sample.hazard_factor(lambda x: np.log1p(slope * (x - start))))
            xi = max(xi, -1.0)  # below −1 the likelihood has no maximum
            return cls(xi, xi / slope, start)

        # Claims on the threshold itself make the likelihood unbounded as σ vanishes: stay clear of that spike.
        inside = sample.amounts > start
        typical = np.quantile(sample.amounts[inside], 0.25, weights=sample.weights[inside], method="inverted_cdf")
        highest = math.log(widest / (typical - start))
        starts = [(at,) for at in (-4.0, -1.5, -0.3, *np.linspace(0.3, highest + 1, 7))]
        # The margin keeps the largest claim inside the support after rounding.
        uniform = Search(lambda: cls(-1.0, widest * (1 + 1e-12), start), is_regular=lambda law: False)
        return Search(
            law,
            starts,
            [(-25.0, highest + 15)],
            tries=2,
            profiled=True,
            limits=(uniform,),
            given=("threshold",),
            is_regular=lambda law: law.xi > -0.5,
        )

    @property
    def _gpd(self) -> tuple[float, float, float]:
        return self.xi, self.sigma, self.threshold
