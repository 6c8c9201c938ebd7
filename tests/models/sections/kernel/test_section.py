"""The kernel section as a user meets it: notices, refusals, views and what it hands on."""

import numpy as np
import pytest

from models.core.claims import Claims
from models.core.codec import read_options, write_options
from models.core.notices import Refusal
from models.core.options import with_value
from models.core.progress import SILENT, Cancelled, Progress
from models.maths.kernels.smoother import Smoother
from models.sections.kernel.options import ESTIMATORS, RULES, KernelOptions, Transform
from models.sections.kernel.section import SECTION
from tests.support import check_views, codes, inputs_with, public_data, run, write_claims

RANDOM = np.random.default_rng(11)
EXPONENTIAL = RANDOM.exponential(1000, 2000)
AWKWARD = {
    "ties": np.round(EXPONENTIAL[:300], -2) + 100,
    "four amounts": np.repeat([500.0, 1000, 2000, 5000], 50),
    "one far outlier": np.append(EXPONENTIAL[:200], 1e10),
    "all but one equal": np.append(np.full(99, 5.0), 7),
    "five claims": np.array([120.0, 300, 450, 2000, 9000]),
}
THIN_TAILED = {"estimator": "champernowne_beta", "transform": Transform(alpha=4.0, median=2.0, c=0.0)}


def result_of(amounts, details=None, **options):
    return SECTION.run(inputs_with(amounts, **(details or {})), KernelOptions(**options), SILENT)


def codes_of(holder):
    return [notice.code for notice in holder.notices]


def test_study_gives_every_figure(tmp_path):
    kernel = run(data=write_claims(tmp_path, EXPONENTIAL), kernel={"at": [0, 1000, 1e7], "levels": [0.5]})["kernel"]
    assert kernel["pdf"] == pytest.approx([1e-3, 1e-3 / np.e, 0], rel=0.15)
    assert kernel["cdf"] == pytest.approx([0, 1 - 1 / np.e, 1], abs=0.03)
    assert kernel["raw_pdf"] == pytest.approx(np.multiply(kernel["pdf"], kernel["raw_mass"]))
    assert kernel["quantiles"] == pytest.approx([693], rel=0.1)
    assert codes(kernel) == []


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_claims_get_a_law_with_a_notice(kind, name):
    inputs = inputs_with(AWKWARD[kind])
    for rule in RULES:
        result = SECTION.run(inputs, KernelOptions(name, rule, at=(0.0, 500.0)), SILENT)
        figures = dict(result.figures())
        assert not np.isnan(np.hstack([*figures.pop("transform").values(), *figures.values()])).any()
        assert (np.diff(figures["quantiles"]) > 0).all()
        assert result.notices
    check_views("kernel", result)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_four_amounts_defeat_cross_validation(name):
    amounts = AWKWARD["four amounts"]
    result = result_of(amounts, estimator=name, bandwidth="ucv")
    assert {"ties", "bandwidth_fallback"} <= set(codes_of(result))
    assert result.estimate.bandwidth == result_of(amounts, estimator=name, bandwidth="reference").estimate.bandwidth


@pytest.mark.parametrize(
    ("amounts", "options", "key"),
    [
        ([7.0] * 50, {}, "data.amount"),
        ([7.0], {"bandwidth": 1.0}, "data.amount"),
        ([1.0, 2.0], {"estimator": "champernowne_beta"}, "kernel.estimator"),
        (EXPONENTIAL, {"estimator": "champernowne_beta", "bandwidth": 80.0}, "kernel.bandwidth"),
        (EXPONENTIAL, {"bandwidth": 1e-30}, "kernel.bandwidth"),
        (EXPONENTIAL, {"bandwidth": 1e30}, "kernel.bandwidth"),
        (EXPONENTIAL, {"estimator": "shifted_power", "transform": Transform(shift=-5.0)}, "kernel.transform.shift"),
        (EXPONENTIAL, {"estimator": "champernowne_beta", "transform": Transform(c=1e99)}, "kernel.transform.c"),
    ],
)
def test_refusals_name_their_key(amounts, options, key):
    with pytest.raises(Refusal) as refused:
        result_of(amounts, **options)
    assert refused.value.key == key


def test_missing_tail_is_told_for_high_quantiles_and_downstream():
    assert "no_tail_mass" not in codes_of(result_of(EXPONENTIAL, levels=(0.5, 0.9)))
    assert [n.warning for n in result_of(EXPONENTIAL, levels=(0.9999,)).notices if n.code == "no_tail_mass"] == [True]
    assert "no_tail_mass" in codes_of(result_of(EXPONENTIAL, levels=(0.5,)).claim_law(None))
    heavy = result_of(np.expm1(EXPONENTIAL / 2000), estimator="champernowne_beta", levels=(0.9999,))
    assert "no_tail_mass" not in codes_of(heavy) + codes_of(heavy.claim_law(None))


@pytest.mark.parametrize(
    ("amounts", "options", "code"),
    [
        (np.expm1(EXPONENTIAL / 700), {"estimator": "champernowne_beta"}, "infinite_mean"),
        (EXPONENTIAL, {"estimator": "champernowne_beta"}, "boundary_fit"),
        (EXPONENTIAL, {"estimator": "gaussian"}, "leaked_mass"),
        (EXPONENTIAL, {"estimator": "gamma_refined_2"}, "near_zero_only"),
        (EXPONENTIAL, {"bandwidth": 900.0}, "mean_differs"),
        (EXPONENTIAL + 20_000, {"bandwidth": "reference"}, "poor_fit"),
        (np.exp(EXPONENTIAL / 1000), THIN_TAILED, "poor_tail"),
        (np.exp(EXPONENTIAL / 1000), THIN_TAILED, "no_tail_mass"),
        (AWKWARD["five claims"], {}, "few_claims"),
        (AWKWARD["all but one equal"], {"estimator": "shifted_power"}, "transform_fallback"),
        (
            EXPONENTIAL,
            {"estimator": "shifted_power", "bandwidth": 2e-4, "transform": Transform(500.0, -1.0)},
            "mass_past_range",
        ),
    ],
)
def test_doubts_reach_the_result_and_the_law_handed_on(amounts, options, code):
    result = result_of(amounts, **options)
    assert code in codes_of(result)
    assert code in codes_of(result.claim_law(None))


