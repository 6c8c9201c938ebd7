"""The automatic threshold, and the range of thresholds that an analyst could defend."""

import math

import numpy as np

from ..core.arrays import Floats
from ..core.notices import Refusal
from ..core.text import tr
from .likelihood import Excesses, can_fit, excesses_over
from .ordered import Ordered


def automatic_tail(data: Ordered) -> Excesses:
    for threshold in data.thresholds_leaving(np.array([2.5 * math.sqrt(data.size)])):
        if can_fit(data, threshold):
            return excesses_over(data, float(threshold))
    raise Refusal(tr("There are too few different amounts to fit a tail: use the claims themselves."), "tail.method")


def reasonable_thresholds(data: Ordered, threshold: float) -> Floats:
    found = data.thresholds_leaving(data.count_above(threshold) * np.geomspace(0.5, 2, 7))
    return np.array([candidate for candidate in found if can_fit(data, candidate)])
