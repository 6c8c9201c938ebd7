"""The premiums of a programme's treaties, by a loading or as quoted."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...core.cache import Cache, cached
from ...core.progress import Progress
from ..forecast.book import Book
from ..treaties.terms import Layer, Programme
from .layer_loss import LayerLoss, exact_layer_loss, simulated_layer_loss
from .settlement import CachedYears, Placement, Years, layer_losses


class Quote(NamedTuple):
    """A premium for the share placed or, without one, the loading to add to the pure premium."""

    loading: float = 0.0
    premium: float | None = None


@dataclass(frozen=True)
class Offer:
    """A programme and how each of its treaties is priced."""

    programme: Programme = field(default_factory=Programme)
    layer_quotes: tuple[Quote, ...] = ()
    commission: float = 0.0  # a share of the premium ceded to the quota share
    stop_loss_quote: Quote = field(default_factory=Quote)


@dataclass(frozen=True)
class LayerPrice:
    """The price of one layer.

    Amounts are for the share placed. A stop loss is priced as a layer of the year's total.
    """

    layer: Layer
    loss: LayerLoss
    quote: Quote

    @property
    def expected_recovery(self) -> float:
        return self.layer.share * self.loss.mean

    @property
    def deviation(self) -> float:
        return self.layer.share * self.loss.deviation

    @property
    def error(self) -> float:
        return self.layer.share * self.loss.error

    @property
    def pure_premium(self) -> float:
        """E R/(1 + E W), at which the premium and the reinstatement premiums meet the recoveries (Sundt, 1991)."""
        return self.expected_recovery / (1 + self.loss.reinstated)

    @property
    def premium(self) -> float:
        """The premium paid up front."""
        return (1 + self.quote.loading) * self.pure_premium if self.quote.premium is None else self.quote.premium

    @property
    def loading(self) -> float | None:
        """As typed, or as a quoted premium implies it."""
        if self.quote.premium is None:
            return self.quote.loading
        return self.premium / self.pure_premium - 1 if 0 < self.pure_premium < math.inf else None

    @property
    def reinstatement_premiums(self) -> float:
        """The reinstatement premiums expected in a year."""
        return self.premium * self.loss.reinstated if self.loss.reinstated else 0.0

    @property
    def margin(self) -> float:
        """The premiums expected less the recoveries expected."""
        if self.quote.premium is None:
            return self.quote.loading and self.quote.loading * self.expected_recovery
        return self.premium + self.reinstatement_premiums - self.expected_recovery

    @property
    def margin_error(self) -> float:
        return self.error * (abs(self.quote.loading) if self.quote.premium is None else 1.0)

    @property
    def rate_on_line(self) -> float | None:
        return None if self.layer.limit is None else self.premium / (self.layer.share * self.layer.limit)

    @property
    def payback(self) -> float | None:
        """The years of premium that one full loss costs."""
        return 1 / self.rate_on_line if self.rate_on_line else None


@dataclass(frozen=True)
class QuotaPrice:
    """The price of a quota share."""

    expected_recovery: float
    deviation: float
    error: float
    premium: float
    commission: float
    at_cost: bool  # the book has no premium to share, so the expected recovery stands for it

    @property
    def margin(self) -> float:
        return 0.0 if self.at_cost else self.premium - self.commission - self.expected_recovery

    @property
    def margin_error(self) -> float:
        return 0.0 if self.at_cost else self.error


@dataclass(frozen=True)
class ProgrammePrice:
    """The prices of all the treaties of a programme."""

    offer: Offer
    layers: tuple[LayerPrice, ...]
    quota_share: QuotaPrice | None
    stop_loss: LayerPrice | None

    @property
    def treaties(self) -> list[LayerPrice | QuotaPrice]:
        return [*self.layers, *(price for price in (self.quota_share, self.stop_loss) if price)]

    @property
    def expected_recovery(self) -> float:
        return sum((price.expected_recovery for price in self.treaties), 0.0)

    @property
    def cost(self) -> float:
        """What the programme takes from the expected result: premiums less commission and recoveries."""
        return sum((price.margin for price in self.treaties), 0.0)

    @property
    def cost_error(self) -> float:
        return sum((price.margin_error for price in self.treaties), 0.0)

    @property
    def placement(self) -> Placement:
        """The programme at these premiums, to be settled on any years."""
        quota = self.quota_share.premium - self.quota_share.commission if self.quota_share else 0.0
        return Placement(
            self.offer.programme,
            tuple(price.premium for price in self.layers),
            quota + (self.stop_loss.premium if self.stop_loss else 0.0),
            sum((price.reinstatement_premiums for price in self.layers), 0.0),
        )


def price_offer(
    offer: Offer, book: Book, years: Years, book_premium: float | None, cache: Cache, progress: Progress
) -> ProgrammePrice:
    """The price of each treaty of a programme: exact for the layers of a known book, and else from its `years`."""
    programme, quota_share, stop_loss = offer.programme, None, None
    layers = tuple(
        LayerPrice(layer, _layer_loss(replace(layer, share=1.0), book, years, cache, progress.quiet()), quote)
        for layer, quote in zip(programme.layers, offer.layer_quotes, strict=True)
    )
    if programme.quota or programme.stop_loss:
        _, left = programme.after_layers(*layer_losses(programme, CachedYears(years, cache)))
        index = math.inf if programme.layers_stop_largest_claim else book.tail_index
        if programme.quota:
            quota_share = _quota_price(offer, layers, book_premium, simulated_layer_loss(Layer(), left, index))
        if terms := programme.stop_loss:
            on_total = Layer(annual_deductible=terms.retention, annual_limit=terms.limit)
            loss = simulated_layer_loss(on_total, (1 - programme.quota) * left, index)
            stop_loss = LayerPrice(Layer(terms.retention, terms.limit, share=terms.share), loss, offer.stop_loss_quote)
    return ProgrammePrice(offer, layers, quota_share, stop_loss)


@cached
def _layer_loss(layer: Layer, book: Book, years: Years, cache: Cache, progress: Progress) -> LayerLoss:
    progress.check()
    if book.is_known:
        return exact_layer_loss(layer, book.count_law, book.claim_law, progress)
    losses = CachedYears(years, cache).sum_between(layer.retention, layer.top)
    return simulated_layer_loss(layer, losses, book.tail_index)


def _quota_price(
    offer: Offer, layers: tuple[LayerPrice, ...], book_premium: float | None, left: LayerLoss
) -> QuotaPrice:
    """The quota share takes its share of the premium that is left once the layers are paid for."""
    quota = offer.programme.quota
    ceded = quota * left.mean, quota * left.deviation, quota * left.error
    if book_premium is None:
        return QuotaPrice(*ceded, premium=ceded[0], commission=0.0, at_cost=True)
    spent = sum(price.premium + price.reinstatement_premiums for price in layers)
    premium = quota * max(book_premium - spent, 0.0)
    return QuotaPrice(*ceded, premium, offer.commission * premium, at_cost=False)
