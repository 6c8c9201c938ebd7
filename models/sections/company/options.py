"""The options of the section on several lines."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ...core.notices import Refusal
from ...core.options import option
from ...core.text import tr
from ...maths.laws.families.gamma import Gamma
from ...maths.laws.families.lognormal import Lognormal
from ...maths.laws.families.lomax import Lomax
from ..law_spec import LawSpec
from ..ruin.options import horizon_option, loading_option, target_option

MOST_LINES = 50


@dataclass(frozen=True)
class CompanyLineOptions:
    """A typed line of business: its claim rate, its claim size and, if known, its premium."""

    name: str = option("", tr("Line"), tr("The name of the line of business."))
    rate: float = option(
        100.0, tr("Claims a year"), tr("The line's mean number of claims."), minimum=1e-9, maximum=1e9, required=True
    )
    severity: LawSpec = option(
        LawSpec(typed=Gamma(2.0, 1000.0)), tr("Claim size"), tr("The law of the amount of one claim."), required=True
    )
    premium: float | None = option(
        None,
        tr("Premium a year"),
        tr("The line's yearly premium. Left empty, it is its expected claims plus the company's loading."),
        above=0,
        maximum=1e100,
        kind="amount",
        none=tr("From the loading"),
    )


@dataclass(frozen=True)
class CompanyOptions:
    """The settings for pooling independent lines: the lines, their loading, the capital and the ruin target."""

    source: Literal["covers", "typed"] = option(
        "covers",
        tr("Lines"),
        tr("One line for each cover of the imported claims, or lines that you type in a table."),
        choices={"covers": tr("One for each cover"), "typed": tr("Typed")},
    )
    lines: tuple[CompanyLineOptions, ...] = option(
        (
            CompanyLineOptions("A", 400.0, LawSpec(typed=Gamma(2.0, 1000.0))),
            CompanyLineOptions("B", 100.0, LawSpec(typed=Lognormal(8.0, 1.0))),
            CompanyLineOptions("C", 40.0, LawSpec(typed=Lomax(4.0, 20_000.0))),
        ),
        tr("Typed lines"),
        tr("One row for each independent line. Rows can be pasted from a spreadsheet."),
        when=lambda options: options.source == "typed",
    )
    cover_law: Literal["tail", "claims"] = option(
        "tail",
        tr("Claim size"),
        tr("A fitted tail follows the settings of the EVT threshold panel, with each cover's own threshold."),
        choices={"tail": tr("Body with fitted tail"), "claims": tr("The claims themselves")},
        when=lambda options: options.source == "covers",
    )
    limit: float | None = option(
        None,
        tr("Limit, all lines"),
        tr("The most that one claim can cost, in any line."),
        above=0,
        kind="amount",
        none=tr("None"),
    )
    loading: float = loading_option(
        tr("What the premium adds to the expected claims, in each line that has no premium of its own.")
    )
    capital: float | None = option(
        None,
        tr("Capital"),
        tr(
            "The company's capital, which lines standing alone share in proportion to their needs. Left empty, it "
            "is what the pooled company needs."
        ),
        minimum=0,
        maximum=1e100,
        kind="amount",
        none=tr("Auto"),
    )
    horizon: float | None = horizon_option()
    target: float = target_option(
        tr("The probability of ruin that each line alone, and the pooled company, must meet.")
    )

    @classmethod
    def implied(cls, raw: Mapping[str, object]) -> dict[str, object]:
        """The keys that a study leaves unsaid: lines that are given replace the covers of the claims."""
        return {"source": "typed"} if "lines" in raw else {}

    @property
    def needs(self) -> set[str]:
        """The sections that must be computed first: the claims, or the sources of the typed lines' claim sizes."""
        if self.source == "covers":
            return {"data"}
        return {name for line in self.lines for name in line.severity.needs}

    def check(self) -> None:
        """Refuse a typed company with no line, or with too many."""
        if self.source == "typed" and not 0 < len(self.lines) <= MOST_LINES:
            raise Refusal(tr("A company needs from 1 to {most} lines: add or remove rows.", most=MOST_LINES), "lines")
