"""The options of the section "tail"."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

from ...core.notices import Refusal, Remedy
from ...core.options import option
from ...core.text import tr
from ...maths.extremes.splicing import Method, TailSettings
from ...maths.laws.families.registry import FAMILIES

Body = Literal[
    "empirical",
    "kernel",
    "exponential",
    "gamma",
    "weibull",
    "lognormal",
    "pareto",
    "lomax",
    "loglogistic",
    "burr",
    "beta_prime",
    "champernowne",
    "gpd",
]

METHODS = {
    "auto": tr("Automatic"),
    "fixed": tr("Typed or dragged"),
    "spacings": tr("Product of spacings"),
    "gerstengarbe": tr("Gerstengarbe"),
}
BODIES = {"empirical": tr("The claims themselves"), "kernel": tr("Kernel estimate")} | {
    name: FAMILIES[name].title for name in get_args(Body) if name in FAMILIES
}

CHOOSE_AUTOMATICALLY = Remedy(tr("Choose automatically"), {"tail.method": "auto"})
USE_EMPIRICAL_BODY = Remedy(tr("Use the claims as the body"), {"tail.body": "empirical"})


@dataclass(frozen=True)
class TailOptions(TailSettings):
    """The settings of the tail: how the threshold is chosen, the body below it, and the figures to give."""

    method: Method = option(
        "auto",
        tr("Threshold choice"),
        tr(
            "Automatic suits the pricing of the tail. The product of spacings finds the best fit to all the claims, "
            "and Gerstengarbe the point where the gaps between claims change their trend: both may be too low."
        ),
        choices=METHODS,
    )
    threshold: float | None = option(
        None,
        tr("Threshold"),
        tr("Claims strictly above this amount form the tail. You can also drag its line in the charts."),
        minimum=0,
        kind="amount",
        none=tr("Automatic"),
        when=lambda options: options.method == "fixed",
    )
    body: Body = option("empirical", tr("Body"), tr("The law of the claims up to the threshold."), choices=BODIES)
    levels: tuple[float, ...] = option(
        (0.99, 0.995, 0.999),
        tr("Quantile levels"),
        tr("The levels of the quantiles of a single claim."),
        above=0,
        below=1,
        kind="percent",
    )
    periods: tuple[float, ...] = option(
        (10.0, 50.0, 200.0),
        tr("Return periods"),
        tr("For each period, the amount that one claim exceeds on average in that many years."),
        above=0,
        unit=tr("years"),
        advanced=True,
    )
    at: tuple[float, ...] = option(
        (),
        tr("Mean excess above"),
        tr("Amounts above which to give the fitted mean excess, such as the retentions of a treaty."),
        minimum=0,
        kind="amount",
        advanced=True,
    )
    k: tuple[int, ...] = option(
        (),
        tr("Largest claims, k"),
        tr("Numbers of largest claims on which to give the Hill, moment and Pickands estimates of the shape."),
        minimum=1,
        kind="count",
        advanced=True,
    )

    @classmethod
    def implied(cls, raw: Mapping[str, object]) -> dict[str, object]:
        """The keys that a study leaves unsaid: a threshold that is given is a fixed one."""
        # An explicit null is what the form saves before a threshold is typed.
        if raw.get("method") == "fixed" and "threshold" not in raw:
            raise Refusal(tr("The method “fixed” needs a threshold: give one, or use “auto”."), "tail.threshold")
        return {} if raw.get("threshold") is None else {"method": "fixed"}

    @property
    def settings(self) -> TailSettings:
        """The settings that define the fit, without those that only read it."""
        return TailSettings(self.method, self.given_threshold, self.body)
