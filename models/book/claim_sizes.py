"""The claim-size model of a book, fitted to the claims as if next year, with its parameter error."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..core.cache import Cache
from ..core.claims import Claims
from ..core.progress import Progress
from ..maths.extremes.bodies import empirical_body
from ..maths.extremes.splicing import splice
from ..maths.fitting.errors import EstimationError
from ..maths.fitting.maximum_likelihood import Fit, check_claims
from ..maths.fitting.ranking import by_aic, fit_as_asked
from ..maths.forecast.tail_posterior import TailPosterior, automatic_thresholds, has_a_tail, tail_posterior
from ..maths.kernels.estimate import estimate
from ..maths.laws.atomic import Empirical
from ..maths.laws.law import Law
from .settings import SizeModel

_POSTERIOR_LAWS, _QUICK_POSTERIOR_LAWS = 256, 32
_REFITS, _QUICK_REFITS = 48, 8
_CLAIMS_REFITTED = 1_000_000  # in all the refits together; so many claims leave little error to measure


@dataclass(frozen=True, eq=False)
class ClaimSizes:
    """The laws that next year's claims may follow, before the year's factor and the limit."""

    laws: tuple[Law, ...]  # equally likely, from the lightest tail to the heaviest
    best: Law
    source: str | None = None  # the model that was fitted: the claims themselves, where they are too few for a tail
    family: str | None = None  # of a parametric fit
    tail: TailPosterior | None = None


def fit_claim_sizes(
    claims: Claims, model: SizeModel, scale: float, cache: Cache, progress: Progress, *, quick: bool, known: bool
) -> ClaimSizes:
    """Fit the `model` to the claims. Its parameter error comes from a posterior for a tail, and else from resamples.

    `scale` brings a threshold typed for the file's claims to these. A `known` model has no parameter error, and a
    `quick` one has fewer laws for it.
    """
    if model.source == "tail" and has_a_tail(claims):
        count = 1 if known else _QUICK_POSTERIOR_LAWS if quick else _POSTERIOR_LAWS
        return _with_tail(claims, model, scale, count, cache, progress.quiet())
    refits, quiet = min(_QUICK_REFITS if quick else _REFITS, max(_CLAIMS_REFITTED // len(claims), 4)), progress.quiet()
    refit: Callable[[Claims], Law]
    if model.source == "severity":
        family, fit = _best_family(claims, model, cache, quiet)
        sizes = ClaimSizes((fit.claim_law,), fit.claim_law, "severity", family)

        def refit(other: Claims) -> Law:
            return fit_as_asked(family, other, model.champernowne, fit, progress=quiet).claim_law

    elif model.source == "kernel":
        found = estimate(claims, model.kernel, quiet, cache)
        sizes, refits = ClaimSizes((found.law,), found.law, "kernel"), max(refits // 3, 2)

        def refit(other: Claims) -> Law:
            return found.refit(other, quiet)

    else:
        own = Empirical(claims.amounts)
        sizes, refit = ClaimSizes((own,), own, "claims"), empirical_body
    return sizes if known else replace(sizes, laws=_refitted(claims, refit, refits, progress) or sizes.laws)


def _best_family(claims: Claims, model: SizeModel, cache: Cache, progress: Progress) -> tuple[str, Fit]:
    check_claims(claims)
    fits, failures = {}, []
    for family in model.families:
        try:
            fits[family] = fit_as_asked(family, claims, model.champernowne, cache=cache, progress=progress)
        except EstimationError as error:
            failures.append(error)
    if not fits:
        raise failures[0]
    best = by_aic(fits)[0]
    return best, fits[best]


def _with_tail(
    claims: Claims, model: SizeModel, scale: float, count: int, cache: Cache, progress: Progress
) -> ClaimSizes:
    asked = model.tail
    if asked.method in ("auto", "fixed") and asked.given_threshold is None and asked.body == "empirical":
        body, thresholds = empirical_body(claims), automatic_thresholds(claims)
    else:
        typed = None if asked.given_threshold is None else max(asked.given_threshold * scale, claims.truncation)
        kernel = estimate(claims, model.kernel, progress, cache).law if asked.body == "kernel" else None
        spliced = splice(claims, replace(asked, threshold=typed), kernel, cache=cache, progress=progress).law
        body, thresholds = spliced.body, [spliced.threshold]
    posterior = tail_posterior(claims, body, thresholds, count)
    return ClaimSizes(posterior.laws if count > 1 else (posterior.best,), posterior.best, "tail", tail=posterior)


def _refitted(claims: Claims, refit: Callable[[Claims], Law], count: int, progress: Progress) -> tuple[Law, ...]:
    """The model on resamples of the claims. Their seed is fixed: they are part of the model, not of its simulation."""
    rng, laws = np.random.default_rng(0), []
    for at in range(count):
        progress(at / count)
        with suppress(EstimationError):
            laws.append(refit(claims.take(rng.integers(len(claims), size=len(claims)))))
    return tuple(sorted(laws, key=lambda law: float(law.isf(0.05 / len(claims)))))
