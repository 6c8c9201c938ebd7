"""The Pollaczek-Khinchine formula on a grid of capitals: ψ(u) = P(H₁ + … + H_K > u), with K geometric.

The maximal aggregate loss is a sum of ladder heights H. Discounted at δ for the time that it takes, a height has the
tail (λ/c)∫ exp(−ρy) S(x + y) dy, where S is the survival function of a claim and ρ solves Lundberg's fundamental
equation. Each height is rounded at random to a neighbouring node, which keeps its mean, and one exponentially tilted
FFT then solves the defective renewal equation. Ultimate ruin is the case δ = 0.

Asmussen and Albrecher (2010), Ruin Probabilities, 2nd edition, section IV.2. Gerber and Shiu (1998), On the time value
of ruin, North American Actuarial Journal 2. Grübel and Hermesmeier (1999), Computation of compound distributions I:
aliasing errors and exponential tilting, ASTIN Bulletin 29.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.linalg import blas

from ...core.arrays import Floats
from ...core.progress import Progress
from .laplace_inversion import FIRST_TERMS, BromwichContour, LundbergEquation
from .quadrature import LinearSurvival, Numbers, UniformCells, decay_means, geometric_edges
from .surplus import Surplus

_PADDING = 4
_WRAP_DAMPING = 7.0  # over the grid; what wraps round the padded length is damped by exp(−28)
_ALIAS_DAMPING = 9.0  # ruin after three horizons leaks in by exp(−18)
_BATCH = 1 << 13
_TINY = 1e-305
_SLACK = 1e-4


@dataclass(frozen=True, eq=False)
class RuinGrid:
    """The probability of ruin ψ on an even grid of capitals.

    `values[k]` is the chance that the rounded heights add up to more than k steps.
    """

    start: float  # ψ(0), which needs no grid
    values: Floats
    noise: Floats  # of floating point
    inversion_error: Floats  # of the Laplace inversion in time
    cells: UniformCells
    contour: BromwichContour

    @property
    def step(self) -> float:
        """The capital between two nodes, to whose multiples the ladder heights are rounded."""
        return self.cells.step

    @property
    def variance(self) -> float:
        """A measure of the variance that rounding adds to a height: in proportion to it, among grids of one end."""
        return self.cells.rounding_variance * (self.step / self.end) ** 2

    @property
    def bias(self) -> float:
        """Roughly the relative error in ψ at the end of the grid, from the variance that rounding adds."""
        count = len(self.values)
        slope = (self._logs[count - count // 8] - self._logs[count]) / (count // 8)
        return float(slope**2 * count * self.cells.rounding_variance / max(self.cells.mean_steps, _TINY) / 2)

    def extrapolated(self, coarse: "RuinGrid") -> "RuinGrid":
        """This grid with its bias taken out by Richardson extrapolation, where both grids are clear of noise."""
        capitals = self._capitals[1:]
        change = (self._logs[1:] - np.log(coarse.probability(capitals))) * self.richardson_factor(coarse)
        clear = (coarse.relative_error(capitals, coarse.noise) < 1e-2) & (capitals > 8 * coarse.step)
        return replace(self, values=self.values * np.exp(np.where(clear, np.minimum(change, 1.0), 0.0)))

    def richardson_factor(self, coarse: "RuinGrid") -> float:
        """Richardson's factor, to no added variance: unlike the step squared, that is right for wide cells too."""
        return 1 / (max(coarse.variance / self.variance if self.variance > 0 else 4.0, 1.5) - 1)

    @property
    def end(self) -> float:
        """The largest capital that the grid reaches."""
        return self.step * (len(self.values) - 0.5)

    @cached_property
    def _capitals(self) -> Floats:
        return np.append(0.0, self.step * (np.arange(len(self.values)) + 0.5))

    @cached_property
    def _logs(self) -> Floats:
        return np.log(np.maximum(np.append(self.start, np.maximum(self.values, self.noise)), _TINY))

    def probability(self, capitals: ArrayLike) -> Floats:
        """ψ at these capitals, interpolated on a log scale."""
        return np.exp(np.minimum(np.interp(np.asarray(capitals), self._capitals, self._logs), 0.0))

    def relative_error(self, capitals: ArrayLike, errors: Floats) -> Floats:
        """`errors` as a share of the probability at these capitals."""
        return np.interp(np.asarray(capitals), self._capitals[1:], errors) / self.probability(capitals)

    def capital(self, target: float) -> float:
        """The capital at which ψ falls to `target`: infinite if that is past the grid."""
        below = np.flatnonzero(self._logs <= math.log(target))
        if not below.size or below[0] == 0:
            return 0.0 if below.size else math.inf
        pair = [below[0], below[0] - 1]
        return float(np.interp(math.log(target), self._logs[pair], self._capitals[pair]))

    def probability_bounds(self, capital: float) -> tuple[float, float]:
        """Lower and upper bounds on ψ(capital), allowing for the rounded heights, the noise and the inversion."""
        slack = _SLACK * float(self.probability(capital))
        drift, at = self._rounding_bound(slack), capital / self.step
        left, right = math.floor(at - drift), math.floor(at + drift)
        lower = self.values[right] - self._margins[right] - slack if right < len(self.values) else 0.0
        upper = self.values[left] + self._margins[left] + slack if left >= 0 else 1.0
        return max(float(lower), 0.0), min(float(upper), self.start * (1 + 1e-5), 1.0)

    def capital_bounds(self, target: float) -> tuple[float, float]:
        """Lower and upper bounds on the capital at which ψ falls to `target`; the upper is infinite past the grid."""
        slack = _SLACK * min(target, 1 - target)
        drift = self._rounding_bound(slack)
        short = np.flatnonzero(self.values - self._margins - slack > target)
        enough = np.flatnonzero(self.values + self._margins + slack <= target)
        lower = max(float(short[-1]) + 1 - drift, 0.0) if short.size else 0.0
        return self.step * lower, self.step * (float(enough[0]) + drift) if enough.size else math.inf

    @cached_property
    def _margins(self) -> Floats:
        return self.noise + 2 * self.inversion_error + (1e-5 if self.contour.damping else 1e-8) * np.abs(self.values)

    def _rounding_bound(self, chance: float) -> float:
        """Steps by which the rounding errors can add up, but for `chance`: Hoeffding's lemma and Ville's inequality."""
        defect = min(max(float(self.contour.defects[0].real), 1e-30), 1 - 1e-15)
        return (self.contour.damping - math.log(chance)) / math.sqrt(-8 * math.log1p(-defect))


