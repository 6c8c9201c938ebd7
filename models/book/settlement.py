"""Programmes priced and settled on a book's simulated years, beside what its past says of each layer."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..core.cache import NO_CACHE, Cache, cached
from ..core.progress import SILENT, Progress
from ..maths.forecast.book import Book
from ..maths.forecast.years import SimulatedYears
from ..maths.reinsurance.appraisal import Appraisal, CapitalBasis, appraise
from ..maths.reinsurance.experience_rating import LayerExperience, layer_experience, model_alpha
from ..maths.reinsurance.pricing import LayerPrice, Offer, ProgrammePrice
from ..maths.reinsurance.retention_sweep import at_retention, claim_return_levels, usual_retentions
from ..maths.treaties.terms import Layer
from .fitting import FittedBook


@dataclass(frozen=True, eq=False)
class RatedLayer:
    """A layer's price, beside its burning cost and the Pareto index of the claims that reach it."""

    price: LayerPrice
    alpha: float | None  # the model's, above the retention
    experience: LayerExperience | None


@dataclass(frozen=True, eq=False)
class Sweep:
    """One programme at several retentions."""

    retentions: tuple[float, ...]
    appraisals: tuple[Appraisal, ...]
    without_layers: Appraisal
    cheapest: int | None  # a position in the retentions; None where it is cheapest to buy no layer


def rate_programme(
    offer: Offer,
    fitted: FittedBook,
    years: SimulatedYears,
    basis: CapitalBasis,
    levels: tuple[float, ...] = (),
    *,
    cache: Cache = NO_CACHE,
    progress: Progress = SILENT,
) -> tuple[Appraisal, tuple[RatedLayer, ...]]:
    """Price a programme, settle it in the book's years, and rate each of its layers on the past.

    Args:
        offer: The treaties, each with its loading or its quote.
        fitted: The book, with its past.
        years: The book's simulated years.
        basis: The risk measure and the income from which the capital net of the programme follows.
        levels: The further levels at which to give the net VaR and TVaR.
    """
    appraisal = appraise(offer, fitted.book, years, basis, levels, cache=cache, progress=progress)
    return appraisal, tuple(RatedLayer(price, *_rating(price.layer, fitted, cache)) for price in appraisal.price.layers)


@cached
def _rating(layer: Layer, fitted: FittedBook, cache: Cache) -> tuple[float | None, LayerExperience | None]:
    book, past = fitted.book, fitted.timed_past
    experience = layer_experience(layer, past, book.limit) if past else None
    return model_alpha(book.claim_law, layer.retention, book.limit), experience


@cached
def return_levels(book: Book, cache: Cache = NO_CACHE) -> Mapping[float, float]:
    """The claim that is exceeded once in so many years, for the usual periods."""
    return claim_return_levels(book)


def sweep_retention(
    price: ProgrammePrice,
    book: Book,
    years: SimulatedYears,
    basis: CapitalBasis,
    cost_of_capital: float,
    retentions: Sequence[float] = (),
    *,
    cache: Cache = NO_CACHE,
    progress: Progress = SILENT,
) -> Sweep | None:
    """Price a programme again at other `retentions`, by default round ones, to find the least total cost.

    None where there is no layer to move, or no finite cost to compare.
    """
    layers = price.offer.programme.layers
    if not layers:
        return None
    top = max(layer.top for layer in layers)
    wanted = retentions or usual_retentions(return_levels(book, cache), top)
    tried = sorted({retention for retention in wanted if retention < top} | {min(one.retention for one in layers)})
    appraisals = []
    for done, retention in enumerate([*tried, math.inf]):
        progress(done / (len(tried) + 1))
        appraisals.append(appraise(at_retention(price, retention), book, years, basis, cache=cache, progress=progress))
    costs = {at: cost for at, one in enumerate(appraisals) if (cost := one.total_cost(cost_of_capital)) is not None}
    if not costs:
        return None
    best = min(reversed(costs), key=costs.__getitem__)  # of equal costs, the least reinsurance
    return Sweep(tuple(tried), tuple(appraisals[:-1]), appraisals[-1], best if best < len(tried) else None)
