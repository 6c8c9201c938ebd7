"""The options of the yearly loss."""

from dataclasses import dataclass
from typing import Any, Literal

from ...core.notices import Refusal, Remedy
from ...core.options import option
from ...core.text import Text, tr
from ...maths.aggregate.discretise import Rule
from ...maths.aggregate.specified_grids import MOST_NODES, GridSettings
from ...maths.laws.law import Law
from ...maths.treaties.terms import View
from ...maths.treaties.treaty import Share, Treaty
from ..frequency import Frequency, PoissonCounts
from ..law_spec import LawSpec
from .treaty_options import VIEWS, TreatyLayerOptions, TreatyStopLossOptions

HIGHEST_LEVEL = 0.9999999

Method = Literal["fft", "panjer", "convolution", "monte_carlo", "normal", "normal_power", "translated_gamma", "bowers"]
METHODS: dict[str, Text] = {
    "fft": tr("Fourier transform"),
    "panjer": tr("Panjer's recursion"),
    "convolution": tr("Direct convolution"),
    "monte_carlo": tr("Monte Carlo"),
    "normal": tr("Normal"),
    "normal_power": tr("Normal power"),
    "translated_gamma": tr("Translated gamma"),
    "bowers": tr("Bowers"),
}
RULES: dict[str, Text] = {
    "mean": tr("Mean-preserving"),
    "nearest": tr("To the nearest"),
    "round_up": tr("Round up"),
    "round_down": tr("Round down"),
}


def levels_option() -> Any:
    """The option for the probability levels of the VaR and the TVaR."""
    help = tr("The probability levels of the VaR and the TVaR.")
    return option((0.9, 0.99, 0.995), tr("Levels"), help, minimum=0.001, maximum=HIGHEST_LEVEL, kind="percent")


def retentions_option(advanced: bool) -> Any:
    """The option for the yearly retentions at which to give the stop-loss premium."""
    help = tr("Yearly amounts at which to give the stop-loss premium: the expected loss above each.")
    return option((), tr("Stop-loss premium at"), help, minimum=0, kind="amount", advanced=advanced)


def at_option() -> Any:
    """The option for the yearly amounts at which to give the distribution function."""
    help = tr("Yearly amounts at which to give the probability of not exceeding them.")
    return option((), tr("Probability at"), help, minimum=0, kind="amount", advanced=True)


def _stands_alone(options: "CollectiveOptions") -> bool:
    return not options.follow


def _on_grid(options: "CollectiveOptions") -> bool:
    return options.method in ("fft", "panjer", "convolution")


def _simulates(options: "CollectiveOptions") -> bool:
    return options.simulates


@dataclass(frozen=True, kw_only=True)
class _Following:
    """First in the form, without taking the first place among the arguments."""

    follow: bool = option(
        False,
        tr("Follow the book"),
        tr(
            "Take next year's claim count, claim size and largest possible claim from the forecast. Untick it to set "
            "them here."
        ),
    )


