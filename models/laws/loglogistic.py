"""The log-logistic law: S(x) = 1/(1 + (x/scale)^shape)."""

from dataclasses import dataclass

from ..core.text import tr
from .burr import BurrShaped
from .family import positive, scale_parameter


@dataclass(frozen=True)
class Loglogistic(BurrShaped):
    family = "loglogistic"
    title = tr("Log-logistic")

    shape: float = positive(2.5, tr("Shape"), tr("The tail index: moments of this order and above are infinite."))
    scale: float = scale_parameter()

    @property
    def _burr(self) -> tuple[float, float, float]:
        return 1.0, self.shape, self.scale
