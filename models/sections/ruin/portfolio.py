"""From the options to a surplus and a capital."""

import math
from dataclasses import dataclass

from ...core.notices import Notice, Refusal, Remedy
from ...core.text import Text, tr
from ...maths.laws.law import Law
from ...maths.ruin.surplus import Surplus
from ..collective.options import CollectiveOptions
from ..contract import Inputs, NamedLaw
from ..law_spec import limit_remedy
from .options import DEFAULT_LOADING, RuinOptions

_LARGEST_AMOUNT = 1e100


@dataclass(frozen=True, eq=False)
class Portfolio:
    surplus: Surplus
    capital: float
    law_title: Text
    largest_claim: float | None  # of the claims behind the law
    notices: tuple[Notice, ...]


def portfolio_of(inputs: Inputs, options: RuinOptions) -> Portfolio:
    named = inputs.law(options.severity, "ruin.severity")
    rate = inputs.rate("ruin.rate") if options.rate is None else options.rate
    remedy = limit_remedy(usual_limit(named.law, rate), "ruin.severity.limit")
    if options.view == "net":
        named = _net(named, inputs)
    law, premium, notices = named.law, options.typed_premium, named.notices
    if premium is None:
        if not law.mean < _LARGEST_AMOUNT:
            message = tr(
                "The mean claim is infinite, so a loading gives no premium: limit the claims, or give the "
                "premium as an amount."
            )
            raise Refusal(message, "ruin.loading", (remedy,))
        premium = (1 + (options.loading if options.pricing == "loading" else DEFAULT_LOADING)) * rate * law.mean
    elif math.isinf(law.mean) and all(notice.code != "infinite_mean" for notice in notices):
        message = tr("The mean claim is infinite, so no premium is enough in the long run.")
        notices += (Notice("infinite_mean", message, remedies=(remedy,)),)
    surplus = Surplus(rate, law, premium)
    check_scale(surplus.typical_claim, "ruin.severity")
    capital = usual_capital(surplus, options.horizon) if options.capital is None else options.capital
    largest = None if options.severity.source is None else float(inputs.claims.ascending[-1])
    return Portfolio(surplus, capital, named.title, largest, notices)


def check_scale(typical_claim: float, key: str) -> None:
    if not 1 / _LARGEST_AMOUNT < typical_claim < _LARGEST_AMOUNT:
        message = tr("The claims are too large or too small to compute with: change the law or its currency unit.")
        raise Refusal(message, key)


def usual_limit(law: Law, rate: float) -> float:
    """The claim that is exceeded once in a thousand years, or by one claim in a thousand."""
    return round_amount(float(law.isf(1e-3 / max(rate, 1.0))))


def round_amount(amount: float) -> float:
    """Two digits, so that an assumption does not pass for a result."""
    return float(f"{min(amount, _LARGEST_AMOUNT):.2g}")


def usual_capital(surplus: Surplus, horizon: float | None) -> float:
    """It depends on the claims alone, so the probability of ruin answers to the premium and the horizon."""
    return round_amount(10 * surplus.large_claim(horizon))


def _net(gross: NamedLaw, inputs: Inputs) -> NamedLaw:
    reinsurance = inputs.get(CollectiveOptions)
    law = reinsurance.per_claim_law(gross.law, "net")
    if law.upper == 0:
        message = tr("The reinsurer pays every claim whole, so there is no ruin to study: take the gross view.")
        raise Refusal(message, "ruin.view", (Remedy(tr("Take the gross view"), {"ruin.view": "gross"}),))
    notices = [notice for notice in gross.notices if notice.code != "infinite_mean" or math.isinf(law.mean)]
    if reinsurance.has_annual_terms:
        message = tr(
            "Annual deductibles, annual limits and the stop loss cannot apply claim by claim, so ruin is "
            "computed without them."
        )
        notices.append(Notice("annual_terms_ignored", message))
    if law is gross.law:
        message = tr("The collective model has no per-claim layer or quota share, so net is the same as gross.")
        return NamedLaw(law, gross.title, (*notices, Notice("no_reinsurance", message, warning=False)))
    message = tr(
        "Net of reinsurance, the premium is what is kept after paying the reinsurer, and the loading is on the "
        "net claims."
    )
    notices.append(Notice("net_premium", message, warning=False))
    return NamedLaw(law, tr("{law}, net of reinsurance", law=gross.title), tuple(notices))