@pytest.mark.parametrize("name", ["gamma_modified", "champernowne_beta", "shifted_power", "biweight"])
def test_law_starts_at_the_reporting_threshold(name):
    amounts = np.append(np.round(5000 + EXPONENTIAL), [5000.0] * 3)
    result = result_of(amounts, {"truncation": 5000.0}, estimator=name, at=(4000.0, 5500.0))
    law = result.claim_law(None).law
    assert law.sf(5000.0) == 1
    assert law.limited_mean(4000.0) == 4000
    assert law.mean == pytest.approx(amounts.mean(), rel=0.02)
    assert result.pdf == pytest.approx([0, np.exp(-0.5) / 1000], rel=0.15)
    assert "above_threshold" in codes_of(result)
    check_views("kernel", result)


def test_capped_claims_are_told():
    result = result_of(np.minimum(EXPONENTIAL, 4000), {"censored": EXPONENTIAL > 4000})
    assert "censoring_ignored" in codes_of(result.claim_law(None))


@pytest.mark.parametrize("name", ["gamma_modified", "champernowne_beta", "shifted_power"])
@pytest.mark.parametrize("rule", RULES)
def test_refit_follows_the_new_claims(name, rule):
    amounts, levels = np.expm1(EXPONENTIAL[:500] / 3000), [0.1, 0.5, 0.99]
    result = result_of(amounts, estimator=name, bandwidth=rule)
    refitted = result.refit(Claims(3 * amounts), None, SILENT)
    assert refitted.quantile(levels) == pytest.approx(3 * result.estimate.law.quantile(levels), rel=2e-3)


def test_panel_overlays_estimators_and_offers_the_bandwidth_to_drag():
    result = result_of(EXPONENTIAL, estimator="shifted_power", bandwidth="ucv", compare=("gamma", "shifted_power"))
    display = check_views("kernel", result)
    charts = {chart.key: chart for chart in display.charts}
    assert [layer.name for layer in charts["kernel_survival"].layers[1:]] == [
        ESTIMATORS["shifted_power"],
        ESTIMATORS["gamma"],
    ]
    for key in ("kernel_density", "kernel_transformed"):
        bars, curve = charts[key].layers[:2]
        assert bars.y @ np.diff(bars.x) == pytest.approx(np.trapezoid(curve.y, curve.x), abs=0.02)
    hint, (marker,) = display.hints["kernel.bandwidth"], charts["kernel_criterion"].markers
    assert hint.slider[0] < hint.automatic == marker.value < hint.slider[1]
    assert marker.also == {"kernel.criterion": "ucv"}
    level, _, observed, *_ = display.tables[0].rows[2]
    assert observed == np.quantile(EXPONENTIAL, level, method="inverted_cdf")


@pytest.mark.parametrize("name", ESTIMATORS)
def test_both_ends_of_the_slider_give_a_law(name):
    inputs = inputs_with(EXPONENTIAL[:300])
    display = check_views("kernel", SECTION.run(inputs, KernelOptions(name), SILENT))
    for bandwidth in display.hints["kernel.bandwidth"].slider:
        moved = check_views("kernel", SECTION.run(inputs, KernelOptions(name, bandwidth), SILENT))
        assert moved.hints["kernel.bandwidth"].slider == pytest.approx(display.hints["kernel.bandwidth"].slider)


def test_saved_options_hold_the_parameters_of_the_chosen_transformation_only():
    options = read_options(KernelOptions, {"estimator": "shifted_power", "transform": {"power": 0}}, "kernel")
    assert write_options(options)["transform"] == {"shift": None, "power": 0}
    switched = with_value(options, "estimator", "champernowne_beta")
    assert list(write_options(switched)["transform"]) == ["alpha", "median", "c"]


def test_cancel_stops_the_search():
    with pytest.raises(Cancelled):
        SECTION.run(inputs_with(EXPONENTIAL), KernelOptions(bandwidth="ucv"), Progress(is_cancelled=lambda: True))


def test_danish_losses_are_followed_closely():
    kernel = run(data={"file": str(public_data("danish_fire.csv")), "amount": "loss"}, kernel={})["kernel"]
    assert kernel["mean"] == pytest.approx(3.385, rel=0.02)
    assert kernel["cdf_gap"] < 0.05


@pytest.mark.parametrize("name", ESTIMATORS)
def test_many_points_take_the_binned_sum(name, monkeypatch):
    amounts = np.random.default_rng(8).lognormal(7, 1, 5000)
    at = tuple(np.random.default_rng(9).permutation(np.linspace(0, np.quantile(amounts, 0.995), 200)).tolist())
    exact = result_of(amounts, estimator=name, bandwidth="reference", at=at[:40]).raw_pdf
    monkeypatch.delattr(Smoother, "direct")
    binned = result_of(amounts, estimator=name, bandwidth="reference", at=(*at, 0.0, 1e300)).raw_pdf
    np.testing.assert_allclose(binned[:40], exact, rtol=1e-4, atol=1e-12 * exact.max())
    assert np.isfinite(binned[:-2]).all()
    assert binned[-1] == 0
