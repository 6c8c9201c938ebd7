"""How long a run will take, so that a long one can ask first."""

import time
from dataclasses import replace

from ...core.progress import SILENT
from ..contract import Inputs
from .bootstrap import bootstrap
from .chain import Chain
from .options import UncertaintyOptions
from .resampling import Resampler

VARIANTS = 25  # the other models and the moved assumptions cost about as much as this many replicates
_PILOT_SECONDS = 0.1
_MOST_PILOTS = 5


def estimate(inputs: Inputs, options: UncertaintyOptions) -> float:
    """The seconds that the bootstrap and the variants will take.

    A replicate takes from a millisecond to seconds, depending on what it refits, so a few are timed.
    """
    chain = Chain(inputs, SILENT)
    if not (chain.collective or chain.ruin):
        return 0.0
    resampler, seconds = Resampler(chain), list[float]()
    while len(seconds) < _MOST_PILOTS and sum(seconds) < _PILOT_SECONDS:
        start = time.thread_time()
        bootstrap(resampler, replace(options, replicates=1, seed=len(seconds)), SILENT)
        seconds.append(time.thread_time() - start)
    # The first also chooses the grid.
    timed = seconds[1:] or seconds
    return (options.replicates + VARIANTS) * sum(timed) / len(timed)
