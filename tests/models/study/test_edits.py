"""An edit gives the figures of a fresh run, whatever was computed and kept before it."""

import gc
import random
import tracemalloc
from dataclasses import is_dataclass

import numpy as np
import pytest

from gui.results import revision_of
from models import run_study
from models.book import back_test, claim_sizes, company
from models.core.cache import Cache
from models.core.claims import Claims
from models.core.codec import check_options, read_options, read_value
from models.core.notices import Refusal
from models.core.options import option_at, options_of, with_value
from models.core.progress import SILENT
from models.maths.capital import paired_years
from models.maths.forecast import simulation
from models.maths.forecast.years import SimulatedYears
from models.sections.law_spec import LawSpec
from models.study.registry import MAIN_JOB, section
from models.study.running import results_to_json, run_section, run_sections
from models.study.study_file import study_from_json
from tests.support import PROJECT

LAW = {"family": "gamma", "shape": 2, "scale": 800}
LATTICE = {"family": "discrete", "values": [500, 3000, 8000], "probabilities": [0.7, 0.2, 0.1]}
TYPED = {"frequency": {"family": "poisson", "mean": 6}, "severity": LAW}
FORECAST = {"paths": 1024, "track_record": False}
CAPITAL = {"paths": 1024, "resamples": 0, "years": 2, "premium": 40_000, "held": 30_000, "growth": 0.05}
LAYER = {"retention": 2500, "limit": 4000, "reinstatements": [1], "loading": 0.3}
PROGRAMME = {"name": "A", "layers": [LAYER], "quota_share": 0.2, "stop_loss": {"retention": 9000, "limit": 5000}}
REINSURANCE = {"programmes": [PROGRAMME, {"name": "B", "quota_share": 0.5}], "in_force": "A"}
TREATY = {"layer": {"retention": 2500, "limit": 4000}, "stop_loss": {"retention": 15_000, "limit": 9000}}
# For each section, a study in which its options bear on it and on what rests on it or reads it.
STUDIES = {
    "data": {"data": {}, "tail": {}},
    "forecast": {"data": {"segment": ""}, "forecast": FORECAST, "reinsurance": REINSURANCE, "capital": CAPITAL},
    "reinsurance": {
        "forecast": TYPED | FORECAST,
        "reinsurance": REINSURANCE | {"sweep": "A", "retentions": [2000, 3000]},
        "capital": CAPITAL,
    },
    "capital": {
        "data": {},
        "forecast": FORECAST | {"parameter_error": False, "severity": {"from": "claims"}},
        "reinsurance": REINSURANCE,
        "capital": CAPITAL | {"copula": {"family": "t"}, "standard_formula": [{"segment": 1, "premium": 9e3}]},
    },
    "severity": {
        "data": {},
        "severity": {"families": ["gamma", "champernowne"], "p_values": {"replicates": 20}},
        "forecast": FORECAST | {"severity": {"from": "severity"}, "parameter_error": False},
    },
    "kernel": {
        "data": {},
        "tail": {"body": "kernel"},
        "kernel": {},
        "forecast": FORECAST | {"parameter_error": False},
    },
    "tail": {"data": {}, "tail": {"threshold": 1500}, "forecast": FORECAST | {"parameter_error": False}},
    "collective": {
        "collective": TYPED | TREATY | {"severity": LATTICE, "paths": 2000, "levels": [0.9]},
        "ruin": {"rate": 6, "severity": {"family": "exponential", "scale": 1600}},
    },
    "ruin": {"ruin": {"rate": 6, "severity": LAW, "capital": 9000, "paths": 1000}},
}
# Values that cannot be guessed from an option's declaration, and what must be set for an option to apply.
VALUES = {
    "data.sheet": "*",
    "data.amount": "paid",
    "data.date": "",
    "data.segment": "",
    "data.cover": "Fire",
    "data.currency": "CHF",
    "data.claim_id": "no",
    "data.event": "no",
    "data.censored": "capped",
    "data.report_date": "reported",
    "data.start": "2019-01-01",
    "data.end": "2021-12-31",
    "data.encoding": "latin-1",
    "data.separator": ";",
    "data.truncation": 500.0,
    "data.valuation_year": 2025,
    "data.header_row": 1,
    "forecast.paths": 2048,
    "capital.resamples": 20,
    "capital.level": 0.99,
    "reinsurance.in_force": "B",
    "reinsurance.sweep": None,
}
WITH = {
    "data.valuation_year": {"data.index_rate": 0.05},
    "capital.lines": {"capital.basis": "typed"},
    "reinsurance.programmes.0.stop_loss.retention_ratio": {"reinsurance.programmes.0.stop_loss.basis": "loss_ratio"},
    "reinsurance.programmes.0.stop_loss.limit_ratio": {"reinsurance.programmes.0.stop_loss.basis": "loss_ratio"},
    "reinsurance.programmes.0.layers.0.annual_limit": {"reinsurance.programmes.0.layers.0.reinstatements": None},
    "severity.p_values": {"severity.families": ("gamma", "lognormal")},
    "kernel.r": {"kernel.estimator": "gamma_refined_1"},
    "kernel.transform.shift": {"kernel.estimator": "shifted_power"},
    "kernel.transform.power": {"kernel.estimator": "shifted_power"},
    "kernel.transform": {"kernel.estimator": "champernowne_epanechnikov"},
    "collective.step": {"collective.method": "fft"},
    "ruin.premium": {"ruin.pricing": "premium"},
    "ruin.paths": {"ruin.method": "monte_carlo", "ruin.horizon": 1.0},
    "ruin.seed": {"ruin.method": "monte_carlo", "ruin.horizon": 1.0},
}


