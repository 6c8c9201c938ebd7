"""The words for claims that a family cannot be fitted to."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...core.notices import Refusal
from ...core.text import tr, trn
from ...maths.fitting import errors
from .options import TITLES


@contextmanager
def as_refusals() -> Iterator[None]:
    """Turn a parametric fit that fails inside the block into a refusal, with its cause and remedy."""
    try:
        yield
    except errors.EstimationError as error:
        raise refusal_of(error) from None


def refusal_of(error: errors.EstimationError) -> Refusal:
    """The cause and the remedy of a failed fit. It has no key unless one option is at fault whatever asked for it."""
    match error:
        case errors.TooFewClaims():
            message = trn(
                "A law cannot be fitted to {n:count} claim: give at least {fewest:count}.",
                "A law cannot be fitted to {n:count} claims: give at least {fewest:count}.",
                n=error.count,
                fewest=error.fewest,
            )
            return Refusal(message)
        case errors.EqualAmounts():
            return Refusal(tr("All the amounts are equal, so no law can be fitted: check the amount column."))
        case errors.TooFewUncappedAmounts():
            return Refusal(tr("Fewer than two different amounts are not capped: check the column of capped claims."))
        case errors.ClaimsBelowTruncation():
            return Refusal(tr("Some claims lie below the reporting threshold: lower it."), "data.truncation")
        case errors.NoLikelihood():
            law = TITLES[error.family]
            return Refusal(tr("{law}: no parameters give these claims a likelihood, so choose another law.", law=law))
        case errors.NeedsCompleteClaims():
            message = tr(
                "The quantile-and-mean method allows for neither a reporting threshold nor capped claims: "
                "fit Champernowne by likelihood."
            )
            return Refusal(message, "severity.champernowne")
        case errors.TiedQuantiles():
            message = tr("The 95% quantile equals the median, so it gives no α: fit Champernowne by likelihood.")
            return Refusal(message, "severity.champernowne")
    raise error
