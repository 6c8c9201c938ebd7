"""How a study gives the number of claims: typed, or fitted to yearly counts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.notices import Notice, Refusal, Remedy
from ..core.options import option
from ..core.text import Text, tr, trn
from ..maths.aggregate.counts import Binomial, CountLaw, MixedPoisson, NegativeBinomial, Poisson
from ..maths.fitting.dispersion import Dispersion
from ..maths.laws.families.discrete import check_probabilities
from .contract import Inputs

KEY = "collective.frequency"
MOST_CLAIMS = 1e9


@dataclass(frozen=True)
class FittedCounts:
    """The law of the yearly number of claims, with the test of the past counts' dispersion and any notices."""

    law: CountLaw
    dispersion: Dispersion | None = None
    notices: tuple[Notice, ...] = ()


def count_title(law: CountLaw) -> Text:
    """The words that name a count law inside a sentence."""
    if isinstance(law, Binomial):
        if law.p == 1:
            return tr("fixed at {n:count} a year", n=law.n)
        return trn(
            "binomial, {n:count} risk with a probability of {p:percent}",
            "binomial, {n:count} risks with a probability of {p:percent} each",
            n=law.n,
            p=law.p,
        )
    rate = trn("{n} claim a year", "{n} claims a year", n=law.mean)
    if isinstance(law, Poisson):
        return tr("Poisson, {rate}", rate=rate)
    if isinstance(law, NegativeBinomial):
        return tr("negative binomial of size {size}, {rate}", size=law.size, rate=rate)
    return tr("mixed Poisson, {rate}", rate=rate)


def _mean_option() -> Any:
    help = tr("The expected number of claims in a year. Left empty, it is that of the data.")
    return option(None, tr("Claims a year"), help, minimum=0, maximum=MOST_CLAIMS, none=tr("From the data"))


def _counts_option() -> Any:
    help = tr("The number of claims in each past year, to fit in place of the claims file.")
    return option((), tr("Yearly counts"), help, minimum=0, maximum=MOST_CLAIMS, kind="count", advanced=True)


def _rate(mean: float | None, counts: tuple[int, ...], inputs: Inputs, key: str) -> float:
    if mean is not None:
        return mean
    return float(np.mean(counts)) if counts else inputs.rate(f"{key}.mean")


def _observed(frequency: "PoissonCounts | NegativeBinomialCounts", inputs: Inputs) -> Dispersion | None:
    return Dispersion.of(tuple(inputs.claims.yearly_counts().values()) if frequency.needs_data else frequency.counts)


@dataclass(frozen=True)
class PoissonCounts:
    """A Poisson number of claims, whose mean is typed, or taken from yearly counts or from the claims."""

    family = "poisson"
    title = tr("Poisson")

    mean: float | None = _mean_option()
    counts: tuple[int, ...] = _counts_option()

    @property
    def needs_data(self) -> bool:
        """Whether the rate must come from the claims file."""
        return self.mean is None and not self.counts

    def fit(self, inputs: Inputs, key: str = KEY) -> FittedCounts:
        """The Poisson law, with a warning if the yearly counts are overdispersed at the 5% level."""
        law, test = Poisson(_rate(self.mean, self.counts, inputs, key)), _observed(self, inputs)
        if test is None or test.p_value >= 0.05:
            return FittedCounts(law, test)
        message = tr(
            "The variance of the yearly counts is {index} times their mean, too much for Poisson counts: "
            "look for a trend, or take the negative binomial.",
            index=round(test.index, 1),
        )
        remedy = Remedy(tr("Use the negative binomial"), {key: NegativeBinomialCounts(self.mean, None, self.counts)})
        return FittedCounts(law, test, (Notice("overdispersed", message, remedies=(remedy,)),))


