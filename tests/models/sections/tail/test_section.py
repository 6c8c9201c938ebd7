import math

import numpy as np
import pytest
from scipy import optimize, stats

from models.core.claims import Claims
from models.core.notices import Refusal
from models.core.progress import SILENT
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.registry import FITTED
from models.maths.laws.families.weibull import Weibull
from models.maths.laws.spliced import Spliced
from models.sections.tail.options import BODIES, METHODS, TailOptions
from models.sections.tail.section import SECTION
from tests.support import check_views, codes, inputs_with, public_data, run, write_claims

TRUTH = Spliced(Weibull(0.8, 1000), Gpd(0.4, 1500, 3000))
AMOUNTS = TRUTH.sample(np.random.default_rng(1), 1500)


def tail_of(amounts, details=None, **options):
    result = SECTION.run(inputs_with(amounts, **(details or {})), TailOptions(**options), SILENT)
    check_views("tail", result)
    return result


def codes_of(result):
    return [notice.code for notice in result.notices]


def test_the_danish_losses_above_ten():
    # The values are those of R's evd.
    data = {"file": str(public_data("danish_fire.csv")), "amount": "loss", "date": "date"}
    found = run(data=data, tail={"threshold": 10, "levels": [0.999], "at": [50], "k": [100]})["tail"]
    assert found["exceedances"] == 109
    assert (found["xi"], found["sigma"]) == pytest.approx((0.49698579, 6.9754683), rel=1e-6)
    assert (*found["quantiles"], *found["mean_excess"], *found["hill"]) == pytest.approx(
        (94.33935, 53.38795, 0.6246393)
    )
    assert 5 < run(data=data, tail={})["tail"]["threshold"] < 20


@pytest.mark.usefixtures("few_thresholds")
def test_the_figures_follow_from_the_parameters():
    result = tail_of(AMOUNTS, {"years": 5.0}, method="fixed", threshold=3000, levels=(0.5, 0.999), at=(1000, 8000))
    found, large = result.figures(), AMOUNTS > 3000
    xi, sigma = found["xi"], found["sigma"]
    tail = stats.genpareto(xi, 3000, sigma)
    spliced = np.where(large, tail.mean(), AMOUNTS)
    assert found["mean"] == pytest.approx(spliced.mean())
    assert found["quantiles"] == pytest.approx([np.sort(AMOUNTS)[749], tail.isf(0.001 / large.mean())])
    assert found["return_levels"] == pytest.approx(tail.isf(5 / large.sum() / np.array([10, 50, 200])))
    assert found["mean_excess"] == pytest.approx(
        [spliced[spliced > 1000].mean() - 1000, (sigma + xi * 5000) / (1 - xi)]
    )
    assert found["quantiles_lower"][1] < TRUTH.quantile(0.999) < found["quantiles_upper"][1]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.usefixtures("few_thresholds")
def test_the_currency_unit_changes_nothing(method):
    def scaled(unit):
        options = {"method": method, "threshold": 3000.5 * unit, "body": "weibull"}
        found = tail_of(unit * AMOUNTS[:500].round(1), **options).figures()
        amounts = np.array([found[key] for key in ("threshold", "sigma", "mean")] + [*found["quantiles_upper"]])
        return [found["xi"], found["xi_se"], *amounts / unit]

    assert scaled(1e-6) == pytest.approx(scaled(1e9), rel=1e-5)


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.usefixtures("few_thresholds")
def test_every_body_gives_a_law(tmp_path, body):
    found = run(data=write_claims(tmp_path, AMOUNTS[:400]), tail={"threshold": 3000, "body": body})["tail"]
    assert (found["moran"] is None) == (body == "empirical")
    if body in ("empirical", "kernel", "weibull"):
        assert found["mean"] == pytest.approx(AMOUNTS[:400].mean(), rel=0.1)
        assert "body_mismatch" not in codes(found)
    if body == "pareto":
        assert "body_mismatch" in codes(found)


