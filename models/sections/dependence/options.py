"""The options of the section on dependent years."""

from dataclasses import dataclass
from typing import Literal

from ...core.notices import Refusal
from ...core.options import option
from ...core.text import tr
from .models import MOST_TERMS, Ar1, Arma, Independent, Ma1, PoissonAr1, PoissonMa1

SOURCES = {"claims": tr("The imported claims"), "model": tr("A simulated model"), "series": tr("Pasted or imported")}
PERIODS = {"month": tr("Month"), "quarter": tr("Quarter"), "year": tr("Year")}


@dataclass(frozen=True)
class DependenceOptions:
    """The settings for dependent years: the source of the series of results, the block length and the ARMA orders."""

    source: Literal["claims", "model", "series"] = option(
        "claims",
        tr("Series"),
        tr("Where the series of results comes from. A result is a period's claims less its premium."),
        choices=SOURCES,
    )
    model: Independent | Ar1 | Ma1 | Arma | PoissonAr1 | PoissonMa1 = option(
        Ar1(), tr("Model"), tr("How a year depends on earlier ones."), when=lambda options: options.source == "model"
    )
    length: int = option(
        100_000,
        tr("Years simulated"),
        tr("The length of the simulated series."),
        minimum=2,
        maximum=20_000_000,
        kind="count",
        when=lambda options: options.source == "model",
    )
    series: tuple[float, ...] = option(
        (),
        tr("Results"),
        tr("Claims less premium for each period, oldest first: a loss is positive."),
        kind="amount",
        importable=True,
        minimum=-1e100,
        maximum=1e100,
        when=lambda options: options.source == "series",
    )
    period: Literal["month", "quarter", "year"] | None = option(
        None,
        tr("Period"),
        tr("The claims are added up by this period. Auto takes months, or years if the dates give no more."),
        choices=PERIODS,
        none=tr("Auto"),
        when=lambda options: options.source == "claims",
    )
    premium: float | None = option(
        None,
        tr("Premium a year"),
        tr("The yearly premium, spread evenly over the periods. Leave it empty to give a loading."),
        minimum=0,
        kind="amount",
        none=tr("From the loading"),
        when=lambda options: options.source == "claims",
    )
    loading: float = option(
        0.2,
        tr("Loading"),
        tr("The premium's margin over the average claims of a period."),
        minimum=-1,
        maximum=1e6,
        kind="percent",
        when=lambda options: options.source == "claims" and options.premium is None,
    )
    block: int | None = option(
        None,
        tr("Block length"),
        tr("The periods added up in each block. Short blocks miss dependence; long ones are too few."),
        minimum=1,
        kind="count",
        none=tr("Auto"),
    )
    ar_order: int | None = option(
        None,
        tr("Fitted AR order"),
        tr("The number of autoregressive weights of the fitted ARMA. Auto picks 0, 1 or 2 by BIC."),
        minimum=0,
        maximum=MOST_TERMS,
        none=tr("Auto"),
        advanced=True,
    )
    ma_order: int | None = option(
        None,
        tr("Fitted MA order"),
        tr("The number of moving-average weights of the fitted ARMA. Auto picks 0, 1 or 2 by BIC."),
        minimum=0,
        maximum=MOST_TERMS,
        none=tr("Auto"),
        advanced=True,
    )
    seed: int = option(
        1,
        tr("Seed"),
        tr("The same seed gives the same series."),
        minimum=0,
        kind="plain",
        advanced=True,
        when=lambda options: options.source == "model",
    )

    @classmethod
    def implied(cls, raw: dict[str, object]) -> dict[str, object]:
        """The keys that a study leaves unsaid: a series or a model that is given becomes the source."""
        if "series" in raw:
            return {"source": "series"}
        return {"source": "model"} if raw.keys() & {"model", "length", "seed"} else {}

    def check(self) -> None:
        """Refuse a typed series of fewer than two results."""
        if self.source == "series" and len(self.series) < 2:
            raise Refusal(tr("The series needs two results or more: paste or import them, oldest first."), "series")
