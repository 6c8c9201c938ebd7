import numpy as np
import pytest

from models.core.notices import Refusal
from tests.support import codes, public_data, run, write_claims

QUICK = {"paths": 8192, "track_record": False}
GAMMA = {"family": "gamma", "shape": 2, "scale": 500}


def book(folder, counts, inflation=0.0, draw=lambda rng, size: rng.lognormal(7, 1, size), first=2015, **data):
    years = np.repeat(first + np.arange(len(counts)), counts)
    amounts = draw(np.random.default_rng(1), len(years)) * (1 + inflation) ** (years - first)
    return write_claims(folder, amounts, years) | data


def forecast(data, **options):
    return run(data=data, forecast=QUICK | options)["forecast"]


def test_a_typed_model_needs_no_claims_and_gets_nothing_assumed():
    typed = {"frequency": {"family": "poisson", "mean": 20}, "severity": GAMMA, "levels": [0.995], "at": [35919.8]}
    result = run(forecast=typed)["forecast"]
    assert result["var_lower"][0] < 35919.8 < result["var_upper"][0]
    assert result["cdf"][0] == pytest.approx(0.995, abs=4 * result["std_error"]["cdf"][0])
    assert (result["claims"], result["claim_limit"], result["notices"]) == (20, None, [])


def test_a_typed_law_without_a_mean_says_so():
    typed = {"frequency": {"family": "poisson", "mean": 5}, "severity": {"family": "lomax", "shape": 0.9, "scale": 1}}
    result = run(forecast=typed | {"paths": 8192})["forecast"]
    assert result["mean"] == "inf" and "infinite_mean" in codes(result)


def test_growth_and_inflation_are_followed(tmp_path):
    result = forecast(book(tmp_path, np.rint(300 * 1.1 ** np.arange(10)).astype(int), inflation=0.08))
    assert (result["year"], result["claims"]) == (2025, pytest.approx(300 * 1.1**10, rel=0.04))
    assert result["mean"] == pytest.approx(300 * 1.1**10 * np.exp(7.5) * 1.08**10, rel=0.08)
    assert "steep_trend" in codes(result)
    assert list(result["bridge"].values()) == sorted(result["bridge"].values())


@pytest.mark.usefixtures("short_side_runs")
def test_without_trends_the_count_is_cape_cods(tmp_path):
    rows = zip(range(2015, 2019), (100, 120, 150, 200), (1, 0.9, 0.5, None), strict=True)
    history = [{"year": year, "exposure": exposure, "reported": share} for year, exposure, share in rows]
    result = forecast(book(tmp_path, [20, 26, 13], history=history), trend=False)
    assert result["claims"] == pytest.approx(200 * 59 / (100 + 108 + 75))


@pytest.mark.usefixtures("short_side_runs")
def test_a_reporting_threshold_moves_with_the_index(tmp_path):
    history = [{"year": 2015 + at, "index": 100 * 1.25**at} for at in range(4)]
    data = book(tmp_path, [2000] * 3, draw=lambda rng, size: 100 * (1 + rng.pareto(2, size)), history=history)
    result = forecast(data | {"truncation": 100}, trend=False)
    # The first year keeps all its claims, and each later one 1.25² times fewer.
    assert result["claims"] == pytest.approx(2000 * (1 + 1.25**-2 + 1.25**-4) / 3, rel=0.03)
    assert "above_threshold" in codes(result)


@pytest.mark.usefixtures("short_side_runs")
def test_each_assumption_can_be_overridden(tmp_path):
    data = book(tmp_path, [400] * 6)
    typed = {"count_trend": 0.1, "size_trend": -0.02, "count_swing": 0.3, "size_swing": 0, "parameter_error": False}
    result = forecast(data, **typed, severity={"from": "tail", "limit": 5000})
    assert (result["count"]["trend"], result["size"]["trend"]) == pytest.approx((0.1, -0.02))
    assert result["count"]["swing"] == pytest.approx(np.sqrt(np.log(1.09))) and result["size"]["swing"] == 0
    assert result["claims"] > 430 and result["claim_limit"] == 5000
    assert {"no_parameter_error", "claims_above_limit"} <= set(codes(result))
    known = forecast(data, frequency={"family": "poisson", "mean": 50})
    assert (known["claims"], known["count"]) == (50, None)


