"""The options of the kernel estimate."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from ...core.options import option
from ...core.text import tr
from ...maths.kernels.settings import CHAMPERNOWNE, POWERS, REFINED, TRANSFORMED, KernelSettings, TransformParameters
from ...maths.kernels.settings import EstimatorName as EstimatorName
from ...maths.kernels.settings import Rule as Rule

ESTIMATORS = {
    "gamma_modified": tr("Modified gamma"),
    "gamma": tr("Gamma"),
    "gamma_refined_1": tr("Refined gamma I"),
    "gamma_refined_2": tr("Refined gamma II"),
    "rig": tr("Recip. inverse Gaussian"),
    "champernowne_beta": tr("Champernowne, beta"),
    "champernowne_epanechnikov": tr("Champernowne, Epan."),
    "shifted_power": tr("Shifted power"),
    "gaussian": tr("Gaussian"),
    "epanechnikov": tr("Epanechnikov"),
    "triangular": tr("Triangular"),
    "rectangular": tr("Rectangular"),
    "biweight": tr("Biweight"),
}
RULES = {
    "plug_in": tr("Plug-in"),
    "reference": tr("Reference rule"),
    "ucv": tr("Unbiased CV"),
    "bcv": tr("Biased CV"),
}


def refinement_option(estimators: Callable[[Any], Iterable[str]]) -> Any:
    """The option for r of the refined gamma kernels, shown when `estimators` finds one in the owner's options."""
    return option(
        0.5,
        tr("Refinement r"),
        tr("Reshapes the kernel near zero; 1 gives the modified gamma kernel."),
        minimum=1e-3,
        maximum=1,
        when=lambda options: any(name in REFINED for name in estimators(options)),
    )


def _of_power(transform: "Transform") -> bool:
    return transform.estimator not in CHAMPERNOWNE


def _of_champernowne(transform: "Transform") -> bool:
    return transform.estimator != "shifted_power"


@dataclass(frozen=True)
class Transform(TransformParameters):
    """The transformation applied to the claims before smoothing. Parameters that are not typed are fitted."""

    shift: float | None = option(
        None,
        tr("Shift"),
        tr("Added to each claim before the power is taken. Left empty, it is fitted."),
        kind="amount",
        none=tr("Fitted"),
        when=_of_power,
    )
    power: float | None = option(
        None,
        tr("Power"),
        tr("The exponent; 0 stands for the logarithm. Left empty, it is the one that removes the skewness."),
        minimum=POWERS[0],
        maximum=POWERS[1],
        none=tr("Fitted"),
        when=_of_power,
    )
    alpha: float | None = option(
        None,
        "α",
        tr("The tail index of the Champernowne law, which the estimate inherits: at 1 or less it has no mean."),
        minimum=0.05,
        maximum=1e12,
        none=tr("Fitted"),
        when=_of_champernowne,
    )
    median: float | None = option(
        None,
        tr("Median"),
        tr("The median of the Champernowne law. Left empty, it is that of the claims."),
        above=0,
        kind="amount",
        none=tr("Fitted"),
        when=_of_champernowne,
    )
    c: float | None = option(
        None,
        "c",
        tr("The shift of the Champernowne law, which shapes it near zero. Left empty, it is fitted."),
        minimum=0,
        kind="amount",
        none=tr("Fitted"),
        when=_of_champernowne,
    )
    estimator: str = field(default="", compare=False)  # set by the owner, to tell which parameters apply


@dataclass(frozen=True)
class KernelOptions(KernelSettings):
    """The settings of the kernel estimate: estimator, bandwidth, transformation, and what to compare and tabulate."""

    estimator: EstimatorName = option(
        "gamma_modified",
        tr("Estimator"),
        tr(
            "Gamma kernels suit the body of the claims. The Champernowne transformations also give a power tail. "
            "Symmetric kernels leak mass below zero."
        ),
        choices=ESTIMATORS,
    )
    bandwidth: float | Rule = option(
        "plug_in",
        tr("Bandwidth"),
        tr(
            "How much to smooth: a rule (CV is cross-validation), or a number. It is an amount, unless the claims "
            "are transformed: then it is on their new scale."
        ),
        above=0,
        choices=RULES,
    )
    r: float = refinement_option(lambda options: (options.estimator, *options.compare))
    transform: Transform = option(
        Transform(),
        tr("Transformation"),
        tr(
            "Removes the skewness of the claims before they are smoothed. With a reporting threshold, it acts on "
            "the excess over it."
        ),
        when=lambda options: options.estimator in TRANSFORMED,
    )
    compare: tuple[EstimatorName, ...] = option(
        (),
        tr("Compare with"),
        tr("Other estimators to draw and tabulate, each with its own bandwidth and fitted transformation."),
        choices=ESTIMATORS,
    )
    criterion: Rule = option(
        "plug_in",
        tr("Criterion shown"),
        tr("The rule whose curve is drawn while the bandwidth is a number; it also serves the compared estimators."),
        choices=RULES,
        advanced=True,
        when=lambda options: not isinstance(options.bandwidth, str),
    )
    levels: tuple[float, ...] = option(
        (0.5, 0.75, 0.9, 0.95, 0.99, 0.995),
        tr("Quantile levels"),
        tr("The levels of the quantiles that are set beside those of the claims."),
        kind="percent",
        above=0,
        below=1,
        advanced=True,
    )
    at: tuple[float, ...] = option(
        (),
        tr("Evaluate at"),
        tr("Amounts at which to give the density and the distribution function."),
        kind="amount",
        minimum=0,
        advanced=True,
    )

    def __post_init__(self) -> None:
        object.__setattr__(self, "transform", replace(self.transform, estimator=self.estimator))

    @property
    def rule(self) -> Rule:
        """The rule that chooses the bandwidth, or whose criterion is shown beside a typed one."""
        return self.bandwidth if isinstance(self.bandwidth, str) else self.criterion

    @property
    def settings(self) -> KernelSettings:
        """The settings that define the estimate, without those that only read or draw it."""
        return KernelSettings(self.estimator, self.bandwidth, self.r, self.transform)