@dataclass(frozen=True)
class NegativeBinomialCounts:
    """A negative binomial number of claims, of variance mean + mean²/size. What is not typed is fitted."""

    family = "negative_binomial"
    title = tr("Negative binomial")

    mean: float | None = _mean_option()
    size: float | None = option(
        None,
        tr("Size"),
        tr("The variance is mean + mean²/size. Left empty, it is fitted to the yearly counts."),
        minimum=1e-6,
        none=tr("From the data"),
    )
    counts: tuple[int, ...] = _counts_option()

    @property
    def needs_data(self) -> bool:
        """Whether the mean or the size must come from the claims file."""
        return (self.mean is None or self.size is None) and not self.counts

    def fit(self, inputs: Inputs, key: str = KEY) -> FittedCounts:
        """The count law. A size left out is fitted by moments; counts that are not overdispersed give a Poisson law."""
        rate, test = _rate(self.mean, self.counts, inputs, key), _observed(self, inputs)
        if self.size is not None:
            return FittedCounts(NegativeBinomial(rate, self.size), test)
        if test is None:
            message = tr("Fitting the size needs the claim counts of two whole years or more: type them, or the size.")
            raise Refusal(message, f"{key}.{'counts' if self.counts else 'size'}")
        if test.variance <= test.mean:
            message = tr("The yearly counts are no more spread than Poisson counts, so the Poisson law is used.")
            return FittedCounts(Poisson(rate), test, (Notice("underdispersed", message, warning=False),))
        return FittedCounts(NegativeBinomial(rate, test.mean**2 / (test.variance - test.mean)), test)


@dataclass(frozen=True)
class BinomialCounts:
    """The number of claims of `n` independent risks, each of which has one with the probability `p`."""

    family = "binomial"
    title = tr("Binomial")
    needs_data = False

    n: int = option(
        100,
        tr("Risks"),
        tr("The number of risks, each with one claim at most."),
        minimum=0,
        maximum=MOST_CLAIMS,
        kind="count",
        required=True,
    )
    p: float = option(
        0.1,
        tr("Claim probability"),
        tr("The probability that one risk has a claim in the year."),
        minimum=0,
        maximum=1,
        kind="percent",
        required=True,
    )

    def fit(self, inputs: Inputs, key: str = KEY) -> FittedCounts:
        """The binomial law as typed: nothing is estimated."""
        return FittedCounts(Binomial(self.n, self.p))


@dataclass(frozen=True)
class MixedPoissonCounts:
    """A Poisson number of claims whose rate is multiplied each year by a random risk level of mean 1."""

    family = "mixed_poisson"
    title = tr("Mixed Poisson")

    mean: float | None = _mean_option()
    values: tuple[float, ...] = option(
        (0.5, 1.5),
        tr("Risk levels"),
        tr("The factors by which a year's claim rate may be multiplied. They average 1."),
        minimum=0,
        required=True,
    )
    probabilities: tuple[float, ...] = option(
        (0.5, 0.5), tr("Probabilities"), tr("One for each value; they sum to 1."), minimum=0, maximum=1, required=True
    )

    @property
    def needs_data(self) -> bool:
        """Whether the mean rate must come from the claims file."""
        return self.mean is None

    def check(self) -> None:
        """Refuse risk levels that do not make a law of mean 1."""
        check_probabilities(self.values, self.probabilities)
        average = float(np.dot(self.values, self.probabilities))
        if abs(average - 1) > 1e-5:
            message = tr("The risk levels average {average:precise}: divide them by that number.", average=average)
            raise Refusal(message, "values")

    def fit(self, inputs: Inputs, key: str = KEY) -> FittedCounts:
        """The mixture of Poisson laws, one for each risk level, around the typed rate or that of the claims."""
        rate, total = _rate(self.mean, (), inputs, key), sum(self.probabilities)
        pairs = [(rate * value, p / total) for value, p in zip(self.values, self.probabilities, strict=True) if p > 0]
        return FittedCounts(MixedPoisson(*zip(*pairs, strict=True)))


@dataclass(frozen=True)
class FixedCounts:
    """The same number of claims every year."""

    family = "fixed"
    title = tr("Fixed number")
    needs_data = False

    count: int = option(
        1,
        tr("Claims a year"),
        tr("The number of claims, the same every year."),
        minimum=0,
        maximum=MOST_CLAIMS,
        kind="count",
        required=True,
    )

    def fit(self, inputs: Inputs, key: str = KEY) -> FittedCounts:
        """The fixed number, as a binomial law in which every risk has a claim."""
        return FittedCounts(Binomial(self.count, 1.0))


Frequency = PoissonCounts | NegativeBinomialCounts | BinomialCounts | MixedPoissonCounts | FixedCounts
