"""The settings of the ruin simulator."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ...core.notices import Refusal
from ...core.options import option
from ...core.text import Text, tr
from ...maths.laws.families.gamma import Gamma
from ..law_spec import LawSpec

DEFAULT_LOADING = 0.2


def rate_option() -> Any:
    help = tr("Claims arrive at random at this mean rate. Leave it empty to take the rate of the claims file.")
    return option(None, tr("Claims a year"), help, minimum=1e-9, maximum=1e9, none=tr("From the data"))


def loading_option(help: Text, **details: Any) -> Any:
    return option(DEFAULT_LOADING, tr("Loading"), help, kind="percent", above=-1, maximum=1e6, **details)


def horizon_option() -> Any:
    help = tr("Ruin counts at any instant up to this time. Leave it empty for ruin at any time.")
    return option(None, tr("Horizon"), help, unit=tr("years"), minimum=1e-6, maximum=1e6, none=tr("For ever"))


def target_option(help: Text) -> Any:
    return option(0.01, tr("Ruin target"), help, kind="percent", minimum=1e-100, below=1)


def _simulates(options: "RuinOptions") -> bool:
    return options.method != "auto"


@dataclass(frozen=True)
class RuinOptions:
    severity: LawSpec = option(LawSpec(source="tail"), tr("Claim size"), tr("The law of the amount of one claim."))
    rate: float | None = rate_option()
    pricing: Literal["loading", "premium"] = option(
        "loading",
        tr("Premium given as"),
        tr("A loading follows the expected claims when the model changes; an amount stays fixed."),
        choices={"loading": tr("A loading"), "premium": tr("An amount")},
    )
    loading: float = loading_option(
        tr("What the premium adds to the expected claims, as a share of them. Expenses are left out of both."),
        when=lambda options: options.pricing == "loading",
    )
    premium: float | None = option(
        None,
        tr("Yearly premium"),
        tr(
            "What is left to pay claims each year, after expenses and, in the net view, after paying the "
            "reinsurer. Left empty, it is the expected claims plus 20%."
        ),
        kind="amount",
        above=0,
        maximum=1e100,
        none=tr("Auto"),
        when=lambda options: options.pricing == "premium",
    )
    capital: float | None = option(
        None,
        tr("Capital"),
        tr(
            "The surplus at the start. Left empty, it is ten times the retention above which a tenth of the "
            "cost of claims lies."
        ),
        kind="amount",
        minimum=0,
        maximum=1e100,
        none=tr("Auto"),
    )
    horizon: float | None = horizon_option()
    target: float = target_option(
        tr("The probability of ruin that the required capital and the required loading must meet.")
    )
    method: Literal["auto", "monte_carlo", "importance"] = option(
        "auto",
        tr("Method"),
        tr(
            "Auto computes the probability exactly, with bounds. Rare-event simulation tilts light tails "
            "(Esscher) and conditions on heavy ones (Asmussen and Kroese)."
        ),
        choices={
            "auto": tr("Auto (exact)"),
            "monte_carlo": tr("Crude simulation"),
            "importance": tr("Rare-event simulation"),
        },
    )
    paths: int = option(
        100_000,
        tr("Paths"),
        tr("Four times as many paths halve the standard error."),
        kind="count",
        minimum=100,
        maximum=10**15,
        when=_simulates,
    )
    view: Literal["gross", "net"] = option(
        "gross",
        tr("Reinsurance"),
        tr(
            "Net takes off each claim the layer and the quota share of the collective model. The premium is "
            "then what is kept after paying the reinsurer, and a loading applies to the net claims."
        ),
        choices={"gross": tr("Gross"), "net": tr("Net")},
        advanced=True,
    )
    seed: int = option(
        1,
        tr("Seed"),
        tr("The same seed gives the same simulated paths, on any number of threads."),
        kind="plain",
        minimum=0,
        advanced=True,
    )

    @classmethod
    def implied(cls, raw: Mapping[str, object]) -> dict[str, object]:
        if raw.get("premium") is None:
            return {}
        if "loading" in raw:
            raise Refusal(tr("Both “premium” and “loading” are given: keep one of them."), "ruin.premium")
        return {"pricing": "premium"}

    @property
    def typed_premium(self) -> float | None:
        return self.premium if self.pricing == "premium" else None

    @property
    def needs(self) -> set[str]:
        data = {"data"} if self.rate is None else set()
        return self.severity.needs | data | ({"collective"} if self.view == "net" else set())


STANDALONE = RuinOptions(severity=LawSpec(typed=Gamma(2.0, 1000.0)), rate=10.0)
