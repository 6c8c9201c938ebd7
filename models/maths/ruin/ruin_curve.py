"""Ruin against capital without bounds or extrapolation: for charts, searches and bootstrap replicates."""

import math
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...core.arrays import Floats, floats
from ...core.progress import SILENT, Progress
from ..laws.families.exponential import Exponential
from ..numerics.roots import find_root
from .mixed_poisson import StructureLaw
from .pollaczek_khinchine import RenewalEquation, RuinGrid
from .seal import SealLattice
from .seal_negative_drift import SealNegativeDrift
from .surplus import LARGEST, SMALLEST, Surplus

_LEAST_STEPS = 12
_BISECTIONS = 30
_FLAT_PROBIT = 3.0
_MOST_TERMS = 256
_MOST_WORK = 1 << 17  # cells times terms
_LEAST_BIAS = 0.3  # over the cells: less is left in
_MOST_BIAS = 0.3  # more calls for a finer grid


def closed_form(surplus: Surplus, horizon: float | None) -> tuple[float, float] | None:
    """ψ(0) and R where ψ(u) = ψ(0)·exp(−Ru) exactly: ultimate ruin with exponential claims."""
    if horizon is not None or not isinstance(surplus.law, Exponential) or not surplus.is_profitable:
        return None
    start = surplus.expected_claims / surplus.premium
    return start, (1 - start) / surplus.law.scale


