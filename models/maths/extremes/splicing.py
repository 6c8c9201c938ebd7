"""From claims and settings to a spliced law, and nothing else: this is all that a bootstrap repeats."""

from dataclasses import dataclass
from typing import Literal

from ...core.cache import NO_CACHE, Cache, cached
from ...core.claims import Claims, of_the_claims
from ...core.progress import SILENT, Progress
from ..fitting.maximum_likelihood import Fit
from ..laws.law import Law
from ..laws.spliced import Spliced
from ..laws.truncated import above
from .bodies import check_reaches, empirical_body, parametric_body
from .errors import ThresholdBelowTruncation
from .gerstengarbe import crossing
from .gpd_likelihood import Excesses, excesses_over
from .ordered import ordered
from .spacings import SpacingsFit, best_spacings
from .spacings_body import SPACINGS_BODIES
from .threshold_rules import automatic_tail

Method = Literal["auto", "fixed", "spacings", "gerstengarbe"]


@dataclass(frozen=True)
class TailSettings:
    """How the threshold of a spliced law is chosen, and which law is its body."""

    method: Method = "auto"
    threshold: float | None = None  # read by the method "fixed", which is automatic without one
    body: str = "empirical"  # or "kernel", or the name of a family

    @property
    def given_threshold(self) -> float | None:
        """The threshold that the analyst fixed; None where a method chooses it."""
        return self.threshold if self.method == "fixed" else None


@dataclass(frozen=True, eq=False)
class SplicedFit:
    """A fitted spliced law, with the excesses, the spacings search and the body's fit that lie behind it."""

    law: Spliced
    excesses: Excesses
    search: SpacingsFit | None
    body_fit: Fit | None


@of_the_claims
def automatic(claims: Claims) -> Excesses:
    """The excesses over the automatic threshold."""
    return automatic_tail(ordered(claims))


@cached
def splice(
    claims: Claims,
    settings: TailSettings,
    kernel: Law | None,
    base: SplicedFit | None = None,
    *,
    cache: Cache = NO_CACHE,
    progress: Progress = SILENT,
) -> SplicedFit:
    """A body up to a threshold u, then S(x) = S(u) · (1 + ξ(x − u)/σ)^(−1/ξ) fitted to the claims above u.

    `kernel` is the body if that is a kernel estimate. `base` is the fit to similar claims, to start from. Raises an
    `EstimationError` where the claims allow no fit. McNeil (1997), "Estimating the tails of loss severity distributions
    using extreme value theory".
    """
    search = None
    if settings.method == "spacings":
        families = (settings.body,) if settings.body in SPACINGS_BODIES else SPACINGS_BODIES
        search = best_spacings(
            claims, (base.search.body.family,) if base and base.search else families, cache, progress
        )
        excesses = excesses_over(ordered(claims), search.tail.threshold)
    elif settings.method == "gerstengarbe":
        excesses = excesses_over(ordered(claims), crossing(claims))
    elif settings.given_threshold is None:
        excesses = automatic(claims)
    else:
        excesses = excesses_over(ordered(claims), _observable(claims, settings.given_threshold))
    body_fit = None
    if kernel is not None:
        body = kernel
    elif settings.body == "empirical":
        body = empirical_body(claims)
    elif search and search.body.family == settings.body:
        body = above(search.body, claims.truncation)
    else:
        body_fit = parametric_body(claims, settings.body, excesses.threshold, progress, base.body_fit if base else None)
        body = body_fit.claim_law
    check_reaches(body, excesses.threshold)
    return SplicedFit(Spliced(body, search.tail if search else excesses.law), excesses, search, body_fit)


def _observable(claims: Claims, threshold: float) -> float:
    if threshold < claims.truncation:
        raise ThresholdBelowTruncation(claims.truncation)
    return threshold
