"""The generalised Pareto law of greatest product of spacings above one threshold."""

import math

import numpy as np
from scipy import optimize

from ...core.arrays import Floats
from ..laws.families.gpd import Gpd
from .binned_sums import binned_shares
from .gpd_likelihood import tau_grid, theta_of
from .moran import Moran


class _Profile:
    """The tail's part of the statistic at each tau, with the best scale; excesses are in units of the largest."""

    def __init__(self, moran: Moran, at: int) -> None:
        data = moran.data
        self.threshold = float(data.values[at])
        self.unit = float(data.values[-1]) - self.threshold
        shares = (data.values[at + 1 :] - self.threshold) / self.unit
        widths = moran.widths[at + 1 :] / self.unit
        breadths = widths / (shares + shares[len(shares) // 2]) + widths / (1 - shares + widths)
        terms = moran.reduced(at + 1, len(data.values), breadths)
        self.smallest = float(shares[0])
        self.lows = (terms.lows - self.threshold) / self.unit
        self.widths = (terms.highs - terms.lows) / self.unit
        nodes, weights = binned_shares((terms.points - self.threshold) / self.unit, terms.weights)
        capped, capped_weights = binned_shares(shares, data.capped[at + 1 :])
        # Every term has a survival factor: at the low end of a wide gap, and at the largest claim for the last gap.
        self.nodes = np.concatenate([nodes, capped, self.lows, [1.0]])
        self.weights = np.concatenate([weights, capped_weights, np.ones(len(self.lows) + 1)])
        self.density_weights = np.append(weights, np.zeros(len(self.nodes) - len(nodes)))
        self.densities = float(weights.sum())
        # With a tie at the largest claim, a density that is infinite there would win outright.
        self.shape_has_floor = bool(moran.densities[-1] > 0)

    def __call__(self, taus: Floats) -> tuple[Floats, Floats]:
        """The values, and the rates 1/σ."""
        theta = theta_of(taus)
        column = theta[:, None]
        logs = np.log1p(column * self.nodes)
        exposure = logs @ self.weights / theta
        halves = np.log1p(column * self.widths / (1 + column * self.lows)) / (2 * column)
        centred = exposure + halves.sum(axis=1)
        rate = (self.densities + len(self.lows)) / centred
        for _ in range(50):
            scaled = rate[:, None] * halves
            previous, rate = rate, (self.densities + (scaled / np.tanh(scaled)).sum(axis=1)) / centred
            if np.abs(rate / previous - 1).max() < 1e-5:
                break
        if self.shape_has_floor:
            rate = np.maximum(rate, -theta)
        gaps = np.log(-np.expm1(-2 * rate[:, None] * halves)).sum(axis=1)
        return gaps - rate * exposure + self.densities * np.log(rate) - logs @ self.density_weights, rate


def fit_tail(moran: Moran, at: int) -> Gpd:
    """The generalised Pareto law of greatest product of spacings above the distinct claim at position `at`."""
    profile = _Profile(moran, at)
    taus = tau_grid(profile.smallest)
    values = profile(taus)[0]
    found = [(-float(values.max()), float(taus[values.argmax()]))]
    for peak in np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])) + 1:
        search = optimize.minimize_scalar(
            lambda tau: -profile(np.array([tau]))[0][0],
            bounds=(taus[peak - 1], taus[peak + 1]),
            method="bounded",
            options={"xatol": 1e-5},
        )
        found.append((float(search.fun), float(search.x)))
    tau = min(found)[1]
    rate = float(profile(np.array([tau]))[1][0])
    return Gpd(math.expm1(tau) / rate, profile.unit / rate, profile.threshold)


def tail_values(moran: Moran, tail: Gpd, first: int, last: int) -> Floats:
    """The tail's part of Moran's statistic at candidates `first` to `last`, for the law with the hazard of `tail`."""
    scales = tail.sigma + tail.xi * (moran.data.values[first : last + 1] - tail.threshold)
    skipped = int(np.argmax(scales > 1e-6 * tail.sigma))
    lowered = Gpd(tail.xi, float(scales[skipped]), float(moran.data.values[first + skipped]))
    sums = np.cumsum(moran.terms(lowered, first + skipped + 1, len(moran.widths))[::-1])[::-1]
    return np.append(np.full(skipped, -math.inf), sums[: len(scales) - skipped])
