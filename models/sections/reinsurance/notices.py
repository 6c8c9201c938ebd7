"""What may put a price or a comparison in doubt. One notice names all the treaties that it concerns."""

import math
from collections.abc import Callable, Iterator

from ...book.settlement import RatedLayer, Sweep
from ...core.notices import Notice, Remedy
from ...core.text import Text, tr
from ...maths.forecast.simulation import layer_bias
from ...maths.reinsurance.pricing import LayerPrice
from .names import layer_name
from .result import ReinsuranceResult

_MOST_NAMED = 4
_ROUGH = 0.03  # a standard error, as a share of the expected recovery
_NEGLIGIBLE = 0.001  # a bias, likewise
_FEWEST_YEARS_BEYOND = 256


def notices_of(result: ReinsuranceResult, capital_is_of_lines: bool) -> Iterator[Notice]:
    """The notices of the programmes: of the model, the towers, the premiums, the past, the capital and the sweep."""
    yield from _about_model(result)
    yield from _about_towers(result)
    yield from _about_premiums(result)
    yield from _about_past(result)
    yield from _about_capital(result)
    if capital_is_of_lines:
        message = tr(
            "Programmes are compared on the book as one line, whereas the headline capital is that of the lines."
        )
        yield Notice("book_as_one_line", message, warning=False)
    if result.options.sweep is not None:
        yield from _about_sweep(result, result.sweep)


def _listed(names: list[Text]) -> tuple[Text, ...]:
    if len(names) <= _MOST_NAMED + 1:
        return tuple(names)
    return (*names[:_MOST_NAMED], tr("and {count:count} others", count=len(names) - _MOST_NAMED))


def _layer_names(result: ReinsuranceResult, test: Callable[[RatedLayer], object]) -> list[Text]:
    return [
        layer_name(layer.price.layer, at, programme.name)
        for programme in result.programmes
        for at, layer in enumerate(programme.layers)
        if test(layer)
    ]


def _layers(result: ReinsuranceResult, test: Callable[[RatedLayer], object]) -> tuple[Text, ...]:
    return _listed(_layer_names(result, test))


def _treaties(result: ReinsuranceResult, test: Callable[[LayerPrice], object]) -> tuple[Text, ...]:
    """The layers and the stop losses whose price passes the test."""
    stop_losses = [
        tr("the stop loss of “{programme}”", programme=programme.name)
        for programme in result.programmes
        if (price := programme.appraisal.price.stop_loss) and test(price)
    ]
    return _listed(_layer_names(result, lambda layer: test(layer.price)) + stop_losses)


def _about_model(result: ReinsuranceResult) -> Iterator[Notice]:
    book = result.forecast.book
    largest = min(book.limit, book.claim_law.upper) if book.is_known else book.limit
    if names := _layers(result, lambda one: one.price.layer.retention >= largest):
        message = tr(
            "No claim can exceed {largest:short} in the forecast, so nothing is recovered from {layers}. If larger "
            "claims are possible, raise the largest possible claim in the forecast.",
            largest=largest,
            layers=names,
        )
        yield Notice("above_claim_limit", message)
    is_assumed = result.forecast.fitted.limit_source == "assumed"
    if names := _layers(result, lambda one: is_assumed and one.price.layer.retention < largest < one.price.layer.top):
        message = tr(
            "The forecast assumes that no claim exceeds {largest:short}, and the price depends on that for {layers}. "
            "Give the largest possible claim in the forecast.",
            largest=largest,
            layers=names,
        )
        yield Notice("assumed_limit", message)
    if names := _treaties(result, lambda price: math.isinf(price.expected_recovery)):
        message = tr(
            "The claims have no finite mean, so no premium is enough for {layers}. Give the treaty a limit.",
            layers=names,
        )
        yield Notice("infinite_mean", message)

    def is_rough(price: LayerPrice) -> bool:
        unseen = price.loss.hit == 0 and price.layer.retention < largest
        return bool(price.loss.years) and (unseen or price.error > _ROUGH * price.expected_recovery)

    if names := _treaties(result, is_rough):
        message = tr(
            "Few of the simulated years, or none, give a recovery from {layers}, so the price is rough. Simulate more "
            "years in the forecast.",
            layers=names,
        )
        yield Notice("rarely_hit", message)

    def is_biased(price: LayerPrice) -> bool:
        years, layer = price.loss.years, price.layer
        if not years or is_rough(price):
            return False
        runs = result.forecast.years.runs or (years,)
        bias = sum(run * layer_bias(book, run, layer.retention, layer.top) for run in runs) / years
        return abs(bias) > max(price.loss.error, _NEGLIGIBLE * price.loss.mean)

    if names := _treaties(result, is_biased):
        message = tr(
            "Claims rarer than the simulation can tell apart weigh on {layers}, so the price may be out by more than "
            "its stated error. Simulate more years in the forecast.",
            layers=names,
        )
        yield Notice("rarely_hit", message)


