"""The settings of the ruin simulator."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from ...core.notices import Refusal
from ...core.options import option
from ...core.text import Text, tr
from ...maths.laws.families.gamma import Gamma
from ..frequency import Frequency, MixedPoissonCounts, NegativeBinomialCounts, PoissonCounts
from ..law_spec import LawSpec

DEFAULT_LOADING = 0.2


def rate_option(help: Text) -> Any:
    """The option for the expected number of claims a year, which is that of the data if left empty."""
    return option(None, tr("Claims a year"), help, minimum=1e-9, maximum=1e9, none=tr("From the data"))


def loading_option(help: Text, **details: Any) -> Any:
    """The option for the safety loading: what the premium adds to the expected claims, as a share of them."""
    return option(DEFAULT_LOADING, tr("Loading"), help, kind="percent", above=-1, maximum=1e6, **details)


def horizon_option() -> Any:
    """The option for the years within which ruin counts; left empty, ruin is ultimate."""
    help = tr("Ruin counts at any instant up to this time. Leave it empty for ultimate ruin, with no time limit.")
    return option(None, tr("Horizon"), help, unit=tr("years"), minimum=1e-6, maximum=1e6, none=tr("No limit"))


def target_option(help: Text) -> Any:
    """The option for the probability of ruin that a required capital must meet."""
    return option(0.01, tr("Ruin target"), help, kind="percent", minimum=1e-100, below=1)


def _simulates(options: "RuinOptions") -> bool:
    return options.method != "auto"


def _stands_alone(options: "RuinOptions") -> bool:
    return not options.follow


@dataclass(frozen=True)
class RuinOptions:
    """The settings of the surplus process: claims, premium, capital, horizon, ruin target and method."""

    follow: bool = option(
        False,
        tr("Follow the book"),
        tr(
            "Take the claims of the forecast, the premium and the capital held of the Capital panel, and the "
            "reinsurance programme in force. A rate, a premium or a capital typed here overrides the book's."
        ),
    )
    severity: LawSpec = option(
        LawSpec(source="tail"), tr("Claim size"), tr("The law of the amount of one claim."), when=_stands_alone
    )
    rate: float | None = rate_option(
        tr("The expected number of claims in a year. Left empty, it is that of the book, or of the claims file.")
    )
    pricing: Literal["loading", "premium"] = option(
        "loading",
        tr("Premium given as"),
        tr("A loading follows the expected claims when the model changes; an amount stays fixed."),
        choices={"loading": tr("A loading"), "premium": tr("An amount")},
        when=_stands_alone,
    )
    loading: float = loading_option(
        tr("What the premium adds to the expected claims, as a share of them. Expenses are left out of both."),
        when=lambda options: options.pricing == "loading" and not options.follow,
    )
    premium: float | None = option(
        None,
        tr("Yearly premium"),
        tr(
            "What is left to pay claims each year, after expenses and after paying the reinsurer. Left empty, it "
            "is that of the book if the book is followed, and otherwise the expected claims plus 20%."
        ),
        kind="amount",
        above=0,
        maximum=1e100,
        none=tr("Auto"),
        when=lambda options: options.pricing == "premium" or options.follow,
    )
    capital: float | None = option(
        None,
        tr("Capital"),
        tr(
            "The surplus at the start. Left empty, it is the capital held if the book is followed, and otherwise a "
            "round figure for illustration, ten times a large claim."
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
            "Auto computes the probability numerically, with error bounds. A simulation checks it: the crude one "
            "counts ruined paths, and the rare-event one reaches very small probabilities."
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
    frequency: Frequency = option(
        PoissonCounts(),
        tr("Claim count"),
        tr(
            "The law of the number of claims in a year. With the negative binomial or the mixed Poisson, the claim "
            "rate is drawn once for the whole horizon; ultimate ruin takes its mean."
        ),
        advanced=True,
        when=_stands_alone,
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
        when=_stands_alone,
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
        """The keys that a study leaves unsaid: a premium replaces the loading; `follow` sets a horizon and target."""
        if raw.get("follow") is True:
            return {"horizon": FOLLOWING.horizon, "target": FOLLOWING.target}
        if raw.get("premium") is None:
            return {}
        if "loading" in raw:
            raise Refusal(tr("Both “premium” and “loading” are given: keep one of them."), "ruin.premium")
        return {"pricing": "premium"}

    @property
    def typed_premium(self) -> float | None:
        """The yearly premium, where it is given as an amount and that amount applies."""
        return self.premium if self.pricing == "premium" or self.follow else None

    @property
    def limit_key(self) -> str:
        """The study key at which a claim limit is set."""
        return "forecast.severity.limit" if self.follow else "ruin.severity.limit"

    @property
    def frequency_has_rate(self) -> bool:
        """Whether the count law gives the claim rate itself, by its parameters or by typed yearly counts."""
        frequency = self.frequency
        if isinstance(frequency, PoissonCounts | NegativeBinomialCounts):
            return frequency.mean is not None or (bool(frequency.counts) and self.rate is None)
        return not isinstance(frequency, MixedPoissonCounts) or frequency.mean is not None

    @property
    def count_model(self) -> Frequency:
        """The law of the count, with the typed rate as its mean."""
        if self.rate is not None and isinstance(
            self.frequency, PoissonCounts | NegativeBinomialCounts | MixedPoissonCounts
        ):
            return replace(self.frequency, mean=self.rate)
        return self.frequency

    @property
    def takes_data_rate(self) -> bool:
        """Whether the claim rate is that of the claims file."""
        return not self.follow and self.rate is None and not self.frequency_has_rate

    def as_applied(self, rate: float) -> "RuinOptions":
        """The options without the settings that were not used, which a later section would otherwise fit again."""
        if self.follow:
            return replace(self, severity=LawSpec(), rate=rate, view="gross")
        return self if self.takes_data_rate else replace(self, rate=rate)

    @property
    def needs(self) -> set[str]:
        """The sections that must be computed first: the forecast, or the sources of the claims and the reinsurance."""
        if self.follow:
            return {"forecast"}
        data = {"data"} if self.count_model.needs_data else set()
        return self.severity.needs | data | ({"collective"} if self.view == "net" else set())


FOLLOWING = RuinOptions(follow=True, horizon=1.0, target=0.005)
STANDALONE = RuinOptions(severity=LawSpec(typed=Gamma(2.0, 1000.0)), rate=10.0)
