"""Path simulation against its random numbers, on two threads, in memory; and rare events against crude paths."""

import math
import tracemalloc
from functools import partial

import numpy as np

from models.core.progress import SILENT
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lognormal import Lognormal
from models.maths.numerics.chunks import seeded_chunks
from models.maths.ruin.exact import ruin_probability
from models.maths.ruin.monte_carlo.claim_surplus import CLAIMS_AT_ONCE
from models.maths.ruin.monte_carlo.simulation import simulate, simulator_for
from models.maths.ruin.surplus import Surplus
from tests.benchmarks.timing import Measure, best_times

CASES = {
    "6 gamma claims a path": (Surplus(6, Gamma(8, 2.5), 100), 50, 1_000_000),
    "200 lognormal claims a path": (Surplus(200, Lognormal(0, 1), 360), 30, 200_000),
    "200 exponential claims a path": (Surplus(200, Exponential(1), 220), 20, 200_000),
    "20,000 lognormal claims a path": (Surplus(20_000, Lognormal(0, 1), 33_300), 300, 1000),
}
RARE, RARE_CAPITAL = Surplus(7, Gamma(4, 2 / 3), 100), 50


def crude_paths(surplus, capital, paths, threads=1):
    return simulate(simulator_for("monte_carlo", surplus, capital, 1.0), paths, 1, threads=threads)


def draw_only(surplus, paths):
    """One waiting time and one amount for each claim, and the wait that passes the horizon."""
    rng = np.random.default_rng(1)
    claims = int(surplus.rate * paths)
    for first in range(0, claims, CLAIMS_AT_ONCE):
        size = min(CLAIMS_AT_ONCE, claims - first)
        rng.standard_exponential(size + int(size / surplus.rate))
        surplus.law.sample(rng, size)


def peak_memory(surplus, capital, paths):
    tracemalloc.start()
    crude_paths(surplus, capital, paths)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def speed_up(on_threads):
    """The median of paired runs: a shared machine's speed drifts too much to compare two best times."""
    pairs = [best_times(partial(on_threads, 1), partial(on_threads, 2), repeats=1) for _ in range(9)]
    ratios = sorted(one / two for one, two in pairs)
    return {"value": ratios[4], "detail": f"nine pairs, from {ratios[0]:.2f} to {ratios[-1]:.2f}"}


def bare_draws(threads):
    return sum(seeded_chunks(lambda rng, size: rng.standard_exponential(size)[0], 1 << 26, 1 << 20, 1, SILENT, threads))


def against_draws(name, surplus, capital, paths):
    simulated = partial(crude_paths, surplus, capital, paths)
    drawing, one = best_times(lambda: draw_only(surplus, paths), simulated, repeats=5)
    yield Measure(f"Paths over their draws, {name}", one / drawing, at_most=2, detail=f"{one:.2f} s, {drawing:.2f} s")
    yield Measure(f"Two threads over one, {name}", at_least=1.6, **speed_up(simulated))


def rare_event():
    def sampled(paths):
        return simulate(simulator_for("importance", RARE, RARE_CAPITAL, 1.0), paths, 1, threads=1).ruin

    pilot = sampled(20_000)
    paths = math.ceil(1.1 * pilot.paths * (pilot.std_error / pilot.probability / 0.01) ** 2)
    estimate = sampled(paths)
    crude, sampling, exact = best_times(
        lambda: crude_paths(RARE, RARE_CAPITAL, 1_000_000),
        lambda: sampled(paths),
        lambda: ruin_probability(RARE, RARE_CAPITAL, 1.0, width=math.inf),
    )
    error = 100 * estimate.std_error / estimate.probability
    yield Measure("Standard error of 1e-15 by Esscher sampling", error, at_most=1, unit="%", detail=f"{paths:,} paths")
    for name, seconds in (("Esscher sampling", sampling), ("the exact method", exact)):
        detail = f"{seconds:.3f} s, {crude:.3f} s"
        yield Measure(f"1e-15 to 1% by {name}, over a million crude paths", seconds / crude, at_most=1, detail=detail)


def measure():
    yield Measure("Two threads over one, random numbers alone: what the machine allows", **speed_up(bare_draws))
    for name, case in CASES.items():
        yield from against_draws(name, *case)
    surplus, capital, paths = CASES["6 gamma claims a path"]
    few, many = peak_memory(surplus, capital, paths), peak_memory(surplus, capital, 10 * paths)
    yield Measure("Memory for ten times the paths", many / few, at_most=1.1, detail=f"{many:.1f} MB, {few:.1f} MB")
    yield from rare_event()