def test_every_fitted_family_can_be_the_body():
    assert set(FITTED) <= set(BODIES)


@pytest.mark.usefixtures("few_thresholds")
def test_a_fitted_body_sees_the_exceedances_as_censored_and_knows_the_reporting_threshold():
    amounts = AMOUNTS[AMOUNTS > 200]
    law = tail_of(amounts, {"truncation": 200.0}, method="fixed", threshold=3000, body="weibull").law

    def cost(logs):
        body = stats.weibull_min(math.exp(logs[0]), scale=math.exp(logs[1]))
        return -np.sum(np.where(amounts > 3000, body.logsf(3000), body.logpdf(amounts)) - body.logsf(200))

    shape, scale = np.exp(optimize.minimize(cost, [0, 7], method="Nelder-Mead", options={"xatol": 1e-7}).x)
    assert law.sf([200, 900, 3000]) == pytest.approx(
        np.exp((200 / scale) ** shape - (np.array([200, 900, 3000]) / scale) ** shape), rel=1e-4
    )


@pytest.mark.usefixtures("few_thresholds")
def test_capped_claims_give_the_kaplan_meier_body():
    limits = np.resize([1000, 5000, np.inf], len(AMOUNTS))
    amounts, capped = np.minimum(AMOUNTS, limits), limits < AMOUNTS
    result = tail_of(amounts, {"censored": capped}, method="fixed", threshold=3000)
    expected = stats.ecdf(stats.CensoredData.right_censored(amounts, capped)).sf.evaluate([500, 1000, 3000])
    assert result.law.sf([500, 1000, 3000]) == pytest.approx(expected)
    assert "capped_claims" in codes_of(result)


@pytest.mark.usefixtures("few_thresholds")
def test_spacings_with_another_body_say_which_one_searched():
    result = tail_of(AMOUNTS[:300], method="spacings")
    best = max(tail_of(AMOUNTS[:300], method="spacings", body=body).moran() for body in ("gamma", "weibull"))
    assert "spacings_body" in codes_of(result)
    assert result.moran() >= best
    assert result.law.tail_share == pytest.approx(result.exceedances / 300)


def test_the_threshold_line_is_in_every_chart_and_the_profile_stays():
    inputs = inputs_with(AMOUNTS[:300])
    SECTION.run(inputs, TailOptions("spacings", body="weibull"), SILENT)
    display = SECTION.display(SECTION.run(inputs, TailOptions("fixed", 2000.0), SILENT), SILENT)
    assert "tail_spacings" in [chart.key for chart in display.charts]
    for chart in display.charts:
        assert [(marker.value, marker.also) for marker in chart.markers if marker.key == "tail.threshold"] == [
            (2000, {"tail.method": "fixed"})
        ]
    for end in display.hints["tail.threshold"].slider:
        assert SECTION.run(inputs, TailOptions("fixed", end), SILENT).exceedances >= 5


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.usefixtures("few_thresholds")
def test_a_refit_is_a_run_on_the_other_claims(method):
    options = {"method": method, "threshold": 3000, "body": "gamma"}
    law = tail_of(AMOUNTS[:300], **options).refit(Claims(AMOUNTS[300:700]), None, SILENT)
    assert law.quantile([0.5, 0.999]) == pytest.approx(tail_of(AMOUNTS[300:700], **options).law.quantile([0.5, 0.999]))


@pytest.mark.usefixtures("few_thresholds")
def test_reasonable_thresholds_surround_the_automatic_one():
    result = tail_of(AMOUNTS)
    thresholds = result.reasonable_thresholds()
    assert thresholds[0] <= result.threshold < thresholds[-1] and len(thresholds) >= 4
    expected = tail_of(AMOUNTS, method="fixed", threshold=thresholds[-1]).law
    assert result.law_at(thresholds[-1]).mean == pytest.approx(expected.mean)


def quantiles_of(xi, size=300):
    return Gpd(xi, 1, 1).quantile((np.arange(size) + 0.5) / size)


