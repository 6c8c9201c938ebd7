"""How long a run will take, so that a long one can ask first."""

from ..section import Inputs
from .options import UncertaintyOptions


def estimate(inputs: Inputs, options: UncertaintyOptions) -> float:
    return 0.01 * options.replicates
