"""What a programme costs and the capital that it saves, all from the same simulated years."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.cache import NO_CACHE, Cache, cached
from ...core.progress import SILENT, Progress
from ..forecast.book import Book
from ..forecast.risk_measures import Simulated, quantiles, risk_measures
from ..forecast.years import BATCHES
from .pricing import Offer, ProgrammePrice, price_offer
from .settlement import CachedYears, Years

# The yearly probabilities at which an exceedance curve is kept.
EXCEEDANCES = np.geomspace(0.95, 2e-4, 160)


class CapitalBasis(NamedTuple):
    """The risk measure and the income from which a required capital follows."""

    level: float
    measure: Literal["var", "tvar"]
    premium: float | None  # the book's
    expected_loss: float  # gross

    @property
    def income(self) -> float:
        """The book's premium or, without one, its expected loss."""
        return self.expected_loss if self.premium is None else self.premium


@dataclass(frozen=True, eq=False)
class Appraisal:
    """A programme's price, and the risk that it leaves.

    The figures are of the net loss: the claims kept plus the reinstatement premiums.
    """

    price: ProgrammePrice
    mean: Simulated
    var: tuple[Simulated, ...]
    tvar: tuple[Simulated, ...]
    risk: Simulated  # the measure that the capital must cover
    capital: float | None  # None where an infinite mean leaves it undefined
    batch_risks: Floats  # the same measure in each independent batch of years
    curve: Floats  # the amounts that are exceeded with the probabilities `EXCEEDANCES`

    def saving(self, gross: "Appraisal") -> tuple[float, float] | None:
        """The capital saved and its standard error, which is small as both figures move with the same years."""
        saved = gross.risk.value - self.risk.value - self.price.placement.upfront
        if not math.isfinite(saved):
            return None if math.isnan(saved) else (saved, 0.0)
        return saved, float(np.std(gross.batch_risks - self.batch_risks, ddof=1)) / math.sqrt(BATCHES)

    def cost_per_unit_saved(self, gross: "Appraisal") -> float | None:
        """The cost of capital above which the programme pays for itself; None unless it clearly saves some."""
        saved, error = self.saving(gross) or (0.0, 0.0)
        clear = 2 * error + 1e-9 * gross.risk.value < saved < math.inf
        return self.price.cost / saved if clear and math.isfinite(self.price.cost) else None

    def total_cost(self, cost_of_capital: float) -> float | None:
        """The yearly cost of the reinsurance plus that of the capital still needed."""
        total = math.nan if self.capital is None else self.price.cost + cost_of_capital * max(self.capital, 0.0)
        return total if math.isfinite(total) else None


@cached
def appraise(
    offer: Offer,
    book: Book,
    years: Years,
    basis: CapitalBasis,
    levels: tuple[float, ...] = (),
    *,
    cache: Cache = NO_CACHE,
    progress: Progress = SILENT,
) -> Appraisal:
    """Price a programme, settle it in the book's simulated `years`, and measure what the insurer keeps.

    Without `levels`, only what the capital needs is computed, and the curve is empty.
    """
    price = price_offer(offer, book, years, basis.premium, cache, progress)
    net = price.placement.settle(CachedYears(years, cache)).net
    progress.check()
    ascending, finite = np.sort(net), offer.programme.has_finite_net(book.has_finite_mean)
    measures = risk_measures(net, (*levels, basis.level), finite, ascending)
    risk = (measures.var if basis.measure == "var" else measures.tvar)[-1]
    capital = price.placement.required_capital(risk.value, basis.income) if math.isfinite(basis.income) else None
    curve = quantiles(ascending, 1 - EXCEEDANCES) if levels else np.empty(0)
    batches = _batch_risks(net, basis, measures.var[-1].value)
    return Appraisal(price, measures.mean, measures.var[:-1], measures.tvar[:-1], risk, capital, batches, curve)


def _batch_risks(net: Floats, basis: CapitalBasis, var: float) -> Floats:
    batches = net.reshape(BATCHES, -1)
    if basis.measure == "tvar":
        return var + np.maximum(batches - var, 0.0).mean(axis=1) / (1 - basis.level)
    rank = min(int(basis.level * batches.shape[1]), batches.shape[1] - 1)
    return np.partition(batches, rank, axis=1)[:, rank].copy()
