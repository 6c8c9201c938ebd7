"""A law whose density is linear between nodes, so that all else has a closed form."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ..laws.law import Law
from ..numerics.quadrature import Curve, refined_knots

Panels = NDArray[np.intp]

_BLOCK = 1 << 15
_GUIDE_CELLS = 1 << 17
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


class TabulatedLaw(Law):
    """The law of `origin` + V, where V has a density in proportion to `heights` at the ascending `nodes`.

    With a finite `tail_index`, the density goes on past the last node as a Pareto's.
    """

    def __init__(self, nodes: Floats, heights: Floats, origin: float = 0.0, tail_index: float = math.inf) -> None:
        positive = np.flatnonzero(heights > 0)
        kept = slice(max(positive[0] - 1, 0), positive[-1] + 2)
        self._nodes, self._origin, self._index = nodes[kept], origin, tail_index
        heights, self._widths, self._end = heights[kept], np.diff(self._nodes), float(self._nodes[-1])
        masses = np.append(self._widths * (heights[:-1] + heights[1:]) / 2, heights[-1] * self._end / tail_index)
        survival = _sums_from_right(masses)
        self.raw_mass = float(survival[0])
        self._heights, self._survival = heights / self.raw_mass, survival / self.raw_mass
        self.pareto_share = float(self._survival[-1])
        # At the fraction s of a panel from its right end, S has risen by s (linear + s quadratic).
        self._linear = self._heights[1:] * self._widths
        self._quadratic = -np.diff(self._heights) * self._widths / 2

    @property
    def tail_index(self) -> float:
        return self._index

    @property
    def upper(self) -> float:
        return math.inf if self._has_tail else self._origin + self._end

    @property
    def kinks(self) -> Floats:
        return self._origin + self._nodes

    @cached_property
    def knots(self) -> Floats:
        tail = self.from_logsf(-np.arange(1.0, 700, 2)) if self._has_tail else np.empty(0)
        return refined_knots(np.concatenate([self.kinks, tail[tail > self._origin + self._end]]))

    @property
    def _has_tail(self) -> bool:
        return math.isfinite(self._index)

    def _piecewise(self, x: Floats, before: Curve, within: Callable[[Panels, Floats], Floats], past: Curve) -> Floats:
        """`within` takes panels and values of V; the other two take values of V outside the nodes."""
        flat = x.ravel()
        result = np.empty(flat.size)
        for start in range(0, flat.size, _BLOCK):
            v, out = flat[start : start + _BLOCK] - self._origin, result[start : start + _BLOCK]
            low, high = v < self._nodes[0], v >= self._end
            inside = ~(low | high)
            out[low], out[high] = before(v[low]), past(v[high])
            v = v[inside]
            out[inside] = within(np.searchsorted(self._nodes, v, side="right") - 1, v)
        return result.reshape(x.shape)

    def _from_right(self, panel: Panels, v: Floats) -> Floats:
        return (self._nodes[1:][panel] - v) / self._widths[panel]

    def _tail_logsf(self, v: Floats) -> Floats:
        if not self._has_tail:
            return np.full(v.shape, -math.inf)
        return np.log(self.pareto_share) - self._index * np.log(v / self._end)

    def _logpdf(self, x: Floats) -> Floats:
        def within(panel: Panels, v: Floats) -> Floats:
            s = self._from_right(panel, v)
            return np.log(s * self._heights[panel] + (1 - s) * self._heights[1:][panel])

        def past(v: Floats) -> Floats:
            return self._tail_logsf(v) + (np.log(self._index / v) if self._has_tail else 0.0)

        return self._piecewise(x, lambda v: np.full(v.shape, -math.inf), within, past)

    def _logsf(self, x: Floats) -> Floats:
        def within(panel: Panels, v: Floats) -> Floats:
            s = self._from_right(panel, v)
            survival = self._survival[1:][panel] + s * (self._linear[panel] + s * self._quadratic[panel])
            at_left = self._survival[panel]
            return np.log(np.where(s < 1, np.minimum(survival, at_left), at_left))

        return self._piecewise(x, np.zeros_like, within, self._tail_logsf)

    @cached_property
    def _areas(self) -> Floats:
        """The integral of S over each panel."""
        return self._widths * (self._survival[1:] + self._linear / 2 + self._quadratic / 3)

    @cached_property
    def _area_below(self) -> Floats:
        return self._origin + self._nodes[0] + np.append(0.0, np.cumsum(self._areas))

    @cached_property
    def _area_above(self) -> Floats:
        return _sums_from_right(np.append(self._areas, self.pareto_share * self._end / (self._index - 1)))

    def _limited_mean(self, x: Floats) -> Floats:
        def within(panel: Panels, v: Floats) -> Floats:
            gone = v - self._nodes[panel]
            fall = gone * self._heights[panel] / 2 - (gone / self._widths[panel]) ** 2 * self._quadratic[panel] / 3
            return self._area_below[panel] + gone * (self._survival[panel] - fall)

        def past(v: Floats) -> Floats:
            if not self._has_tail:
                return np.full(v.shape, self._area_below[-1])
            span, power = np.log(v / self._end), 1 - self._index
            growth = np.expm1(power * span) / power if power else span
            return self._area_below[-1] + self.pareto_share * self._end * growth

        return self._piecewise(x, lambda v: v + self._origin, within, past)

    def _stop_loss(self, x: Floats) -> Floats:
        def within(panel: Panels, v: Floats) -> Floats:
            s = self._from_right(panel, v)
            average = self._survival[1:][panel] + s * (self._linear[panel] / 2 + s * self._quadratic[panel] / 3)
            return self._area_above[1:][panel] + s * self._widths[panel] * average

        def past(v: Floats) -> Floats:
            return np.exp(self._tail_logsf(v)) * v / (self._index - 1)

        return self._piecewise(x, lambda v: self._area_above[0] + (self._nodes[0] - v), within, past)

    def _panel_of(self, survival: Floats) -> Panels:
        return np.minimum(np.searchsorted(self._rising, -survival), len(self._widths) - 1)

    @cached_property
    def _rising(self) -> Floats:
        return -self._survival[1:]

    def _amounts(self, panel: Panels, survival: Floats) -> Floats:
        rise, linear = survival - self._survival[1:][panel], self._linear[panel]
        root = np.sqrt(np.maximum(linear * linear + 4 * self._quadratic[panel] * rise, 0.0))
        s = np.clip(2 * rise / np.maximum(linear + root, 1e-300), 0.0, 1.0)
        v = self._nodes[1:][panel] - s * self._widths[panel]
        far = survival < self.pareto_share
        v[far] = self._end * (self.pareto_share / survival[far]) ** (1 / self._index)
        return self._origin + v

    def _from_logsf(self, level: Floats) -> Floats:
        flat = level.ravel()
        result = np.empty(flat.size)
        for start in range(0, flat.size, _BLOCK):
            survival = np.exp(flat[start : start + _BLOCK])
            result[start : start + _BLOCK] = self._amounts(self._panel_of(survival), survival)
        return result.reshape(level.shape)

    @cached_property
    def _guide(self) -> NDArray[np.int32]:
        """The panel of each equal cell of survival probability, or −1 where the cell holds a node."""
        panels = self._panel_of(np.arange(_GUIDE_CELLS + 2) / _GUIDE_CELLS)
        return np.where(panels[:-1] == panels[1:], panels[1:], -1).astype(np.int32)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        claims = np.empty(size)
        with np.errstate(over="ignore"):
            for start in range(0, size, _BLOCK):
                survival = 1 - rng.random(min(_BLOCK, size - start))
                panel = self._guide[(survival * _GUIDE_CELLS).astype(np.intp)].astype(np.intp)
                unsure = np.flatnonzero(panel < 0)
                panel[unsure] = self._panel_of(survival[unsure])
                claims[start : start + _BLOCK] = self._amounts(panel, survival)
        return claims

    @cached_property
    def _gauss_rule(self) -> tuple[Floats, Floats]:
        """Amounts and probabilities whose sums stand for integrals against the density, up to the last node."""
        s = (1 + _NODES) / 2
        amounts = self._origin + self._nodes[1:, None] - s * self._widths[:, None]
        masses = (self._linear[:, None] + 2 * s * self._quadratic[:, None]) * _WEIGHTS / 2
        return amounts[masses > 0], masses[masses > 0]

    def _moment(self, order: int) -> float:
        amounts, masses = self._gauss_rule
        body = float(amounts**order @ masses)
        if not self._has_tail:
            return body
        powers = np.arange(order + 1)
        terms = self._end**powers * self._origin ** (order - powers) * self._index / (self._index - powers)
        return body + self.pareto_share * float(terms @ [math.comb(order, power) for power in powers])

    def _mgf_less_one(self, r: float) -> float:
        amounts, masses = self._gauss_rule
        tail = self.pareto_share * math.expm1(r * (self._origin + self._end)) if self._has_tail else 0.0
        return float(np.expm1(r * amounts) @ masses) + tail


def _sums_from_right(terms: Floats) -> Floats:
    return np.cumsum(terms[::-1])[::-1].copy()
