"""Ten programmes beside their forecast, an edit of one layer, and a tower priced against GEMAct."""

import io
import itertools
from contextlib import redirect_stderr
from importlib import import_module, metadata, util

import numpy as np

from models import forecast, price_programme, run_study
from models.core.cache import Cache
from models.core.progress import SILENT
from models.maths.aggregate.counts import Poisson
from models.maths.aggregate.grid import fft_grid
from models.maths.aggregate.portfolio import Portfolio
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.layered import Slice, layered
from models.maths.treaties.terms import Layer
from models.sections.reinsurance.section import SECTION
from models.study.running import run_section, run_sections
from models.study.study_file import study_from_json
from tests.benchmarks.timing import Measure, best_times
from tests.support import PROJECT, public_data

RATE, XI, SIGMA, THRESHOLD = 109 / 11, 0.497, 6.975, 10.0
_THEIR_YEARS = 50_000
TOWER = [
    Layer(20.0, 30.0, 20.0, reinstatements=(1.0,) * 3),
    Layer(50.0, 50.0, reinstatements=(1.0,) * 2),
    Layer(100.0, 200.0, reinstatements=(1.0,)),
]
TYPED = {
    "frequency": {"family": "poisson", "mean": RATE},
    "severity": {"family": "gpd", "xi": XI, "sigma": SIGMA, "threshold": THRESHOLD},
}
LAYERS = [
    {key: getattr(layer, key) for key in ("retention", "limit", "annual_deductible")}
    | {"reinstatements": list(layer.reinstatements)}
    for layer in TOWER
]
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

    def forecast_alone():
        return run_section(study, "forecast", results, SILENT, Cache())

    def with_programmes():
        return run_section(study, "reinsurance", {**results, "forecast": forecast_alone()}, SILENT, Cache())

    alone, both = best_times(forecast_alone, with_programmes, repeats=5)
    detail = f"{1e3 * both:.0f} ms against {1e3 * alone:.0f} ms, on {len(results['forecast'].years):,} years"
    yield Measure(f"Forecast and ten programmes of two layers, {title}", both / alone, at_most=3, detail=detail)
    steps, cache = itertools.count(1), Cache()
    run_section(study, "reinsurance", results, SILENT, cache)

    def edit(retention):
        edited = study.edited({"reinsurance.programmes.0.layers.0.retention": retention - next(steps) / 100})
        SECTION.display(run_section(edited, "reinsurance", results, SILENT, cache), SILENT)

    for where, seconds in zip(
        ("", " among the small claims"), best_times(lambda: edit(15), lambda: edit(3)), strict=True
    ):
        yield Measure(
            f"A layer edited{where}, to its charts and tables, {title}", 1e3 * seconds, at_most=300, unit="ms"
        )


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


def gemact_years(count):
    """The gross years alone: settling the tower in them would cost it more."""
    gemact = import_module("gemact")
    return gemact.LossModel(
        frequency=gemact.Frequency(dist="poisson", par={"mu": RATE}),
        severity=gemact.Severity(dist="genpareto", par={"c": XI, "scale": SIGMA, "loc": THRESHOLD}),
        aggr_loss_dist_method="mc",
        n_sim=count,
        random_state=1,
    ).ppf(0.995)


def against_gemact(repeats=7):
    """GEMAct gets the largest, of its grids by powers of two, that is no more accurate than ours.

    Each `price_programme` is the first on its forecast, so that nothing is kept from another.
    """
    truth = np.array([fine_premium(layer) for layer in TOWER])
    books = [forecast(**TYPED) for _ in range(repeats + 1)]
    study = {"forecast": TYPED, "reinsurance": {"programmes": [{"name": "Tower", "layers": LAYERS}]}}

    def error(premiums):
        return np.abs(premiums / truth - 1).max()

    def priced():
        return price_programme(books.pop(), LAYERS).layers["pure_premium"].to_numpy()

    our_error, nodes, years = error(priced()), 32, run_study(study)["forecast"]["paths"]
    with redirect_stderr(io.StringIO()):  # gemact logs each run
        while error(gemact_premiums(2 * nodes)) > our_error:
            nodes *= 2
        their_error = error(gemact_premiums(nodes))
        jobs = priced, lambda: run_study(study), lambda: gemact_premiums(nodes), lambda: gemact_years(_THEIR_YEARS)
        pricing, whole, theirs, simulating = best_times(*jobs, repeats=repeats)
    detail = (
        f"{1e3 * pricing:.0f} ms, worst error {our_error:.1e}, with the net loss of {years:,} years; gemact "
        f"{metadata.version('gemact')} {1e3 * theirs:.0f} ms, {their_error:.1e}"
    )
    what = "`price_programme` of three layers with reinstatements, against the premiums alone by `gemact`"
    yield Measure(what, theirs / pricing, at_least=5, detail=detail)
    detail = f"{1e3 * whole:.0f} ms against {1e3 * theirs:.0f} ms"
    yield Measure("`run_study` of the forecast and that tower, against the same", theirs / whole, detail=detail)
    both = theirs + simulating * years / _THEIR_YEARS
    detail = f"{whole:.2f} s against {both:.1f} s, its simulation scaled from {_THEIR_YEARS:,} years"
    what = "That `run_study`, against the premiums and as many simulated years by `gemact`"
    yield Measure(what, both / whole, at_least=5, detail=detail)


def measure():
    if util.find_spec("gemact"):
        yield from against_gemact()
    yield from against_forecast("typed model", {"forecast": TYPED})
    yield from against_forecast("Danish fires", {"data": {"file": str(public_data("danish_fire.csv"))}})