@pytest.fixture(scope="module")
def ledger(tmp_path_factory):
    rng, path = np.random.default_rng(1), tmp_path_factory.mktemp("edits") / "claims.csv"
    days, amounts = np.datetime64("2018-01-01") + np.sort(rng.integers(1826, size=110)), rng.lognormal(7, 0.8, 110)
    rows = [
        f"{day},{('Fire', 'Theft', 'Glass')[at % 3]},{x:.2f},{0.8 * x:.2f},N{at // 2},{int(at % 9 == 0)},{day + 90}"
        for at, (day, x) in enumerate(zip(days, amounts, strict=True))
    ]
    path.write_text("\n".join(["date,cover,amount,paid,no,capped,reported", *rows]), encoding="utf-8")
    return {"file": str(path), "amount": "amount", "date": "date"}


@pytest.fixture
def short_simulations(monkeypatch, coarse_grids, short_side_runs):
    """What is compared is equal to the last digit, so precision is of no use."""
    for module, name, value in (
        (simulation, "BATCHES", 2),
        (back_test, "_YEARS", 256),
        (company, "_JOINED_CELLS", 4096),
        (paired_years, "_PILOT_YEARS", 256),
        (claim_sizes, "_POSTERIOR_LAWS", 8),
        (claim_sizes, "_QUICK_POSTERIOR_LAWS", 4),
        (claim_sizes, "_REFITS", 8),
        (claim_sizes, "_QUICK_REFITS", 4),
    ):
        monkeypatch.setattr(module, name, value)


def keys_in(options, prefix):
    """The key of every option, and of those inside its groups and the first rows of its tables."""
    for option in options_of(type(options)):
        key, value = f"{prefix}.{option.name}", getattr(options, option.name)
        is_table = option.many and option.classes and value
        if option.name != "file" and not (is_dataclass(value) and not option.families and type(value) is not LawSpec):
            yield key
        if is_table or is_dataclass(value):
            yield from keys_in(value[0] if is_table else value, f"{key}.0" if is_table else key)


def value_at(options, path):
    for name in path.split("."):
        options = options[int(name)] if name.isdigit() else getattr(options, name)
    return options


