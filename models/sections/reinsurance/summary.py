"""The programmes in words: for the summary and for the report."""

import math

from ...core.figures import Figure, Headline
from ...core.text import Text, tr, trn
from ...core.views import Assumption, Summary
from ...maths.reinsurance.pricing import LayerPrice
from .names import extent, rounded, unless_negligible
from .result import RatedProgramme, ReinsuranceResult


def summary(result: ReinsuranceResult) -> Summary:
    """The loss net of the programme in force, its cost and the capital that it saves, and the cheapest retention."""
    programme, gross, options = result.in_force, result.gross, result.options
    if gross is None:
        return Summary()
    assumptions = [Assumption("reinsurance.in_force", tr("Programme in force"), options.in_force or tr("None"))]
    headlines = []
    if programme is None:
        sentences = [
            trn(
                "{n:count} reinsurance programme is priced but not in force, so the figures are gross.",
                "{n:count} reinsurance programmes are priced but none is in force, so the figures are gross.",
                n=len(result.programmes),
            )
        ]
    else:
        appraisal, var = programme.appraisal, programme.appraisal.var[-1]
        year = result.forecast.year
        when = tr("next year") if year is None else tr("in {year}", year=year)
        headlines = [
            Headline(
                "reinsurance.net_mean",
                tr("Expected loss {when}, net", when=when),
                appraisal.mean.value,
                "amount",
                appraisal.mean.bounds,
            ),
            Headline(
                "reinsurance.net_var", tr("1-in-200 loss {when}, net", when=when), var.value, "amount", var.bounds
            ),
        ]
        sentences = [
            tr(
                "Net of “{programme}”, next year's loss averages {mean}, and exceeds {var} in one year out of 200.",
                programme=programme.name,
                mean=headlines[0],
                var=headlines[1],
            )
        ]
        saved, error = appraisal.saving(gross) or (math.nan, 0.0)
        if math.isfinite(saved + appraisal.price.cost):
            saved = unless_negligible(saved, gross)
            cost = rounded(unless_negligible(appraisal.price.cost, gross), appraisal.price.cost_error)
            capital = rounded(abs(saved), error)
            sentences.append(
                tr(
                    "The programme costs {cost} a year beyond its recoveries, and saves {capital} of capital.",
                    cost=cost,
                    capital=capital,
                )
                if saved >= 0
                else tr(
                    "The programme costs {cost} a year beyond its recoveries, and adds {capital} to the capital.",
                    cost=cost,
                    capital=capital,
                )
            )
    if (sweep := result.sweep) and sweep.cheapest is not None:
        sentences.append(
            tr(
                "At a cost of capital of {rate:percent}, the cheapest retention for “{name}” is {retention:short}.",
                rate=options.cost_of_capital,
                name=result.programmes[result.swept].name,
                retention=sweep.retentions[sweep.cheapest],
            )
        )
        rate = Figure(options.cost_of_capital, "percent")
        assumptions.append(Assumption("reinsurance.cost_of_capital", tr("Cost of capital"), rate))
    return Summary(sentences, headlines, assumptions)


def methods(result: ReinsuranceResult) -> list[Text]:
    """The report's account of the order of the treaties, of their pricing, and of each programme's terms."""
    if not result.programmes:
        return []
    return [
        tr(
            "Reinsurance: each layer reads the gross claim, the quota share applies to what the layers leave, and the "
            "stop loss comes last. The pure premium allows for reinstatement premiums, pro rata of amount (Sundt, "
            "1991), and the net loss includes them (Walhin and Paris, 2001)."
        ),
        tr("Layers are priced by the fast Fourier transform. All other figures come from the forecast's years.")
        if result.forecast.book.is_known
        else tr("All prices and net figures come from the forecast's simulated years."),
        *(
            tr("“{programme}”: {terms}.", programme=programme.name, terms=tuple(_terms(programme)) or tr("no treaty"))
            for programme in result.programmes
        ),
    ]


def _terms(programme: RatedProgramme) -> list[Text]:
    price = programme.appraisal.price
    terms = [_layer_terms(layer) for layer in price.layers]
    if price.quota_share:
        quota, commission = price.offer.programme.quota, 0.0 if price.quota_share.at_cost else price.offer.commission
        terms.append(tr("quota share of {quota:percent} (commission {rate:percent})", quota=quota, rate=commission))
    if price.stop_loss:
        terms.append(tr("stop loss of {terms}", terms=_layer_terms(price.stop_loss)))
    return terms


def _layer_terms(price: LayerPrice) -> Text:
    layer, details = price.layer, []
    if layer.share < 1:
        details.append(tr("{share:percent} placed", share=layer.share))
    if layer.annual_deductible:
        details.append(tr("annual deductible {amount:short}", amount=layer.annual_deductible))
    if layer.annual_limit is not None:
        details.append(tr("annual limit {amount:short}", amount=layer.annual_limit))
    if layer.reinstatements:
        details.append(tr("reinstated at {rates:percent}", rates=layer.reinstatements))
    elif layer.reinstatements is not None:
        details.append(tr("no reinstatement"))
    if price.quote.premium is None:
        details.append(tr("loading {loading:percent}", loading=price.quote.loading))
    else:
        details.append(tr("quoted at {premium:short}", premium=price.quote.premium))
    return tr("{name} ({details})", name=extent(layer), details=tuple(details))
