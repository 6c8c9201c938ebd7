"""The linear recursion of an ARMA series."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg.blas import dtbsv

from ...core.arrays import Floats

_CHUNK = 1 << 16


def arma_filter(noise: Floats, ar: Sequence[float], ma: Sequence[float]) -> Floats:
    """x[t] = Σ ar[i] x[t−1−i] + noise[t] + Σ ma[j] noise[t−1−j], from a past of zeros."""
    order = len(ar)
    series = np.append(np.zeros(order), np.convolve(noise, [1.0, *ma])[: len(noise)])
    if order:
        # A banded triangular solve: importing scipy.signal for its filter would take a second.
        band = np.tile([1.0, *(-weight for weight in ar)], (min(len(noise), _CHUNK), 1)).T
        for start in range(order, len(series), _CHUNK):
            part = series[start : start + _CHUNK]
            carried = np.convolve(series[start - order : start], ar)[order - 1 :][: len(part)]
            part[: len(carried)] += carried
            part[:] = dtbsv(order, band[:, : len(part)], part, lower=1)
    return series[order:]


def inverse_filter(series: Floats, ar: Sequence[float], ma: Sequence[float]) -> Floats:
    """The noise that `arma_filter` would turn into `series`."""
    return arma_filter(series, [-weight for weight in ma], [-weight for weight in ar])


def persistence(ar: Sequence[float]) -> float:
    """The factor by which a shock fades each step, in the long run. It is below 1 for a stationary series."""
    return float(np.abs(np.roots([1.0, *(-weight for weight in ar)])).max(initial=0.0))


def memory(ar: Sequence[float], ma: Sequence[float]) -> int:
    """The number of steps after which a shock has faded to nothing."""
    fading = persistence(ar)
    return len(ar) + len(ma) + (math.ceil(-25 / math.log(fading)) if fading > 0 else 0)


def shock_total(ar: Sequence[float], ma: Sequence[float]) -> float:
    """What one unit of noise adds to the series over all time."""
    return (1 + sum(ma)) / (1 - sum(ar))
