"""Why a kernel estimate cannot be made."""

from ..fitting.errors import EstimationError


class KernelError(EstimationError):
    """The claims or the settings allow no kernel estimate."""


class NoSpread(KernelError):
    """All the claims have the same amount."""


class BandwidthTooWide(KernelError):
    """The estimate would put its mass too far beyond the claims to be tabulated."""


class BandwidthTooNarrow(KernelError):
    """The kernels are so narrow that no table of a reasonable size holds them all."""


class NoMass(KernelError):
    """The estimate vanishes on every amount."""


class DegenerateTransformation(KernelError):
    """The transformation sends all the claims to one point, or out of the range of floating point."""


class ParameterOutOfScale(KernelError):
    """A given parameter of the Champernowne law is over 10¹² times larger or smaller than the median claim."""

    def __init__(self, name: str, median: float) -> None:
        super().__init__(name)
        self.name, self.median = name, median


class ShiftOutOfRange(KernelError):
    """The given shift leaves the smallest claim at or below zero, or is over a million times the mean claim."""

    def __init__(self, low: float, high: float) -> None:
        super().__init__(f"the shift must be above {low} and at most {high}")
        self.low, self.high = low, high
