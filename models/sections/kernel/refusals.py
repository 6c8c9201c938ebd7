"""The words for a kernel estimate that cannot be made."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...core.notices import Refusal, Remedy
from ...core.text import tr
from ...maths.fitting.errors import EstimationError
from ...maths.kernels import errors
from ..severity import refusals as fitting

_USE_PLUG_IN = Remedy(tr("Use the plug-in rule"), {"kernel.bandwidth": "plug_in"})
USE_CHAMPERNOWNE = Remedy(
    tr("Use the Champernowne transformation"), {"kernel.estimator": "champernowne_beta", "kernel.bandwidth": "plug_in"}
)


@contextmanager
def as_refusals() -> Iterator[None]:
    """Turn a kernel estimate that fails inside the block into a refusal, with its cause and remedy."""
    try:
        yield
    except EstimationError as error:
        raise refusal_of(error) from None


def refusal_of(error: EstimationError) -> Refusal:
    """The cause and the remedy of an estimate that failed."""
    match error:
        case errors.NoSpread():
            message = tr("A density cannot be estimated when all the amounts are equal: check the amount column.")
            return Refusal(message, "data.amount")
        case errors.BandwidthTooWide():
            message = tr(
                "This bandwidth is too wide for this estimator and these claims: lower it, or let a rule choose it."
            )
            return Refusal(message, "kernel.bandwidth", (_USE_PLUG_IN,))
        case errors.BandwidthTooNarrow():
            message = tr(
                "This bandwidth is too narrow for the range of these claims: widen it, or use a transformation."
            )
            return Refusal(message, "kernel.bandwidth", (USE_CHAMPERNOWNE,))
        case errors.NoMass():
            message = tr("The estimate has no mass on the claims: let the transformation and bandwidth be chosen.")
            return Refusal(message, "kernel.bandwidth", (_USE_PLUG_IN,))
        case errors.DegenerateTransformation():
            message = tr(
                "This transformation gives all the claims nearly the same value: clear its parameters, to have "
                "them fitted."
            )
            return Refusal(message, "kernel.transform")
        case errors.ParameterOutOfScale():
            message = tr(
                "This value is out of scale with a median claim of {middle:amount}: clear it, to have it fitted.",
                middle=error.median,
            )
            return Refusal(message, f"kernel.transform.{error.name}")
        case errors.ShiftOutOfRange():
            message = tr(
                "The shift must be above {low:amount}, to leave every claim positive, and at most {high:amount}.",
                low=error.low,
                high=error.high,
            )
            return Refusal(message, "kernel.transform.shift")
    # What is left comes from the fit of the Champernowne transformation.
    return Refusal(fitting.refusal_of(error).message, "kernel.estimator")