class RenewalEquation:
    """The defective renewal equation of one surplus and horizon. A `rough` one has a quadrature for three digits."""

    def __init__(self, surplus: Surplus, horizon: float | None, progress: Progress, rough: bool = False) -> None:
        self.surplus, self.horizon, self._progress = surplus, horizon, progress
        self._ratio = 1.4 if rough else 1.08
        reach = 1e18 * surplus.typical_claim if horizon is None else 20 * surplus.premium * horizon
        self.equation = LundbergEquation(surplus, reach, self._ratio)
        self._contours: dict[tuple[float, int], BromwichContour] = {}

    def contour(self, end: float, terms: int = FIRST_TERMS) -> BromwichContour:
        """The contour of the Laplace inversion that suits the capital `end`."""
        if self.horizon is not None:
            return self._contour_at(self._saddle_damping(end) + _ALIAS_DAMPING, terms)
        if self.surplus.is_profitable:
            share = np.array([self.surplus.expected_claims / self.surplus.premium])
            return BromwichContour(np.zeros(1), share, 1 - share)
        return BromwichContour(np.array([self.equation.real_root(0.0)]), np.ones(1), np.zeros(1))

    def longer(self, contour: BromwichContour) -> BromwichContour:
        """The same contour with twice as many terms, for a more precise inversion."""
        return self._contour_at(contour.damping, 2 * len(contour.roots))

    def cells(self, end: float, count: int, origin: float = 0.0) -> UniformCells:
        """The claim's survival function on `count` even cells from `origin`, the last centred `end` further on."""
        return UniformCells(self.surplus, end / (count - 0.5), count, origin, self._ratio)

    def grid(self, end: float, count: int, contour: BromwichContour) -> RuinGrid:
        """The solution ψ at `count` capitals up to `end`."""
        cells = self.cells(end, count)
        weights = self.weights(contour)
        values, noise = self.solve(cells, contour, weights)
        start = min(float((weights[0] @ contour.ladder_mass).real) * math.exp(min(contour.damping, 30.0)), 1.0)
        # Strong damping drowns the far left of the grid in noise, and the start with it.
        start = start if contour.damping < 20 else 1.0
        return RuinGrid(start, values[0], noise, 2 * np.abs(values[0] - values[-1]), cells, contour)

    def weights(self, contour: BromwichContour) -> Numbers:
        """The rows that turn the transforms into ψ at the horizon and into its check; just 1 for ultimate ruin."""
        return np.ones((1, 1)) if self.horizon is None else contour.checked_weights(np.ones(1))

    def solve(
        self, cells: UniformCells, contour: BromwichContour, weights: Numbers, overshoot: UniformCells | None = None
    ) -> tuple[Floats, Floats]:
        """ψ on the cells by one tilted FFT: a row of probabilities for each row of `weights`, and their noise.

        With `overshoot`, only a ruin deeper than the origin of those cells counts.
        """
        count, size = cells.count, _PADDING * cells.count
        forward, backward = (fft.fft, fft.ifft) if np.iscomplexobj(contour.roots) else (fft.rfft, fft.irfft)
        beyond = self._discounted_stop_loss(cells, contour.roots)
        deeper = beyond if overshoot is None else self._discounted_stop_loss(overshoot, contour.roots)
        total: Numbers = np.zeros(1)
        batch = max(1, _BATCH // count)
        for first in range(0, len(contour.roots), batch):
            self._progress.check()
            rows = slice(first, first + batch)
            tails = self._ladder_tails(cells, contour.roots[rows], beyond[rows])
            kernel = np.diff(tails, prepend=-contour.defects[rows, None])
            if first == 0:
                exponents = (_levelling_tilt(kernel[0].real, tails[0].real) - _WRAP_DAMPING / count) * np.arange(count)
                half = np.exp(exponents / 2)  # applied twice: the whole factor may overflow
            if overshoot is not None:
                tails = self._ladder_tails(overshoot, contour.roots[rows], deeper[rows])
            divisors, spectra = (forward(part * half * half, size) for part in (kernel, tails))
            spectra /= divisors
            if first == 0:
                noise = 2e-15 * np.mean(np.abs(spectra[0]) * (1 + np.abs(kernel[0, 0] / divisors[0])))
            total = total + weights[:, rows] @ spectra
        back = np.exp(np.minimum(contour.damping - exponents, 600.0))
        return backward(total, size)[:, :count].real * back, noise * np.abs(weights[0]).sum() * back

    def _contour_at(self, damping: float, terms: int) -> BromwichContour:
        if (damping, terms) not in self._contours:
            self._progress.check()
            self._contours[damping, terms] = self.equation.contour(self.horizon or 1.0, damping, terms)
        return self._contours[damping, terms]

    def _saddle_damping(self, end: float) -> float:
        """The damping x that makes Chernoff's bound exp(x)·E exp(−xτ/T) least, so that rare ruin keeps its digits."""
        cells = self.cells(end, 256)
        best, least = 2.0, math.inf
        for damping in (2.0, 4.0, *np.round(8 * np.sqrt(2) ** np.arange(14)).tolist()):
            bound = self.solve(cells, self._contour_at(damping, 1), np.ones((1, 1)))[0][0, -1]
            if not _TINY < bound < least:
                break
            best, least = damping, bound
        return best

    def _discounted_stop_loss(self, cells: UniformCells, roots: Numbers) -> Numbers:
        """The discounted stop-loss premium at the end of the cells."""
        law, end = self.surplus.law, cells.origin + cells.step * cells.count
        if not roots.any():
            return law.stop_loss([end])
        if end >= law.upper:
            return np.zeros_like(roots)
        last = min(40 / roots[0].real, law.upper - end)
        first = min(max(cells.step, 1e-3 * self.surplus.typical_claim), last / 1000)
        edges = geometric_edges(first, last, self._ratio, self.equation.edges - end)
        if last < 1e-7 * end:
            # Differences of the limited mean would be noise; S is flat over so short a reach.
            return law.sf(end) * last * decay_means(roots * last)[0]
        return LinearSurvival.of(law, edges, end).discounted(roots)

    def _ladder_tails(self, cells: UniformCells, roots: Numbers, beyond: Numbers) -> Numbers:
        """The mean over each cell of a discounted height's tail, which is the tail of the rounded height."""
        if not roots.any():
            above = np.cumsum(np.append(beyond, cells.area[:0:-1]))[None, ::-1]
            tails, reach = above + cells.area / 2 + cells.slope / 12, np.ones((1, 1))
        else:
            x = roots[:, None] * cells.step
            reach, mean, tilt = decay_means(x)
            above = np.hstack([cells.area[1:] * reach - cells.slope[1:] * (x * tilt), beyond[:, None]])
            band = np.ones((2, cells.count), dtype=above.dtype, order="F")
            substitute = blas.get_blas_funcs("tbsv", (above,))
            for row, decay in enumerate(np.exp(-x[:, 0])):
                band[0] = -decay
                above[row] = substitute(1, band, above[row], diag=1)
            tails = above * reach + cells.area * mean + cells.slope * tilt
        tails[:, 0] = cells.head.accrued(roots) / cells.step + reach[:, 0] * above[:, 0]
        tails *= self.surplus.rate / self.surplus.premium
        tails[np.abs(tails) < _TINY] = 0
        return tails


def _levelling_tilt(kernel: Floats, tails: Floats) -> float:
    """The exponential rate, a step, that levels ψ over the grid, so that FFT noise is small beside its far end.

    It is the adjustment coefficient of the heights that fit on the grid, which exists for heavy tails too.
    """
    count = len(kernel)
    steps = np.flatnonzero(kernel < 0)
    steps = steps[steps > 0]
    if not steps.size or kernel[0] <= 0:
        return 0.0
    logs = np.log(-kernel[steps]) - math.log(kernel[0])
    level = (math.log(tails[0]) - math.log(tails[-1])) / count if min(tails[0], tails[-1]) > 0 else math.inf
    tilt = min(float(np.min(-logs / steps)), level, 1400 / count)
    for _ in range(60):
        terms = np.exp(logs + tilt * steps)
        total = float(terms.sum())
        if total <= 1:
            break
        change = math.log(total) * total / float(terms @ steps)
        tilt -= change
        if change * count < 0.02:
            break
    return max(tilt, 0.0)
