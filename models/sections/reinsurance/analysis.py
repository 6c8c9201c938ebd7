"""Prices each programme on the forecast's years, and sweeps the retention of one."""

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import Literal, Protocol, cast
from weakref import WeakKeyDictionary

from ...core.notices import Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ...maths.reinsurance.appraisal import Appraisal, CapitalBasis, appraise
from ...maths.reinsurance.experience_rating import LayerExperience, layer_experience, model_alpha
from ...maths.reinsurance.pricing import LayerPrice, Offer, Pricer
from ...maths.reinsurance.retention_sweep import at_retention, claim_return_levels, usual_retentions
from ...maths.treaties.terms import Layer
from ..contract import Inputs
from ..forecast.result import HEADLINE_LEVEL, ForecastResult
from .notices import notices_of
from .options import ReinsuranceOptions
from .result import RatedLayer, RatedProgramme, ReinsuranceResult, Sweep

_MOST_REMEMBERED = 2000


class _CapitalOptions(Protocol):
    """What is read of the section “capital”, which itself rests on this one."""

    premium: float | None
    level: float
    measure: Literal["var", "tvar"]
    basis: str  # "book", or else the capital is that of several lines


class _Rater:
    """Keeps what it has computed on one forecast, so that an edit prices only what it changes."""

    def __init__(self, forecast: ForecastResult) -> None:
        self._pricer, self._past = Pricer(forecast.book, forecast.years), forecast.past
        self.return_levels = claim_return_levels(forecast.book)
        self.appraisals: dict[Hashable, Appraisal] = {}
        self._layers: dict[Layer, tuple[float | None, LayerExperience | None]] = {}

    def appraisal(self, offer: Offer, basis: CapitalBasis, levels: tuple[float, ...], progress: Progress) -> Appraisal:
        if (offer, basis, levels) not in self.appraisals:
            self.appraisals[offer, basis, levels] = appraise(offer, self._pricer, basis, levels, progress)
        return self.appraisals[offer, basis, levels]

    def layer(self, price: LayerPrice) -> RatedLayer:
        book, layer = self._pricer.book, price.layer
        if layer not in self._layers:
            experience = layer_experience(layer, self._past, book.limit) if self._past else None
            self._layers[layer] = model_alpha(book.claim_law, layer.retention, book.limit), experience
        return RatedLayer(price, *self._layers[layer])


_RATERS: WeakKeyDictionary[ForecastResult, _Rater] = WeakKeyDictionary()


def run(inputs: Inputs, options: ReinsuranceOptions, progress: Progress) -> ReinsuranceResult:
    forecast = inputs.get(ForecastResult)
    rater = _RATERS.get(forecast)
    if rater is None or len(rater.appraisals) > _MOST_REMEMBERED:
        rater = _RATERS[forecast] = _Rater(forecast)
    basis = CapitalBasis(HEADLINE_LEVEL, "var", None, forecast.measures.mean.value)
    if capital := cast(_CapitalOptions | None, inputs.options.get("capital")):
        basis = basis._replace(level=capital.level, measure=capital.measure, premium=capital.premium)
    result = ReinsuranceResult(options, forecast, basis, rater.return_levels)
    if not options.programmes:
        return result
    levels, swept = (*forecast.options.levels, HEADLINE_LEVEL), options.position(options.sweep)
    share, programmes = 1.0 if swept is None else 0.3, []
    for at in range(len(options.programmes)):
        progress(share * at / len(options.programmes))
        appraisal = rater.appraisal(_offer(options, at, basis.premium), basis, levels, progress)
        programmes.append(RatedProgramme(options.title(at), appraisal, tuple(map(rater.layer, appraisal.price.layers))))
    result = replace(result, gross=rater.appraisal(Offer(), basis, levels, progress), programmes=tuple(programmes))
    if swept is not None:
        result = replace(result, sweep=_sweep(result, swept, rater, progress.part(share, 1)))
    return replace(result, notices=tuple(notices_of(result, capital is not None and capital.basis != "book")))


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


def _sweep(result: ReinsuranceResult, at: int, rater: _Rater, progress: Progress) -> Sweep | None:
    """None where there is no layer to move, or no finite cost to compare."""
    price, rate = result.programmes[at].appraisal.price, result.options.cost_of_capital
    layers = price.offer.programme.layers
    if not layers:
        return None
    top = max(layer.top for layer in layers)
    tried = result.options.retentions or usual_retentions(result.return_levels, top)
    retentions = sorted({retention for retention in tried if retention < top} | {min(one.retention for one in layers)})
    appraisals = []
    for done, retention in enumerate([*retentions, math.inf]):
        progress(done / (len(retentions) + 1))
        appraisals.append(rater.appraisal(at_retention(price, retention), result.basis, (), progress))
    costs = {at: cost for at, one in enumerate(appraisals) if (cost := one.total_cost(rate)) is not None}
    if not costs:
        return None
    best = min(reversed(costs), key=costs.__getitem__)  # of equal costs, the least reinsurance
    return Sweep(
        at, tuple(retentions), tuple(appraisals[:-1]), appraisals[-1], best if best < len(retentions) else None
    )
