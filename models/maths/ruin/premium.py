"""The premium that meets a target probability of ruin with the capital at hand."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from ...core.progress import SILENT, Progress
from ..numerics.roots import find_root
from .exact import ruin_probability
from .pollaczek_khinchine import RenewalEquation
from .ruin_curve import RuinCurve, ruin_curve
from .seal_negative_drift import SealNegativeDrift
from .surplus import SMALLEST, Surplus
from .terminal_deficit import terminal_deficit

_LEAST_LOADING = 1e-11
_MOST_LOADING = 1e100
_LEAST_SHARE = 1e-9


def required_premium(
    surplus: Surplus, capital: float, target: float, horizon: float | None = None, progress: Progress = SILENT
) -> float | None:
    """The least yearly premium whose probability of ruin is at most `target`; None if it cannot be pinned down."""
    if horizon is None and math.isinf(surplus.law.mean):
        return math.inf
    if horizon is not None and _ruin_without_premium(surplus, capital, horizon, progress) <= target:
        return 0.0
    premium_at, lowest, highest = _scale(surplus, capital, horizon)

    @cache
    def rough(position: float) -> float:
        trial = replace(surplus, premium=premium_at(position))
        if trial.mixing_within(horizon):
            return _log_ratio(float(ruin_curve(trial, [capital], horizon, progress)[0]), target)
        if seal := SealNegativeDrift.of(trial, horizon, progress):
            return _log_ratio(seal.value(capital).probability, target)
        curve = RuinCurve(RenewalEquation(trial, horizon, progress, rough=True), 256)
        return _log_ratio(float(curve.probabilities(np.array([capital]))[0]), target)

    def precise(position: float) -> float:
        trial = replace(surplus, premium=premium_at(position))
        return _log_ratio(ruin_probability(trial, capital, horizon, progress, math.inf).value, target)

    near, stride = 0.0, math.copysign(1.0, rough(0.0))
    while rough(far := min(max(near + stride, lowest), highest)) * stride > 0:
        if far in (lowest, highest):
            return premium_at(far) if far == lowest else math.inf
        near, stride = far, 1.5 * stride
    if surplus.mixing_within(horizon):
        # A precise figure costs dozens of grids here, and the rough one has the three digits that are promised.
        return premium_at(find_root(rough, near, far, xtol=2e-3))
    position = find_root(rough, near, far, xtol=1e-4)
    slope = (rough(position + 0.01) - rough(position - 0.01)) / 0.02
    gap = precise(position)
    for _ in range(8):
        if not slope < 0:
            break
        step = min(max(-gap / slope, -1.0), 1.0)
        position += step
        if abs(gap) < 1e-3 and abs(step) < 1e-3:
            return premium_at(position)
        previous, gap = gap, precise(position)
        slope = (gap - previous) / step
    return premium_at(position) if abs(gap) < 1e-3 else None


def _log_ratio(probability: float, target: float) -> float:
    return math.log(max(probability, SMALLEST) / target)


def _ruin_without_premium(surplus: Surplus, capital: float, horizon: float, progress: Progress) -> float:
    if capital == 0 and surplus.mixing:
        paying = surplus.rate * horizon * float(surplus.law.sf(0.0))
        return float(surplus.mixing.weights @ -np.expm1(-paying * surplus.mixing.factors))
    if capital == 0:
        return -math.expm1(-surplus.rate * horizon * float(surplus.law.sf(0.0)))
    return terminal_deficit(replace(surplus, premium=0.0), capital, horizon, progress, 1e-3).probability


def _scale(surplus: Surplus, capital: float, horizon: float | None) -> tuple[Callable[[float], float], float, float]:
    """Premiums along a scale on which a step of one changes the probability much but not wildly, and its ends."""
    if horizon is None:
        return (
            lambda position: surplus.expected_claims * (1 + 0.2 * math.exp(position)),
            math.log(_LEAST_LOADING),
            math.log(_MOST_LOADING),
        )
    count = surplus.rate * horizon
    base = surplus.rate * float(surplus.law.limited_mean(capital + (1 + count) * surplus.typical_claim))
    spread = 1 / math.sqrt(1 + count)
    if surplus.mixing:
        spread = min(math.hypot(spread, math.sqrt(surplus.mixing.variance)), 1.0)
    return (
        lambda position: base * math.exp(spread * math.sinh(position)),
        math.asinh(math.log(_LEAST_SHARE) / spread),
        math.asinh(math.log(_MOST_LOADING) / spread),
    )