@pytest.mark.parametrize(
    ("severity", "tail"),
    [
        ({"from": "severity", "family": "lognormal"}, {}),
        ({"from": "kernel"}, {}),
        ({"from": "claims"}, {}),
        ({"from": "tail"}, {"threshold": 3000, "body": "lognormal"}),
    ],
    ids=str,
)
@pytest.mark.usefixtures("few_thresholds")
def test_every_claim_size_model_finds_the_mean(tmp_path, severity, tail):
    result = run(data=book(tmp_path, [300] * 3), tail=tail, forecast=QUICK | {"severity": severity, "trend": False})
    assert result["forecast"]["mean"] == pytest.approx(300 * np.exp(7.5), rel=0.12)
    assert result["forecast"]["bridge"]["forecast"] > result["forecast"]["bridge"]["textbook"]


@pytest.mark.usefixtures("short_side_runs")
def test_capped_claims_give_what_the_insurer_pays(tmp_path):
    paid = np.minimum(1000 * np.random.default_rng(4).pareto(1.1, 2000), 1e4)
    (tmp_path / "capped.csv").write_text("amount,capped\n" + "".join(f"{x:.2f},{int(x == 1e4)}\n" for x in paid))
    result = forecast({"file": str(tmp_path / "capped.csv"), "censored": "capped", "years": 10}, trend=False)
    assert (result["claim_limit"], result["claim_limit_source"]) == (1e4, "policy")
    assert result["mean"] == pytest.approx(paid.sum() / 10, rel=0.03)


@pytest.mark.parametrize(
    "counts", [[1], [1, 0, 2, 1], [3], [1] * 100, [0, 0, 1, 0]], ids=lambda counts: str(counts[:4])
)
def test_the_thinnest_books_have_a_finite_forecast(tmp_path, counts):
    result = forecast(book(tmp_path, counts, first=1920, start=1920, end=1919 + len(counts)))
    assert 0.3 < result["claims"] / np.mean(counts) < 3 and result["mean"] < result["tvar"][-1] < 1e7


@pytest.mark.usefixtures("short_side_runs")
def test_a_year_missing_from_the_file_is_not_a_swing(tmp_path):
    result = forecast(book(tmp_path, [200, 210, 0, 190, 200, 205]))
    assert "missing_year" in codes(result) and result["count"]["swing"] < 0.1


@pytest.mark.usefixtures("short_side_runs")
def test_the_track_record_knows_only_the_earlier_years(tmp_path):
    calm = forecast(book(tmp_path, [100] * 9), track_record=True)
    shocked = forecast(book(tmp_path, [100] * 7 + [400, 1600]), track_record=True)
    assert [year["year"] for year in calm["track_record"]["years"]] == list(range(2018, 2024))
    assert shocked["track_record"]["years"][4]["quantiles"] == calm["track_record"]["years"][4]["quantiles"]
    assert calm["track_record"]["verdict"] == "good" and "poor_track_record" in codes(shocked)


@pytest.mark.usefixtures("short_side_runs")
def test_claims_without_dates_need_their_years(tmp_path):
    data = write_claims(tmp_path, np.random.default_rng(1).lognormal(7, 1, 500))
    with pytest.raises(Refusal, match="years"):
        forecast(data)
    assert {"no_dates", "short_track_record"} <= set(codes(forecast(data | {"years": 5}, track_record=True)))


@pytest.mark.usefixtures("short_side_runs")
def test_a_short_last_year_is_not_a_fall():
    result = forecast({"file": str(public_data("secura_re.csv"))})
    assert "incomplete_year" in codes(result) and result["claims"] > 25
