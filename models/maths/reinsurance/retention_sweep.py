"""The same programme at other retentions."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...core.arrays import floats
from ..forecast.book import Book
from ..treaties.terms import ROUNDING
from .pricing import Offer, ProgrammePrice, Quote

_ROUND = (1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0)
_MOST_RETENTIONS = 20
RETURN_PERIODS = (0.1, 0.5, 1, 5, 10, 20, 200, 500)  # in years


def claim_return_levels(book: Book) -> dict[float, float]:
    """The amount that claims exceed once in each of the `RETURN_PERIODS`, or the median claim if they are too few."""
    survival = np.minimum(1 / (max(book.expected_claims, 1e-300) * floats(RETURN_PERIODS)), 0.5)
    return dict(zip(RETURN_PERIODS, book.claim_law.isf(survival).tolist(), strict=True))


def round_amounts(low: float, high: float) -> list[float]:
    """Ten amounts to a decade, such as a treaty would name, from `low` up to but without `high`."""
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    amounts = (float(f"{digits}e{power}") for power in powers for digits in _ROUND)
    return [amount for amount in amounts if low <= amount < high]


def nearest_round(amount: float) -> float:
    return min(round_amounts(amount / 2, amount * 2), key=lambda near: abs(math.log(near / amount)))


def usual_retentions(return_levels: Mapping[float, float], top: float) -> list[float]:
    """From the amount that ten claims a year exceed, to the `top` of the tower or the claim of one year in 500."""
    high = min(top, return_levels[500])
    if high <= 0:
        return []
    amounts = round_amounts(min(max(return_levels[0.1], high * 1e-6), high / 4), high)
    return [amounts[at] for at in np.unique(np.linspace(0, len(amounts) - 1, _MOST_RETENTIONS).round().astype(int))]


def at_retention(price: ProgrammePrice, retention: float) -> Offer:
    """The tower cut off below `retention`, or with its lowest layer stretched down to it. Each top stays.

    A quote holds only for the terms quoted, so a treaty that changes is priced at the loading that its quote implies.
    """
    lowest = min(one.layer.retention for one in price.layers)
    layers, quotes = [], []
    for one in price.layers:
        layer, quote = one.layer, one.quote
        if layer.top <= retention * (1 + ROUNDING):
            continue
        if layer.retention != retention and (layer.retention < retention or layer.retention == lowest):
            limit = None if layer.limit is None else float(f"{layer.top - retention:.14g}")
            layer, quote = replace(layer, retention=retention, limit=limit), Quote(one.loading or 0.0)
        layers.append(layer)
        quotes.append(quote)
    offer = price.offer
    if price.stop_loss and retention != lowest:
        offer = replace(offer, stop_loss_quote=Quote(price.stop_loss.loading or 0.0))
    return replace(offer, programme=replace(offer.programme, layers=tuple(layers)), layer_quotes=tuple(quotes))
