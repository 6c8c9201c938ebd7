"""The options of the individual model."""

from dataclasses import dataclass

from ...core.notices import Refusal
from ...core.options import option
from ...core.text import Text, tr
from ...maths.aggregate.individual_model import Rule
from ..collective.options import at_option, levels_option, retentions_option
from ..law_spec import LawSpec

RULES: dict[Rule, Text] = {"mean": tr("Same mean"), "zero": tr("Same chance of no claim")}
MOST_CLASSES = 2000


@dataclass(frozen=True)
class PolicyClass:
    """A number of like, independent policies, each with the probability `q` of a loss, of a fixed or random amount."""

    count: int = option(
        1, tr("Policies"), tr("The number of policies in the class."), minimum=0, maximum=1e9, kind="count"
    )
    q: float = option(
        0.01,
        tr("Probability"),
        tr("The probability that one policy has a loss in the year."),
        minimum=0,
        maximum=1,
        kind="percent",
        required=True,
    )
    amount: float | None = option(
        None,
        tr("Fixed sum"),
        tr("What a loss costs, where it is always the same."),
        above=0,
        kind="amount",
        none=tr("None"),
        when=lambda policy: policy.severity is None,
    )
    severity: LawSpec | None = option(
        None, tr("Claim size"), tr("The law of a policy's yearly loss, given that it has one."), none=tr("Fixed sum")
    )

    def check(self) -> None:
        """Refuse a class that has neither a fixed sum nor a claim-size law."""
        if self.amount is None and self.severity is None:
            raise Refusal(tr("This class does not say what a loss costs: give it a fixed sum or a law."), "severity")


@dataclass(frozen=True)
class IndividualOptions:
    """The settings of the individual model: the classes of policies, and the rule for their Poisson rates."""

    policies: tuple[PolicyClass, ...] = option(
        (PolicyClass(400, 0.02, 10_000.0), PolicyClass(150, 0.08, 20_000.0), PolicyClass(50, 0.25, 50_000.0)),
        tr("Policy classes"),
        tr("One row for each class of like, independent policies. Rows can be pasted from a spreadsheet."),
        required=True,
    )
    rule: Rule = option(
        "mean",
        tr("Poisson rate"),
        tr("A policy's rate in the collective model: q keeps the mean; −ln(1 − q) keeps the chance of no claim."),
        choices=RULES,
    )
    levels: tuple[float, ...] = levels_option()
    retentions: tuple[float, ...] = retentions_option(advanced=False)
    at: tuple[float, ...] = at_option()

    @property
    def needs(self) -> set[str]:
        """The sections that must be computed first: the sources of the classes' claim sizes."""
        return {name for policy in self.policies if policy.severity for name in policy.severity.needs}

    def check(self) -> None:
        """Refuse a portfolio in which no policy can claim, or that has too many classes."""
        if not any(policy.count and policy.q for policy in self.policies):
            raise Refusal(tr("No policy can have a claim: add a class with policies and a probability."), "policies")
        if len(self.policies) > MOST_CLASSES:
            message = tr("There are more than {most:count} classes: merge those that are alike.", most=MOST_CLASSES)
            raise Refusal(message, "policies")
