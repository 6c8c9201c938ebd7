"""Poisson(100) with lognormal(8, 1.5) claims, through `run_study`. The other packages get 65,536 nodes."""

import io
import math
import tracemalloc
from contextlib import redirect_stderr
from importlib import import_module, metadata, util

import numpy as np
import pytest

from models import run_study
from models.maths.aggregate.discretise import discretise, masses
from models.maths.laws.families.lognormal import Lognormal
from tests.benchmarks.timing import Measure, best_times

RATE, MU, SIGMA, NODES, STEP = 100.0, 8.0, 1.5, 1 << 16, 200.0
LEVELS = (0.9, 0.99, 0.995, 0.999)
LAW = Lognormal(MU, SIGMA)
BOOK = {"frequency": {"family": "poisson", "mean": RATE}, "severity": {"family": "lognormal", "mu": MU, "sigma": SIGMA}}


def yearly_loss(**keys):
    return run_study({"collective": {**BOOK, "levels": LEVELS, **keys}})["collective"]


def our_var():
    """With all that a study gives: the grid is chosen and refined, and the figures have errors and bounds."""
    return yearly_loss()["var"]


def aggregate_law():
    model = import_module("aggregate").Aggregate(
        "benchmark", exp_en=RATE, sev_name="lognorm", sev_a=SIGMA, sev_scale=math.exp(MU), freq_name="poisson"
    )
    model.update(log2=16, bs=STEP)
    return model


def aggregate_var():
    return aggregate_law().q(np.array(LEVELS))


def gemact_var():
    gemact = import_module("gemact")
    model = gemact.LossModel(
        frequency=gemact.Frequency(dist="poisson", par={"mu": RATE}),
        severity=gemact.Severity(dist="lognormal", par={"shape": SIGMA, "scale": math.exp(MU)}),
        aggr_loss_dist_method="fft",
        n_aggr_dist_nodes=NODES,
        sev_discr_method="localmoments",
        n_sev_discr_nodes=NODES,
        sev_discr_step=STEP,
        tilt=True,
    )
    return model.ppf(np.array(LEVELS))


OTHER_PACKAGES = {"aggregate": (aggregate_var, 2), "gemact": (gemact_var, 3)}


def transforms():
    true_var = np.array(yearly_loss(step=STEP / 50, nodes=1 << 20)["var"])

    def stated(seconds, var):
        return f"{1e3 * seconds:.1f} ms, worst VaR error {np.abs(np.asarray(var) / true_var - 1).max():.1e}"

    for name, (their_var, target) in OTHER_PACKAGES.items():
        if util.find_spec(name) is None:
            continue
        with redirect_stderr(io.StringIO()):  # gemact logs each run
            errors = our_var(), their_var()
            ours, theirs = best_times(our_var, their_var, repeats=15)
        detail = f"Lundberg {stated(ours, errors[0])}; {name} {metadata.version(name)} {stated(theirs, errors[1])}"
        yield Measure(f"Yearly loss, bounds included, against `{name}`", theirs / ours, at_least=target, detail=detail)
        if name == "aggregate":
            # Most of that package's time goes to the table behind its first quantile.
            ours, theirs = best_times(our_var, aggregate_law, repeats=15)
            detail = f"{1e3 * ours:.1f} ms against {1e3 * theirs:.1f} ms"
            yield Measure("The same, with `aggregate` stopped before its VaR", theirs / ours, detail=detail)


def dot_loop(claim):
    weights = (RATE * np.arange(NODES) * claim)[::-1].copy()
    total = np.zeros(NODES)
    total[0] = math.exp(RATE * (claim[0] - 1))
    for k in range(1, NODES):
        total[k] = np.dot(weights[NODES - 1 - k : NODES - 1], total[:k]) / k
    return 1 - np.cumsum(total)


def recursion():
    def ours():
        return yearly_loss(method="panjer", step=STEP, nodes=NODES, at=[STEP * 10_000.5])["exceedance"][0]

    def theirs():
        return dot_loop(masses(discretise(LAW, STEP, NODES)))[10_000]

    gap = abs(ours() - theirs())
    our_time, their_time = best_times(ours, theirs)
    detail = f"{our_time:.2f} s against {their_time:.2f} s; the two cdfs agree to {gap:.0e}"
    yield Measure("Panjer against a loop of `numpy.dot`", their_time / our_time, at_least=2.5, detail=detail)


def simulation(years=200_000):
    def simulated():
        return yearly_loss(method="monte_carlo", paths=years)

    def drawn():
        rng = np.random.default_rng(1)
        for _ in range(round(RATE * years / NODES)):
            LAW.sample(rng, NODES)

    ours, theirs = best_times(simulated, drawn)
    detail = f"{years:,} years, on all threads against one: {ours:.2f} s against {theirs:.2f} s"
    yield Measure("Simulation over the cost of drawing its claims", ours / theirs, at_most=2, detail=detail)
    tracemalloc.start()
    simulated()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    detail = f"its claims alone would take {8 * RATE * years / 1e6:.0f} MB"
    yield Measure("Peak memory of that simulation", peak, at_most=20, unit="MB", detail=detail)


def measure():
    yield from transforms()
    yield from recursion()
    yield from simulation()
    if missing := [name for name in OTHER_PACKAGES if util.find_spec(name) is None]:
        pytest.skip(f"the FFT against {' and '.join(missing)}, which the `benchmarks` dependency group installs")
