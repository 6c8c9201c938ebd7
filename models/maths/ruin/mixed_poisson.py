"""The structure variable Θ of a mixed Poisson process, whose claims arrive at the rate λΘ with E Θ = 1.

Grandell (1997), Mixed Poisson Processes, chapters 2 and 9.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from ...core.arrays import Floats, floats
from ..aggregate.counts import CountLaw, MixedPoisson, NegativeBinomial

_GAMMA_SCORES = np.arange(-7.0, 30.0, 0.002)  # normal scores; past the last lies a probability of 1e-197
_FIRST_SCORES = (-2.0, 0.0, 1.0, 2.0, 3.0, 4.0)
_OUTER_SCORES = np.array([-7.0, -4.0, 5.0, 6.0, 8.0, 11.0, 15.0, 21.0, 30.0])
_LEAST_FACTOR = 1e-30
_ALMOST_ONE = 1 - 1e-7
_POINTS_FOR_CURVES = 2500


class Expectation(NamedTuple):
    """A probability averaged over the structure variable Θ, with its error and the factors that it rests on."""

    value: Floats
    error: Floats  # estimated, of the interpolation between the factors
    factors: Floats  # where the function was evaluated
    shares: Floats  # of the value's first component that comes from around each of them


@dataclass(frozen=True, eq=False)
class StructureLaw:
    """The law of the structure variable Θ, which multiplies the claim rate.

    Θ takes the ascending positive `factors` with these `weights`, and is zero with the weight that is left.
    """

    factors: Floats
    weights: Floats

    @classmethod
    def of(cls, counts: CountLaw) -> "StructureLaw | None":
        """The structure law behind mixed Poisson counts, scaled to a mean of 1.

        Gamma for the negative binomial, on a fine lattice; None for counts that mix no Poisson laws.
        """
        if isinstance(counts, NegativeBinomial) and counts.size < 1e14:
            scores, size = _GAMMA_SCORES, counts.size
            left, right = scores[scores < 0], scores[scores >= 0]
            draws = [special.gammaincinv(size, special.ndtr(left)), special.gammainccinv(size, special.ndtr(-right))]
            factors, weights = np.concatenate(draws) / size, np.exp(-(scores**2) / 2)
        elif isinstance(counts, MixedPoisson) and counts.mean > 0 and min(counts.rates) < max(counts.rates):
            factors, weights = floats(counts.rates) / counts.mean, floats(counts.weights)
        else:
            return None
        kept = (factors > _LEAST_FACTOR) & (weights > 0)
        logs, positions = np.unique(np.log(factors[kept]), return_inverse=True)
        return cls(np.exp(logs), floats(np.bincount(positions, weights[kept])) / weights.sum())

    @property
    def variance(self) -> float:
        """Var Θ: the squared coefficient of variation of the claim rate."""
        return float(self.weights @ (self.factors - 1) ** 2) + max(1 - float(self.weights.sum()), 0.0)

    @cached_property
    def _above(self) -> Floats:
        """P(Θ > each factor)."""
        return np.append(np.cumsum(self.weights[:0:-1])[::-1], 0.0)

    def at_least(self, factor: float) -> float:
        """P(Θ ≥ factor), for a positive factor."""
        return min(float(self.weights[self.factors >= factor].sum()), 1.0)

    def isf(self, probability: float) -> float:
        """The least factor that Θ exceeds with at most this probability."""
        return float(self.factors[self._positions(probability)])

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Independent draws of Θ, one for each path. A tiny factor stands for zero."""
        levels = rng.random(size)
        return np.where(levels < self.weights.sum(), self.factors[self._positions(levels)], _LEAST_FACTOR)

    def _positions(self, probabilities: ArrayLike) -> NDArray[np.intp]:
        return np.searchsorted(-self._above, -floats(probabilities))

    def expectation(
        self, probability: Callable[[float], ArrayLike], tolerance: float, most: int = 48, floor: float = 1e-300
    ) -> Expectation:
        """E g(Θ) for a `probability` g, or an array of them, that rises with the factor.

        In a large book g is almost a step, which defeats a Gauss rule, but its probit is smooth in ln Θ. That is
        interpolated between at most `most` factors, added where a cubic spline and a monotone one differ most,
        until they agree to a share `tolerance` of the value, or of `floor` if that is larger.
        """
        count = len(self.factors)
        outer = np.unique([0, count - 1, *self._positions(special.ndtr(-_OUTER_SCORES))])
        wanted = np.unique(self._positions(special.ndtr(-floats(_FIRST_SCORES)))).tolist()
        if len(wanted) < 5:
            wanted = np.linspace(0, count - 1, 6).round().astype(int).tolist()
        found: dict[int, Floats] = {}
        while True:
            found |= {at: np.atleast_1d(floats(probability(float(self.factors[at])))) for at in set(wanted)}
            nodes = np.array(sorted(found))
            parts, errors = self._integrated(nodes, floats([found[at] for at in nodes.tolist()]))
            value = parts.sum(axis=0)
            relative = errors / np.maximum(value, floor)
            if relative.sum(axis=0).max() <= tolerance or len(nodes) >= most:
                shares = (parts[:-1, 0] + parts[1:, 0]) / 2
                shares = shares / shares.sum() if shares.any() else shares
                return Expectation(np.minimum(value, 1.0), errors.sum(axis=0), self.factors[nodes], shares)
            # Midpoints and a fixed outer ladder bring the same factors up again, which lets callers keep their work.
            worst = int(np.argmax(relative.max(axis=1)))
            if worst == 0:
                wanted = [int(outer[outer < nodes[0]][-1])]
            elif worst == len(nodes):
                wanted = [int(outer[outer > nodes[-1]][0])]
            else:
                wanted = [int(nodes[worst - 1] + nodes[worst]) // 2]

    def _integrated(self, nodes: NDArray[np.intp], values: Floats) -> tuple[Floats, Floats]:
        """The expectation and its error, in a row up to the first node, one up to each next, and one past the last."""
        from scipy import interpolate

        first, last, weights = int(nodes[0]), int(nodes[-1]), self.weights
        parts, errors = np.zeros((2, len(nodes) + 1, values.shape[1]))
        parts[:-1] = weights[nodes, None] * values
        errors[0] = weights[:first].sum() * values[0] / 2
        parts[0] += errors[0]
        parts[-1], errors[-1] = self._above[last] * values[-1], self._above[last] * (1 - values[-1])
        if last - first < len(nodes):
            return parts, errors
        logs = np.log(self.factors)
        probits = special.ndtri(np.clip(values, 1e-300, _ALMOST_ONE))
        curves = interpolate.CubicSpline(logs[nodes], probits), interpolate.PchipInterpolator(logs[nodes], probits)
        stride = 1 + len(logs) // _POINTS_FOR_CURVES if values.shape[1] > 1 else 1
        for row in np.flatnonzero(np.diff(nodes) > 1).tolist():
            between = slice(nodes[row] + 1, nodes[row + 1])
            starts = np.arange(0, len(logs[between]), stride)
            masses = np.add.reduceat(weights[between], starts)
            at = np.add.reduceat(weights[between] * logs[between], starts) / masses
            ends = np.sort(probits[row : row + 2], axis=0)
            cubic, monotone = (special.ndtr(np.clip(curve(at), *ends)) for curve in curves)
            parts[row + 1] += masses @ cubic
            errors[row + 1] = masses @ np.abs(cubic - monotone)
        return parts, errors
