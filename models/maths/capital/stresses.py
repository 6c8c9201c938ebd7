"""Books, years and covers under other assumptions."""

from dataclasses import replace

from ..forecast.book import Book, YearlyFactor
from ..reinsurance.settlement import Placement


def with_volume(book: Book, factor: float) -> Book:
    """`factor` times as many claims. What a fixed number of risks cannot take goes to the size of the claims."""
    if factor == 1 or book.counts.mean == 0:
        return book
    more = book.with_more_claims(factor)
    left = factor * book.counts.mean / more.counts.mean
    return more if abs(left - 1) < 1e-9 else more.with_larger_claims(left)


def with_swings(book: Book, multiple: float) -> Book:
    """The yearly swings of the count and of the size, multiplied. The mean of each factor stays."""

    def swung(factor: YearlyFactor) -> YearlyFactor:
        changed = replace(factor, swings=factor.swings * multiple)
        return changed.times(factor.mean / changed.mean)

    return replace(book, count_factor=swung(book.count_factor), size_factor=swung(book.size_factor))


def grown_placement(placement: Placement, factor: float) -> Placement:
    """For a book with `factor` times as many claims: the premiums and the stop loss grow, and the layers stay."""
    programme, stop = placement.programme, placement.programme.stop_loss
    if stop is not None:
        limit = None if stop.limit is None else stop.limit * factor
        programme = replace(programme, stop_loss=replace(stop, retention=stop.retention * factor, limit=limit))
    premiums = tuple(premium * factor for premium in placement.layer_premiums)
    return replace(
        placement, programme=programme, layer_premiums=premiums, other_premiums=placement.other_premiums * factor
    )
