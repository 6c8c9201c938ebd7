"""The Pareto law: S(x) = (scale/x)^shape from the scale up."""

from dataclasses import dataclass

import numpy as np

from ....core.text import tr
from .family import Search, positive
from .gpd import GpdShaped
from .sample import Sample


@dataclass(frozen=True)
class Pareto(GpdShaped):
    """The single-parameter Pareto law of large claims: S(x) = (scale/x)^shape from `scale` up."""

    family = "pareto"
    title = tr("Pareto")

    shape: float = positive(2.5, tr("Shape"), tr("The tail index: moments of this order and above are infinite."))
    scale: float = positive(1000.0, tr("Scale"), tr("The smallest possible claim."), kind="amount")

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """A closed form: the scale is the smallest uncapped claim, and the shape is Hill's estimate above it."""
        return cls._search_from(sample, float(sample.amounts[0]))

    @classmethod
    def as_limit(cls, sample: Sample) -> tuple[Search, ...]:
        """The Pareto fit from the reporting threshold, as a limit of another family; empty with no threshold.

        Above a reporting threshold, many families tend to a Pareto law as their mass sinks below it.
        """
        return (cls._search_from(sample, sample.threshold),) if sample.threshold else ()

    @classmethod
    def _search_from(cls, sample: Sample, scale: float) -> Search:
        def law(excess: float = 1.0) -> Pareto:
            return cls(excess * sample.hazard_factor(lambda x: np.log(np.maximum(x / scale, 1))), scale)

        return Search(law, profiled=True, fixed=("scale",))

    @property
    def _gpd(self) -> tuple[float, float, float]:
        return 1 / self.shape, self.scale / self.shape, self.scale
