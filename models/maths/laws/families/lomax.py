"""The Lomax law: S(x) = (1 + x/scale)^−shape."""

import math
from dataclasses import dataclass

import numpy as np

from ....core.text import tr
from .exponential import Exponential
from .family import Search, positive, scale_parameter
from .gpd import GpdShaped
from .pareto import Pareto
from .sample import Sample


@dataclass(frozen=True)
class Lomax(GpdShaped):
    """The Pareto law of the second kind, which starts at zero: S(x) = (1 + x/scale)^−shape."""

    family = "lomax"
    title = tr("Lomax")

    shape: float = positive(2.5, tr("Shape"), tr("The tail index: moments of this order and above are infinite."))
    scale: float = scale_parameter()

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """The search over the scale, given which the shape has a closed form. The exponential law is a limit."""

        def law(log_scale: float, excess: float = 1.0) -> Lomax:
            scale = sample.median * math.exp(log_scale)
            return cls(excess * sample.hazard_factor(lambda x: np.log1p(x / scale)), scale)

        low, high = sample.logs.min(), sample.logs.max()
        starts = [(at,) for at in np.linspace(low - 2, high + 2, 9)]
        limits = (Exponential.search(sample), *Pareto.as_limit(sample))
        return Search(law, starts, [(low - 16, high + 16)], tries=2, profiled=True, limits=limits)

    @property
    def _gpd(self) -> tuple[float, float, float]:
        return 1 / self.shape, self.scale / self.shape, 0.0