class RuinCurve:
    """ψ against capital, from grids of `cells` cells that are added as needed: each serves the capitals it resolves."""

    def __init__(self, renewal: RenewalEquation, cells: int) -> None:
        self._renewal, self._cells = renewal, cells
        self._grids: list[RuinGrid] = []

    def add(self, end: float) -> RuinGrid:
        """Computes and keeps a grid of ψ up to the capital `end`, refined while its errors are large."""
        end = max(end, 1e-3 * self._renewal.surplus.typical_claim)
        grid = self._renewal.grid(end, self._cells, self._renewal.contour(end))
        while (
            grid.inversion_error[self._cells // 2 :].max() > max(1e-3 * grid.values[self._cells // 2], grid.noise[-1])
            and len(grid.contour.roots) < _MOST_TERMS
        ):
            grid = self._renewal.grid(end, self._cells, self._renewal.longer(grid.contour))
        while grid.bias > _MOST_BIAS and grid.cells.count * len(grid.contour.roots) < _MOST_WORK:
            if grid.values[-1] < SMALLEST:
                break
            grid = self._renewal.grid(end, 2 * grid.cells.count, grid.contour)
        if grid.bias > _LEAST_BIAS / self._cells:
            grid = grid.extrapolated(self._renewal.grid(end, grid.cells.count // 2, grid.contour))
        self._grids.append(grid)
        return grid

    def probabilities(self, capitals: Floats) -> Floats:
        """ψ at each capital, from a grid that resolves it."""
        found = np.full(capitals.shape, math.nan)
        for grid in self._grids:
            found = np.where(self._resolves(grid, capitals), grid.probability(capitals), found)
        while (missing := np.isnan(found)).any():
            end = float(capitals[missing].max())
            grid = self.add(end)
            served = missing & (self._resolves(grid, capitals) | (capitals == end))
            found[served] = grid.probability(capitals[served])
        return np.where(found < SMALLEST, 0.0, found)

    def capital(self, target: float, guess: float, share: float = 0.1) -> float:
        """The capital for `target`, read from a grid of which it fills at least `share`."""
        low, high = 0.0, math.inf
        grid = self.add(guess)
        while True:
            found = grid.capital(target)
            if found == 0 or (share * grid.end <= found < math.inf and self._resolves(grid, floats(found))):
                return found
            if math.isinf(found):
                if grid.end >= LARGEST:
                    return math.inf
                low, end = grid.end, min(grid.end * _growth(grid, target), LARGEST)
            else:
                high, end = grid.end, 1.2 * found
                if high <= 1.01e-3 * self._renewal.surplus.typical_claim:
                    return found
            if high < 1.1 * low:
                return min(found, high)
            grid = self.add(end if 1.02 * low < end < high / 1.02 else math.sqrt(max(low, high / 4)) * math.sqrt(high))

    def _resolves(self, grid: RuinGrid, capitals: Floats) -> np.ndarray:
        fine = grid.cells.area[1] > (1 - min(100 / self._cells, 0.1)) * grid.cells.area[0]
        spaced = (capitals >= max(_LEAST_STEPS, self._cells / 80) * grid.step) | (
            (fine | (capitals == 0)) & (grid.start < 1)
        )
        sound = (grid.relative_error(capitals, grid.noise) < 1e-4) & (
            grid.relative_error(capitals, grid.inversion_error) < 1e-2
        )
        sound &= grid.values[-1] > SMALLEST  # or else its bias is unknown
        return (capitals <= grid.end) & ((spaced & sound) | (grid.probability(capitals) < SMALLEST))


def _growth(grid: RuinGrid, target: float) -> float:
    """How much further the target may lie, were the curve to go on as a power."""
    middle, last = np.log(grid.probability([grid.end / 2, grid.end]))
    power = max((middle - last) / math.log(2), 1e-9)
    return math.exp(min(max((last - math.log(target)) / power + 0.3, 0.7), math.log(30) if last > -1.0 else 12.0))


def first_guess(surplus: Surplus) -> float:
    """The capital from which the search for a required capital starts: a hundred typical claims."""
    return 100 * surplus.typical_claim


class MixedRuinCurve:
    """ψ(u, T) = E ψ(u, T | Θ) against capital, to about three digits. The grids of each factor are kept."""

    def __init__(self, surplus: Surplus, mixing: StructureLaw, horizon: float, progress: Progress) -> None:
        self._surplus, self._mixing, self._horizon, self._progress = surplus, mixing, horizon, progress
        self._curves: dict[float, RuinCurve | SealNegativeDrift] = {}

    def probabilities(
        self, capitals: Floats, tolerance: float = 3e-3, floor: float = SMALLEST, most: int = 24
    ) -> Floats:
        """ψ at each capital, averaged over the structure variable from its values at about `most` factors or fewer."""
        return self._mixing.expectation(partial(self._given, capitals), tolerance, most, floor).value

    def capital(self, target: float, tolerance: float = 3e-3) -> float:
        """The capital for `target`: infinite if it is out of reach."""

        @cache
        def excess(capital: float) -> float:
            found = float(self.probabilities(floats([capital]), tolerance, target / 10)[0])
            return math.log(max(found, SMALLEST) / target)

        # Half the target for the bad factors and half for the others is enough capital.
        bad = self._curve(self._mixing.isf(target / 2))
        if isinstance(bad, RuinCurve):
            high = bad.capital(target / 2, first_guess(self._surplus))
        else:
            high = bad.rough_capital(target / 2)
        if not 0 < high < math.inf:
            return high
        while excess(high) > 0:
            high *= 1.5
        low = 0.7 * high
        while excess(low) < 0:
            if low == 0:
                return 0.0
            low, high = low / 4 if low > 1e-3 * self._surplus.typical_claim else 0.0, low
        return find_root(excess, low, high, xtol=1e-9 * high, rtol=tolerance / 10)

    def _curve(self, factor: float) -> RuinCurve | SealNegativeDrift:
        if factor not in self._curves:
            given, horizon, progress = self._surplus.at_factor(factor), self._horizon, self._progress
            seal = SealNegativeDrift.of(given, horizon, progress)
            self._curves[factor] = seal or RuinCurve(RenewalEquation(given, horizon, progress, rough=True), 256)
        return self._curves[factor]

    def _given(self, capitals: Floats, factor: float) -> Floats:
        curve = self._curve(factor)
        if isinstance(curve, RuinCurve):
            return curve.probabilities(capitals)
        return _bisected(curve, capitals)


def _bisected(seal: SealNegativeDrift, capitals: Floats) -> Floats:
    """ψ at many capitals from a few: its probit is interpolated wherever a midpoint shows it to be straight."""
    ascending, positions = np.unique(capitals, return_inverse=True)
    probits: dict[int, float] = {}

    def probit(at: int) -> float:
        if at not in probits:
            value = seal.value(float(ascending[at])).probability
            probits[at] = float(special.ndtri(min(max(value, 1e-300), 1 - 1e-7)))
        return probits[at]

    spans = [(0, len(ascending) - 1)]
    while spans:
        low, high = spans.pop()
        ends, middle = (probit(low), probit(high)), (low + high) // 2
        if high - low > 1 and ends[0] > -_FLAT_PROBIT * 2 and ends[1] < _FLAT_PROBIT:
            guess = np.interp(ascending[middle], ascending[[low, high]], ends)
            if abs(probit(middle) - guess) > 0.03:
                spans += [(low, middle), (middle, high)]
    known = sorted(probits)
    return special.ndtr(np.interp(ascending, ascending[known], [probits[at] for at in known]))[positions]


def ruin_curve(
    surplus: Surplus, capitals: ArrayLike, horizon: float | None = None, progress: Progress = SILENT
) -> Floats:
    """ψ at each capital: to about five digits for ultimate ruin, and three within a horizon."""
    at = floats(capitals)
    if horizon is None and not surplus.is_profitable:
        return np.ones(at.shape)
    if form := closed_form(surplus, horizon):
        return form[0] * np.exp(-form[1] * at)
    if horizon is not None and surplus.mixing:
        return MixedRuinCurve(surplus, surplus.mixing, horizon, progress).probabilities(at.ravel()).reshape(at.shape)
    if seal := SealNegativeDrift.of(surplus, horizon, progress):
        return floats([seal.value(capital).probability for capital in at.ravel().tolist()]).reshape(at.shape)
    return RuinCurve(
        RenewalEquation(surplus, horizon, progress), 1 << 14 if horizon is None else 1 << 11
    ).probabilities(at)


def curve_points(
    surplus: Surplus, capitals: Floats, horizon: float | None, rarest: float, progress: Progress
) -> tuple[Floats, Floats]:
    """Capitals over the range of those given, and ψ at each, enough to draw it down to the probability `rarest`."""
    if horizon is None and (not surplus.is_profitable or closed_form(surplus, None)):
        return capitals, ruin_curve(surplus, capitals)
    if horizon is not None and surplus.mixing:
        # The points are closest on the left, where the curve bends.
        capitals = capitals[np.unique(np.round((len(capitals) - 1) * np.linspace(0, 1, 41) ** 1.5).astype(int))]
        mixed = MixedRuinCurve(surplus, surplus.mixing, horizon, progress)
        return capitals, mixed.probabilities(capitals, 5e-2, 0.1 * rarest, 14)
    if SealNegativeDrift.of(surplus, horizon, progress):
        # Every point is a computation of its own, so the points gather where the curve falls.
        capitals = capitals[:: len(capitals) // 12]
        values = ruin_curve(surplus, capitals, horizon, progress)
        for _ in range(_BISECTIONS):
            at = 1 + int(np.argmin(np.diff(np.log(np.maximum(values, 1e-3 * rarest)))))
            middle = (capitals[at - 1] + capitals[at]) / 2
            capitals = np.insert(capitals, at, middle)
            values = np.insert(values, at, ruin_curve(surplus, [middle], horizon, progress))
        return capitals, values
    # Far into the tail of a horizon, one grid serves only a few points.
    capitals = capitals[::8] if horizon and rarest < 1e-20 else capitals
    renewal = RenewalEquation(surplus, horizon, progress, rough=True)
    return capitals, RuinCurve(renewal, 1024 if horizon else 4096).probabilities(capitals)


class ApproximateRuin(NamedTuple):
    """The probability of ruin, the capital for the target and ψ at other capitals, each to about three digits."""

    probability: float
    required_capital: float
    curve: Floats


def approximate_ruin(
    surplus: Surplus,
    capital: float,
    target: float,
    horizon: float | None = None,
    capitals: ArrayLike = (),
    guess: float | None = None,
) -> ApproximateRuin:
    """The probability of ruin, the capital for `target` and ψ at the `capitals`, found quickly.

    About three digits, for a bootstrap replicate. A `guess` at the required capital saves a search.
    """
    at = np.append(floats(capitals), capital)
    found: Floats
    if horizon is None and not surplus.is_profitable:
        found, required = np.ones(at.shape), math.inf
    elif form := closed_form(surplus, horizon):
        found, required = ruin_curve(surplus, at), max(math.log(form[0] / target) / form[1], 0.0)
    elif horizon is not None and surplus.mixing:
        mixed = MixedRuinCurve(surplus, surplus.mixing, horizon, SILENT)
        found, required = mixed.probabilities(at, 5e-2, 1e-3 * target), mixed.capital(target, 2e-2)
    elif seal := SealNegativeDrift.of(surplus, horizon, SILENT):
        found, required = ruin_curve(surplus, at, horizon), seal.rough_capital(target)
    else:
        curve = RuinCurve(RenewalEquation(surplus, horizon, SILENT, rough=True), 1024 if horizon is None else 512)
        start = 1.6 * guess if guess and math.isfinite(guess) else first_guess(surplus)
        required = curve.capital(target, max(start, float(at.max())))
        found = curve.probabilities(at)
        if lattice := SealLattice.of(surplus, capital, horizon):
            found[-1] = lattice.probability(capital).value
    return ApproximateRuin(float(found[-1]), required, found[:-1])
