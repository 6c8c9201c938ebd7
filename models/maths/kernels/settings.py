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
    """The parameters of the transformation that the analyst fixes.

    Those left as None are fitted. The first two are the shifted power's, and the others Champernowne's.
    """

    shift: float | None = None
    power: float | None = None
    alpha: float | None = None
    median: float | None = None
    c: float | None = None


@dataclass(frozen=True)
class KernelSettings:
    """The analyst's choice of kernel estimator, of bandwidth or its rule, and of transformation."""

    estimator: EstimatorName = "gamma_modified"
    bandwidth: float | Rule = "plug_in"  # a number is in the unit of the claims, or of the transformed claims
    r: float = 0.5  # of the refined gamma kernels
    transform: TransformParameters = TransformParameters()

    @property
    def shrinks_claims(self) -> bool:
        """Whether the estimate is of r times a claim, as with the second refined gamma kernel, centred on x/r."""
        return self.estimator == "gamma_refined_2" and self.r < 1
