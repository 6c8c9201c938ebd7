"""The options of the parametric fits."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from ...core.notices import Refusal
from ...core.options import option
from ...core.text import tr
from ...maths.laws.families.registry import FAMILIES, FITTED

if TYPE_CHECKING:
    FamilyName = str
else:
    FamilyName = Literal[FITTED]

TITLES = {name: FAMILIES[name].title for name in FITTED}
FIRST_LAWS = ("exponential", "gamma", "weibull", "lognormal", "lomax", "loglogistic", "burr")


@dataclass(frozen=True)
class BootstrapOptions:
    """The parametric bootstrap that gives the p-values of the tests of fit: its number of samples and its seed."""

    replicates: int = option(
        199,
        tr("Samples"),
        tr("How many samples are drawn from each fitted law and refitted. With 199, the least p-value is 0.005."),
        minimum=19,
        maximum=100_000,
        kind="count",
    )
    seed: int = option(1, tr("Seed"), tr("The same seed gives the same p-values."), minimum=0, kind="plain")


@dataclass(frozen=True)
class SeverityOptions:
    """The settings of the parametric fits: the families to fit and to draw, and whether to test them by bootstrap."""

    families: tuple[FamilyName, ...] = option(
        FIRST_LAWS, tr("Laws to fit"), tr("Each is fitted by maximum likelihood and ranked by AIC."), choices=TITLES
    )
    p_values: BootstrapOptions | None = option(
        None,
        tr("Bootstrap p-values"),
        tr(
            "Test each fit by simulation. Tabulated p-values are too high for a law that was fitted to the same claims."
        ),
    )
    shown: tuple[FamilyName, ...] = option(
        (),
        tr("Laws to draw"),
        tr("The laws overlaid on the charts. With none ticked, the best three are drawn."),
        choices=TITLES,
        none=tr("Best three"),
        advanced=True,
    )
    champernowne: Literal["likelihood", "quantile_mean"] = option(
        "likelihood",
        tr("Champernowne fit"),
        tr("The second method matches α to the claims' 95% quantile, and c as nearly as it can to their mean."),
        choices={"likelihood": tr("Likelihood"), "quantile_mean": tr("Quantile and mean")},
        advanced=True,
    )

    def check(self) -> None:
        """Refuse a study with no family to fit."""
        if not self.families:
            raise Refusal(tr("No law is chosen: choose at least one."), "families")
