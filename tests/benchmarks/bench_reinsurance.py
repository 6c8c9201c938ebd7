"""Ten programmes beside their forecast, an edit of one layer, and a tower priced against GEMAct."""

import io
import itertools
from contextlib import redirect_stderr
from importlib import import_module, metadata, util

import numpy as np

from models.core.progress import SILENT
from models.maths.aggregate.counts import Poisson
from models.maths.aggregate.grid import fft_grid
from models.maths.aggregate.portfolio import Portfolio
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.layered import Slice, layered
from models.maths.reinsurance.layer_loss import exact_layer_loss
from models.maths.treaties.terms import Layer
from models.sections.reinsurance.section import SECTION
from models.study.running import run_section, run_sections
from models.study.study_file import study_from_json
from tests.benchmarks.timing import Measure, best_times
from tests.support import PROJECT, public_data

RATE, XI, SIGMA, THRESHOLD = 109 / 11, 0.497, 6.975, 10.0
TOWER = [
    Layer(20.0, 30.0, 20.0, reinstatements=(1.0,) * 3),
    Layer(50.0, 50.0, reinstatements=(1.0,) * 2),
    Layer(100.0, 200.0, reinstatements=(1.0,)),
]
TYPED = {
    "frequency": {"family": "poisson", "mean": RATE},
    "severity": {"family": "gpd", "xi": XI, "sigma": SIGMA, "threshold": THRESHOLD},
}
# No two of the twenty layers are the same, so none is priced for free.
PROGRAMMES = [
    {
        "name": str(at),
        "layers": [
            {"retention": 15 + 3 * at, "limit": 40, "reinstatements": [1, 1, 1], "loading": 0.3},
            {"retention": 55 + 3 * at, "limit": 200, "reinstatements": [1], "loading": 0.5},
        ],
    }
    for at in range(10)
]


def against_forecast(title, sections):
    study = study_from_json({**sections, "reinsurance": {"programmes": PROGRAMMES}}, PROJECT).including(())
    results = run_sections(study)

    def forecast():
        return run_section(study, "forecast", results, SILENT)

    def with_programmes():
        return run_section(study, "reinsurance", {**results, "forecast": forecast()}, SILENT)

    alone, both = best_times(forecast, with_programmes, repeats=5)
    detail = f"{1e3 * both:.0f} ms against {1e3 * alone:.0f} ms, on {len(results['forecast'].years):,} years"
    yield Measure(f"Forecast and ten programmes of two layers, {title}", both / alone, at_most=3, detail=detail)
    steps = itertools.count(1)

    def edit(retention):
        edited = study.edited({"reinsurance.programmes.0.layers.0.retention": retention - next(steps) / 100})
        SECTION.display(run_section(edited, "reinsurance", results, SILENT), SILENT)

    for where, seconds in zip(
        ("", " among the small claims"), best_times(lambda: edit(15), lambda: edit(3)), strict=True
    ):
        yield Measure(
            f"A layer edited{where}, to its charts and tables, {title}", 1e3 * seconds, at_most=300, unit="ms"
        )


def our_premiums():
    losses = [exact_layer_loss(layer, Poisson(RATE), Gpd(XI, SIGMA, THRESHOLD)) for layer in TOWER]
    return np.array([loss.mean / (1 + loss.reinstated) for loss in losses])


def fine_premium(layer):
    claims = layered(Gpd(XI, SIGMA, THRESHOLD), [Slice(layer.retention, layer.top)])
    grid = fft_grid(Portfolio.of(Poisson(RATE), claims), layer.limit / 30_000, 1 << 19, from_zero=True)
    used = np.diff(grid.limited_mean(layer.annual_deductible + layer.limit * np.arange(len(layer.reinstatements) + 2)))
    return used.sum() / (1 + used[:-1].sum() / layer.limit)


def gemact_premiums(nodes):
    gemact = import_module("gemact")
    layers = [
        gemact.Layer(
            deductible=layer.retention,
            cover=layer.limit,
            aggr_deductible=layer.annual_deductible,
            n_reinst=len(layer.reinstatements),
            reinst_percentage=1.0,
        )
        for layer in TOWER
    ]
    model = gemact.LossModel(
        frequency=gemact.Frequency(dist="poisson", par={"mu": RATE}),
        severity=gemact.Severity(dist="genpareto", par={"c": XI, "scale": SIGMA, "loc": THRESHOLD}),
        policystructure=gemact.PolicyStructure(layers=layers),
        aggr_loss_dist_method="fft",
        sev_discr_method="localmoments",
        n_sev_discr_nodes=nodes,
        n_aggr_dist_nodes=16 * nodes,
    )
    return np.array(model.pure_premium_dist)


def against_gemact():
    """GEMAct gets the largest, of its grids by powers of two, that is no more accurate than ours."""
    truth = np.array([fine_premium(layer) for layer in TOWER])

    def error(premiums):
        return np.abs(premiums / truth - 1).max()

    with redirect_stderr(io.StringIO()):  # gemact logs each run
        nodes = 32
        while error(gemact_premiums(2 * nodes)) > error(our_premiums()):
            nodes *= 2
        ours, theirs = best_times(our_premiums, lambda: gemact_premiums(nodes), repeats=15)
        detail = (
            f"Lundberg {1e3 * ours:.1f} ms, worst error {error(our_premiums()):.1e}; gemact "
            f"{metadata.version('gemact')} {1e3 * theirs:.1f} ms, {error(gemact_premiums(nodes)):.1e}"
        )
    return Measure("Three layers with reinstatements, against `gemact`", theirs / ours, at_least=5, detail=detail)


def measure():
    if util.find_spec("gemact"):
        yield against_gemact()
    yield from against_forecast("typed model", {"forecast": TYPED})
    yield from against_forecast("Danish fires", {"data": {"file": str(public_data("danish_fire.csv"))}})
