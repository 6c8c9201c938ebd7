"""Why a tail, or a law of maxima, cannot be fitted."""

from ..fitting.errors import EstimationError


class TooFewExceedances(EstimationError):
    """Too few claims exceed the threshold to fit a tail.

    `at_any_threshold` tells that even the lowest threshold would leave too few uncapped claims.
    """

    def __init__(self, threshold: float, largest: float, at_any_threshold: bool) -> None:
        super().__init__(f"too few claims above {threshold}")
        self.threshold, self.largest, self.at_any_threshold = threshold, largest, at_any_threshold


class ThresholdBelowTruncation(EstimationError):
    """The tail's threshold lies below the reporting threshold, where no claim is observed."""

    def __init__(self, truncation: float) -> None:
        super().__init__(f"claims below {truncation} are not observed")
        self.truncation = truncation


class NoCrossing(EstimationError):
    """Gerstengarbe's curves do not cross where a tail can be fitted."""


class NoSpacingsCandidate(EstimationError):
    """No threshold has enough claims of varied amounts on each side."""


class BodyError(EstimationError):
    """The law up to the threshold cannot be had."""

    def __init__(self, threshold: float) -> None:
        super().__init__(f"no body up to {threshold}")
        self.threshold = threshold


class TooFewBodyClaims(BodyError):
    """Too few uncapped claims lie up to the threshold."""


class BodyEndsEarly(BodyError):
    """The body leaves no probability above the threshold."""


class TooFewMaxima(EstimationError):
    """Fewer than three maxima are different and not capped."""
