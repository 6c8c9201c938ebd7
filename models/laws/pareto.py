"""The Pareto law: S(x) = (scale/x)^shape from the scale up."""

from dataclasses import dataclass

from ..core.text import tr
from .family import positive
from .gpd import GpdShaped


@dataclass(frozen=True)
class Pareto(GpdShaped):
    family = "pareto"
    title = tr("Pareto")

    shape: float = positive(2.5, tr("Shape"), tr("The tail index: moments of this order and above are infinite."))
    scale: float = positive(1000.0, tr("Scale"), tr("The smallest possible claim."), kind="amount")

    @property
    def _gpd(self) -> tuple[float, float, float]:
        return 1 / self.shape, self.scale / self.shape, self.scale
