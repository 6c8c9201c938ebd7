"""How long the window's thread is held up, apart from the pauses of the machine itself.

A shared virtual machine may lose a processor for a tenth of a second whenever all are busy. So a sleeping process
stands by on each, and the time for which one of them could not wake is not counted against the window.
"""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from itertools import pairwise

from PySide6.QtCore import Qt, QTimer

BYSTANDER = """
import os, sys, time
os.sched_setaffinity(0, [int(sys.argv[1])])
before = time.monotonic()
while True:
    time.sleep(0.005)
    if (now := time.monotonic()) - before > 0.05:
        print(before + 0.005, now, flush=True)
    before = now
"""


@dataclass(frozen=True)
class Stalls:
    longest_ms: float
    with_pauses_ms: float
    seconds: float


def less_pauses(start, end, pauses):
    return end - start - max([0.0, *(min(end, until) - max(start, since) for since, until in pauses)])


def ticks_and_pauses(act):
    processors = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    command = [sys.executable, "-S", "-c", BYSTANDER]
    bystanders = [subprocess.Popen([*command, str(at)], stdout=subprocess.PIPE, text=True) for at in processors]
    time.sleep(0.2)
    ticks = [time.monotonic()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.monotonic()))
    timer.start()
    try:
        act()
    finally:
        timer.stop()
        for bystander in bystanders:
            bystander.kill()
    return ticks, [
        tuple(map(float, line.split())) for each in bystanders for line in each.communicate()[0].splitlines()
    ]


def stalls_of(act):
    """From the gaps between the ticks of a 2 ms timer in the window's thread."""
    ticks, pauses = ticks_and_pauses(act)
    gaps = list(pairwise(ticks))
    longest = max(less_pauses(start, end, pauses) for start, end in gaps)
    return Stalls(1000 * longest, 1000 * max(end - start for start, end in gaps), ticks[-1] - ticks[0])
