"""The law of the claims up to the threshold."""

import math
from dataclasses import replace

import numpy as np

from ...core.claims import Claims
from ...core.notices import Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ..fitting.maximum_likelihood import Fit, fit_family
from ..laws.atomic import Atomic, Empirical
from ..laws.law import Law
from .ordered import ordered

USE_EMPIRICAL_BODY = Remedy(tr("Use the claims as the body"), {"tail.body": "empirical"})
_FEWEST_CLAIMS = 10
_FEWEST_AMOUNTS = 3


def empirical_body(claims: Claims) -> Law:
    """With capped claims it is the Kaplan-Meier law."""

    def build() -> Law:
        data = ordered(claims)
        if not data.any_capped:
            return Empirical(claims.amounts)
        return Atomic(data.values, -np.diff(data.survival[:-1], prepend=1.0, append=0.0))

    return claims.remember("tail.empirical", build)


def parametric_body(claims: Claims, family: str, threshold: float, progress: Progress, start: Fit | None) -> Fit:
    """By maximum likelihood, knowing of the exceedances only that they are above the threshold."""
    data = ordered(claims)
    complete = data.complete[: data.first_above(threshold)]
    if complete.sum() < _FEWEST_CLAIMS or np.count_nonzero(complete) < _FEWEST_AMOUNTS:
        message = tr(
            "A fitted body needs at least {claims} uncapped claims of {amounts} different amounts up to the threshold "
            "of {threshold:amount}: raise it, or use the claims themselves as the body.",
            claims=_FEWEST_CLAIMS,
            amounts=_FEWEST_AMOUNTS,
            threshold=threshold,
        )
        raise Refusal(message, "tail.body", (USE_EMPIRICAL_BODY,))
    censored = claims.amounts > threshold
    if claims.censored is not None:
        censored |= claims.censored
    cut = replace(claims, amounts=np.minimum(claims.amounts, threshold), censored=censored)
    try:
        return fit_family(family, cut, progress, start)
    except Refusal as refusal:
        raise Refusal(refusal.message, refusal.key or "tail.body", (USE_EMPIRICAL_BODY,)) from None


def check_reaches(body: Law, threshold: float) -> None:
    if not float(body.logsf(threshold)) > math.log(1e-100):
        message = tr(
            "This body leaves no probability above the threshold of {threshold:amount}: choose another body.",
            threshold=threshold,
        )
        raise Refusal(message, "tail.body", (USE_EMPIRICAL_BODY,))
