"""From claims and options to a spliced law, and nothing else: this is all that a bootstrap repeats."""

from dataclasses import dataclass

from ...core.claims import Claims
from ...core.notices import Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ...sections.tail.options import TailOptions
from ..fitting.maximum_likelihood import Fit
from ..laws.law import Law
from ..laws.spliced import Spliced
from ..laws.truncated import above
from .bodies import check_reaches, empirical_body, parametric_body
from .gerstengarbe import crossing
from .gpd_likelihood import Excesses, excesses_over
from .ordered import ordered
from .spacings import SpacingsFit, best_spacings
from .spacings_body import SPACINGS_BODIES
from .threshold_rules import automatic_tail


@dataclass(frozen=True, eq=False)
class Splice:
    law: Spliced
    excesses: Excesses
    search: SpacingsFit | None
    body_fit: Fit | None


def automatic(claims: Claims) -> Excesses:
    return claims.remember("tail.automatic", lambda: automatic_tail(ordered(claims)))


def splice(
    claims: Claims, options: TailOptions, kernel: Law | None, progress: Progress, base: Splice | None = None
) -> Splice:
    """`kernel` is the body if that is a kernel estimate. `base` is the splice of similar claims, to start from."""
    search = None
    if options.method == "spacings":
        families = (options.body,) if options.body in SPACINGS_BODIES else SPACINGS_BODIES
        search = best_spacings(claims, (base.search.body.family,) if base and base.search else families, progress)
        excesses = excesses_over(ordered(claims), search.tail.threshold)
    elif options.method == "gerstengarbe":
        excesses = excesses_over(ordered(claims), crossing(claims))
    elif options.given_threshold is None:
        excesses = automatic(claims)
    else:
        excesses = excesses_over(ordered(claims), _observable(claims, options.given_threshold))
    body_fit = None
    if kernel is not None:
        body = kernel
    elif options.body == "empirical":
        body = empirical_body(claims)
    elif search and search.body.family == options.body:
        body = above(search.body, claims.truncation)
    else:
        body_fit = parametric_body(claims, options.body, excesses.threshold, progress, base.body_fit if base else None)
        body = body_fit.claim_law
    check_reaches(body, excesses.threshold)
    return Splice(Spliced(body, search.tail if search else excesses.law), excesses, search, body_fit)


def _observable(claims: Claims, threshold: float) -> float:
    if threshold < claims.truncation:
        message = tr(
            "Claims below the reporting threshold of {floor:amount} are not observed: raise the threshold to it.",
            floor=claims.truncation,
        )
        raise Refusal(message, "tail.threshold", (Remedy(tr("Raise it"), {"tail.threshold": claims.truncation}),))
    return threshold