def _about_towers(result: ReinsuranceResult) -> Iterator[Notice]:
    for position, programme in enumerate(result.programmes):
        terms = programme.placement.programme
        for (_, _, below), (low, high, over), (_, _, above) in zip(
            terms.bands, terms.bands[1:], terms.bands[2:], strict=False
        ):
            if below and above and not over:
                upper, key = terms.layers[above[0]], f"reinsurance.programmes.{position}.layers.{above[0]}"
                message = tr(
                    "There is a gap below {layer}: the insurer keeps each claim from {low:short} to {high:short}.",
                    layer=layer_name(upper, above[0], programme.name),
                    low=low,
                    high=high,
                )
                edits = {f"{key}.retention": low, f"{key}.limit": upper.limit and upper.top - low}
                yield Notice("layer_gap", message, programme is result.in_force, (Remedy(tr("Close the gap"), edits),))
        if terms.stop_loss and terms.stop_loss.retention == 0:
            message = tr(
                "The stop loss of “{programme}” pays from the first claim: give it a retention.",
                programme=programme.name,
            )
            yield Notice("no_retention", message)
        if shared := sorted({at for _, _, over in terms.bands if len(over) > 1 for at in over}):
            message = tr(
                "These layers overlap, and each pays its share of the same part of a claim: {layers}.",
                layers=_listed([layer_name(terms.layers[at], at, programme.name) for at in shared]),
            )
            yield Notice("layers_overlap", message, warning=False)


def _about_premiums(result: ReinsuranceResult) -> Iterator[Notice]:
    def is_unloaded(price: LayerPrice) -> bool:
        return price.quote.premium is None and price.quote.loading == 0 and price.expected_recovery > 0

    if names := _treaties(result, is_unloaded):
        message = tr(
            "With no loading and no quote, the treaty seems to cost nothing: give one or the other for {layers}.",
            layers=names,
        )
        yield Notice("no_loading", message)
    if names := _treaties(result, lambda price: price.quote.premium is not None and price.quote.loading):
        yield Notice("loading_unused", tr("The quote replaces the loading for {layers}.", layers=names), warning=False)
    if names := _treaties(result, lambda price: price.margin < -3 * price.margin_error - 1e-4 * price.premium):
        message = tr(
            "The premium is below the pure premium for {layers}: either the treaty is a bargain, or the reinsurer "
            "expects fewer large claims than the forecast does.",
            layers=names,
        )
        yield Notice("below_cost", message)
    quotas = [(one.name, price) for one in result.programmes if (price := one.appraisal.price.quota_share)]
    if at_cost := tuple(name for name, price in quotas if price.at_cost):
        message = tr(
            "Without the book's premium, a quota share is priced at its expected claims, with no commission "
            "({programmes}). Give the premium under Capital.",
            programmes=at_cost,
        )
        yield Notice("no_premium", message)
    if losing := tuple(name for name, price in quotas if price.margin < -3 * price.margin_error):
        message = tr(
            "After its commission, the quota share gets less premium than it expects to pay ({programmes}). As the "
            "book's premium is net of expenses, give only the commission beyond the expenses that it refunds.",
            programmes=losing,
        )
        yield Notice("below_cost", message)


