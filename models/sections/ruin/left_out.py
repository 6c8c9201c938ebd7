"""The parts of the book's model that the surplus process cannot honour, each with the direction of the error."""

import math
from collections.abc import Iterator

from ...core.notices import Notice, Remedy
from ...core.text import tr
from ...maths.aggregate.counts import Binomial, Poisson
from ..capital.options import CapitalOptions
from ..contract import Inputs
from ..forecast.result import ForecastResult
from .options import RuinOptions
from .portfolio import RiskProcess

ONE_YEAR = Remedy(tr("Look at one year"), {"ruin.horizon": 1.0})

_TELLING_VARIANCE = 0.1  # of the yearly loss's; it moves the capital by about 5%


def left_out(inputs: Inputs, options: RuinOptions, portfolio: RiskProcess) -> Iterator[Notice]:
    """The notices of what the surplus process leaves out of the counts, the forecast and the capital's plan."""
    yield from _of_the_counts(options, portfolio)
    if options.follow:
        yield from _of_the_forecast(inputs.get(ForecastResult), portfolio)
        yield from _of_the_plan(inputs.find(CapitalOptions) or CapitalOptions(), options.horizon or math.inf)


def _of_the_counts(options: RuinOptions, portfolio: RiskProcess) -> Iterator[Notice]:
    mixing, surplus = portfolio.gross.mixing, portfolio.surplus
    if isinstance(portfolio.gross.counts, Binomial):
        message = tr(
            "A binomial or fixed number of claims is taken as Poisson, which varies more. This errs on the safe "
            "side: a small probability of ruin is overstated."
        )
        yield Notice("counts_taken_as_poisson", message)
    elif mixing and options.horizon is None:
        message = tr(
            "Ultimate ruin takes the claim rate as known and constant, which understates it. If the rate that is "
            "drawn lasts, it outruns the premium with a probability of {floor:probability}, and no capital prevents "
            "that ruin.",
            floor=mixing.at_least(surplus.premium / surplus.expected_claims),
        )
        yield Notice("random_rate_ignored", message, remedies=(ONE_YEAR,))
    elif mixing and options.horizon is not None and options.horizon > 1:
        message = tr(
            "The claim rate is drawn once and kept for the whole horizon. If bad years pass rather than last, a "
            "small probability of ruin is overstated; if the rate drifts further, it is understated."
        )
        yield Notice("rate_drawn_once", message, remedies=(ONE_YEAR,))


def _of_the_forecast(forecast: ForecastResult, portfolio: RiskProcess) -> Iterator[Notice]:
    surplus, spread, book = portfolio.surplus, forecast.size_spread, forecast.book
    if len(book.laws) > 1 and not spread:
        message = tr(
            "In the forecast, the parameter error of the claim size is common to all of a year's claims. Here each "
            "claim draws its own, which understates ruin."
        )
        yield Notice("shared_risk_ignored", message, warning=False)
    if not (book.count_factor.is_constant or isinstance(book.counts, Poisson)):
        message = tr("The forecast's error on the expected number of claims is left out, which understates ruin.")
        yield Notice("shared_risk_ignored", message)
    of_rate = surplus.mixing.variance if surplus.mixing else 0.0
    honoured = surplus.rate * surplus.law.moment(2) + of_rate * surplus.expected_claims**2
    if spread > 0:
        message = tr(
            "In the forecast, all of a year's claims rise or fall together by about {spread:percent}. Here they are "
            "independent, which understates ruin and the required capital: the Capital panel allows for it.",
            spread=float(f"{spread:.2g}"),
        )
        added = (spread * surplus.expected_claims) ** 2
        yield Notice("shared_risk_ignored", message, warning=added > _TELLING_VARIANCE * honoured)


def _of_the_plan(plan: CapitalOptions, horizon: float) -> Iterator[Notice]:
    if plan.basis != "book":
        message = tr(
            "The Capital panel joins several lines by a copula, while ruin takes the forecast's book as one line. "
            "Lines that have their bad years together make the true probability of ruin higher."
        )
        yield Notice("lines_ignored", message)
    if plan.interest > 0:
        message = tr("The interest of the plan is left out, which overstates ruin.")
        yield Notice("plan_ignored", message, warning=horizon > 1)
    elif plan.interest < 0:
        message = tr("The negative interest of the plan is left out, which understates ruin.")
        yield Notice("plan_ignored", message, warning=horizon > 1)
    if horizon > 1 and (plan.growth or plan.inflation):
        message = tr(
            "Every year is like next year here: the growth and the inflation of the plan are left out. This "
            "understates ruin if they raise the claims, and overstates it if they lower them."
        )
        yield Notice("plan_ignored", message)
