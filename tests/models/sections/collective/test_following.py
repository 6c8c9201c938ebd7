import numpy as np
import pytest

from models.study.running import run_sections
from models.study.study_file import study_from_json
from tests.models.maths.aggregate.studies import GAMMA
from tests.support import PROJECT, codes, run, write_claims

TYPED = {"frequency": {"family": "negative_binomial", "mean": 20, "size": 4}, "severity": {**GAMMA, "limit": 1500}}
QUICK = {"paths": 20_000, "track_record": False}


@pytest.fixture(scope="module")
def growing(tmp_path_factory):
    rng = np.random.default_rng(2)
    years = np.repeat(np.arange(2010, 2020), rng.poisson(60 * 1.1 ** np.arange(10)))
    return write_claims(tmp_path_factory.mktemp("claims"), 1000 * rng.pareto(3, len(years)), years)


def message(figures, code):
    (found,) = (notice["message"] for notice in figures["notices"] if notice["code"] == code)
    return found


def test_a_typed_book_is_followed_whole():
    followed = run(forecast={**TYPED, **QUICK}, collective={"follow": True})["collective"]
    assert followed["var"] == pytest.approx(run(collective=TYPED)["collective"]["var"], rel=1e-6)
    assert not followed["notices"]
    assert not run(forecast={**TYPED, **QUICK}, collective=TYPED)["collective"]["notices"]


@pytest.mark.usefixtures("short_side_runs", "few_thresholds")
def test_a_fitted_book_gives_the_forecasts_mean_and_names_what_is_left_out(growing):
    found = run(data=growing, forecast=QUICK, collective={"follow": True})
    loss, forecast = found["collective"], found["forecast"]
    assert loss["counts"]["mean"] == pytest.approx(forecast["claims"])
    assert loss["mean"] == pytest.approx(forecast["mean"], rel=0.01)
    assert 0.85 * forecast["var"][-1] < loss["var"][-1] < forecast["var"][-1]
    assert "understate" in message(loss, "shared_risk_ignored")
    assert "assumed_limit" in codes(loss) and "models_differ" not in codes(loss)


@pytest.mark.usefixtures("coarse_grids", "short_side_runs", "few_thresholds")
def test_the_average_year_is_told_apart_from_the_trend(growing):
    found = run(data=growing, forecast=QUICK, collective={})
    assert f"rate of {found['data']['rate']:.4g} " in message(found["collective"], "models_differ")


def test_the_remedy_makes_the_yearly_loss_follow():
    own = {"frequency": {"family": "poisson", "mean": 30}, "severity": GAMMA}
    study = study_from_json({"forecast": {**TYPED, **QUICK}, "collective": own}, PROJECT)
    (notice,) = run_sections(study)["collective"].notices
    assert notice.code == "models_differ" and notice.warning
    followed = run_sections(study.edited(notice.remedies[0].edits))["collective"]
    assert followed.counts.mean == 20 and not followed.notices


@pytest.mark.usefixtures("coarse_grids", "short_side_runs", "few_thresholds")
def test_a_programme_in_force_is_not_passed_over_in_silence():
    reinsurance = {"programmes": [{"name": "A", "quota_share": 0.3}], "in_force": "A"}
    study = {"forecast": {**TYPED, **QUICK}, "reinsurance": reinsurance}
    assert "programme_ignored" in codes(run(**study, collective={"follow": True})["collective"])
    assert "models_differ" in codes(run(**study, collective={"follow": True, "quota_share": 0.5})["collective"])


@pytest.mark.parametrize("source", ["severity", "tail", "kernel"])
@pytest.mark.usefixtures("coarse_grids")
def test_the_notices_of_a_law_reach_both_models(source, tmp_path):
    amounts = np.random.default_rng(1).lognormal(7, 1.5, 600)
    path = tmp_path / "capped.csv"
    path.write_text("amount,capped\n" + "".join(f"{min(x, 8000):.2f},{int(x > 8000)}\n" for x in amounts))
    law = {"from": source}
    study = {
        "data": {"file": str(path), "censored": "capped", "years": 30},
        "collective": {"severity": law, "levels": [0.9]},
        "individual": {"policies": [{"count": 50, "q": 0.1, "severity": law}], "levels": [0.9]},
    }
    results = run_sections(study_from_json(study, PROJECT))
    of_the_law = {notice.code for notice in results[source].claim_law(None).notices} - {"infinite_mean"}
    assert of_the_law & {"capped_claims", "censoring_ignored"}
    for name in ("collective", "individual"):
        assert of_the_law <= {notice.code for notice in results[name].notices}
