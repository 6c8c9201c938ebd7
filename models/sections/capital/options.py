"""The options of the section on capital."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ...book.settings import CapitalTerms
from ...core.notices import Refusal, Remedy
from ...core.options import option
from ...core.text import Text, tr
from ...maths.capital.copulas import COMONOTONIC, INDEPENDENT, Copula, Family
from ...maths.capital.standard_formula import SEGMENTS
from ...maths.laws.families.lognormal import Lognormal
from ..frequency import Frequency, PoissonCounts
from ..law_spec import LawSpec

MOST_LINES = 50
MOST_MONEY = 1e100
HIGHEST_LEVEL = 0.99999

MEASURES: dict[str, Text] = {"var": tr("VaR"), "tvar": tr("TVaR")}
COPULAS: dict[str, Text] = {
    "independent": tr("Independent"),
    "gaussian": tr("Gaussian copula"),
    "t": tr("t copula"),
    "gumbel": tr("Gumbel copula"),
    "clayton": tr("Survival Clayton"),
    "comonotonic": tr("Fully dependent"),
}
SEGMENT_NAMES: dict[int, Text] = {
    1: tr("1 Motor liability"),
    2: tr("2 Other motor"),
    3: tr("3 Marine, aviation, transport"),
    4: tr("4 Fire and property"),
    5: tr("5 General liability"),
    6: tr("6 Credit and suretyship"),
    7: tr("7 Legal expenses"),
    8: tr("8 Assistance"),
    9: tr("9 Miscellaneous"),
    10: tr("10 Non-proportional casualty"),
    11: tr("11 Non-proportional marine"),
    12: tr("12 Non-proportional property"),
}


@dataclass(frozen=True)
class LineOptions:
    """A typed line of business: its name, its claim count and its claim size."""

    name: str = option("", tr("Line"), tr("The name of the line of business."))
    frequency: Frequency = option(
        PoissonCounts(100.0), tr("Claim count"), tr("The law of the number of claims in a year."), required=True
    )
    severity: LawSpec = option(
        LawSpec(typed=Lognormal(8.0, 1.0)), tr("Claim size"), tr("The law of the cost of one claim."), required=True
    )

    @property
    def needs(self) -> set[str]:
        """The sections that must be computed first: the claims, unless the line is wholly typed."""
        return {"data"} if self.frequency.needs_data or self.severity.typed is None else set()


@dataclass(frozen=True)
class CopulaOptions:
    """How the lines' yearly losses depend on each other: a family of copulas and Kendall's τ."""

    family: Family = option(
        "gaussian",
        tr("Copula"),
        tr("How the lines' yearly losses move together. The t, Gumbel and Clayton copulas tie the worst years closer."),
        choices=COPULAS,
    )
    tau: float = option(
        0.2,
        tr("Kendall's τ"),
        tr("The rank correlation of any two lines. The standard formula's correlations match a τ of 0.16 to 0.33."),
        minimum=-1,
        maximum=1,
        when=lambda options: options.family not in ("independent", "comonotonic"),
    )
    df: float = option(
        4.0,
        tr("Degrees of freedom"),
        tr("The fewer they are, the more often extreme years come together."),
        minimum=1,
        maximum=1000,
        when=lambda options: options.family == "t",
    )

    @property
    def copula(self) -> Copula:
        """The copula that joins the lines. Independent and comonotonic lines ignore the typed τ."""
        ends = {"independent": INDEPENDENT, "comonotonic": COMONOTONIC}
        return ends.get(self.family) or Copula(self.family, self.tau, self.df)


def _volume(label: Text, help: Text) -> Any:
    return option(0.0, label, help, minimum=0, maximum=MOST_MONEY, kind="amount")


@dataclass(frozen=True)
class SegmentRow:
    """The premium and reserve volumes of one segment of the standard formula."""

    segment: Literal[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12] = option(
        1, tr("Segment"), tr("The segment of the standard formula."), choices=SEGMENT_NAMES, required=True
    )
    premium: float = _volume(tr("Premium"), tr("The volume measure for premium risk, net of reinsurance."))
    reserve: float = _volume(tr("Reserve"), tr("The best estimate of the claims outstanding, net of reinsurance."))
    np_factor: float | None = option(
        None,
        tr("NP factor"),
        tr("The adjustment for non-proportional reinsurance. Left empty, 80% in segments 1, 4 and 5, and else 100%."),
        above=0,
        maximum=1,
        kind="percent",
        none=tr("Auto"),
        advanced=True,
    )

    def following(self) -> "SegmentRow":
        """The row to add after this one: the next segment, with no volumes."""
        return SegmentRow(tuple(SEGMENT_NAMES)[self.segment % SEGMENTS])  # type: ignore[arg-type]


def _amount(label: Text, help: Text, **details: Any) -> Any:
    return option(None, label, help, maximum=MOST_MONEY, kind="amount", none=tr("Not given"), **details)


def _rate(default: float, label: Text, help: Text, minimum: float, maximum: float, advanced: bool = True) -> Any:
    return option(default, label, help, minimum=minimum, maximum=maximum, kind="percent", advanced=advanced)


def _trend(label: Text, help: Text, advanced: bool = False) -> Any:
    none = tr("As forecast")
    return option(None, label, help, minimum=-0.5, maximum=1, kind="percent", none=none, advanced=advanced)


@dataclass(frozen=True)
class CapitalOptions(CapitalTerms):
    """The settings of the capital: premium, own funds, risk measure, lines, plan and stress tests."""

    premium: float | None = _amount(
        tr("Premium"),
        tr(
            "Next year's premium, less expenses and before reinsurance. Left empty, it is taken to equal the "
            "expected loss."
        ),
        minimum=0,
    )
    held: float | None = _amount(tr("Capital held"), tr("The own funds at the start of next year."), minimum=0)
    measure: Literal["var", "tvar"] = option(
        "var", tr("Risk measure"), tr("The measure of next year's loss that the capital must cover."), choices=MEASURES
    )
    level: float = _rate(
        0.995, tr("Level"), tr("The probability level of the risk measure."), 0.5, HIGHEST_LEVEL, advanced=False
    )
    years: int = option(3, tr("Years of the plan"), tr("How far the surplus is projected."), minimum=1, maximum=10)
    interest: float = _rate(
        0.0, tr("Interest"), tr("The yearly return on the surplus and the premium in the plan."), -0.5, 1, False
    )
    growth: float | None = _trend(
        tr("Growth"), tr("The yearly growth of the number of claims and of the premiums, from the plan's second year.")
    )
    basis: Literal["book", "covers", "typed"] = option(
        "book",
        tr("Capital of"),
        tr("What the headline rests on. The covers of a file are shown in the table of lines in either case."),
        choices={"book": tr("The book as one line"), "covers": tr("The sum of the covers"), "typed": tr("Typed lines")},
    )
    lines: tuple[LineOptions, ...] = option(
        (LineOptions("A"), LineOptions("B", PoissonCounts(10.0), LawSpec(typed=Lognormal(9.0, 1.5)))),
        tr("Typed lines"),
        tr("Each line of business, with its own claim count and claim size."),
        when=lambda options: options.basis == "typed",
    )
    copula: CopulaOptions = option(
        CopulaOptions(), tr("Dependence"), tr("An assumption: a few years of claims cannot estimate it.")
    )
    large_claim: float | None = _amount(
        tr("Stress: one claim of"), tr("A claim that comes on top of next year's others, as a stress test."), above=0
    )
    standard_formula: tuple[SegmentRow, ...] = option(
        (), tr("Standard formula"), tr("The volumes of each segment, for a yardstick beside the model's figure.")
    )
    target: float = option(
        0.01,
        tr("Target of the plan"),
        tr("The probability of ruin within the plan for which the capital is sought."),
        minimum=1e-4,
        maximum=0.5,
        kind="percent",
        advanced=True,
    )
    inflation: float | None = _trend(
        tr("Inflation"),
        tr("The yearly rise of every claim, premium and treaty term, from the plan's second year."),
        advanced=True,
    )
    stress_inflation: float = _rate(
        0.1, tr("Stress: inflation"), tr("How much more every claim costs in the stress test."), 0, 10
    )
    stress_claims: float = _rate(
        0.2, tr("Stress: more claims"), tr("How many more claims there are in the stress test."), 0, 10
    )
    stress_tail: float = option(
        0.1,
        tr("Stress: rise of ξ"),
        tr("What the stress test adds to the shape of the tail, for claims that come less than once a year."),
        minimum=0,
        maximum=1,
        advanced=True,
    )
    most_covers: int = option(
        12,
        tr("Lines from covers"),
        tr("The most lines that a file's covers make. The smallest covers are pooled to keep within it."),
        minimum=2,
        maximum=MOST_LINES,
        advanced=True,
        when=lambda options: options.basis != "typed",
    )
    resamples: int = option(
        40,
        tr("Other samples"),
        tr("How many resamples of the claims are refitted for the range of the capital. Under 20, none is."),
        minimum=0,
        maximum=1000,
        kind="count",
        advanced=True,
    )
    paths: int | None = option(
        None,
        tr("Simulated years"),
        tr("The years of each line, and the paths of the plan. It is rounded up to a power of two."),
        minimum=1024,
        maximum=1 << 20,
        kind="count",
        none=tr("Auto"),
        advanced=True,
    )
    seed: int = option(
        1,
        tr("Seed"),
        tr("The same seed gives the same lines, resamples and plan."),
        minimum=0,
        kind="plain",
        advanced=True,
    )

    @classmethod
    def implied(cls, raw: Mapping[str, object]) -> dict[str, object]:
        """The keys that a study leaves unsaid: lines that are given become the basis of the capital."""
        return {"basis": "typed"} if raw.get("lines") else {}

    @property
    def is_of_lines(self) -> bool:
        """Whether the headline rests on several lines joined, rather than on the book as one line."""
        return self.basis != "book"

    @property
    def needs(self) -> set[str]:
        """The sections that must be computed first: the forecast, or whatever the typed lines need."""
        return {name for line in self.lines for name in line.needs} if self.basis == "typed" else {"forecast"}

    @property
    def size_sections(self) -> set[str]:
        """The sections whose claim-size model a typed line fits again."""
        return {name for line in self.lines for name in line.severity.needs if self.basis == "typed"} - {"data"}

    def check(self) -> None:
        """Refuse a basis of typed lines that has none, or too many."""
        if self.basis != "typed":
            return
        if not self.lines:
            remedy = Remedy(tr("Take the book as one line"), {"capital.basis": "book"})
            raise Refusal(tr("There is no typed line: add one."), "lines", (remedy,))
        if len(self.lines) > MOST_LINES:
            message = tr(
                "There are {count:count} lines: group them into {most} at most.", count=len(self.lines), most=MOST_LINES
            )
            raise Refusal(message, "lines")
