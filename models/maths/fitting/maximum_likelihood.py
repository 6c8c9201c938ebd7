"""Maximum likelihood for any family, with a reporting threshold and capped claims."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, floats
from ...core.claims import Claims
from ...core.options import options_of
from ...core.progress import SILENT, Progress
from ..laws.families.family import Family, Search
from ..laws.families.registry import FAMILIES
from ..laws.families.sample import Sample
from ..laws.law import Law
from ..numerics.newton import Objective, Peak, error_moves, maximise
from .errors import ClaimsBelowTruncation, EqualAmounts, NoLikelihood, TooFewClaims, TooFewUncappedAmounts
from .weighted_samples import COARSE_BINS, binned_sample, coarse_sample, exact_log_likelihood, exact_sample

FEWEST_CLAIMS = 4
_BINS = (COARSE_BINS, 768, 6144)  # a finer one is tried while it misses the exact log-likelihood by `_FAITHFUL`
_FAITHFUL = 0.01
_SAME_LIKELIHOOD = 1e-5


@dataclass(frozen=True, eq=False)
class Optimum:
    """Where the search for a family's greatest likelihood ended."""

    search: Search
    sample: Sample
    peak: Peak
    at_boundary: bool
    limit: "Optimum | None" = None  # the limiting law, where no member of the family does better

    @property
    def law(self) -> Family:
        """The member of the family at which the search ended."""
        return self.search.law(*self.peak.point.tolist())

    @property
    def best(self) -> "Optimum":
        """This optimum or, where a limiting law does as well, that law's."""
        return self.limit.best if self.limit else self


