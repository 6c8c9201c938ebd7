"""The ruin section of a study."""

import math
from dataclasses import replace

import numpy as np
import pytest

from models.core.notices import Refusal
from models.core.progress import Progress
from models.core.wording import ENGLISH
from models.sections.contract import Inputs
from models.sections.ruin.options import STANDALONE, RuinOptions
from models.sections.ruin.section import SECTION
from models.study.running import run_sections
from models.study.study_file import study_from_json
from tests.support import PROJECT, codes, run, write_claims

EXPONENTIAL = {"family": "exponential", "scale": 1}
NO_MEAN = {"family": "lomax", "shape": 0.8, "scale": 1}


def ruin(severity=EXPONENTIAL, **options):
    return run(format=1, ruin={"rate": 1, "severity": severity, **options})["ruin"]


def test_a_typed_model_needs_no_claims():
    found = ruin(premium=1.2, capital=10, target=0.005)
    assert found["probability"] == pytest.approx(math.exp(-10 / 6) / 1.2)
    assert found["required_capital"] == pytest.approx(6 * math.log(200 / 1.2))
    assert (found["method"], found["terminal"], codes(found)) == (
        "closed_form",
        {"probability": None, "std_error": None},
        [],
    )
    assert SECTION.needs(STANDALONE) == set()
    assert SECTION.needs(RuinOptions()) == {"data", "tail"}


@pytest.mark.usefixtures("coarse_grids")
def test_the_summary_states_the_law_the_horizon_and_an_automatic_capital():
    summary = SECTION.summary(SECTION.run(Inputs(), replace(STANDALONE, horizon=1.0), Progress()))
    assert [ENGLISH(one.label) for one in summary.headlines] == [
        "Ruin within one year",
        "Capital against ruin within one year",
    ]
    stated = {assumption.key: ENGLISH(assumption.value) for assumption in summary.assumptions}
    assert "Gamma" in stated["ruin.severity"] and stated["ruin.rate"] == "10"
    assert stated["ruin.capital"].endswith("(automatic)")


def test_the_defaults_do_not_depend_on_the_currency():
    small, large = (ruin({"family": "lomax", "shape": 2.2, "scale": scale}) for scale in (1e-6, 1e9))
    assert 0.01 < small["probability"] < 0.3
    assert large["probability"] == pytest.approx(small["probability"], rel=1e-7)
    assert large["required_loading"] == pytest.approx(small["required_loading"], rel=1e-4)
    assert large["required_capital"] == pytest.approx(1e15 * small["required_capital"], rel=1e-6)
    assert codes(small) == ["no_adjustment_coefficient"]


def test_the_rate_comes_from_the_claims(tmp_path):
    data = write_claims(tmp_path, np.random.default_rng(1).gamma(2, 50, 60)) | {"years": 4}
    found = run(format=1, data=data, ruin={"severity": {"from": "claims"}, "capital": 0})["ruin"]
    assert (found["rate"], found["probability"]) == (15, pytest.approx(1 / 1.2))
    assert "no_tail_mass" in codes(found)


def test_premium_and_loading_together_are_refused():
    with pytest.raises(Refusal, match=r"ruin\.premium.*loading"):
        ruin(premium=2, loading=0.1)


@pytest.mark.parametrize("method", ["auto", "monte_carlo", "importance"])
def test_no_margin_is_certain_ruin(method):
    found = ruin(loading=0, method=method)
    assert (found["probability"], found["upper"], found["required_capital"]) == (1, 1, "inf")
    assert found["required_loading"] > 0
    assert "certain_ruin" in codes(found)


@pytest.mark.usefixtures("coarse_grids")
def test_an_infinite_mean_has_no_loading_until_it_is_limited():
    study = study_from_json({"format": 1, "ruin": {"rate": 1, "severity": NO_MEAN}}, PROJECT)
    with pytest.raises(Refusal) as refused:
        run_sections(study)
    assert 0 < run_sections(study.edited(refused.value.remedies[0].edits))["ruin"].probability < 1
    assert ruin(NO_MEAN, premium=5)["probability"] == 1
    within = ruin(NO_MEAN, premium=5, horizon=1, method="importance")
    assert 0 < within["terminal"]["probability"] < within["probability"] < 0.1
    assert {"infinite_mean", "computed_exactly"} <= set(codes(within))


def test_the_net_view_takes_the_layer_off_each_claim():
    lomax = {"family": "lomax", "shape": 2, "scale": 1}
    collective = {"frequency": {"family": "poisson", "mean": 1}, "severity": lomax, "layer": {"retention": 3}}
    net = run(format=1, collective=collective, ruin={"rate": 1, "severity": lomax, "view": "net", "capital": 9})["ruin"]
    assert net["probability"] == pytest.approx(ruin(lomax | {"limit": 3}, capital=9)["probability"])
    assert codes(net) == ["net_premium"]


@pytest.mark.parametrize("capital", [40, 1e100])
@pytest.mark.usefixtures("coarse_grids")
def test_no_ruined_path_gives_a_bound_and_no_zero(capital):
    found = ruin(capital=capital, horizon=1, method="monte_carlo", paths=1000)
    assert (found["probability"], found["terminal"]["probability"]) == (None, None)
    assert found["upper"] == pytest.approx(0.003, rel=0.01)
    assert "no_ruin_observed" in codes(found)


def test_a_probability_too_small_for_floating_point_is_a_bound():
    found = ruin({"family": "gamma", "shape": 2, "scale": 1}, capital=1e6)
    assert found["upper"] > found["probability"] == 0
    assert codes(found) == ["underflow"]


def test_an_endless_simulation_says_how_long_it_would_take():
    with pytest.raises(Refusal, match=r"ruin\.paths: .* about \d+ (days|years)"):
        ruin(rate=1e5, horizon=100, method="monte_carlo", paths=10**8)


@pytest.mark.usefixtures("coarse_grids")
def test_a_simulation_fills_its_chart_as_it_runs():
    drafts = []
    options = replace(STANDALONE, method="importance", paths=4000)
    result = SECTION.run(Inputs(), options, Progress(receive_draft=drafts.append))
    counts = [draft().charts[0].layers[0].x[-1] for draft in drafts]
    assert len(counts) > 4
    assert counts == sorted(counts)
    assert counts[-1] == 4000
    assert SECTION.costly(options)
    assert 0 < SECTION.estimate(Inputs(), options) < 1
    headlines = {headline.key: headline for headline in SECTION.summary(result).headlines}
    assert headlines["ruin_probability"].bounds == result.simulation.ruin.interval
    assert headlines["required_capital"].value == result.required_capital


@pytest.mark.usefixtures("coarse_grids")
def test_a_capital_that_rests_on_unseen_claims_is_flagged(tmp_path):
    amounts = (np.arange(1, 501) / 501) ** -0.85
    data = write_claims(tmp_path, amounts) | {"years": 5}
    sections = {"format": 1, "data": data, "tail": {"method": "fixed", "threshold": 3}, "ruin": {"capital": 100}}
    study = study_from_json(sections, PROJECT)
    (notice,) = [found for found in run_sections(study)["ruin"].notices if found.code == "beyond_the_data"]
    assert len(notice.remedies) == 2
    for remedy in notice.remedies:
        mended = run_sections(study.edited(remedy.edits))["ruin"]
        assert "beyond_the_data" not in [found.code for found in mended.notices]
