"""Ruin and capital of each line alone and of all of them pooled."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...core.arrays import floats
from ...core.notices import Notice, Remedy
from ...core.progress import Progress
from ...core.text import Label, tr
from ...maths.aggregate.counts import Poisson
from ...maths.laws.layered import limited
from ...maths.ruin.bounded_value import BoundedValue
from ...maths.ruin.exact import required_capital, ruin_probability
from ...maths.ruin.pooling import any_of, capital_shares, pool
from ...maths.ruin.surplus import SMALLEST, Surplus
from ..collective.options import CollectiveOptions
from ..contract import Inputs, NamedLaw
from ..forecast.result import ForecastResult
from ..law_spec import LawSpec, limit_remedy
from ..ruin.other_books import study_book
from ..ruin.portfolio import usual_capital
from ..same_book import CompoundModel, models_differ
from .lines import TYPE_THE_LINES, LineSurplus, cover_lines, typed_lines
from .options import CompanyOptions


@dataclass(frozen=True, eq=False)
class SolvencyPosition:
    """One surplus: its probability of ruin with the capital held, and its required capital."""

    name: Label
    surplus: Surplus
    capital: float
    probability: BoundedValue
    required: BoundedValue

    def figures(self) -> dict[str, object]:
        """The claim rate, mean claim, premium, capital, ruin and required capital, as a study prints them."""
        return {
            "rate": self.surplus.rate,
            "mean": self.surplus.law.mean,
            "premium": self.surplus.premium,
            "capital": self.capital,
            **_figures(self.probability, self.required),
        }


@dataclass(frozen=True, eq=False)
class CompanyResult:
    """The ruin and the required capital of each line standing alone, and of the lines pooled."""

    options: CompanyOptions
    lines: tuple[LineSurplus, ...]
    alone: tuple[SolvencyPosition, ...]
    pooled: SolvencyPosition
    notices: tuple[Notice, ...] = ()

    @property
    def required_alone(self) -> BoundedValue:
        """The sum of the capitals that the lines require, each standing alone."""
        parts = floats([(s.required.value, *s.required.bounds, s.required.error) for s in self.alone])
        return BoundedValue(*parts.sum(axis=0).tolist())

    @property
    def any_ruin(self) -> BoundedValue:
        """The probability that at least one of the lines, standing alone, is ruined."""
        parts = floats([(s.probability.value, *s.probability.bounds) for s in self.alone])
        value, lower, upper = any_of(parts).tolist()
        return BoundedValue(value, lower, upper, sum(s.probability.error for s in self.alone))

    @property
    def gain(self) -> BoundedValue | None:
        """The capital that pooling saves; None if neither the pool nor the lines have a finite capital."""
        apart, pooled = self.required_alone, self.pooled.required
        if len(self.alone) == 1:
            return BoundedValue.exactly(0.0)
        if math.isinf(apart.value) and math.isinf(pooled.value):
            return None
        if math.isinf(apart.value) or math.isinf(pooled.value):
            return BoundedValue.exactly(apart.value - pooled.value)
        value = apart.value - pooled.value
        return BoundedValue(value, apart.lower - pooled.upper, apart.upper - pooled.lower, apart.error + pooled.error)

    @property
    def gain_share(self) -> float | None:
        """The capital that pooling saves, as a share of what the lines require standing alone."""
        apart = self.required_alone.value
        return self.gain.value / apart if self.gain and 0 < apart < math.inf else None

    def figures(self) -> dict[str, object]:
        """Each line, the pool and the gain from diversification, as a study prints them."""
        gain = self.gain
        return {
            "lines": [{"name": position.name, **position.figures()} for position in self.alone],
            "pooled": self.pooled.figures(),
            "stand_alone": _figures(self.any_ruin, self.required_alone),
            "gain": gain.value if gain else None,
            "gain_lower": gain.lower if gain else None,
            "gain_upper": gain.upper if gain else None,
            "gain_share": self.gain_share,
        }


def _figures(probability: BoundedValue, required: BoundedValue) -> dict[str, float]:
    return {
        "probability": probability.value,
        "lower": probability.lower,
        "upper": probability.upper,
        "required_capital": required.value,
        "required_capital_lower": required.lower,
        "required_capital_upper": required.upper,
    }


def run(inputs: Inputs, options: CompanyOptions, progress: Progress) -> CompanyResult:
    """The required capital and the probability of ruin of each line alone, and of all the lines pooled."""
    typed = options.source == "typed"
    lines = tuple(typed_lines(inputs, options) if typed else cover_lines(inputs, options, progress.part(0, 0.2)))
    surpluses = [line.surplus for line in lines]
    company = pool(surpluses)
    # A single line is its own pool, and is computed once.
    distinct = list(dict.fromkeys([*surpluses, company]))
    needs, ruins = {}, {}
    for at, surplus in enumerate(distinct):
        progress(0.2 + 0.5 * at / len(distinct))
        needs[surplus] = required_capital(surplus, options.target, options.horizon, progress.quiet())
    capital = options.capital
    if capital is None:
        capital = needs[company].value if needs[company].value < 1e100 else usual_capital(company, options.horizon)
    shares = capital_shares(surpluses, [needs[surplus].value for surplus in surpluses])
    held = {company: capital} | dict(zip(surpluses, (capital * shares).tolist(), strict=True))
    for at, surplus in enumerate(distinct):
        progress(0.7 + 0.3 * at / len(distinct))
        ruins[surplus] = ruin_probability(surplus, held[surplus], options.horizon, progress.quiet())

    def position(name: Label, surplus: Surplus) -> SolvencyPosition:
        return SolvencyPosition(name, surplus, held[surplus], ruins[surplus], needs[surplus])

    alone = tuple(position(line.name, line.surplus) for line in lines)
    result = CompanyResult(options, lines, alone, position(tr("Pooled"), company))
    return replace(result, notices=(*_company_notices(result), *_line_notices(result), *_other_book(inputs, result)))


def _other_book(inputs: Inputs, result: CompanyResult) -> tuple[Notice, ...]:
    found, options, pooled = study_book(inputs), result.options, result.pooled.surplus
    if found is None:
        return ()
    book, name = found
    law = NamedLaw(pooled.law, tr("the mixture of the lines"))
    remedies = []
    if book.law.law.upper < pooled.law.upper:
        remedies.append(limit_remedy(book.law.law.upper, "company.limit"))
    if options.source == "typed" and inputs.claims_if_any is not None:
        remedies.append(Remedy(tr("Take the covers of the claims file"), {"company.source": "covers"}))
    elif _shares_the_fit(inputs, options):
        # That each cover has a tail of its own is the point of the section, and is said beside its figures.
        law = replace(book.law, law=limited(book.law.law, options.limit)) if options.limit else book.law
    return models_differ(CompoundModel(Poisson(pooled.rate), law), book, name, tuple(remedies))


def _shares_the_fit(inputs: Inputs, options: CompanyOptions) -> bool:
    """Whether the yearly loss is the study's book, and takes all the claims as the covers take theirs."""
    loss = inputs.find(CollectiveOptions)
    is_alike = loss is not None and loss.severity == LawSpec(source=options.cover_law)
    return is_alike and options.source == "covers" and inputs.find(ForecastResult) is None


