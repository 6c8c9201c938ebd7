"""Expectations over the part of a law up to an amount."""

import numpy as np

from ..numerics.quadrature import Curve, integrate_panels
from .law import Law


def weighted_limited_mean(law: Law, slope: Curve, end: float) -> float:
    """E g(min(X, end)) − g(0), given the `slope` of g."""
    knots = np.append(law.knots[law.knots < end], end)
    return float(integrate_panels(lambda x: slope(x) * law.sf(x), knots[:-1], knots[1:]).sum())


def partial_mgf(law: Law, r: float, end: float) -> float:
    """E[exp(rX); X ≤ end]."""
    limited = 1 + weighted_limited_mean(law, lambda x: r * np.exp(r * x), end)
    return limited - float(np.exp(r * end + law.logsf(end)))