def _about_past(result: ReinsuranceResult) -> Iterator[Notice]:
    past, book = result.forecast.past, result.forecast.book
    if past is None:
        return
    claims = past.claims
    largest = float(claims.amounts.max())
    if names := _layers(result, lambda one: largest <= one.price.layer.retention < book.limit):
        message = tr(
            "No claim seen reaches {layers}: the largest is {largest:short} as if next year. The price rests on the "
            "model's tail alone.",
            layers=names,
            largest=largest,
        )
        yield Notice("beyond_data", message)
    if names := _layers(result, lambda one: one.price.layer.retention < claims.truncation * (1 - 1e-9)):
        message = tr(
            "Claims below the reporting threshold, {threshold:short} as if next year, are not in the file. The price "
            "and the burning cost are therefore too low for {layers}.",
            threshold=claims.truncation,
            layers=names,
        )
        yield Notice("below_threshold", message)
    cap = float(claims.amounts[claims.censored].min(initial=math.inf)) if claims.censored is not None else math.inf
    limit_is_higher = result.forecast.fitted.limit_source != "policy"
    if names := _layers(result, lambda one: limit_is_higher and cap < min(one.price.layer.top, book.limit)):
        message = tr(
            "Capped claims count at their capped amounts, so the burning cost is too low for {layers}.", layers=names
        )
        yield Notice("capped_claims", message)
    if names := _layers(result, lambda one: one.experience and one.experience.burning_cost is None):
        message = tr(
            "The claims have no dates, so annual terms cannot be applied to them: there is no burning cost for "
            "{layers}.",
            layers=names,
        )
        yield Notice("no_burning_cost", message, warning=False)

    def differs(layer: RatedLayer) -> bool:
        cost, price = layer.experience.burning_cost if layer.experience else None, layer.price
        noise = price.deviation / math.sqrt(past.volumes.sum())
        return cost is not None and abs(cost - price.expected_recovery) > max(3 * noise, 0.1 * price.expected_recovery)

    if names := _layers(result, differs):
        message = tr(
            "The burning cost is more than three standard errors from the model's expected recovery for {layers}. "
            "Check the claim-size model before relying on the price.",
            layers=names,
        )
        yield Notice("burning_cost_differs", message)


def _about_capital(result: ReinsuranceResult) -> Iterator[Notice]:
    if math.isinf(result.basis.income):
        message = tr("The gross loss has no finite mean to stand for the premium: give the premium under Capital.")
        yield Notice("no_capital", message)
    if (beyond := len(result.forecast.years) * (1 - result.basis.level)) < _FEWEST_YEARS_BEYOND:
        message = tr(
            "The capital at {level:percent} rests on the worst {beyond:count} of the forecast's years, so it is rough "
            "and may differ from that under Capital. Simulate more years in the forecast.",
            level=result.basis.level,
            beyond=round(beyond),
        )
        yield Notice("few_years", message)


def _about_sweep(result: ReinsuranceResult, sweep: Sweep | None) -> Iterator[Notice]:
    if sweep is None:
        message = tr(
            "The retention of “{programme}” cannot be swept: it needs a layer, a finite cost and a finite capital.",
            programme=result.options.sweep,
        )
        yield Notice("no_sweep", message, warning=False)
    elif sweep.cheapest is None:
        message = tr(
            "At a cost of capital of {rate:percent}, holding capital is cheaper than any layer tried.",
            rate=result.options.cost_of_capital,
        )
        yield Notice("no_cover_is_cheapest", message, warning=False)
    elif sweep.cheapest == 0 and sweep.retentions[0] > 0:
        message = tr(
            "The cheapest retention is the lowest one tried, so a lower one may be cheaper still. Check the loading, "
            "or give other retentions to try."
        )
        yield Notice("sweep_edge", message, warning=False)
