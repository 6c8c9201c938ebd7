"""Prices each programme on the forecast's years, and sweeps the retention of one."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, Literal, Protocol, TypeVar, cast
from weakref import WeakKeyDictionary

from ...core.notices import Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ...maths.reinsurance.appraisal import Appraisal, CapitalBasis, appraise
from ...maths.reinsurance.experience_rating import layer_experience, model_alpha
from ...maths.reinsurance.pricing import LayerPrice, Offer, Pricer
from ...maths.reinsurance.retention_sweep import at_retention, usual_retentions
from ..contract import Inputs
from ..forecast.result import HEADLINE_LEVEL, ForecastResult
from .notices import notices_of
from .options import ReinsuranceOptions
from .result import RatedLayer, RatedProgramme, ReinsuranceResult, Sweep

T = TypeVar("T")

_MOST_REMEMBERED = 2000
# Figures by forecast, so that an edit prices only the programme that it changes.
_REMEMBERED: WeakKeyDictionary[ForecastResult, dict[Hashable, Any]] = WeakKeyDictionary()


class _CapitalOptions(Protocol):
    """What is read of the section “capital”, which itself rests on this one."""

    premium: float | None
    level: float
    measure: Literal["var", "tvar"]


def run(inputs: Inputs, options: ReinsuranceOptions, progress: Progress) -> ReinsuranceResult:
    forecast = inputs.get(ForecastResult)
    capital = cast(_CapitalOptions | None, inputs.options.get("capital"))
    premium = capital.premium if capital else None
    income = forecast.measures.mean.value if premium is None else premium
    basis = (
        CapitalBasis(capital.level, capital.measure, income) if capital else CapitalBasis(HEADLINE_LEVEL, "var", income)
    )
    result = ReinsuranceResult(options, forecast, basis, premium)
    if not options.programmes:
        return result
    rater = _Rater(forecast, Pricer(forecast.book, forecast.years, premium, progress), basis)
    levels, swept = (*forecast.options.levels, HEADLINE_LEVEL), options.position(options.sweep)
    share = 1.0 if swept is None else len(options.programmes) / (len(options.programmes) + 20)
    programmes = []
    for at in range(len(options.programmes)):
        progress(share * at / len(options.programmes))
        appraisal = rater.appraisal(_offer(options, at, premium), levels)
        programmes.append(RatedProgramme(options.title(at), appraisal, tuple(map(rater.layer, appraisal.price.layers))))
    result = replace(result, gross=rater.appraisal(Offer(), levels), programmes=tuple(programmes))
    if swept is not None:
        result = replace(result, sweep=_sweep(result, swept, rater, progress.part(share, 1)))
    return replace(result, notices=tuple(notices_of(result)))


def _offer(options: ReinsuranceOptions, at: int, book_premium: float | None) -> Offer:
    programme, key = options.programmes[at], f"reinsurance.programmes.{at}.stop_loss.basis"
    if programme.stop_loss and programme.stop_loss.basis == "loss_ratio" and not book_premium:
        message = tr(
            "The stop loss of “{programme}” is a loss ratio, which needs the book's premium: give the premium under "
            "Capital, or state the stop loss as an amount.",
            programme=options.title(at),
        )
        raise Refusal(message, key, (Remedy(tr("State it as an amount"), {key: "amount"}),))
    return programme.offer(book_premium)


class _Rater:
    def __init__(self, forecast: ForecastResult, pricer: Pricer, basis: CapitalBasis) -> None:
        self._forecast, self._pricer, self._basis = forecast, pricer, basis
        if len(_REMEMBERED.get(forecast, ())) > _MOST_REMEMBERED:
            del _REMEMBERED[forecast]
        self._known = _REMEMBERED.setdefault(forecast, {})

    def appraisal(self, offer: Offer, levels: tuple[float, ...] = ()) -> Appraisal:
        key = (offer, self._basis, self._pricer.book_premium, levels)
        return self.once(key, lambda: appraise(offer, self._pricer, self._basis, levels))

    def layer(self, price: LayerPrice) -> RatedLayer:
        book, past, layer = self._forecast.book, self._forecast.past, price.layer
        alpha = self.once(("alpha", layer.retention), lambda: model_alpha(book.claim_law, layer.retention, book.limit))
        return RatedLayer(price, alpha, past and self.once(layer, lambda: layer_experience(layer, past, book.limit)))

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = compute()
        return cast(T, self._known[key])


def _sweep(result: ReinsuranceResult, at: int, rater: _Rater, progress: Progress) -> Sweep | None:
    """None where there is no layer to move, or no finite cost to compare."""
    price, rate = result.programmes[at].appraisal.price, result.options.cost_of_capital
    layers = price.offer.programme.layers
    if not layers:
        return None
    top = max(layer.top for layer in layers)
    tried = result.options.retentions or rater.once(
        ("retentions", top), lambda: usual_retentions(result.forecast.book, top)
    )
    retentions = sorted({retention for retention in tried if retention < top} | {min(one.retention for one in layers)})
    appraisals = []
    for done, retention in enumerate([*retentions, math.inf]):
        progress(done / (len(retentions) + 1))
        appraisals.append(rater.appraisal(at_retention(price, retention)))
    costs = {at: cost for at, one in enumerate(appraisals) if (cost := one.total_cost(rate)) is not None}
    if not costs:
        return None
    best = min(reversed(costs), key=costs.__getitem__)  # of equal costs, the least cover
    return Sweep(
        at, tuple(retentions), tuple(appraisals[:-1]), appraisals[-1], best if best < len(retentions) else None
    )
