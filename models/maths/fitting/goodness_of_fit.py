"""How far a law lies from the claims: overall, and in the tail."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ...core.progress import Progress
from ..laws.law import Law
from .kaplan_meier import Observed
from .weighted_samples import BLOCK

_TAIL_SHARES = (0.05, 0.01, 0.002, 0.0002)
_CLEARLY = 1e-4  # a binomial tail probability
_MATERIALLY = 1.5  # a ratio of counts: with many claims, every law is rejected on probability alone


@dataclass(frozen=True)
class TailMiss:
    """The claims that reach a high amount, against the number that a law expects."""

    amount: float
    seen: float
    expected: float

    @property
    def is_too_light(self) -> bool:
        """Whether the law's tail is too light: more claims reach the amount than it expects."""
        return self.seen > self.expected


@dataclass(frozen=True)
class MeanGap:
    """The mean of a law against that of the claims, both limited to `limit` if that is finite."""

    fitted: float
    observed: float
    limit: float


def log_survival(law: Law, amounts: Floats, progress: Progress) -> Floats:
    """The law's ln S(x) at each amount, a block at a time so that the work can be cancelled."""
    levels = np.empty(len(amounts))
    for first in range(0, len(amounts), BLOCK // 4):
        progress.check()
        levels[first : first + BLOCK // 4] = law.logsf(amounts[first : first + BLOCK // 4])
    return levels


def kolmogorov_smirnov(law: Law, observed: Observed, levels: Floats) -> float:
    """The distance sup |Fₙ − F|, given the law's log survival `levels` at the observed amounts.

    Fₙ is the Kaplan-Meier estimate where claims are capped. Stephens (1974), "EDF statistics for goodness of fit and
    some comparisons".
    """
    after = np.exp(levels)
    before = after.copy()
    values, masses = law.atoms
    if values.size:
        nearest = np.minimum(np.searchsorted(values, observed.amounts), len(values) - 1)
        before += np.where(values[nearest] == observed.amounts, masses[nearest], 0.0)
    at_end = abs(float(law.sf(np.nextafter(observed.known_to, 0))) - observed.survival[-1])
    gaps = np.abs(after - observed.survival).max(), np.abs(before - observed.reaching).max()
    return float(max(*gaps, at_end if math.isfinite(observed.known_to) else 0.0))


def anderson_darling(law: Law, observed: Observed, levels: Floats) -> float:
    """The distance n ∫ (Fₙ − F)²/(F(1 − F)) dF, up to the largest claim if that is capped.

    Claims on the law's lowest amount (a threshold, a Pareto scale) would make it infinite: they are left out. Anderson
    and Darling (1954), "A test of goodness of fit".
    """
    first = int(np.searchsorted(observed.amounts, law.from_logsf(0.0), side="right"))
    if first == len(levels):
        return math.inf
    kept = observed.reaching[first]
    survival, levels = observed.survival[first:] / kept, levels[first:]
    log_cdf = _log_cdf(law, observed.amounts[first:], levels)
    end = float(law.logsf(observed.known_to))
    if np.isneginf(levels[-1]) or (survival[-1] > 0 and not -math.inf < end < 0):
        return math.inf
    upper = -levels[0] - np.sum(survival[:-1] ** 2 * np.diff(levels))
    if survival[-1] > 0:
        upper += survival[-1] ** 2 * (levels[-1] - end)
    lower = np.sum((1 - survival) ** 2 * np.diff(log_cdf, append=math.log(-math.expm1(end))))
    return float(observed.count * kept * (upper + lower + math.expm1(end)))


def distances(law: Law, observed: Observed, progress: Progress) -> tuple[float, float]:
    """The Kolmogorov-Smirnov and Anderson-Darling distances between the law and the claims."""
    levels = log_survival(law, observed.amounts, progress)
    return kolmogorov_smirnov(law, observed, levels), anderson_darling(law, observed, levels)


def tail_miss(law: Law, observed: Observed) -> TailMiss | None:
    """The clearest case, if any, of a count of large claims that the law cannot explain.

    At six high amounts, the number of claims that reach x is tested against the binomial law of probability S(x).
    """
    shares = np.array([*_TAIL_SHARES, 3 / observed.count, 0.0])
    at = np.minimum(np.searchsorted(-observed.survival, -shares[shares <= 0.1]), len(observed.amounts) - 1)
    amounts, seen, reaching = observed.amounts[at], observed.at_risk[at], observed.reaching[at]
    # Capped claims shrink the number of trials (Peto's effective size).
    trials, chance = seen / reaching, law.sf(amounts)
    as_many = special.betainc(seen, trials - seen + 1, chance)
    as_few = special.betaincc(seen, trials - seen + 1, chance)
    is_material = (reaching > _MATERIALLY * chance) | (chance > _MATERIALLY * reaching)
    surprise = np.where(is_material, np.minimum(as_many, as_few), 1.0)
    worst = int(np.argmin(surprise))
    if surprise[worst] >= _CLEARLY:
        return None
    return TailMiss(float(amounts[worst]), float(seen[worst]), float(trials[worst] * chance[worst]))


def mean_gap(law: Law, observed: Observed) -> MeanGap | None:
    """The two means, if their ratio is outside 0.8 to 1.25, or over 10% and three standard errors from 1.

    Where the largest claim is capped nothing is known beyond it, so the means are limited to it. An infinite mean
    is a fault of its own, and gives None.
    """
    amounts, masses, limit = observed.amounts, observed.reaching - observed.survival, observed.known_to
    if math.isfinite(limit):
        amounts, masses = np.append(amounts, limit), np.append(masses, observed.survival[-1])
    fitted, mean = float(law.limited_mean(limit)) if math.isfinite(limit) else law.mean, float(amounts @ masses)
    if math.isinf(fitted):
        return None
    ratio, error = fitted / mean, math.sqrt((amounts / mean - 1) ** 2 @ masses / observed.count)
    is_far = not 0.8 < ratio < 1.25 or abs(ratio - 1) > max(0.1, 3 * error)
    return MeanGap(fitted, mean, limit) if is_far else None


def _log_cdf(law: Law, amounts: Floats, levels: Floats) -> Floats:
    with np.errstate(all="ignore"):
        log_cdf = np.log(-np.expm1(levels))
        lost = np.isneginf(log_cdf)
        if lost.any():
            # Where F underflows, it is x f(x) over the slope of ln(x f) against ln x.
            x = amounts[lost]
            slope = 1 + (law.logpdf(x * (1 + 1e-6)) - law.logpdf(x)) / 1e-6
            log_cdf[lost] = np.fmin(law.logpdf(x) + np.log(x / slope), math.log(np.finfo(float).tiny))
    return log_cdf
