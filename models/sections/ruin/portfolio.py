"""From the options to a surplus and a capital."""

import math
from dataclasses import dataclass

from ...core.notices import Notice, Refusal, Remedy
from ...core.text import Text, tr
from ...maths.laws.law import Law
from ...maths.ruin.surplus import Surplus
from ..capital.options import CapitalOptions
from ..contract import Inputs, NamedLaw
from ..law_spec import limit_remedy
from .book import GrossClaims, gross_claims
from .options import DEFAULT_LOADING, RuinOptions
from .retention import Retention, net_law, retention_of

_LARGEST_AMOUNT = 1e100


@dataclass(frozen=True, eq=False)
class RiskProcess:
    """The surplus process whose ruin is computed, with its capital and the claims and reinsurance behind it."""

    surplus: Surplus
    capital: float | None  # None where the section follows a book that holds none
    gross: GrossClaims
    retention: Retention | None
    law_title: Text
    largest_claim: float | None  # of the claims behind the law
    premium_is_assumed: bool  # where the section follows a book that has none
    notices: tuple[Notice, ...]


def portfolio_of(inputs: Inputs, options: RuinOptions) -> RiskProcess:
    """Build the surplus process: the claims net of any reinsurance, the premium that is kept, and the capital."""
    gross, retention = gross_claims(inputs, options), retention_of(inputs, options)
    named = net_law(gross.law, retention, options) if retention else gross.law
    rate, law, notices = gross.counts.mean, named.law, [*named.notices, *gross.notices]
    remedy = limit_remedy(usual_limit(gross.law.law, rate), options.limit_key)
    book = inputs.find(CapitalOptions) or CapitalOptions()
    premium = options.typed_premium
    is_assumed = options.follow and premium is None and book.premium is None
    if premium is None and options.follow:
        income = _expected_claims(gross.law, rate, "ruin.premium", remedy) if book.premium is None else book.premium
        premium = _after_reinsurance(income, retention)
    elif premium is None:
        loading = options.loading if options.pricing == "loading" else DEFAULT_LOADING
        _expected_claims(named, rate, "ruin.loading", remedy)
        premium = (1 + loading) * rate * law.mean
    if math.isinf(law.mean) and all(notice.code != "infinite_mean" for notice in notices):
        message = tr("The mean claim is infinite, so no premium is enough in the long run.")
        notices.append(Notice("infinite_mean", message, remedies=(remedy,)))
    surplus = Surplus(rate, law, premium, None if options.horizon is None else gross.mixing)
    check_scale(surplus.typical_claim, "ruin.follow" if options.follow else "ruin.severity")
    capital = options.capital
    if capital is None:
        capital = book.held if options.follow else usual_capital(surplus, options.horizon)
    is_fitted = not options.follow and options.severity.source is not None
    largest = float(inputs.claims.ascending[-1]) if is_fitted else None
    return RiskProcess(surplus, capital, gross, retention, named.title, largest, is_assumed, tuple(notices))


def _expected_claims(named: NamedLaw, rate: float, key: str, remedy: Remedy) -> float:
    if not named.law.mean < _LARGEST_AMOUNT:
        message = tr(
            "The mean claim is infinite, so a loading gives no premium: limit the claims, or give the "
            "premium as an amount."
        )
        raise Refusal(message, key, (remedy,))
    return rate * named.law.mean


def _after_reinsurance(income: float, retention: Retention | None) -> float:
    cost = (retention.cost or 0.0) if retention else 0.0
    if not income > cost:
        message = tr(
            "The premium, {premium:amount}, leaves nothing to pay claims after a reinsurance cost of {cost:amount}: "
            "give a larger premium.",
            premium=income,
            cost=cost,
        )
        raise Refusal(message, "ruin.premium")
    return income - cost


def check_scale(typical_claim: float, key: str) -> None:
    """Refuse claims that are too large or too small to compute with."""
    if not 1 / _LARGEST_AMOUNT < typical_claim < _LARGEST_AMOUNT:
        message = tr("The claims are too large or too small to compute with: change the law or its currency unit.")
        raise Refusal(message, key)


def usual_limit(law: Law, rate: float) -> float:
    """The claim that is exceeded once in a thousand years, or by one claim in a thousand."""
    return round_amount(float(law.isf(1e-3 / max(rate, 1.0))))


def round_amount(amount: float) -> float:
    """An amount rounded to two digits, so that an assumption does not pass for a result."""
    return float(f"{min(amount, _LARGEST_AMOUNT):.2g}")


def usual_capital(surplus: Surplus, horizon: float | None) -> float:
    """A capital to assume where none is given: ten times a large claim, rounded.

    It depends on the claims alone, so the probability of ruin answers to the premium and the horizon.
    """
    return round_amount(10 * surplus.large_claim(horizon))
