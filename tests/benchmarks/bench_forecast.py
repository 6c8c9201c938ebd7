"""The forecast of ten years of lognormal(8, 1.5) claims, with its bridge and track record, from the claims read."""

import io
import math
import tracemalloc
from contextlib import redirect_stderr
from importlib import import_module, util

import numpy as np
import pytest

from models import run_study
from models.core.progress import SILENT
from models.sections.contract import Inputs
from models.sections.forecast.section import SECTION
from tests.benchmarks.timing import Measure, best_times
from tests.studies.forecast_calibration import dated_claims

MU, SIGMA, LEVEL = 8.0, 1.5, 0.995


def forecaster(rate):
    rng = np.random.default_rng(1)
    counts = rng.poisson(rate, 10)
    amounts = rng.lognormal(MU, SIGMA, counts.sum())
    # New claims each time, so that nothing is remembered from the run before.
    return lambda: SECTION.run(Inputs(claims_if_any=dated_claims(counts, amounts)), SECTION.options(), SILENT)


def fitted_books():
    large, small = forecaster(20_000), forecaster(200)
    ours, few, drawing = best_times(large, small, lambda: np.random.default_rng(1).lognormal(MU, SIGMA, 20_000_000))
    detail = f"{ours:.2f} s against {drawing:.2f} s"
    yield Measure("20,000 claims a year, over drawing 20 million lognormals", ours / drawing, at_most=5, detail=detail)
    yield Measure("20,000 claims a year, over 200", ours / few, at_most=3, detail=f"{ours:.2f} s against {few:.2f} s")
    for name, job in (("20,000", large), ("200", small)):
        tracemalloc.start()
        years = len(job().years)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        yield Measure(f"Peak memory, {name} claims a year", peak, at_most=500, unit="MB", detail=f"{years:,} years")


def against_gemact(rate, their_years):
    """Plain simulation needs (σ/error)² years, with σ = √(p(1 − p))/density; its time is scaled to that number."""
    gemact = import_module("gemact")
    book = {"frequency": {"family": "poisson", "mean": rate}, "levels": [LEVEL]}
    book["severity"] = {"family": "lognormal", "mu": MU, "sigma": SIGMA}

    def theirs():
        model = gemact.LossModel(
            frequency=gemact.Frequency(dist="poisson", par={"mu": rate}),
            severity=gemact.Severity(dist="lognormal", par={"shape": SIGMA, "scale": math.exp(MU)}),
            aggr_loss_dist_method="mc",
            n_sim=their_years,
            random_state=1,
        )
        return model.ppf(LEVEL)

    runs = [run_study({"forecast": book | {"seed": seed}})["forecast"] for seed in range(1, 5)]
    error = math.sqrt(np.mean([run["std_error"]["var"][0] ** 2 for run in runs]))
    low, high = run_study({"collective": book | {"levels": [LEVEL - 2e-4, LEVEL + 2e-4]}})["collective"]["var"]
    needed = LEVEL * (1 - LEVEL) * ((high - low) / 4e-4 / error) ** 2
    with redirect_stderr(io.StringIO()):  # gemact logs each run
        our_time, their_time = best_times(lambda: run_study({"forecast": book}), theirs)
    their_time *= needed / their_years
    detail = (
        f"error {error / high:.2%}: {our_time:.2f} s against {their_time:.1f} s for {needed:,.0f} years, "
        f"scaled from {their_years:,}"
    )
    what = f"Typed book of {rate:,} claims a year, against GEMAct's simulation at equal error"
    return Measure(what, their_time / our_time, at_least=20, detail=detail)


def measure():
    yield from fitted_books()
    if util.find_spec("gemact") is None:
        pytest.skip("the simulation against gemact, which the `benchmarks` dependency group installs")
    yield against_gemact(200, 20_000)
    yield against_gemact(20_000, 1000)