def _company_notices(result: CompanyResult) -> Iterator[Notice]:
    everyone = (*result.alone, result.pooled) if len(result.alone) > 1 else result.alone
    if len(result.alone) == 1:
        message = tr("There is only one line, so nothing is pooled: import claims with several covers, or type lines.")
        remedies = (TYPE_THE_LINES,) if result.options.source == "covers" else ()
        yield Notice("single_line", message, warning=False, remedies=remedies)
    if names := tuple(s.name for s in everyone if not s.surplus.is_profitable):
        message = tr(
            "The premium does not exceed the expected claims, so ruin is certain in the end: {names}.", names=names
        )
        remedies = () if result.options.horizon else (Remedy(tr("Look at one year"), {"company.horizon": 1.0}),)
        yield Notice("certain_ruin", message, remedies=remedies)
    if names := tuple(s.name for s in everyone if math.isinf(s.required.value) and math.isfinite(s.required.lower)):
        yield Notice("capital_out_of_range", tr("No realistic capital meets the target: {names}.", names=names))
    if names := tuple(s.name for s in everyone if max(s.required.relative_error, s.probability.relative_error) > 2e-3):
        yield Notice("low_precision", tr("The numerical error of these figures is above 0.2%: {names}.", names=names))
    if any(s.probability.value == 0 for s in everyone):
        message = tr("A probability shown as 0 is not zero, but below {smallest}.", smallest=SMALLEST)
        yield Notice("underflow", message, warning=False)
    if result.gain and result.gain.upper < 0:
        message = tr(
            "The pooled company needs more capital than the lines apart. With very heavy tails or rare claims, a "
            "loss can be too unlikely to count for each line alone, yet likely enough to count for the company."
        )
        yield Notice("negative_gain", message, warning=False)
    if result.gain_share is None:
        message = tr("The stand-alone capitals add up to zero or infinity, so the benefit has no percentage.")
        yield Notice("gain_unavailable", message, warning=False)


def _line_notices(result: CompanyResult) -> Iterator[Notice]:
    """Each notice once, after the names of the lines that it concerns."""
    concerned: list[tuple[Notice, list[Label]]] = []
    for line in result.lines:
        for notice in line.notices:
            same = next((names for seen, names in concerned if seen == notice), None)
            if same is None:
                concerned.append((notice, [line.name]))
            else:
                same.append(line.name)
    for notice, names in concerned:
        yield replace(notice, message=tr("{names}: {message}", names=tuple(names), message=notice.message))
