"""How long the window's thread is held up, whatever the cause."""

import time
from dataclasses import dataclass
from itertools import pairwise

from PySide6.QtCore import Qt, QTimer


@dataclass(frozen=True)
class Stalls:
    longest_ms: float
    seconds: float


def stalls_of(act):
    """From the gaps between the ticks of a 2 ms timer in the window's thread, with nothing taken off."""
    ticks = [time.monotonic()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.monotonic()))
    timer.start()
    try:
        act()
    finally:
        timer.stop()
    ticks.append(time.monotonic())
    return Stalls(1000 * max(end - start for start, end in pairwise(ticks)), ticks[-1] - ticks[0])
