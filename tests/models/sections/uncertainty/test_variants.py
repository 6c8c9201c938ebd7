"""The quick figures, the model range and the tornado, against full runs of the changed study."""

import math
from dataclasses import replace

import numpy as np
import pytest

from models.core.notices import Refusal
from models.core.progress import SILENT
from models.maths.aggregate.counts import Poisson
from models.maths.extremes import splicing
from models.maths.extremes.threshold_rules import lowest_accepted_tail
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.lomax import Lomax
from models.sections.collective.options import CollectiveOptions
from models.sections.collective.section import SECTION as COLLECTIVE
from models.sections.collective.treaty_options import TreatyLayerOptions, TreatyStopLossOptions
from models.sections.contract import Inputs
from models.sections.frequency import PoissonCounts
from models.sections.law_spec import LawSpec
from models.sections.uncertainty.section import SECTION
from models.sections.uncertainty.yearly import Yearly
from models.study.running import run_section, run_sections
from models.study.study_file import study_from_json
from tests.support import PROJECT, check_views, codes, public_data, run, write_claims

RNG = np.random.default_rng(3)
AMOUNTS = Lomax(2.5, 1000.0).sample(RNG, 1500)
DATES = np.datetime64("2010-01-01") + RNG.integers(3650, size=1500)
LAYER = TreatyLayerOptions(2.0, 5.0)


def full_run(law, rate, **treaty):
    return COLLECTIVE.run(Inputs(), CollectiveOptions(PoissonCounts(rate), LawSpec(typed=law), **treaty), SILENT)


@pytest.mark.parametrize(
    "treaty",
    [
        {},
        {"layer": TreatyLayerOptions(5.0, 50.0), "view": "net"},
        {"stop_loss": TreatyStopLossOptions(300.0, 1000.0), "view": "ceded"},
    ],
)
def test_replicates_have_three_digits_whatever_their_tail(treaty):
    yearly = Yearly(full_run(Gpd(0.5, 1.0), 200.0, **treaty), SILENT)
    for xi, rate in ((0.3, 190.0), (0.8, 210.0), (2.0, 200.0)):
        wanted, found = full_run(Gpd(xi, 1.0), rate, **treaty), yearly.figures(Gpd(xi, 1.0), Poisson(rate))
        np.testing.assert_allclose([found.var, found.tvar], [wanted.var, wanted.tvar], rtol=2e-3, atol=0.3)
        assert found.at("mean") == pytest.approx(wanted.mean, rel=2e-3, abs=0.3)


@pytest.fixture(scope="module")
def simulated():
    """An annual limit that is never reached forces the simulation, and changes nothing."""
    return full_run(Gpd(0.1, 1.0), 5.0, layer=replace(LAYER, annual_limit=1e12), view="net", paths=1000)


@pytest.mark.parametrize(("xi", "rate"), [(0.0, 3.0), (0.1, 20.0), (0.5, 200.0), (0.7, 50_000.0)])
def test_simulated_replicates_match_an_exact_law(simulated, xi, rate):
    wanted = full_run(Gpd(xi, 1.0), rate, layer=LAYER, view="net")
    yearly = Yearly(simulated, SILENT)
    found = yearly.figures(Gpd(xi, 1.0), Poisson(rate))
    assert simulated.best.exact is None
    np.testing.assert_allclose([found.var, found.tvar], [wanted.var, wanted.tvar], rtol=0.03)
    assert found.at("mean") == pytest.approx(wanted.mean, rel=0.01)
    assert math.isinf(yearly.figures(Gpd(1.5, 1.0), Poisson(rate)).at("tvar.0"))


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    sections = {
        "data": write_claims(tmp_path_factory.mktemp("claims"), AMOUNTS, DATES),
        "tail": {},
        "collective": {"severity": {"from": "tail", "limit": 1e6}, "layer": {"retention": 5000, "limit": 5000}},
        "ruin": {"view": "net", "horizon": 5, "capital": 20_000},
        "uncertainty": {"replicates": 19},
    }
    study = study_from_json(sections, PROJECT)
    return study.without("uncertainty"), run_sections(study)


def assert_same_as_study(found, analysed, edits, premium_share=1.0):
    study, results = analysed
    premium = {"ruin.pricing": "premium", "ruin.premium": premium_share * results["ruin"].surplus.premium}
    wanted = run_sections(study.edited(premium | edits))
    if len(found["var"]):
        np.testing.assert_allclose(found["var"], wanted["collective"].var, rtol=2e-3)
    assert found["required_capital"] == pytest.approx(wanted["ruin"].required_capital, rel=5e-3)


