"""The law of a year's losses to a layer, on a short grid that stops at its last annual term."""

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from ..aggregate.counts import CountLaw
from ..aggregate.discretise import average_survival, masses
from ..aggregate.fft import WRAPPED, compound_survival
from ..laws.law import Law
from ..treaties.terms import Layer

JUST = 1e-9  # a relative nudge that passes an atom and nothing else
_ROUNDING_NOISE = 2e-11  # of the transform, as a share of the chance of any loss


class LayerTotal(NamedTuple):
    """The law of a year's losses C to a layer, on a grid.

    Each value of `survival` is the average of P(C > x) over one step.
    """

    survival: Floats
    step: float
    width: float  # the largest loss from one claim, whose multiples are atoms
    exact: bool = False  # the losses are multiples of the step

    @property
    def noise(self) -> float:
        """What rounding errors and wrap-around may add to a probability."""
        return _ROUNDING_NOISE * float(self.survival[0]) + WRAPPED * abs(float(self.survival[-1]))

    @property
    def atoms(self) -> tuple[Floats, Floats]:
        """The nodes and their probabilities. The last holds all that lies past the grid."""
        return self.step * np.arange(len(self.survival) + 1), masses(np.append(self.survival, 0.0))

    def limited_mean(self, amount: float) -> float:
        node = int(amount / self.step)
        return float(self.step * self.survival[:node].sum() + (amount - node * self.step) * self.survival[node])

    def chance_beyond(self, amount: float, inclusive: bool) -> float:
        """P(C ≥ amount) or P(C > amount), extrapolated from two steps on the side away from the nearest atom."""
        position, side = amount / self.step, -1 if inclusive else 1
        if self.exact:
            chance = self.survival[math.floor(position * (1 + side * JUST))]
        else:
            past_atom = math.remainder(amount, self.width)
            if abs(past_atom) > JUST * amount:
                side = 1 if past_atom > 0 else -1
            cell = math.ceil(position * (1 - JUST)) if side > 0 else max(math.floor(position * (1 + JUST)) - 1, 1)
            near, far = self.survival[cell], self.survival[cell + side]
            chance = near + (near - far) * abs(cell + 0.5 - position)
        return float(chance) if chance > self.noise else 0.0


def layer_totals(
    layer: Layer, counts: CountLaw, law: Law, reach: float, nodes: int, progress: Progress
) -> tuple[LayerTotal, LayerTotal]:
    """On a grid of `nodes` that passes `reach`, and on one of twice its step. Rounding keeps each claim's mean."""
    width, step = min(layer.top, law.upper) - layer.retention, 1.05 * reach / nodes
    if 2 * step <= width < 1.05 * reach:
        step = width / (2 * math.floor(width / step / 2))  # so that the width is a node of both grids
    inside = math.ceil(min(width / step - 1e-6, nodes)) or 1
    amounts = layer.retention + np.minimum(step * np.arange(inside + 1), width)
    fine = np.append(average_survival(law, amounts, step), np.zeros(nodes - inside))
    coarse = (fine[::2] + fine[1::2]) / 2
    return (
        LayerTotal(compound_survival([(counts, fine)], progress=progress), step, width),
        LayerTotal(compound_survival([(counts, coarse)], progress=progress), 2 * step, width),
    )
