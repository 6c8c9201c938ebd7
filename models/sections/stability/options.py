"""The options of the section on strong stability."""

from dataclasses import dataclass
from typing import Any

from ...core.notices import Refusal
from ...core.options import option
from ...core.text import tr
from ...maths.laws.families.coxian import Coxian2
from ..kernel.options import ESTIMATORS, RULES, EstimatorName, Rule, refinement_option
from ..law_spec import LawSpec
from ..ruin.options import loading_option, rate_option

_PREMIUM: dict[str, Any] = {"minimum": 1e-100, "maximum": 1e100, "kind": "amount"}


@dataclass(frozen=True)
class KernelStudy:
    """A simulation that compares kernels by the stability bound that each gives on samples of the claim size."""

    size: int = option(
        200, tr("Claims a sample"), tr("The size of each sample."), minimum=10, maximum=1_000_000, kind="count"
    )
    replications: int = option(
        100, tr("Samples"), tr("How many samples are drawn and smoothed."), minimum=2, maximum=2000, kind="count"
    )
    bandwidth: Rule = option("reference", tr("Bandwidth"), tr("The rule applied to each sample."), choices=RULES)
    estimators: tuple[EstimatorName, ...] = option(
        ("gamma_modified", "gamma_refined_1", "rig"),
        tr("Kernels"),
        tr("The estimators to compare, all on the same samples."),
        choices=ESTIMATORS,
    )
    r: float = refinement_option(lambda study: study.estimators)
    seed: int = option(1, tr("Seed"), tr("The same seed gives the same samples."), minimum=0, kind="plain")

    def check(self) -> None:
        """Refuse a comparison with no kernel."""
        if not self.estimators:
            raise Refusal(tr("There is no kernel to compare: choose at least one."), "estimators")


@dataclass(frozen=True)
class StabilityOptions:
    """The settings of strong stability: the claim size that an exponential replaces, the rate, premium and weight ε."""

    severity: LawSpec = option(
        LawSpec(source="kernel"), tr("Claim size"), tr("The law that the exponential of the same mean replaces.")
    )
    rate: float | None = rate_option(
        tr("The expected number of claims in a year. Left empty, it is that of the claims file.")
    )
    premium: float | None = option(
        None,
        tr("Premium a year"),
        tr("The yearly premium. Leave it empty to give a loading."),
        none=tr("From the loading"),
        **_PREMIUM,
    )
    loading: float = loading_option(
        tr("What the premium adds to the expected claims. A small loading seldom leaves room for a bound."),
        when=lambda options: options.premium is None,
    )
    epsilon: float | None = option(
        None,
        tr("Weight ε"),
        tr("The distance weighs an amount x by exp(εx). Left empty, ε is the one of the tightest bound."),
        minimum=1e-100,
        none=tr("Best"),
    )
    changed_rate: float | None = option(
        None,
        tr("Actual rate"),
        tr("The actual number of claims a year, if the exponential model has the rate wrong too."),
        none=tr("The same"),
        advanced=True,
        minimum=1e-9,
        maximum=1e9,
    )
    changed_premium: float | None = option(
        None,
        tr("Actual premium"),
        tr("The actual premium, if the exponential model has the premium wrong too."),
        none=tr("The same"),
        advanced=True,
        **_PREMIUM,
    )
    kernel_study: KernelStudy | None = option(
        None,
        tr("Compare the kernels"),
        tr("Draws samples from the claim-size law, and finds the bound that each kernel's estimates give."),
    )

    @property
    def needs(self) -> set[str]:
        """The sections that must be computed first: the source of the claim size, and the claims for their rate."""
        return self.severity.needs | ({"data"} if self.rate is None else set())


STANDALONE = StabilityOptions(LawSpec(typed=Coxian2(2.0, 8.0, 0.005)), rate=0.1, premium=5.0)
