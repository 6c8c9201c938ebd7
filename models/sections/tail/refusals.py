"""The words for a tail that cannot be fitted."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...core.notices import Refusal, Remedy
from ...core.text import Text, tr
from ...maths.extremes import errors
from ...maths.extremes.bodies import FEWEST_BODY_AMOUNTS, FEWEST_BODY_CLAIMS
from ...maths.extremes.gpd_likelihood import FEWEST_AMOUNTS, FEWEST_EXCEEDANCES
from ...maths.extremes.spacings import FEWEST_EACH_SIDE
from ...maths.fitting.errors import EstimationError
from ..severity import refusals as fitting
from .options import CHOOSE_AUTOMATICALLY, USE_EMPIRICAL_BODY


@contextmanager
def as_refusals() -> Iterator[None]:
    """Turn a tail fit that fails inside the block into a refusal, with its cause and remedy."""
    try:
        yield
    except EstimationError as error:
        raise refusal_of(error) from None


def refusal_of(error: EstimationError) -> Refusal:
    """The cause and the remedy of a fit that failed."""
    match error:
        case errors.TooFewExceedances():
            return Refusal(_too_few_exceedances(error), "tail.threshold")
        case errors.ThresholdBelowTruncation():
            message = tr(
                "Claims below the reporting threshold of {floor:amount} are not observed: raise the threshold to it.",
                floor=error.truncation,
            )
            return Refusal(
                message, "tail.threshold", (Remedy(tr("Raise the threshold"), {"tail.threshold": error.truncation}),)
            )
        case errors.NoCrossing():
            message = tr(
                "The two Gerstengarbe curves do not cross where a tail can be fitted: choose the threshold another way."
            )
            return Refusal(message, "tail.method", (CHOOSE_AUTOMATICALLY,))
        case errors.NoSpacingsCandidate():
            message = tr(
                "The product of spacings needs a threshold with {count} claims of varied amounts on each side, and "
                "there is none: choose the threshold another way.",
                count=FEWEST_EACH_SIDE,
            )
            return Refusal(message, "tail.method", (CHOOSE_AUTOMATICALLY,))
        case errors.TooFewBodyClaims():
            message = tr(
                "A fitted body needs at least {claims} uncapped claims of {amounts} different amounts up to the "
                "threshold of {threshold:amount}: raise it, or use the claims themselves as the body.",
                claims=FEWEST_BODY_CLAIMS,
                amounts=FEWEST_BODY_AMOUNTS,
                threshold=error.threshold,
            )
            return Refusal(message, "tail.body", (USE_EMPIRICAL_BODY,))
        case errors.BodyEndsEarly():
            message = tr(
                "This body leaves no probability above the threshold of {threshold:amount}: choose another body.",
                threshold=error.threshold,
            )
            return Refusal(message, "tail.body", (USE_EMPIRICAL_BODY,))
    # What is left comes from the fit of a parametric body.
    refusal = fitting.refusal_of(error)
    return Refusal(refusal.message, refusal.key or "tail.body", (USE_EMPIRICAL_BODY,))


def _too_few_exceedances(error: errors.TooFewExceedances) -> Text:
    if error.at_any_threshold:
        return tr(
            "A tail needs at least {claims} uncapped claims of {amounts} different amounts, whatever the threshold: "
            "give more claims, or use the claims themselves as the law.",
            claims=FEWEST_EXCEEDANCES,
            amounts=FEWEST_AMOUNTS,
        )
    if error.threshold >= error.largest:
        return tr(
            "No claim exceeds the threshold of {threshold:amount}, the largest being {largest:amount}: lower it.",
            threshold=error.threshold,
            largest=error.largest,
        )
    return tr(
        "A tail needs at least {claims} uncapped claims of {amounts} different amounts, and there are not so many "
        "above {threshold:amount}: lower the threshold.",
        claims=FEWEST_EXCEEDANCES,
        amounts=FEWEST_AMOUNTS,
        threshold=error.threshold,
    )
