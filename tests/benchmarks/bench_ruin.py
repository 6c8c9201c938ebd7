"""Path simulation against its random numbers, on two threads, in memory; rare events; and a random rate.

Everything goes through `run_study`, so a simulation's time includes the exact figures that come with it.
"""

import math
import tracemalloc
from functools import partial
from unittest import mock

import numpy as np

from models import run_study
from models.core.progress import SILENT
from models.maths.numerics.chunks import seeded_chunks
from models.maths.ruin.monte_carlo.claim_surplus import CLAIMS_AT_ONCE
from models.sections.law_spec import LawSpec
from tests.benchmarks.timing import Measure, best_times

GAMMA = {"family": "gamma", "shape": 8, "scale": 2.5}
LOGNORMAL = {"family": "lognormal", "mu": 0, "sigma": 1}
EXPONENTIAL = {"family": "exponential", "scale": 1}


def book(rate, severity, premium, capital):
    return {"rate": rate, "severity": severity, "premium": premium, "capital": capital, "horizon": 1}


CASES = {
    "6 gamma claims a path": (book(6, GAMMA, 100, 50), 5_000_000),
    "200 lognormal claims a path": (book(200, LOGNORMAL, 360, 30), 300_000),
    "200 exponential claims a path": (book(200, EXPONENTIAL, 220, 20), 300_000),
    "20,000 lognormal claims a path": (book(20_000, LOGNORMAL, 33_300, 300), 3000),
}
RARE = book(7, {"family": "gamma", "shape": 4, "scale": 2 / 3}, 100, 50)


def ruin(options, threads=1):
    """A run takes one thread for each core."""
    with mock.patch("os.cpu_count", return_value=threads):
        return run_study({"ruin": options})["ruin"]


def crude_paths(options, paths, threads=1):
    return ruin(options | {"method": "monte_carlo", "paths": paths}, threads)


def draw_only(options, paths):
    """One waiting time and one amount for each claim, and the wait that passes the horizon."""
    rng, law = np.random.default_rng(1), LawSpec.from_json(options["severity"], "severity").typed
    claims = options["rate"] * paths
    for first in range(0, claims, CLAIMS_AT_ONCE):
        size = min(CLAIMS_AT_ONCE, claims - first)
        rng.standard_exponential(size + size // options["rate"])
        law.sample(rng, size)


def peak_memory(options, paths):
    tracemalloc.start()
    crude_paths(options, paths)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def speed_up(on_threads):
    """The median of paired runs: a shared machine's speed drifts too much to compare two best times."""
    pairs = [best_times(partial(on_threads, 1), partial(on_threads, 2), repeats=1) for _ in range(5)]
    ratios = sorted(one / two for one, two in pairs)
    return {"value": ratios[2], "detail": f"five pairs, from {ratios[0]:.2f} to {ratios[-1]:.2f}"}


def bare_draws(threads):
    return sum(seeded_chunks(lambda rng, size: rng.standard_exponential(size)[0], 1 << 26, 1 << 20, 1, SILENT, threads))


def against_draws(name, options, paths):
    simulated = partial(crude_paths, options, paths)
    drawing, fixed, one = best_times(partial(draw_only, options, paths), partial(ruin, options), simulated)
    detail = f"{one:.2f} s of which {fixed:.2f} s for the exact figures, {drawing:.2f} s"
    yield Measure(f"Paths over their draws, {name}", one / drawing, at_most=2, detail=detail)
    yield Measure(f"Two threads over one, {name}", at_least=1.6, **speed_up(simulated))


def rare_event():
    def sampled(paths):
        return ruin(RARE | {"method": "importance", "paths": paths})

    pilot = sampled(20_000)
    paths = math.ceil(1.1 * 20_000 * (pilot["std_error"] / pilot["probability"] / 0.01) ** 2)
    found = sampled(paths)
    crude, sampling, exact = best_times(
        lambda: crude_paths(RARE, 1_000_000), lambda: sampled(paths), lambda: ruin(RARE)
    )
    error = 100 * found["std_error"] / found["probability"]
    yield Measure("Standard error of 1e-15 by Esscher sampling", error, at_most=1, unit="%", detail=f"{paths:,} paths")
    for name, seconds in (("Esscher sampling", sampling), ("the exact method", exact)):
        detail = f"{seconds:.3f} s, {crude:.3f} s"
        yield Measure(f"1e-15 to 1% by {name}, over a million crude paths", seconds / crude, at_most=1, detail=detail)


def random_rate():
    known = CASES["200 lognormal claims a path"][0]
    random = known | {"frequency": {"family": "negative_binomial", "size": 50}}
    one, mixed = best_times(lambda: ruin(known), lambda: ruin(random))
    yield Measure(
        "Ruin and capital with a random rate, over a known one", mixed / one, detail=f"{mixed:.2f} s, {one:.2f} s"
    )


def measure():
    yield Measure("Two threads over one, random numbers alone: what the machine allows", **speed_up(bare_draws))
    for name, case in CASES.items():
        yield from against_draws(name, *case)
    options = CASES["6 gamma claims a path"][0]
    few, many = peak_memory(options, 1_000_000), peak_memory(options, 10_000_000)
    yield Measure("Memory for ten times the paths", many / few, at_most=1.1, detail=f"{many:.1f} MB, {few:.1f} MB")
    yield from rare_event()
    yield from random_rate()
