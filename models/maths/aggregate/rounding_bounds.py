"""Bounds that the true VaR and stop-loss premium cannot leave, whatever the step.

The mean-keeping discretisation is a random rounding: the rounded total is the true one plus a sum of
centred errors, each within a range of one step. Chernoff's bound on that sum moves the quantile by
about step · √claims. With few claims, rounding all of them down and then up does better.

If that sum exceeds t with a probability of δ at most, VaR_{p−δ}(rounded) − t ≤ VaR_p ≤ VaR_{p+δ}(rounded) + t.
Hoeffding (1963), "Probability inequalities for sums of bounded random variables"; Bennett (1962), "Probability
inequalities for the sum of independent random variables".
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats, floats
from ...core.progress import SILENT, Progress
from .discretise import Rule
from .grid import Grid, fft_grid
from .portfolio import Portfolio

_FEW_CLAIMS = 40
_SLOPES = np.geomspace(1e-6, 40, 160)  # of Chernoff's bound, per step
_RISKS = np.geomspace(1e-7, 0.5, 30)  # shares of the tail probability given up to the rounding errors


class RoundingBounds:
    """Bounds on how far discretising the claims moves the total's figures, for a grid that keeps the mean."""

    def __init__(self, grid: Grid, progress: Progress = SILENT) -> None:
        self.grid, self._progress = grid, progress

    def var(self, tail: float) -> tuple[float, float]:
        """A lower and an upper bound on the true VaR at the level 1 − `tail`."""
        grid = self.grid
        if grid.exact:
            var = grid.var(tail)
            return (grid.last, math.inf) if math.isnan(var) else (var, var)
        risks = _RISKS * min(tail, 1 - tail)
        shifts = self.shift(risks)
        lower = float(np.max(_least_quantile(grid, tail + risks) - shifts))
        upper = float(np.min(_greatest_quantile(grid, tail - risks) + shifts))
        if grid.portfolio.paying_claims < _FEW_CLAIMS:
            lower = max(lower, float(_least_quantile(self._rounded_down, tail)))
            upper = min(upper, float(_greatest_quantile(self._rounded_up, tail)))
        return max(lower, 0.0), upper

    def tvar_error(self, tail: float) -> float:
        """The most by which the TVaR at the level 1 − `tail` can be out.

        The TVaR is subadditive, and that of the rounding errors is at most their Chernoff bound.
        """
        moved = 0.0 if self.grid.exact else float(self.shift(tail)) + self.grid.step
        return moved + self.grid.area_noise / tail

    def stop_loss_error(self, x: float) -> float:
        """The most by which the stop-loss premium at `x` can be out.

        Rounding adds to the premium only in the years whose rounded total exceeds x.
        """
        chance = min(float(self.grid.node_sf(x)) + self.grid.sf_noise, 1.0)
        moved = 0.0 if self.grid.exact or chance == 0 else chance * float(self.shift(chance))
        return moved + self.grid.area_noise

    def shift(self, risk: ArrayLike) -> Floats:
        """An amount that the sum of the rounding errors exceeds with a probability of `risk` at most."""
        return self.grid.step * np.min((self._log_mgf - np.log(floats(risk))[..., None]) / _SLOPES, axis=-1)

    @cached_property
    def _log_mgf(self) -> Floats:
        """The better of Hoeffding's bound, and of Bennett's, which gains where claims are far below the step."""
        total, step = np.zeros(len(_SLOPES)), self.grid.step
        with np.errstate(all="ignore"):
            for counts, law in self.grid.portfolio.lines:
                paying = float(law.sf(0.0))
                variance = min(paying / 4, float(law.limited_mean(step) / step - 0.75 * law.sf(step)))
                bound = np.minimum(paying * np.expm1(_SLOPES**2 / 8), variance * (np.expm1(_SLOPES) - _SLOPES))
                total += counts.log_pgf(bound)
        return np.where(total >= 0, total, math.inf)

    @cached_property
    def _rounded_down(self) -> Grid:
        return self._rounded("round_down")

    @cached_property
    def _rounded_up(self) -> Grid:
        return self._rounded("round_up")

    def _rounded(self, rule: Rule) -> Grid:
        return fft_grid(self.grid.portfolio, self.grid.step, self.grid.nodes, rule, progress=self._progress)


def stop_loss_error_bound(portfolio: Portfolio, step: float) -> float:
    """E[N] · step/4 · the largest probability of one interval: no stop-loss premium is out by more.

    Thérond (2004), "Assurance non-vie : le modèle collectif", section 4.2.
    """
    ((counts, law),) = portfolio.lines
    inside = np.concatenate([law.knots, law.isf(float(law.sf(0.0)) * np.linspace(0.001, 0.999, 500))])
    left = np.unique(np.floor(inside[inside < 1e15 * step] / step)) * step
    return counts.mean * step / 4 * float(np.max(law.sf(left) - law.sf(left + step)))


def _least_quantile(grid: Grid, tail: ArrayLike) -> Floats:
    return np.minimum(grid.node_isf(floats(tail) + grid.sf_noise), grid.last)


def _greatest_quantile(grid: Grid, tail: ArrayLike) -> Floats:
    return grid.node_isf(floats(tail) - grid.sf_noise)
