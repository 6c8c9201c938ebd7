"""The four rules that choose a bandwidth.

"reference" and "plug_in" minimise the asymptotic mean integrated squared error, whose unknown integrals come from a
simple law or from a pilot estimate: Wand and Jones (1995), "Kernel Smoothing", chapter 3. "ucv" and "bcv" minimise an
estimate of the error: Scott and Terrell (1987), "Biased and unbiased cross-validation in density estimation".
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...core.arrays import Floats
from ...core.progress import Progress
from .settings import Rule
from .smoother import Smoother

_COARSE_POINTS, _FINE_POINTS = 28, 9
_WIDEST_DIP = 3  # in reference bandwidths


@dataclass(frozen=True, eq=False)
class BandwidthSelection:
    """A bandwidth on the smoother's axis, and the criterion that it minimises.

    Where the minimum lay at the `failed` end of the range, the bandwidth is the reference rule's.
    """

    rule: Rule
    bandwidth: float
    tried: Floats
    criterion: Floats
    failed: Literal["narrow", "wide"] | None = None


def select(smoother: Smoother, rule: Rule, progress: Progress) -> BandwidthSelection:
    """The bandwidth that a rule chooses: the reference, the plug-in, or unbiased or biased cross-validation."""
    if rule in ("ucv", "bcv"):
        return _cross_validated(smoother, rule, progress)
    asymptotic = smoother.reference() if rule == "reference" else smoother.plug_in()
    low, high = smoother.search_range
    tried = np.geomspace(min(low, asymptotic.optimum / 2), high, 200)
    if asymptotic.optimum > high:
        return BandwidthSelection(rule, smoother.reference().optimum, tried, asymptotic.error(tried), "wide")
    return BandwidthSelection(rule, asymptotic.optimum, tried, asymptotic.error(tried))


def _cross_validated(smoother: Smoother, rule: Rule, progress: Progress) -> BandwidthSelection:
    criterion = smoother.ucv if rule == "ucv" else smoother.bcv
    tried = np.geomspace(*smoother.search_range, _COARSE_POINTS)
    scores = _scores(criterion, tried, progress.part(0, 0.8))
    best = int(np.argmin(scores))
    dips = 1 + np.flatnonzero((scores[1:-1] < scores[:-2]) & (scores[1:-1] <= scores[2:]))
    dips = dips[tried[dips] < _WIDEST_DIP * smoother.reference().optimum]
    if rule == "bcv":
        # This criterion always fades to zero as the bandwidth grows, so only an early local minimum has a meaning.
        best = int(dips[np.argmin(scores[dips])]) if len(dips) else len(tried) - 1 if best else 0
    if best in (0, len(tried) - 1):
        return BandwidthSelection(rule, smoother.reference().optimum, tried, scores, "wide" if best else "narrow")
    near = np.geomspace(tried[best - 1], tried[best + 1], _FINE_POINTS)[1:-1]
    tried = np.concatenate([tried[:best], near, tried[best + 1 :]])
    scores = np.concatenate([scores[:best], _scores(criterion, near, progress.part(0.8, 1)), scores[best + 1 :]])
    best += int(np.argmin(scores[best : best + len(near)]))
    before, least, after = scores[best - 1 : best + 2]
    bend = before - 2 * least + after
    vertex = (before - after) / (2 * bend) if bend > 0 else 0.0
    return BandwidthSelection(rule, float(tried[best] * (near[1] / near[0]) ** vertex), tried, scores)


def _scores(criterion: Callable[[float], float], bandwidths: Floats, progress: Progress) -> Floats:
    scores = np.empty(len(bandwidths))
    for at, h in enumerate(bandwidths):
        progress(at / len(bandwidths))
        scores[at] = criterion(float(h))
    return scores
