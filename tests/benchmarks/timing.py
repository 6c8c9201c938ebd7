"""How a benchmark times its work and states a ratio."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    """One measured figure, with its target and the times or sizes behind it."""

    what: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    unit: str = "×"
    detail: str = ""

    @property
    def met(self):
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


def best_times(*jobs, repeats=3):
    """The best time of each job, in seconds. They take turns, so that a busy moment hits them alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for at, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[at] = min(best[at], time.perf_counter() - start)
    return best
