"""Ruin of a surplus that sinks steadily, where the premium falls short over very many claims.

Seal's formula adds to the deficit at the horizon the paths that were ruined and then recovered. A sinking
surplus can only have recovered shortly before the horizon, so one Gauss point sums them.
"""

import math
from dataclasses import dataclass

from scipy import optimize

from ..core.progress import Progress
from .clock import Lundberg
from .surplus import LARGEST, SMALLEST, Estimate, Surplus
from .terminal import terminal_deficit

_RECOVERIES_A_HORIZON = 2000


@dataclass(frozen=True, eq=False)
class Sinking:
    surplus: Surplus
    horizon: float
    climb: float  # the mean of the most that the surplus ever rises
    delay: float  # the mean time from a recovery to the horizon
    progress: Progress

    @classmethod
    def of(cls, surplus: Surplus, horizon: float | None, progress: Progress) -> "Sinking | None":
        """None where recoveries are not brief beside the horizon."""
        if horizon is None or surplus.is_profitable or surplus.rate * horizon < _RECOVERIES_A_HORIZON:
            return None
        equation = Lundberg(surplus, surplus.premium * horizon, 1.1)
        root = equation.real_root(0.0)
        recoveries = root * equation.slope(root) * horizon if root else 0.0
        if recoveries < _RECOVERIES_A_HORIZON:
            return None
        return cls(surplus, horizon, 1 / root, horizon / recoveries, progress)

    def value(self, capital: float, tolerance: float = 1e-3) -> tuple[float, float]:
        """The probability and its likely error."""
        last = terminal_deficit(self.surplus, capital, self.horizon, self.progress, tolerance)
        if last.smoothed in (0, 1):
            return last.smoothed, last.error
        earlier = terminal_deficit(self.surplus, capital, self.horizon - self.delay, self.progress, tolerance)
        recovered = self.climb * earlier.density
        change = abs(last.density - earlier.density) / max(last.density, earlier.density, 1e-320)
        steps = last.density * last.lattice * min(0.5, last.lattice / self.climb / 12)
        return min(last.smoothed + recovered, 1.0), last.error + recovered * (2 * change**2 + 1e-3) + steps

    def probability(self, capital: float) -> Estimate:
        value, error = self.value(capital, 2e-5)
        slack = max(1e-3 * value, SMALLEST)
        # The surplus ends above its lowest point by less than an exponential amount of mean `climb`.
        lower, upper = self._terminal(capital, -1), self._terminal(capital + self.climb * math.log(slack), 1) + slack
        return Estimate(value, min(lower, value), min(max(upper, value), 1.0), error)

    def rough_capital(self, target: float, tolerance: float = 1e-3) -> float:
        def excess(capital: float) -> float:
            return math.log(max(self.value(capital, tolerance)[0], SMALLEST) / target)

        low, high = 0.0, self.climb * self.horizon / self.delay
        while excess(high) > 0:
            low, high = high, high * max(2.0, math.sqrt(high / self.surplus.premium / self.horizon))
            if high > LARGEST:
                return math.inf
        return float(optimize.brentq(excess, low, high, xtol=1e-300, rtol=tolerance / 300, maxiter=300))

    def capital(self, target: float) -> Estimate:
        capital = self.rough_capital(target, 1e-4)
        if math.isinf(capital):
            return Estimate(capital, LARGEST, capital)
        width = max(self.climb, 1e-4 * capital)
        while self.probability(capital + width).upper > target or self._terminal(capital - width, -1) < target:
            width *= 2
            if width > capital:
                return Estimate(capital, 0.0, math.inf, capital)
        return Estimate(capital, capital - width, capital + width, 1e-5 * capital)

    def _terminal(self, capital: float, side: int) -> float:
        if capital < 0:
            return 1.0
        found = terminal_deficit(self.surplus, capital, self.horizon, self.progress)
        return max(found.probability + side * 3 * found.error, 0.0)