@dataclass(frozen=True)
class CollectiveOptions(_Following):
    """The settings of the collective model: claim count, claim size, reinsurance, view and numerical method."""

    frequency: Frequency = option(
        PoissonCounts(), tr("Claim count"), tr("The law of the number of claims in a year."), when=_stands_alone
    )
    severity: LawSpec = option(
        LawSpec(source="tail"), tr("Claim size"), tr("The law of the cost of one claim."), when=_stands_alone
    )
    levels: tuple[float, ...] = levels_option()
    method: Method = option(
        "fft",
        tr("Method"),
        tr(
            "The transform, the recursion and the convolution are exact up to the step of their grid. Monte Carlo "
            "simulates years, and the others are approximations from the moments."
        ),
        choices=METHODS,
    )
    layer: TreatyLayerOptions | None = option(
        None, tr("Per-claim layer"), tr("Excess-of-loss reinsurance of each claim. It applies first.")
    )
    quota_share: float = option(
        0.0,
        tr("Quota share ceded"),
        tr("The share that is ceded of what the layer leaves."),
        minimum=0,
        below=1,
        kind="percent",
    )
    stop_loss: TreatyStopLossOptions | None = option(
        None, tr("Stop loss"), tr("Reinsurance of the year's total, after the layer and the quota share.")
    )
    view: View = option(
        "gross",
        tr("View"),
        tr("Which loss the figures describe: the gross loss, the part that is ceded, or what the insurer keeps."),
        choices=VIEWS,
    )
    retentions: tuple[float, ...] = retentions_option(advanced=True)
    at: tuple[float, ...] = at_option()
    discretisation: Rule = option(
        "mean",
        tr("Discretisation"),
        tr("How a claim is put on the grid. Rounding up or down gives a bound of the VaR rather than its best value."),
        choices=RULES,
        advanced=True,
        when=_on_grid,
    )
    step: float | None = option(
        None,
        tr("Grid step"),
        tr("The distance between two nodes. Left empty, it is refined until the figures settle."),
        minimum=1e-280,
        maximum=1e280,
        kind="amount",
        none=tr("Auto"),
        advanced=True,
        when=_on_grid,
    )
    nodes: int | None = option(
        None,
        tr("Grid nodes"),
        tr("The number of nodes, from zero. Memory limits it to 4,194,304."),
        minimum=2,
        kind="count",
        none=tr("Auto"),
        advanced=True,
        when=_on_grid,
    )
    stop_loss_error: float | None = option(
        None,
        tr("Stop-loss error"),
        tr("Takes the largest step at which no stop-loss premium is out by more than this share of the mean loss."),
        minimum=1e-9,
        below=1,
        kind="percent",
        none=tr("Not set"),
        advanced=True,
        when=lambda options: _on_grid(options) and options.step is None and options.discretisation == "mean",
    )
    paths: int | None = option(
        None,
        tr("Simulated years"),
        tr("Left empty, 200,000 years, or fewer where each has many claims."),
        minimum=100,
        maximum=10_000_000,
        kind="count",
        none=tr("Auto"),
        when=_simulates,
    )
    seed: int = option(
        1,
        tr("Seed"),
        tr("The same seed gives the same simulated years."),
        minimum=0,
        kind="plain",
        advanced=True,
        when=_simulates,
    )

    @property
    def treaty(self) -> Treaty:
        """The reinsurance, in the order in which it applies: layer, quota share, stop loss."""
        return Treaty(self.layer, self.quota_share, self.stop_loss)

    @property
    def has_annual_terms(self) -> bool:
        """Whether some of the reinsurance depends on the year's total, which `per_claim_law` leaves out."""
        return self.stop_loss is not None or self.treaty.has_annual_layer_terms

    @property
    def simulates(self) -> bool:
        """Whether years are simulated: on request, or because annual terms leave some view without an exact law."""
        return self.method == "monte_carlo" or any(self.treaty.share(view) is None for view in VIEWS)

    @property
    def views(self) -> list[View]:
        """The views to compute: gross, ceded and net under reinsurance, or else the one asked for."""
        return list(VIEWS) if self.treaty.cedes else [self.view]

    @property
    def grid_settings(self) -> GridSettings:
        """The method, and how the claim size is put on a grid."""
        return GridSettings(self.method, self.discretisation, self.step, self.nodes, self.stop_loss_error)

    @property
    def sets_grid(self) -> bool:
        """Whether the study sets any part of the grid, rather than leave it to be refined."""
        return (self.step, self.nodes, self.stop_loss_error, self.discretisation) != (None, None, None, "mean")

    @property
    def is_automatic(self) -> bool:
        """Whether the figures come from the Fourier transform on automatic grids."""
        return self.method == "fft" and not self.sets_grid

    @property
    def needs(self) -> set[str]:
        """The sections that must be computed first: the forecast, or the sources of the count and the claim size."""
        if self.follow:
            return {"forecast"}
        return self.severity.needs | ({"data"} if self.frequency.needs_data else set())

    @property
    def book_key(self) -> str:
        """The section in which the claim count and the claim size are set."""
        return "forecast" if self.follow else "collective"

    def per_claim_law(self, law: Law, view: str) -> Law:
        """The gross, ceded or net part of one claim, after the per-claim layer and the quota share."""
        return Share(self.treaty.per_claim(view)).claim_law(law)

    def check(self) -> None:
        """Refuse a grid with more nodes than fit in memory."""
        if _on_grid(self) and self.nodes is not None and self.nodes > MOST_NODES:
            message = tr(
                "A grid of {nodes:count} nodes would not fit in memory: give {most:count} at most, or leave it empty.",
                nodes=self.nodes,
                most=MOST_NODES,
            )
            raise Refusal(message, "nodes", (AUTOMATIC_GRID,))


USE_FFT = Remedy(tr("Use the Fourier transform"), {"collective.method": "fft"})
AUTOMATIC_GRID = Remedy(
    tr("Let the program choose the grid"),
    {
        "collective.step": None,
        "collective.nodes": None,
        "collective.stop_loss_error": None,
        "collective.discretisation": "mean",
    },
)
