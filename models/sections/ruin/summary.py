"""Ruin and capital in plain words, and the methods behind them."""

import math

from ...core.figures import Figure, Headline
from ...core.text import Text, tr
from ...core.views import Assumption, Summary
from ...maths.ruin.surplus import SMALLEST
from .result import RuinResult

_DESCRIPTIONS = {
    "certain": tr("Ruin is certain, as the premium does not exceed the expected claims."),
    "closed_form": tr("Ruin for ever has a closed form for exponential claims."),
    "fft": tr(
        "Ruin for ever is the tail of a geometric sum of ladder heights (Pollaczek and Khinchine), computed by a "
        "tilted FFT and extrapolated; Hoeffding's inequality bounds the effect of the grid."
    ),
    "laplace": tr(
        "Ruin within the horizon comes from the Laplace transform of the time of ruin (Gerber and Shiu), computed "
        "by a tilted FFT and inverted numerically; Hoeffding's inequality bounds the effect of the grid."
    ),
    "seal": tr("Ruin within the horizon comes from Seal's formula."),
    "monte_carlo": tr("The probability of ruin is the share of simulated paths that fall below zero at a claim."),
    "record_lows": tr("The probability of ruin is simulated from the record lows of each path, with no time limit."),
    "esscher": tr("The probability of ruin is simulated by importance sampling under the Esscher transform."),
    "conditional": tr("The probability of ruin is simulated by conditional Monte Carlo (Asmussen and Kroese)."),
}


def horizon_words(horizon: float | None) -> Text:
    if horizon is None:
        return tr("at any time")
    return tr("within one year") if horizon == 1 else tr("within {horizon} years", horizon=horizon)


def summary(result: RuinResult) -> Summary:
    options, ruin, required = result.options, result.ruin, result.required
    if options.pricing == "loading":
        price = Assumption("ruin.loading", tr("Loading"), Figure(options.loading, "percent"))
    else:
        price = Assumption("ruin.premium", tr("Yearly premium"), Figure(result.surplus.premium, "amount"))
    if options.horizon is None:
        horizon = tr("For ever")
    else:
        horizon = tr("1 year") if options.horizon == 1 else tr("{years} years", years=options.horizon)
    held = Figure(result.capital, "amount")
    assumptions = [
        Assumption("ruin.severity", tr("Claim size"), result.law_title),
        Assumption("ruin.rate", tr("Claims a year"), Figure(result.surplus.rate)),
        price,
        Assumption(
            "ruin.capital",
            tr("Capital"),
            tr("{capital} (automatic)", capital=held) if options.capital is None else held,
        ),
        Assumption("ruin.horizon", tr("Horizon"), horizon),
        Assumption("ruin.target", tr("Ruin target"), Figure(options.target, "percent")),
    ]
    labels = [tr("Probability of ruin"), tr("Required capital")]
    if options.horizon is not None:
        labels = [
            tr("Ruin {when}", when=horizon_words(options.horizon)),
            tr("Required capital, {horizon}", horizon=horizon),
        ]
    if options.view == "net":
        assumptions.append(Assumption("ruin.view", tr("Reinsurance"), tr("Net")))
        labels = [tr("{figure}, net", figure=label) for label in labels]
    probability = Headline("ruin_probability", labels[0], ruin.value, "probability", ruin.bounds)
    capital = Headline("required_capital", labels[1], required.value, "amount", required.bounds)
    return Summary(_sentences(result, probability, capital), (probability, capital), assumptions)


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
    target = result.options.target
    if required.value == 0:
        return [first, tr("It is within the target of {target:percent} even with no capital.", target=target)]
    if math.isinf(required.value):
        return [first, tr("No capital within reach holds it to {target:percent}.", target=target)]
    return [first, tr("Holding it to {target:percent} takes a capital of {capital}.", target=target, capital=required)]


def methods(result: RuinResult) -> list[Text]:
    model = tr(
        "The surplus follows the Cramér-Lundberg model, with {rate} claims a year, a yearly premium of "
        "{premium:amount} and this claim-size law: {law}.",
        rate=result.surplus.rate,
        premium=result.surplus.premium,
        law=result.law_title,
    )
    return [model, *(_DESCRIPTIONS[name] for name in dict.fromkeys((result.exact_method, result.method)))]