def candidates(option, value, rng):
    """Other values that the option might take."""
    meta = option.meta
    if isinstance(value, LawSpec):
        return [LawSpec.from_json({"family": "exponential", "scale": 1500}, "")]
    if option.families:
        return [kind() for kind in option.classes]
    if option.classes:
        years = {"year": 2019, "exposure": 2} if option.name == "history" else {}
        return (
            [value[:-1] if value else (read_options(option.classes[0], years, ""),)]
            if option.many
            else [option.classes[0]()]
        )
    usual = {"amount": [5000, 300], "percent": [0.3, 0.95], "count": [20, 2048]}.get(meta.kind, [2, 0.4, 20])
    last = value[-1] if isinstance(value, tuple) and value else value
    numbers = [last * rng.uniform(1.2, 1.6), last * rng.uniform(0.5, 0.8)] if type(last) in (int, float) else []
    found = rng.sample(option.literals, len(option.literals)) + [True, False] * (bool in option.scalars)
    found += [number if float in option.scalars else round(number) for number in (*numbers, *usual)] * bool(
        {int, float} & {*option.scalars}
    )
    found += ["Z"] * (str in option.scalars)
    return [(one,) for one in found] if option.many else found


def edit_of(study, key, rng):
    name, _, path = key.partition(".")
    if key in VALUES:
        return {key: VALUES[key]}
    options, value = study.sections[name], value_at(study.sections[name], path)
    for other in candidates(option := option_at(options, path), value, rng):
        try:
            if not option.classes and not isinstance(other, LawSpec):
                read_value(option, list(other) if option.many else other, key)
            check_options(with_value(options, path, other), name)
        except Refusal:
            continue
        if other != value:
            return {key: other}
    raise AssertionError(f"no other value for {key}: add one to VALUES")


def figures_of(study, run):
    try:
        return results_to_json(study, run(study))
    except Refusal as refusal:
        return str(refusal)


class OpenProject:
    """Keeps each section's result while its revision stays, and one cache, as the window does."""

    def __init__(self):
        self.cache, self.kept = Cache(), {}

    def run(self, study):
        results = {}
        for name in study.sections:
            if (revision := (name, revision_of(study, name))) not in self.kept:
                self.kept[revision] = run_section(study, name, results, SILENT, self.cache)
            results[name] = self.kept[revision]
        return results


def test_every_main_section_has_its_study():
    assert set(STUDIES) == {"data", *MAIN_JOB}


@pytest.mark.parametrize("name", STUDIES)
def test_an_edit_of_any_option_gives_the_figures_of_a_fresh_run(name, ledger, short_simulations):
    raw = {key: ledger | options if key == "data" else options for key, options in STUDIES[name].items()}
    base, project, rng = study_from_json(raw, PROJECT), OpenProject(), random.Random(1)
    keys, moved = list(keys_in(base.sections[name], name)), []
    assert {key.split(".")[1] for key in keys} >= {one.name for one in options_of(section(name).options)} - {"file"}
    for key in rng.sample(keys, len(keys)):
        start = base.edited(next((edits for known, edits in WITH.items() if f"{key}.".startswith(f"{known}.")), {}))
        before, edited = figures_of(start, project.run), start.edited(edit_of(start, key, rng))
        after = figures_of(edited, project.run)
        assert after == figures_of(edited, run_sections), key
        moved += [key] * (isinstance(after, dict) and after != before)
    # A result that was wrongly kept shows only where the edit moves a figure.
    assert len(moved) >= 0.6 * len(keys), set(keys) - set(moved)


def test_nothing_stays_in_memory_after_a_study_has_run(ledger, short_simulations):
    study = {**STUDIES["forecast"], "data": ledger, "kernel": {}, "tail": {}, "collective": {"follow": True}}
    run_study(study)  # the code and its constants load
    kinds = (Claims, SimulatedYears, Cache)
    gc.collect()
    before = sum(isinstance(item, kinds) for item in gc.get_objects())
    gc.disable()  # as in the window; and a script should not have to wait for the collector
    tracemalloc.start()
    try:
        run_study(study | {"data": ledger | {"truncation": 300}})
        arrays = tracemalloc.take_snapshot().filter_traces([tracemalloc.DomainFilter(True, np.lib.tracemalloc_domain)])
        assert sum(trace.size for trace in arrays.traces) < 10_000
        assert sum(isinstance(item, kinds) for item in gc.get_objects()) == before
    finally:
        tracemalloc.stop()
        gc.enable()
