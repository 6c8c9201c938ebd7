"""Why a law cannot be fitted."""


class EstimationError(ValueError):
    """The claims, or the settings, allow no estimate. Each subclass names one cause and holds its facts."""


class TooFewClaims(EstimationError):
    """There are fewer claims than the fit needs."""

    def __init__(self, count: int, fewest: int) -> None:
        super().__init__(f"{count} claims, where at least {fewest} are needed")
        self.count, self.fewest = count, fewest


class EqualAmounts(EstimationError):
    """All the claims have the same amount."""


class TooFewUncappedAmounts(EstimationError):
    """Fewer than two different amounts are not capped."""


class ClaimsBelowTruncation(EstimationError):
    """Some claims lie below the reporting threshold."""


class NoLikelihood(EstimationError):
    """No member of the family gives the claims a finite likelihood."""

    def __init__(self, family: str) -> None:
        super().__init__(family)
        self.family = family


class NeedsCompleteClaims(EstimationError):
    """The method allows for neither truncation nor censoring."""


class TiedQuantiles(EstimationError):
    """The two quantiles that the method matches are equal."""