@pytest.mark.parametrize(
    ("amounts", "threshold", "code"),
    [
        (quantiles_of(1.3), 1, "infinite_mean"),
        (quantiles_of(0.9), 1, "doubtful_mean"),
        (quantiles_of(0.9), 1, "mean_differs"),
        (quantiles_of(0.6), 1, "infinite_variance"),
        (quantiles_of(-0.2), 1, "bounded_tail"),
        (np.arange(1.0, 61), 30, "boundary_fit"),
        (quantiles_of(0.3), 6, "few_exceedances"),
        (np.append(quantiles_of(0.3), [3.0] * 60), 1, "poor_fit"),
        (np.append(quantiles_of(0.3), [3.0] * 60), 1, "ties"),
        (np.append(quantiles_of(0.3), [1.0] * 60), 1, "ties"),
        (np.minimum(quantiles_of(0.3), 9), 1, "ties"),
    ],
)
@pytest.mark.usefixtures("few_thresholds")
def test_notices(amounts, threshold, code):
    assert code in codes_of(tail_of(amounts, method="fixed", threshold=threshold))


def test_a_sound_tail_has_no_notice():
    assert codes_of(tail_of(quantiles_of(0.3))) == []


def test_an_infinite_mean_is_infinite_and_reaches_the_users_of_the_law():
    result = tail_of(quantiles_of(1.3), at=(1.0, 500.0))
    assert [result.figures()["mean"], *result.figures()["mean_excess"]] == [math.inf] * 3
    assert "infinite_mean" in [notice.code for notice in result.claim_law(None).notices]


def test_undefined_figures_are_null_with_a_notice(tmp_path):
    found = run(data=write_claims(tmp_path, np.arange(1.0, 61)), tail={"threshold": 30, "at": [99], "k": [20, 60]})
    found = found["tail"]
    assert [found["xi_se"], *found["mean_excess"], *found["pickands"], found["hill"][1]] == [None] * 5
    assert {"boundary_fit", "no_mean_excess", "no_estimate"} <= set(codes(found))


@pytest.mark.parametrize(
    ("amounts", "tail", "key"),
    [
        (AMOUNTS, {"threshold": 1e9}, "tail.threshold"),
        (AMOUNTS, {"threshold": np.sort(AMOUNTS)[-4]}, "tail.threshold"),
        (AMOUNTS, {"method": "fixed"}, "tail.threshold"),
        (AMOUNTS, {"threshold": 0, "body": "gamma"}, "tail.body"),
        (AMOUNTS[:35], {"method": "spacings"}, "tail.method"),
        (np.arange(1.0, 61), {"method": "gerstengarbe"}, "tail.method"),
        ([5.0] * 50 + [7.0] * 50, {}, "tail.threshold"),
    ],
)
def test_refusals(tmp_path, amounts, tail, key):
    with pytest.raises(Refusal) as refused:
        run(data=write_claims(tmp_path, amounts), tail=tail)
    assert refused.value.key == key


def test_a_threshold_below_the_reporting_threshold_is_refused():
    with pytest.raises(Refusal, match="reporting threshold"):
        tail_of(AMOUNTS + 500, {"truncation": 500.0}, method="fixed", threshold=100)


def test_odd_samples_are_fitted_or_refused():
    rng, fitted = np.random.default_rng(8), 0
    for trial in range(40):
        amounts = np.exp(rng.normal(0, rng.choice([1e-3, 1, 6]), rng.choice([1, 3, 6, 12, 60])))
        amounts = np.ceil(3 * amounts) if trial % 3 == 0 else amounts
        details = {"censored": rng.random(len(amounts)) < 0.3} if trial % 4 == 0 else {}
        try:
            result = tail_of(amounts, details, method=rng.choice(["auto", "fixed", "gerstengarbe"]), threshold=0.0)
        except Refusal:
            continue
        fitted += 1
        assert np.all(np.diff(result.figures()["quantiles"]) >= 0) and result.law.mean > 0
    assert fitted >= 10
