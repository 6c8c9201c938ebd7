"""The shifted power transformation g(x) = sign(p) (x + shift)^p: the estimate is that of g(X) at g(x), times g′(x).

Of the pairs that leave no skewness, the fit takes the one with the least ∫ f″² at unit variance. Bolancé, Guillén and
Nielsen (2003), "Kernel density estimation of actuarial loss functions".
"""

import math

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from ..numerics.roots import find_root
from .errors import ShiftOutOfRange
from .linear_binning import gaussian_roughness
from .sample import WeightedSample
from .settings import POWERS, TransformParameters
from .transformation import WIDEST_RATIO, Transformation, geometric

# Where the smallest claim may fall once shifted, in units of the claims' spread.
_LOG_CLEARANCES = np.linspace(math.log(1e-4), math.log(1e2), 29)


def _box_cox(log_ratio: Floats, power: float) -> Floats:
    return np.expm1(power * log_ratio) / power if power else log_ratio


class ShiftedPower(Transformation):
    """The shifted power transformation, which takes the skewness out of the claims before they are smoothed.

    The axis is (((x + shift)/pivot)^p − 1)/p: the same estimate, but free of units and smooth through p = 0.
    """

    def __init__(self, shift: float, power: float, typical: float, is_skewed: bool, at_boundary: bool) -> None:
        self.is_skewed = is_skewed  # no pair removes the skewness, so a plain logarithm or no power stands in
        self.at_boundary = at_boundary
        self.shift, self.power, self._pivot = shift, power, typical + shift
        self.start, self._offset = max(-shift, 0.0), max(shift, 0.0)
        self.unit = abs(power) * self._pivot**power if power else 1.0
        if power < 0:
            self.end, self.tail_index = -1 / power, -power

    def forward(self, amounts: Floats) -> Floats:
        return _box_cox(np.log((amounts + self._offset) / self._pivot), self.power)

    def inverse(self, points: Floats) -> Floats:
        log_ratio = np.log1p(self.power * points) / self.power if self.power else points
        return self._pivot * np.exp(log_ratio) - self._offset

    def slope(self, amounts: Floats) -> Floats:
        return ((amounts + self._offset) / self._pivot) ** (self.power - 1) / self._pivot

    def seeds(self) -> Floats:
        # Far enough that the shift is lost in the amount, and that next to nothing of the axis is left.
        decades = min(max(13 / -self.power, 6), 100 / max(-self.power, 1)) if self.power < 0 else 100
        return geometric(max(self._offset / 100, self._pivot / WIDEST_RATIO), self._pivot * 10.0**decades)

    def shown(self, points: Floats) -> Floats:
        """The points as sign(p) (x + shift)^p, or as ln(x + shift) where p = 0."""
        return (points + 1 / self.power) * self.unit if self.power else points + math.log(self._pivot)

    @property
    def parameters(self) -> dict[str, float]:
        return {"shift": self.shift, "power": self.power}


class _PowerSearch:
    """Works on a few thousand points, measured from the smallest claim in units of the spread."""

    def __init__(self, sample: WeightedSample) -> None:
        self._smallest, self._spread = float(sample.values[0]), sample.spread
        above = (sample.values - self._smallest) / self._spread
        self._points = WeightedSample(above, sample.counts).binned(
            20 * np.log(above + 1e-4) + 200 * sample.ranks / sample.size
        )

    def shift(self, log_clearance: float) -> float:
        return math.exp(log_clearance) * self._spread - self._smallest

    def log_clearance(self, shift: float) -> float:
        return math.log((shift + self._smallest) / self._spread)

    def _standardised(self, log_clearance: float, power: float) -> Floats:
        log_ratio = np.log1p(self._points.values / math.exp(log_clearance))
        # Measured from the end whose power is the largest, so that nothing overflows.
        points = _box_cox(log_ratio - (log_ratio[-1] if power > 0 else 0.0), power)
        points = points - self._points.average(points)
        return points / math.sqrt(self._points.average(points * points))

    def skewness(self, log_clearance: float, power: float) -> float:
        points = self._standardised(log_clearance, power)
        return self._points.average(points * points * points)

    def power(self, log_clearance: float) -> float | None:
        """The skewness rises with the power, so at most one power removes it."""
        if not self.skewness(log_clearance, POWERS[0]) < -1e-9 < 1e-9 < self.skewness(log_clearance, POWERS[1]):
            return None
        return find_root(lambda power: self.skewness(log_clearance, power), *POWERS, xtol=1e-11)

    def roughness(self, log_clearance: float) -> float:
        power = self.power(log_clearance)
        if power is None:
            return math.inf
        standardised = WeightedSample(self._standardised(log_clearance, power), self._points.counts)
        pilot = (21 / (40 * math.sqrt(2) * standardised.size**2)) ** (1 / 13)
        return gaussian_roughness(standardised, 2, math.sqrt(2) * pilot, diagonal=False)

    def smoothest(self, progress: Progress) -> float | None:
        grid = _LOG_CLEARANCES
        for _ in range(3):
            progress.check()
            roughness = [self.roughness(float(point)) for point in grid]
            best = int(np.argmin(roughness))
            if math.isinf(roughness[best]):
                return None
            found = float(grid[best])
            grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 9)
        return found

    def is_at_edge(self, shift: float) -> bool:
        sides = self.log_clearance(shift) + np.array([-0.05, 0.05])
        return any(not _LOG_CLEARANCES[0] < side < _LOG_CLEARANCES[-1] or self.power(side) is None for side in sides)

    def clearance_for(self, power: float) -> float | None:
        ends = _LOG_CLEARANCES[[0, -1]]
        if self.skewness(ends[0], power) * self.skewness(ends[1], power) >= 0:
            return None
        return find_root(lambda clearance: self.skewness(clearance, power), ends[0], ends[1], xtol=1e-11)


def fit_shifted_power(sample: WeightedSample, typed: TransformParameters, progress: Progress) -> ShiftedPower:
    """The shift and power that leave the claims no skewness and the smoothest density. What is typed is kept."""
    shift, power, smallest = typed.shift, typed.power, float(sample.values[0])
    if shift is not None and not -smallest < shift <= 1e6 * sample.mean:
        raise ShiftOutOfRange(-smallest, 1e6 * sample.mean)
    is_skewed = at_boundary = False
    if shift is None or power is None:
        search = _PowerSearch(sample)
        if shift is None:
            found = search.smoothest(progress) if power is None else search.clearance_for(power)
            shift = None if found is None else search.shift(found)
        if shift is not None and power is None:
            power = search.power(search.log_clearance(shift))
        if shift is None or power is None:
            shift = shift or 0.0
            if power is None:
                clearance = search.log_clearance(shift)
                power = min(0.0, 1.0, key=lambda plain: abs(search.skewness(clearance, plain)))
            is_skewed = True
        else:
            at_boundary = typed.shift is None and typed.power is None and search.is_at_edge(shift)
    return ShiftedPower(shift, power, sample.quantile(0.5), is_skewed, at_boundary)
