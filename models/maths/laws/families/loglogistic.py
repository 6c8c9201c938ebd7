"""The log-logistic law: S(x) = 1/(1 + (x/scale)^shape)."""

from dataclasses import dataclass, replace

from ....core.text import tr
from .burr import BurrShaped
from .family import Search, positive, scale_parameter
from .pareto import Pareto
from .sample import Sample


@dataclass(frozen=True)
class Loglogistic(BurrShaped):
    """The log-logistic law: ln X is logistic, `scale` is the median and `shape` the tail index."""

    family = "loglogistic"
    title = tr("Log-logistic")

    shape: float = positive(2.5, tr("Shape"), tr("The tail index: moments of this order and above are infinite."))
    scale: float = scale_parameter()

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """The default search, with the Pareto law as a limit above a reporting threshold."""
        return replace(super().search(sample), limits=Pareto.as_limit(sample))

    @property
    def _burr(self) -> tuple[float, float, float]:
        return 1.0, self.shape, self.scale
