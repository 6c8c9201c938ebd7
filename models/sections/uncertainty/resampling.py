"""One replicate's model: another history of claims, and everything that was fitted, fitted to it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from ...core.claims import Claims
from ...maths.aggregate.counts import CountLaw, NegativeBinomial, Poisson
from ...maths.uncertainty.intervals import rank_group_counts
from ..frequency import NegativeBinomialCounts, PoissonCounts
from .chain import Chain, Model, takes_data_rate


@dataclass(frozen=True, eq=False)
class Resampler:
    """Draws other histories of claims, of random number and with replacement, and refits the model to each."""

    chain: Chain

    @cached_property
    def claims(self) -> Claims:
        """The claims to draw from, with only what a fit reads, and sorted so that the file's order does not matter."""
        claims = self.chain.inputs.claims
        keys = (claims.amounts,) if claims.censored is None else (claims.censored, claims.amounts)
        return replace(claims, dates=None, segments=None, period=None).take(np.lexsort(keys))

    @cached_property
    def varying(self) -> set[str]:
        """The sections in which something was estimated."""
        loss, ruin, found = self.chain.collective, self.chain.ruin, set(self.chain.specs)
        if loss and any(getattr(loss.options.frequency, name, 0) is None for name in ("mean", "size")):
            found.add("collective")
        if ruin and ruin.options.rate is None:
            found.add("ruin")
        return found

    @cached_property
    def group_sizes(self) -> Floats:
        """The number of claims in each group of ranks, from which the BCa interval finds its acceleration."""
        return rank_group_counts(np.arange(len(self.claims)), len(self.claims))

    def draw(self, rng: np.random.Generator) -> tuple[Model, Floats]:
        """A replicate's model, and how many claims it took from each group of ranks."""
        size, loss = len(self.claims), self.chain.collective
        count = int(rng.poisson(size))
        positions = rng.integers(size, size=count)
        model = self.chain.refitted(self.claims.take(positions)) if self.chain.specs else self.chain.base
        model = self.chain.with_data_rate(model, self._count_for_rate(count, rng) / size)
        if loss and model.counts:
            model = model._replace(counts=self._refitted_counts(model.counts, rng))
        return model, rank_group_counts(positions, size)

    def _count_for_rate(self, poisson_count: int, rng: np.random.Generator) -> int:
        """Where the study holds that the file's yearly counts spread more than Poisson's, so does their total."""
        loss, years = self.chain.collective, self.claims.years
        if not (loss and years and takes_data_rate(loss)) or isinstance(loss.counts, Poisson):
            return poisson_count
        periods = math.ceil(years - 1e-9)
        return int(loss.counts.scaled(years / periods).sample(rng, periods).sum())

    def _refitted_counts(self, counts: CountLaw, rng: np.random.Generator) -> CountLaw:
        """What was fitted to yearly counts, from the file or typed, is fitted to counts drawn from the fitted law."""
        loss = self.chain.collective
        assert loss
        frequency = loss.options.frequency
        if not isinstance(frequency, PoissonCounts | NegativeBinomialCounts):
            return counts
        fits_size = isinstance(frequency, NegativeBinomialCounts) and frequency.size is None
        fits_mean = frequency.mean is None and any(frequency.counts)
        if not (fits_size or fits_mean):
            return counts
        seen = frequency.counts or tuple(self.chain.inputs.claims.yearly_counts().values())
        rate = float(np.mean(seen))
        history = (
            NegativeBinomial(rate, loss.counts.size) if isinstance(loss.counts, NegativeBinomial) else Poisson(rate)
        )
        drawn = tuple(history.sample(rng, len(seen)).tolist())
        mean = float(np.mean(drawn)) if fits_mean else counts.mean
        if fits_size and not any(drawn):
            return Poisson(mean)
        return replace(frequency, mean=mean, counts=drawn).fit(self.chain.inputs).law
