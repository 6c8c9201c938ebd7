"""The empirical adjustment coefficient of a series and of its sums over blocks: the root of mean exp(rX) = 1.

Cossette, Marceau and Maume-Deschamps (2009), Coefficient d'ajustement pour des processus de risque dans des contextes
de dépendance, 41èmes Journées de Statistique.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ...core.arrays import Floats

# Relative to the amounts, what is left by rounding of a sum that should be zero.
_ROUNDING = 1e-13
FEW_LOSSES = 10


@dataclass(frozen=True)
class CoefficientEstimate:
    """An adjustment coefficient estimated from a series, with its standard error."""

    value: float
    std_error: float
    losses: int  # the positive values, on which the root rests
    largest_share: float  # of one value in the sum of exponentials

    @property
    def fragile(self) -> bool:
        """Whether it rests on few losses or largely on one, or has a standard error of over 30%."""
        return self.losses < FEW_LOSSES or self.largest_share > 0.1 or self.std_error > 0.3 * self.value


def is_profitable(values: Floats) -> bool:
    """The net profit condition in a sample: whether claims less premium are negative on average, beyond rounding."""
    return bool(values.mean() < -_ROUNDING * np.abs(values).mean())


def loss_count(values: Floats) -> int:
    """The number of periods in which claims exceed premium, beyond rounding."""
    return int(np.count_nonzero(values > _ROUNDING * np.abs(values).mean()))


def empirical_cumulant(values: Floats, r: float) -> float:
    """ln mean exp(r × values), without overflow and without losing digits near r = 0."""
    tilted = r * values
    shift = top if abs(top := float(tilted.max())) > 1 else 0.0
    return shift + math.log1p(float(np.expm1(tilted - shift).mean()))


def empirical_root(values: Floats) -> CoefficientEstimate | None:
    """The positive root of mean exp(r × values) = 1, with its standard error by the delta method."""
    losses = loss_count(values)
    if not losses or not is_profitable(values):
        return None
    unit = float(values.max())
    scaled = values / unit
    mean = float(scaled.mean())
    # Beyond ln n the largest value alone takes the mean above 1.
    root = brentq(
        lambda r: empirical_cumulant(scaled, r) / r if r else mean,
        0.0,
        math.log(len(values)) + 0.1,
        xtol=1e-300,
        rtol=1e-12,
        disp=False,
    )
    error = error_of_mean(root_influence(scaled, root)[0])
    return CoefficientEstimate(root / unit, error / unit, losses, math.exp(root) / len(values))


def root_influence(values: Floats, root: float) -> tuple[Floats, float]:
    """The first-order effect of each value on the root, and the slope of the equation there."""
    excess = np.expm1(root * values)
    slope = float(np.mean(values * excess) + values.mean())
    return -excess / slope, slope


def error_of_mean(values: Floats) -> float:
    """The standard error of a series' mean, by batch means, which allow for dependence between neighbours."""
    size = max(1, round(len(values) ** (1 / 3)) - 1)
    return float(block_sums(values, size).std(ddof=1)) / math.sqrt(size * len(values))


def block_sums(series: Floats, block: int) -> Floats:
    """Sums over consecutive blocks from the start; an incomplete last block is left out."""
    count = len(series) // block
    return series[: count * block].reshape(count, block).sum(axis=1)


def automatic_block(series: Floats) -> int:
    """The longest block within the logarithm of the number of blocks that leaves enough of them in loss."""
    for block in range(int(math.log(len(series))), 1, -1):
        if block <= math.log(len(series) // block) and loss_count(block_sums(series, block)) >= FEW_LOSSES:
            return block
    return 1
