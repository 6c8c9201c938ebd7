"""The Lomax law: S(x) = (1 + x/scale)^−shape."""

from dataclasses import dataclass

from ..core.text import tr
from .family import positive, scale_parameter
from .gpd import GpdShaped


@dataclass(frozen=True)
class Lomax(GpdShaped):
    family = "lomax"
    title = tr("Lomax")

    shape: float = positive(2.5, tr("Shape"), tr("The tail index: moments of this order and above are infinite."))
    scale: float = scale_parameter()

    @property
    def _gpd(self) -> tuple[float, float, float]:
        return 1 / self.shape, self.scale / self.shape, 0.0
