"""How well a law predicts claims that it was not fitted on.

The pinball loss of a quantile q at level p is the mean of p(x − q)₊ + (1 − p)(q − x)₊, which the true quantile
minimises: Gneiting (2011), "Quantiles as optimal point forecasts". The count of claims above q has a binomial test.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ..laws.atomic import Atomic
from ..laws.law import Law
from .goodness_of_fit import kolmogorov_smirnov, log_survival
from .kaplan_meier import Observed


@dataclass(frozen=True)
class LevelScore:
    """The backtest of one predicted quantile: its pinball loss, and the exceedances seen against those expected.

    All but the quantile is None where capped claims hide what happened above it.
    """

    level: float
    quantile: float
    pinball: float | None = None
    exceedances: float | None = None
    expected: float | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class Score:
    """How a law fares on the later claims: its Kolmogorov-Smirnov distance, its mean excess and its quantiles."""

    ks: float
    mean_excess: float | None
    levels: list[LevelScore]


@dataclass(frozen=True, eq=False)
class Holdout:
    """The later claims, kept out of the fit to test it on.

    Where the largest is capped, mean excesses are those of claims limited to it.
    """

    observed: Observed

    @cached_property
    def law(self) -> Law:
        """The later claims' own law, with what capped claims hide placed at the largest of them."""
        observed = self.observed
        masses = np.append(observed.reaching - observed.survival, observed.survival[-1])
        return Atomic(np.append(observed.amounts, observed.known_to), masses)

    def mean_excess(self, law: Law, above: Floats) -> Floats:
        """The law's mean excess E(X − u | X > u) over each amount u; NaN where it has no claim above it."""
        end, survival = self.observed.known_to, law.sf(above)
        excess = law.stop_loss(above) if math.isinf(end) else law.limited_mean(end) - law.limited_mean(above)
        return np.divide(excess, survival, out=np.full(above.shape, math.nan), where=(survival > 0) & (above < end))

    def mean_excess_at(self, law: Law, above: float) -> float | None:
        """The law's mean excess over one amount; None where it has no claim above it."""
        excess = float(self.mean_excess(law, floats([above]))[0])
        return None if math.isnan(excess) else excess

    def score(self, law: Law, levels: Sequence[float], excess_above: float, progress: Progress) -> Score:
        """The out-of-sample test of a law, at these quantile `levels` and for the mean excess over `excess_above`."""
        ks = kolmogorov_smirnov(law, self.observed, log_survival(law, self.observed.amounts, progress))
        return Score(ks, self.mean_excess_at(law, excess_above), [self._at_level(law, level) for level in levels])

    def _at_level(self, law: Law, level: float) -> LevelScore:
        observed, quantile = self.observed, float(law.quantile(level))
        if quantile >= observed.known_to:
            return LevelScore(level, quantile)
        shortfall = quantile - float(self.law.limited_mean(quantile))
        pinball = level * float(self.law.stop_loss(quantile)) + (1 - level) * shortfall
        share, chance = float(observed.sf(quantile)), float(law.sf(quantile))
        # Capped claims shrink the number of trials (Peto's effective size).
        at = min(int(np.searchsorted(observed.amounts, quantile, side="right")), len(observed.amounts) - 1)
        trials = float(observed.at_risk[at] / observed.reaching[at])
        p_value = _two_sided_binomial(share * trials, trials, chance)
        return LevelScore(level, quantile, pinball, round(observed.count * share, 6), observed.count * chance, p_value)


def _two_sided_binomial(seen: float, trials: float, chance: float) -> float:
    """Twice the smaller tail."""
    at_least = special.betainc(seen, trials - seen + 1, chance) if seen > 0 else 1.0
    at_most = special.betaincc(seen + 1, trials - seen, chance) if seen < trials else 1.0
    return min(1.0, 2 * float(min(at_least, at_most)))