@pytest.mark.usefixtures("coarse_grids")
def test_the_tornado_matches_the_changed_study(analysed, tmp_path):
    results = analysed[1]
    moved, rate = results["uncertainty"].figures()["sensitivity"], 1.1 * results["ruin"].surplus.rate
    assert list(moved) == ["threshold", "rate", "loading", "indexation", "largest_claim"]
    lowest = moved["threshold"][0]
    assert_same_as_study(lowest, analysed, {"tail.method": "fixed", "tail.threshold": lowest["setting"]})
    assert_same_as_study(moved["rate"][1], analysed, {"collective.frequency.mean": rate, "ruin.rate": rate})
    assert_same_as_study(moved["loading"][0], analysed, {}, 1.15 / 1.2)
    indexed = run_section(analysed[0].edited({"data.index_rate": 0.01}), "data", {}, SILENT).claims.ascending
    held = {"tail.method": "fixed", "tail.threshold": float(indexed[-results["tail"].figures()["exceedances"] - 1])}
    assert_same_as_study(moved["indexation"][1], analysed, {"data.index_rate": 0.01, **held})
    kept = AMOUNTS.max() > AMOUNTS
    file = write_claims(tmp_path, AMOUNTS[kept], DATES[kept])["file"]
    without = replace(analysed[0], claims_file=tmp_path / file), results
    assert_same_as_study(moved["largest_claim"][0], without, held | {"tail.threshold": results["tail"].threshold})


@pytest.mark.usefixtures("coarse_grids")
def test_the_model_range_spans_the_credible_models_only(analysed):
    result = analysed[1]["uncertainty"]
    found = result.figures()
    by_family = {model["family"]: model for model in found["models"]}
    assert by_family["exponential"]["rejected"]
    assert not by_family["lomax"]["rejected"]
    edits = {
        "collective.severity": LawSpec("severity", "lomax", limit=1e6),
        "ruin.severity": LawSpec("severity", "lomax"),
    }
    assert_same_as_study(by_family["lomax"], analysed, edits)
    credible = [model["var"][2] for model in found["models"] if not model["rejected"]]
    assert SECTION.summary(result).spreads["var.2"].model == (min(credible), max(credible))
    (used,) = (model for model in found["models"] if model["used_by"])
    assert used["var"].tolist() == analysed[1]["collective"].var


def test_the_bands_cross_the_level_at_the_ends_of_the_interval(analysed):
    result = analysed[1]["uncertainty"]
    display = check_views("uncertainty", result)
    band = display.charts[0].layers[0]
    lower, upper = result.spread("var.2").parameter
    crossed = [np.interp(lower, band.x, band.low), np.interp(upper, band.x, band.high)]
    np.testing.assert_allclose(crossed, 0.005, rtol=0.1)
    assert display.tables[0].key == "errors"


def test_the_chart_by_model_keeps_the_ends_of_the_range(analysed):
    result = analysed[1]["uncertainty"]
    chart = next(chart for chart in check_views("uncertainty", result).charts if chart.key == "models.var.2")
    credible, rejected = chart.layers[2:4]
    assert len(chart.y.categories) == 12 < len(result.candidates)
    assert (credible.low.min(), credible.high.max()) == result.spread("var.2").model
    assert len(rejected.y) >= 2


@pytest.mark.usefixtures("coarse_grids", "few_thresholds", "few_rivals")
def test_a_vast_upper_end_is_explained(tmp_path):
    data = write_claims(tmp_path, Lomax(1.6, 1.0).isf((np.arange(1000) + 0.5) / 1000)) | {"years": 10}
    found = run(data=data, tail={"threshold": 1}, ruin={"loading": 3}, uncertainty={"replicates": 40})
    assert 100 * found["ruin"]["required_capital"] < found["uncertainty"]["required_capital"]["upper"]
    assert "no_upper_limit" in codes(found["uncertainty"])