@dataclass(frozen=True, eq=False)
class Fit:
    """A family fitted to the claims, with its log-likelihood and information criteria.

    At a boundary, `law` is only where the search stopped: `claim_law` and `loglik` are the `limit`'s, if any.
    """

    law: Family
    claim_law: Law  # of the observed claims: truncated at the reporting threshold
    loglik: float
    parameter_count: int
    claim_count: int
    at_boundary: bool = False
    limit: Family | None = None
    optimum: Optimum | None = None

    @property
    def aic(self) -> float:
        """Akaike's information criterion, 2k − 2ℓ for k parameters: the lower, the better."""
        return 2 * self.parameter_count - 2 * self.loglik

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, k ln n − 2ℓ for k parameters and n claims."""
        return self.parameter_count * math.log(self.claim_count) - 2 * self.loglik

    @property
    def params(self) -> dict[str, float]:
        """The fitted parameters, by name."""
        return _parameters(self.law)

    @property
    def limit_params(self) -> dict[str, float] | None:
        """The parameters of the limiting law, by name; None if the fit tends to no other family."""
        return _parameters(self.limit) if self.limit else None


def fit_family(family: str, claims: Claims, progress: Progress = SILENT, start: Fit | None = None) -> Fit:
    """The member of a family that maximises the likelihood of the claims. With a reporting threshold t,

        ℓ = Σ ln f(x) over the uncapped claims + Σ ln S(x) over the capped ones − n ln S(t).

    Newton's method runs on binned claims, and ℓ is then summed over all of them. `start` is a fit to similar claims.
    Raises an `EstimationError` where the claims allow no fit. Klugman, Panjer and Willmot (2012), "Loss Models: From
    Data to Decisions".
    """
    check_claims(claims)
    near = start.optimum if start and start.law.family == family else None
    with np.errstate(all="ignore"):
        for bins in _BINS:
            sample = coarse_sample(claims) if bins == COARSE_BINS else binned_sample(claims, bins)
            optimum = _optimum(FAMILIES[family].search(sample), sample, progress, near)
            best = optimum.best
            if not math.isfinite(optimum.peak.value):
                raise NoLikelihood(family)
            claim_law = best.search.observed_law(best.peak.point.tolist(), claims.truncation)
            loglik = exact_log_likelihood(claims, claim_law, progress)
            if abs(loglik - sample.log_likelihood(claim_law)) < _FAITHFUL:
                break
        law, limit = optimum.law, best.law
    if not math.isfinite(loglik):
        raise NoLikelihood(family)
    count = len(_parameters(law)) - len(optimum.search.given)
    if limit.family == family:
        return Fit(limit, claim_law, loglik, count, len(claims), best.at_boundary, None, optimum)
    return Fit(law, claim_law, loglik, count, len(claims), True, limit, optimum)


def check_claims(claims: Claims) -> None:
    """Raises an `EstimationError` for claims that no family can be fitted to."""
    if len(claims) < FEWEST_CLAIMS:
        raise TooFewClaims(len(claims), FEWEST_CLAIMS)
    amounts = exact_sample(claims).amounts
    if claims.ascending[-1] <= claims.ascending[0] * (1 + 1e-7):
        raise EqualAmounts
    if not amounts.size or amounts[-1] <= amounts[0] * (1 + 1e-7):
        raise TooFewUncappedAmounts
    if claims.ascending[0] < claims.truncation:
        raise ClaimsBelowTruncation


def standard_errors(fit: Fit) -> dict[str, float | None]:
    """The standard error of each fitted parameter.

    From the observed information, by the delta method. None at a boundary and for parameters set by a rule.
    """
    errors: dict[str, float | None] = dict.fromkeys(fit.params)
    if fit.at_boundary or fit.optimum is None:
        return errors
    search, sample, peak = fit.optimum.best.search, fit.optimum.best.sample, fit.optimum.best.peak

    def values(point: Floats, **excess: float) -> Floats:
        return floats(list(_parameters(search.law(*point.tolist(), **excess)).values()))

    with np.errstate(all="ignore"):
        moves = error_moves(_objective(search, sample, SILENT), peak, sample.count, values)
        if moves is None:
            return errors
        if search.profiled:
            slope = (values(peak.point, excess=1 + 1e-6) - values(peak.point, excess=1 - 1e-6)) / 2e-6
            moves.append(slope / math.sqrt(sample.weights.sum()))
    for name, error in zip(fit.params, np.hypot.reduce(np.abs(moves), axis=0).tolist(), strict=True):
        if name not in search.fixed + search.given and math.isfinite(error):
            errors[name] = error
    return errors


def _parameters(law: Family) -> dict[str, float]:
    return {option.name: float(getattr(law, option.name)) for option in options_of(type(law))}


def _objective(search: Search, sample: Sample, progress: Progress) -> Objective:
    """The log-likelihood for each claim, as if the median were the currency unit."""
    offset = float(sample.weights.sum()) * math.log(sample.median)

    def objective(point: Floats) -> float:
        progress.check()
        try:
            total = sample.log_likelihood(search.observed_law(point.tolist(), sample.threshold))
        except (ArithmeticError, ValueError):  # a parameter overflowed or vanished
            return -math.inf
        return (total + offset) / sample.count if math.isfinite(total) else -math.inf

    return objective


def _optimum(search: Search, sample: Sample, progress: Progress, near: Optimum | None = None) -> Optimum:
    objective = _objective(search, sample, progress)
    low, high = floats(search.bounds).reshape(-1, 2).T
    margin = _SAME_LIKELIHOOD / sample.count + 1e-11

    def judged(peak: Peak) -> Optimum:
        # The edge is as good as the peak where one coordinate can be pushed there at no cost.
        pushed = (np.where(axis, end, peak.point) for axis in np.eye(len(low), dtype=bool) for end in (low, high))
        at_boundary = (
            not (peak.settled and math.isfinite(peak.value))
            or any(objective(point) > peak.value - margin for point in pushed)
            or not search.is_regular(search.law(*peak.point.tolist()))
        )
        return Optimum(search, sample, peak, at_boundary)

    found = None
    if near and not (near.at_boundary or near.limit or search.has_rival_peaks):
        found = judged(maximise(objective, near.peak.point, low, high, near.peak.steps))
    if found is None or found.at_boundary:
        starts = [floats(start) for start in search.starts]
        if len(starts) > search.tries:
            starts = sorted(starts, key=objective, reverse=True)[: search.tries]
        steps = np.full(len(low), 3e-4 * min(sample.spread, 1.0))
        found = judged(max((maximise(objective, at, low, high, steps) for at in starts), key=lambda peak: peak.value))
    limits = (_optimum(limit, sample, progress) for limit in search.limits)
    limit = max(limits, key=lambda optimum: optimum.best.peak.value, default=None)
    if limit and limit.best.peak.value > found.peak.value - margin:
        return replace(found, limit=limit)
    return found
