"""Poisson(100) with lognormal(8, 1.5) claims on 65,536 nodes, by each method."""

import io
import math
import tracemalloc
from contextlib import redirect_stderr
from importlib import import_module, metadata, util

import numpy as np
import pytest

from models.core.progress import SILENT
from models.maths.aggregate.counts import Poisson
from models.maths.aggregate.discretise import discretise, masses
from models.maths.aggregate.grid import fft_grid
from models.maths.aggregate.panjer import panjer_survival
from models.maths.aggregate.portfolio import Portfolio
from models.maths.aggregate.simulation import simulate
from models.maths.laws.families.lognormal import Lognormal
from models.maths.treaties.treaty import Treaty
from models.sections.collective.analysis import run
from models.sections.collective.frequency import PoissonCounts
from models.sections.collective.options import CollectiveOptions
from models.sections.contract import Inputs
from models.sections.law_spec import LawSpec
from tests.benchmarks.timing import Measure, best_times

RATE, MU, SIGMA, NODES, STEP = 100.0, 8.0, 1.5, 1 << 16, 200.0
LEVELS = (0.9, 0.99, 0.995, 0.999)
COUNTS, LAW = Poisson(RATE), Lognormal(MU, SIGMA)


def our_var(step=STEP, nodes=NODES):
    return fft_grid(Portfolio.of(COUNTS, LAW), step, nodes, from_zero=True).isf(1 - np.array(LEVELS))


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


OTHER_PACKAGES = {"aggregate": aggregate_var, "gemact": gemact_var}


def transforms():
    true_var = our_var(STEP / 50, 1 << 20)

    def stated(seconds, var):
        return f"{1e3 * seconds:.1f} ms, worst VaR error {np.abs(np.asarray(var) / true_var - 1).max():.1e}"

    for name, their_var in OTHER_PACKAGES.items():
        if util.find_spec(name) is None:
            continue
        with redirect_stderr(io.StringIO()):  # gemact logs each run
            errors = our_var(), their_var()
            ours, theirs = best_times(our_var, their_var, repeats=7)
        detail = f"Lundberg {stated(ours, errors[0])}; {name} {metadata.version(name)} {stated(theirs, errors[1])}"
        yield Measure(f"FFT against `{name}`, from parameters to VaR", theirs / ours, at_least=2, detail=detail)
        if name == "aggregate":
            # Most of that package's time goes to the table behind its first quantile.
            ours, theirs = best_times(our_var, aggregate_law, repeats=7)
            detail = f"{1e3 * ours:.1f} ms against {1e3 * theirs:.1f} ms"
            yield Measure("The same, with `aggregate` stopped before its VaR", theirs / ours, detail=detail)

    options = CollectiveOptions(PoissonCounts(RATE), LawSpec(typed=LAW), levels=LEVELS)
    (seconds,) = best_times(lambda: run(Inputs(), options, SILENT))
    detail = stated(seconds, run(Inputs(), options, SILENT).var)
    yield Measure("The whole section: grid chosen, refined and bracketed", 1e3 * seconds, unit="ms", detail=detail)


def dot_loop(claim):
    weights = (RATE * np.arange(NODES) * claim)[::-1].copy()
    total = np.zeros(NODES)
    total[0] = math.exp(RATE * (claim[0] - 1))
    for k in range(1, NODES):
        total[k] = np.dot(weights[NODES - 1 - k : NODES - 1], total[:k]) / k
    return 1 - np.cumsum(total)


def recursion():
    survival = discretise(LAW, STEP, NODES)
    claim = masses(survival)
    gap = np.abs(panjer_survival(COUNTS, survival) - dot_loop(claim)).max()
    ours, theirs = best_times(lambda: panjer_survival(COUNTS, survival), lambda: dot_loop(claim))
    detail = f"{ours:.2f} s against {theirs:.2f} s; the two cdfs agree to {gap:.0e}"
    yield Measure("Panjer against a loop of `numpy.dot`", theirs / ours, at_least=2.5, detail=detail)


def simulation(years=200_000):
    def simulated(years=years):
        return simulate(COUNTS, LAW, Treaty(), years, 1, SILENT, threads=1)

    def drawn():
        rng = np.random.default_rng(1)
        for _ in range(round(RATE * years / NODES)):
            LAW.sample(rng, NODES)

    ours, theirs = best_times(simulated, drawn)
    detail = f"{years:,} years on one thread: {ours:.2f} s against {theirs:.2f} s"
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
