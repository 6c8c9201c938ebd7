"""The law of the claims up to the threshold."""

import math
from dataclasses import replace

import numpy as np

from ...core.claims import Claims, of_the_claims
from ...core.progress import Progress
from ..fitting.maximum_likelihood import Fit, fit_family
from ..laws.atomic import Atomic, Empirical
from ..laws.law import Law
from .errors import BodyEndsEarly, TooFewBodyClaims
from .ordered import ordered

FEWEST_BODY_CLAIMS = 10
FEWEST_BODY_AMOUNTS = 3


@of_the_claims
def empirical_body(claims: Claims) -> Law:
    """The claims' own law: each with the same probability or, where some are capped, the Kaplan-Meier estimate."""
    data = ordered(claims)
    if not data.any_capped:
        return Empirical(claims.amounts, (data.values, data.counts))
    return Atomic(data.values, -np.diff(data.survival[:-1], prepend=1.0, append=0.0))


def parametric_body(claims: Claims, family: str, threshold: float, progress: Progress, start: Fit | None) -> Fit:
    """The family's fit up to the threshold, by maximum likelihood with the exceedances censored there."""
    data = ordered(claims)
    complete = data.complete[: data.first_above(threshold)]
    if complete.sum() < FEWEST_BODY_CLAIMS or np.count_nonzero(complete) < FEWEST_BODY_AMOUNTS:
        raise TooFewBodyClaims(threshold)
    censored = claims.amounts > threshold
    if claims.censored is not None:
        censored |= claims.censored
    cut = replace(claims, amounts=np.minimum(claims.amounts, threshold), censored=censored)
    return fit_family(family, cut, progress, start)


def check_reaches(body: Law, threshold: float) -> None:
    """Raises `BodyEndsEarly` if the body leaves no probability above the threshold for a tail to take."""
    if not float(body.logsf(threshold)) > math.log(1e-100):
        raise BodyEndsEarly(threshold)