def test_a_rejected_model_in_use_is_flagged_and_out_of_the_range(tmp_path):
    found = run(
        data=write_claims(tmp_path, AMOUNTS) | {"years": 10},
        severity={"families": ["exponential"]},
        collective={"severity": {"from": "severity"}},
        uncertainty={"replicates": 5},
    )
    assert "model_rejected" in codes(found["uncertainty"])
    assert found["uncertainty"]["model_range"]["var"][2]["lower"] > found["collective"]["var"][2]
    raised = found["uncertainty"]["sensitivity"]["amounts"][1]
    np.testing.assert_allclose(raised["var"], 1.05 * np.array(found["collective"]["var"]), rtol=1e-3)


@pytest.mark.usefixtures("coarse_grids", "few_thresholds", "few_rivals")
def test_a_tail_that_ends_at_the_largest_claim_is_not_rejected_for_that(tmp_path):
    data = write_claims(tmp_path, np.arange(1.0, 401)) | {"years": 10}
    found = run(data=data, tail={}, collective={}, uncertainty={"replicates": 5})
    assert found["tail"]["xi"] == -1
    assert "model_rejected" not in codes(found["uncertainty"])


@pytest.mark.usefixtures("coarse_grids", "few_thresholds", "few_rivals")
def test_each_section_keeps_its_own_law(tmp_path):
    found = run(
        data=write_claims(tmp_path, AMOUNTS) | {"years": 10},
        tail={},
        collective={"severity": {"from": "claims"}},
        ruin={},
        uncertainty={"replicates": 5},
    )["uncertainty"]
    used = {model["from"]: model["used_by"] for model in found["models"] if model["used_by"]}
    assert used == {"claims": ["collective"], "tail": ["ruin"]}
    assert found["sensitivity"]["threshold"][0]["var"] == []
    assert "no_tail_mass" in codes(found)


@pytest.mark.usefixtures("few_thresholds")
def test_a_tail_too_heavy_for_any_capital_is_still_analysed():
    data = {"file": str(public_data("fremtpl2_sev.csv")), "years": 1}
    found = run(data=data, tail={}, collective={}, ruin={}, uncertainty={"replicates": 19})["uncertainty"]
    assert found["failed"] == 0
    assert found["required_capital"]["upper"] == "inf"


@pytest.mark.usefixtures("coarse_grids", "few_thresholds", "few_rivals")
def test_a_jump_of_the_automatic_threshold_is_not_put_down_to_indexation(tmp_path, monkeypatch):
    rng = np.random.default_rng(6)
    dates = np.datetime64("2015-01-01") + np.sort(rng.integers(0, 3653, 2000))
    data = write_claims(tmp_path, rng.lognormal(7, 1.2, 2000), dates)
    study = study_from_json({"data": data, "ruin": {}, "uncertainty": {"replicates": 1}}, tmp_path)
    results = run_sections(study.without("uncertainty"))
    indexed = run_sections(study_from_json({"data": data | {"index_rate": 0.01}}, tmp_path))["data"].claims
    same_rank = float(indexed.ascending[-results["tail"].exceedances - 1])
    ruin = {key: results["ruin"].figures()[key] for key in ("premium", "capital")}
    held = run(data=data | {"index_rate": 0.01}, tail={"threshold": same_rank}, ruin=ruin)["ruin"]
    # On any other claims, the rule now drops to the median.
    monkeypatch.setattr(splicing, "automatic_tail", lambda data: lowest_accepted_tail(data, data.size / 2, np.inf))
    raised = run_section(study, "uncertainty", results, SILENT).figures()["sensitivity"]["indexation"][1]
    assert raised["required_capital"] == pytest.approx(held["required_capital"], rel=5e-3)


@pytest.mark.usefixtures("coarse_grids", "short_side_runs", "few_thresholds", "few_rivals")
def test_what_follows_the_forecast_is_left_to_it(tmp_path):
    data = write_claims(tmp_path, np.random.default_rng(7).lognormal(7, 0.8, 500)) | {"years": 10}
    sections = {"data": data, "forecast": {"paths": 1024}, "collective": {"follow": True}}
    sections["uncertainty"] = {"replicates": 19}
    study = study_from_json(sections, tmp_path)
    with pytest.raises(Refusal, match="follow the book") as refused:
        run_sections(study, announce=lambda name, seconds: None)
    assert run_sections(study.edited(refused.value.remedies[0].edits))["uncertainty"].spread("mean").parameter
    found = run(**sections, ruin={})["uncertainty"]
    assert found["mean"]["lower"] is None
    assert found["required_capital"]["lower"] > 0
    assert "follows_forecast" in codes(found)
