"""Ruin and capital in plain words, and the methods behind them."""

import math

from ...core.figures import Figure, Headline
from ...core.text import Text, tr, trn
from ...core.views import Assumption, Cell, Summary
from ...maths.ruin.surplus import SMALLEST
from .result import RuinResult

_DESCRIPTIONS = {
    "certain": tr("Ruin is certain, as the premium does not exceed the expected claims."),
    "closed_form": tr("Ultimate ruin has a closed form for exponential claims."),
    "fft": tr(
        "Ultimate ruin is the tail of a geometric sum of ladder heights (Pollaczek and Khinchine), computed by a "
        "tilted FFT and extrapolated; Hoeffding's inequality bounds the effect of the grid."
    ),
    "laplace": tr(
        "Ruin within the horizon comes from the Laplace transform of the time of ruin (Gerber and Shiu), computed "
        "by a tilted FFT and inverted numerically; Hoeffding's inequality bounds the effect of the grid."
    ),
    "seal": tr("Ruin within the horizon comes from Seal's formula."),
    "mixed_poisson": tr(
        "The claim rate is drawn once for the whole horizon (a mixed Poisson process). Ruin is computed for a range "
        "of rates and averaged over their law; its bounds rest on an estimate of the numerical error."
    ),
    "monte_carlo": tr("The probability of ruin is the share of simulated paths that fall below zero at a claim."),
    "record_lows": tr("The probability of ruin is simulated from the ladder heights of each path, with no time limit."),
    "esscher": tr("The probability of ruin is simulated by importance sampling under the Esscher transform."),
    "conditional": tr("The probability of ruin is simulated by conditional Monte Carlo on the ladder heights."),
}


def horizon_words(horizon: float | None) -> Text:
    """The horizon inside a sentence, such as "within one year" or "at any time"."""
    if horizon is None:
        return tr("at any time")
    return tr("within one year") if horizon == 1 else trn("within {n} year", "within {n} years", n=horizon)


def summary(result: RuinResult) -> Summary:
    """The probability of ruin and the required capital, in sentences and headline figures, with their assumptions."""
    options, ruin, required = result.options, result.ruin, result.required
    labels = [tr("Probability of ultimate ruin"), tr("Capital against ultimate ruin")]
    if options.horizon is not None:
        when = horizon_words(options.horizon)
        labels = [tr("Ruin {when}", when=when), tr("Capital against ruin {when}", when=when)]
    if result.portfolio.retention:
        labels = [tr("{figure}, net", figure=label) for label in labels]
    probability = Headline("ruin_probability", labels[0], ruin.value, "probability", ruin.bounds)
    capital = Headline("required_capital", labels[1], required.value, "amount", required.bounds)
    headlines = (probability, capital) if result.holds_capital else (capital,)
    return Summary(_sentences(result, probability, capital), headlines, _assumptions(result))


def _assumptions(result: RuinResult) -> list[Assumption]:
    """Each is keyed to where it is set, which is the book wherever the book is followed."""
    options, portfolio = result.options, result.portfolio

    def key(own: str, of_book: str, typed: float | None = None) -> str:
        return of_book if options.follow and typed is None else own

    premium: Cell = Figure(result.surplus.premium, "amount")
    if portfolio.premium_is_assumed:
        premium = tr("{premium} (assumed)", premium=premium)
    if options.pricing == "loading" and not options.follow:
        price = Assumption("ruin.loading", tr("Loading"), Figure(options.loading, "percent"))
    else:
        label = tr("Premium after reinsurance") if portfolio.retention else tr("Yearly premium")
        price = Assumption(key("ruin.premium", "capital.premium", options.premium), label, premium)
    held: Cell = Figure(result.capital, "amount") if result.holds_capital else tr("Not given")
    if options.capital is None and not options.follow:
        held = tr("{capital} (automatic)", capital=held)
    horizon = tr("No limit") if options.horizon is None else trn("{n} year", "{n} years", n=options.horizon)
    assumptions = [
        Assumption(key("ruin.severity", "forecast.severity"), tr("Claim size"), portfolio.law_title),
        Assumption("ruin.rate", tr("Claims a year"), rate_words(result)),
        price,
        Assumption(key("ruin.capital", "capital.held", options.capital), tr("Capital"), held),
        Assumption("ruin.horizon", tr("Horizon"), horizon),
        Assumption("ruin.target", tr("Ruin target"), Figure(options.target, "percent")),
    ]
    if portfolio.retention:
        title = portfolio.retention.title
        assumptions.append(Assumption(key("ruin.view", "reinsurance.in_force"), tr("Reinsurance"), title))
    return assumptions


def rate_words(result: RuinResult) -> Cell:
    """The claim rate for display, with its standard deviation where it is random."""
    rate, mixing = Figure(result.surplus.rate), result.surplus.mixing
    if mixing is None:
        return rate
    spread = float(f"{math.sqrt(mixing.variance):.2g}")
    return tr("{rate}, at a random rate with a standard deviation of {spread:percent}", rate=rate, spread=spread)


def _sentences(result: RuinResult, probability: Headline, required: Headline) -> list[Text]:
    if result.exact_method == "certain":
        return [tr("The premium does not exceed the expected claims, so ruin is certain and no capital is enough.")]
    shown = probability if probability.value else tr("below {smallest}", smallest=SMALLEST)
    first = tr(
        "With a capital of {capital:amount}, the probability of ruin {when} is {probability}.",
        capital=result.capital,
        when=horizon_words(result.options.horizon),
        probability=shown,
    )
    if not result.holds_capital:
        first = tr(
            "How much capital is held? Give it to see the probability of ruin {when}.",
            when=horizon_words(result.options.horizon),
        )
    target = result.options.target
    if required.value == 0:
        return [first, tr("The target of {target:percent} is met even with no capital.", target=target)]
    if math.isinf(required.value):
        return [first, tr("No realistic capital keeps that probability down to {target:percent}.", target=target)]
    return [
        first,
        tr(
            "Keeping that probability down to {target:percent} takes a capital of {capital}.",
            target=target,
            capital=required,
        ),
    ]


def methods(result: RuinResult) -> list[Text]:
    """The report's account of the Cramér-Lundberg model, and of each method that gave a figure."""
    model = tr(
        "The surplus follows the Cramér-Lundberg model, with a claim rate of {rate} a year, a yearly premium of "
        "{premium:amount} and this claim-size law: {law}.",
        rate=result.surplus.rate,
        premium=result.surplus.premium,
        law=result.portfolio.law_title,
    )
    return [model, *(_DESCRIPTIONS[name] for name in dict.fromkeys((result.exact_method, result.method)))]
