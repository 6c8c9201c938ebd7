"""Whether the exceedances look like their fitted law."""

import numpy as np

from ...core.arrays import thinned
from ..laws.families.gpd import Gpd
from .ordered import Ordered

# Simulated for shapes from −0.2 to 1.5: a true generalised Pareto tail passes these about 5% and 1% of the time.
AD_CRITICAL_5 = 0.9
AD_CRITICAL_1 = 1.4


def anderson_darling(data: Ordered, law: Gpd) -> float:
    """The distance k ∫ (Sₖ − S)²/(S(1 − S)) dF between the k exceedances and their fitted law.

    It is summed at the midpoints between claims, so that rounding does not inflate it. Choulakian and Stephens (2001),
    "Goodness-of-fit tests for the generalized Pareto distribution".
    """
    first = data.first_above(law.threshold)
    at = first + thinned(len(data.values) - first, 3000)
    fitted = np.clip(law.sf(data.midpoints(at[:-1])), 1e-300, 1 - 1e-15)
    observed = data.survival[at[:-1]] / data.share_above(law.threshold)
    widths = -np.diff(law.sf(data.values[at]))
    return data.count_above(law.threshold) * float((observed - fitted) ** 2 / (fitted * (1 - fitted)) @ widths)
