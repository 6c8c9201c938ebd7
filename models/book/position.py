"""Next year's loss and the capital that it requires, gross or net."""

import math
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats
from ..core.cache import NO_CACHE, Cache, cached
from ..core.progress import SILENT, Progress
from ..maths.capital.requirement import Measure, Risk, chance, measure_curve, required_capital
from ..maths.capital.yearly_sums import YearlySums
from ..maths.forecast.risk_measures import Simulated, quantiles
from ..maths.forecast.simulation import YEARS_BEYOND
from ..maths.forecast.years import SimulatedYears
from ..maths.reinsurance.settlement import NO_REINSURANCE, Placement
from .company import Company, joint_years
from .settings import HEADLINE_LEVEL, CapitalTerms
from .years import line_sums, power_of_two, sums_of

_CURVE_POINTS = 48


@dataclass(frozen=True, eq=False)
class Losses:
    """All of a position that the premium and the capital held leave unchanged."""

    yearly: Floats
    risk: Risk
    headline_var: float
    chances: Floats  # of a worse year
    curve: Floats  # the risk measure at each


@dataclass(frozen=True, eq=False)
class Position:
    """Next year's loss, gross or net, set against the premium and the capital held."""

    losses: Losses
    placement: Placement
    terms: CapitalTerms
    income: Simulated  # the premium or, without one, the expected gross loss

    @property
    def risk(self) -> Risk:
        """The mean, the VaR and the TVaR of the loss."""
        return self.losses.risk

    @property
    def premium_kept(self) -> float:
        """The income less the reinsurance premiums."""
        return self.income.value - self.placement.upfront

    @property
    def required(self) -> Simulated:
        """The required capital: the risk measure less the premium kept."""
        return required_capital(self.risk.by(self.terms.measure), self.income, self.placement)

    @property
    def expected_result(self) -> float | None:
        """The premium kept less the expected loss; None, like the next two, without a premium."""
        return None if self.terms.premium is None else self.premium_kept - self.risk.mean.value

    @property
    def loss_ratio(self) -> float | None:
        """The expected loss over the premium kept."""
        is_defined = self.terms.premium is not None and self.premium_kept > 0
        return self.risk.mean.value / self.premium_kept if is_defined else None

    @property
    def loss_chance(self) -> Simulated | None:
        """The probability that the loss exceeds the premium kept."""
        return None if self.terms.premium is None else chance(self.losses.yearly > self.premium_kept)

    @property
    def solvency_ratio(self) -> Simulated | None:
        """The capital held over that required."""
        return solvency_ratio(self.terms.held, self.required)


def positions(
    company: Company,
    terms: CapitalTerms,
    years: YearlySums | None = None,
    *,
    cache: Cache = NO_CACHE,
    progress: Progress = SILENT,
) -> tuple[Position, Position]:
    """The capital that next year requires, gross and net of the company's reinsurance.

    Args:
        company: The lines, the programme in force, and the risk measure with its level.
        terms: The premium and the capital held.
        years: The years to read; by default, those of the company's lines joined.

    One claim a year, exponential of mean 1, has a VaR of ln 200 = 5.3:

    >>> from ..maths.aggregate.counts import Binomial
    >>> from ..maths.laws.families.exponential import Exponential
    >>> from .fitting import fit_book
    >>> from .settings import BookSettings
    >>> line = fit_book(None, BookSettings(counts=Binomial(1, 1.0), sizes=Exponential(1.0)))
    >>> gross, net = positions(Company((line,), paths=65536), CapitalTerms(premium=1.2))
    >>> round(gross.required.value, 1)
    4.1
    """
    years, terms = (
        years or joint_years(company, cache, progress),
        CapitalTerms(terms.premium, terms.held, company.measure, company.level),
    )
    asked = (company.level, company.measure, company.has_finite_mean)
    losses = _losses(years, NO_REINSURANCE, *asked, cache)
    gross = Position(losses, NO_REINSURANCE, terms, income_of(terms.premium, losses.risk))
    if company.placement == NO_REINSURANCE:
        return gross, gross
    return gross, Position(_losses(years, company.placement, *asked, cache), company.placement, terms, gross.income)


def book_years(
    company: Company, forecast: SimulatedYears, highest_level: float, cache: Cache, progress: Progress
) -> YearlySums:
    """The years of a company of one line: those of its `forecast`, unless these are too few for its level.

    `highest_level` is the highest that the forecast was simulated for.
    """
    needed, spans = math.ceil(YEARS_BEYOND / (1 - company.level)), company.placement.spans
    if company.level > highest_level and len(forecast) < needed:
        count = power_of_two(2 * needed)
        return line_sums(company.lines[0].book, count, (company.seed, 0), spans, cache=cache, progress=progress)
    return sums_of(forecast, spans, cache)


@cached
def _losses(
    years: YearlySums, placement: Placement, level: float, measure: Measure, finite_mean: bool, cache: Cache
) -> Losses:
    yearly = years.total if placement == NO_REINSURANCE else placement.settle(years).net
    ascending = np.sort(yearly)
    risk = Risk.of(yearly, level, placement.programme.has_finite_net(finite_mean), ascending)
    chances = np.geomspace(0.5, min(max((1 - level) / 5, 32 / len(yearly)), 1 - level), _CURVE_POINTS)
    headline, curve = quantiles(ascending, [HEADLINE_LEVEL])[0], measure_curve(ascending, 1 - chances, measure)
    return Losses(yearly, risk, float(headline), chances, curve)


def income_of(premium: float | None, gross: Risk) -> Simulated:
    """The premium or, without one, the expected gross loss."""
    return gross.mean if premium is None else Simulated(premium, 0.0, premium, premium)


def solvency_ratio(held: float | None, required: Simulated) -> Simulated | None:
    """The capital held over that required; None without a capital held, or where none may be required."""
    if held is None or required.lower <= 0:
        return None
    ratio = held / required.value
    return Simulated(ratio, ratio * required.error / required.value, held / required.upper, held / required.lower)
