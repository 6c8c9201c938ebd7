"""What defines a kernel estimate."""

from dataclasses import dataclass
from typing import Literal

EstimatorName = Literal[
    "gamma_modified",
    "gamma",
    "gamma_refined_1",
    "gamma_refined_2",
    "rig",
    "champernowne_beta",
    "champernowne_epanechnikov",
    "shifted_power",
    "gaussian",
    "epanechnikov",
    "triangular",
    "rectangular",
    "biweight",
]
Rule = Literal["plug_in", "reference", "ucv", "bcv"]

REFINED = ("gamma_refined_1", "gamma_refined_2")
CHAMPERNOWNE = ("champernowne_beta", "champernowne_epanechnikov")
TRANSFORMED = (*CHAMPERNOWNE, "shifted_power")
POWERS = (-10.0, 5.0)


@dataclass(frozen=True)
class TransformParameters:
    """Those left as None are fitted. The first two are the shifted power's, and the others Champernowne's."""

    shift: float | None = None
    power: float | None = None
    alpha: float | None = None
    median: float | None = None
    c: float | None = None


@dataclass(frozen=True)
class KernelSettings:
    estimator: EstimatorName = "gamma_modified"
    bandwidth: float | Rule = "plug_in"  # a number is in the unit of the claims, or of the transformed claims
    r: float = 0.5  # of the refined gamma kernels
    transform: TransformParameters = TransformParameters()

    @property
    def shrinks_claims(self) -> bool:
        """The second refined gamma kernel is centred on x/r, so it estimates the law of r times a claim."""
        return self.estimator == "gamma_refined_2" and self.r < 1
