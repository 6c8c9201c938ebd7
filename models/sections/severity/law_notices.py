"""What the users of any fitted law must be told, be it a parametric fit or a body with a fitted tail."""

import math

from ...core.claims import Claims
from ...core.notices import Notice
from ...core.text import Text, tr, trn
from ...maths.fitting.goodness_of_fit import MeanGap


def capped_notices(claims: Claims, warning: bool) -> tuple[Notice, ...]:
    """The notice that some claims are capped, so that the fitted law is of the loss before the policy limit.

    The fit itself is sound, so this warns only where the law is put to use.
    """
    if claims.censored is None or not claims.censored.any():
        return ()
    message = trn(
        "{n:count} claim is capped, so the fitted law is that of the loss before the policy limit: without a claim "
        "limit, figures from it exceed what the insurer pays.",
        "{n:count} claims are capped, so the fitted law is that of the loss before the policy limit: without a claim "
        "limit, figures from it exceed what the insurer pays.",
        n=int(claims.censored.sum()),
    )
    return (Notice("capped_claims", message, warning),)


def mean_gap_notices(law: Text, gap: MeanGap | None) -> tuple[Notice, ...]:
    """The warning that a fitted law's mean, or limited mean, differs from that of the claims, if there is a `gap`."""
    if gap is None:
        return ()
    if math.isinf(gap.limit):
        message = tr(
            "{law}: the mean claim is {fitted:amount}, against {observed:amount} in the data. Check it before pricing "
            "with this law.",
            law=law,
            fitted=gap.fitted,
            observed=gap.observed,
        )
    else:
        message = tr(
            "{law}: the mean claim limited to {limit:amount} is {fitted:amount}, against {observed:amount} in the "
            "data. Check it before pricing with this law.",
            law=law,
            limit=gap.limit,
            fitted=gap.fitted,
            observed=gap.observed,
        )
    return (Notice("mean_differs", message),)
