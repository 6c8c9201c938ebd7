"""The section “reinsurance”, as a study runs it."""

import math

import numpy as np
import pytest

from models.core.cache import Cache
from models.core.notices import Refusal
from models.core.progress import SILENT
from models.core.wording import ENGLISH
from models.maths.reinsurance import pricing
from models.sections.reinsurance.options import LayerOptions
from models.sections.reinsurance.section import SECTION
from models.study.running import run_section, run_sections
from models.study.study_file import study_from_json
from tests.support import PROJECT, codes, public_data, run, write_claims

PARETO = {"family": "pareto", "shape": 1.8, "scale": 10}
TYPED = {"frequency": {"family": "poisson", "mean": 4}, "severity": PARETO, "levels": [0.995], "paths": 65536}
# Two claims of 10 in every year, which leaves nothing to chance.
CERTAIN = {
    "frequency": {"family": "binomial", "n": 2, "p": 1},
    "severity": {"family": "discrete", "values": [10], "probabilities": [1]},
    "paths": 1024,
}
QUICK = {"trend": False, "paths": 4096, "track_record": False}


def xs(limit, retention, **terms):
    return {"limit": limit, "retention": retention, **terms}


def figures(*layers, forecast=TYPED, others=None, **terms):
    sections = {"forecast": forecast, **(others or {})}
    return run(**sections, reinsurance={"programmes": [{"name": "A", "layers": list(layers), **terms}]})["reinsurance"]


def computed(forecast=TYPED, **options):
    study = study_from_json({"forecast": forecast, "reinsurance": options}, PROJECT)
    return study, run_sections(study)


def after(study, results, edits):
    edited = study.edited(edits)
    return edited, {**results, "reinsurance": run_section(edited, "reinsurance", results, SILENT)}


def message(found, code):
    return next(notice["message"] for notice in found["notices"] if notice["code"] == code)


def test_sundts_example():
    """Sundt (1991), "On excess of loss reinsurance with reinstatements": 100 xs 100, once reinstated at 100%."""
    model = {"frequency": {"family": "poisson", "mean": 0.5}, "severity": {**PARETO, "shape": 1.2, "scale": 100}}
    layer = figures(xs(100, 100, reinstatements=[1]), forecast=model | {"paths": 1024})["programmes"][0]["layers"][0]
    assert layer["pure_premium"] == pytest.approx(24.98, abs=0.005)
    assert layer["pure_premium"] + layer["reinstatement_premiums"] == pytest.approx(layer["expected_recovery"])
    assert layer["hit_probability"] == pytest.approx(1 - math.exp(-0.5))
    assert layer["alpha"] == pytest.approx(1.2, rel=1e-3)


@pytest.mark.usefixtures("short_side_runs")
def test_every_treaty_of_a_certain_year():
    stop_loss = {"retention_ratio": 0.3, "limit_ratio": 0.1, "share": 0.5, "loading": 1}
    layer = xs(4, 6, share=0.5, annual_deductible=1, reinstatements=[0.5], premium=2)
    capital = {"capital": {"premium": 40, "years": 1}}
    terms = {"quota_share": 0.25, "commission": 0.2, "stop_loss": stop_loss}
    found = figures(layer, forecast=CERTAIN, others=capital, **terms)["programmes"][0]
    price = found["layers"][0]
    assert (price["expected_recovery"], price["reinstatement_premiums"]) == pytest.approx((3.5, 1))
    assert (price["rate_on_line"], price["payback"], price["loading"]) == pytest.approx((1, 1, 3 / 3.5 - 1))
    quota = found["quota_share"]
    assert (quota["expected_recovery"], quota["premium"], quota["commission"]) == pytest.approx((4.125, 9.25, 1.85))
    stop_loss = found["stop_loss"]
    assert (
        stop_loss["retention"],
        stop_loss["limit"],
        stop_loss["expected_recovery"],
        stop_loss["premium"],
    ) == pytest.approx((9, 3, 1.5, 3))
    assert found["net"]["mean"] == pytest.approx(20 - 3.5 - 4.125 - 1.5 + 1)
    assert found["premium"] == pytest.approx(2 + 7.4 + 3)
    assert found["capital"] == pytest.approx(11.875 + 12.4 - 40)
    assert found["cost"] == pytest.approx(11.875 + 12.4 - 20) == pytest.approx(-found["capital_saved"])
    assert found["cost_per_unit_saved"] is None


def test_cost_and_capital_against_gross():
    found = figures(xs(200, 40, loading=0.5))
    gross, programme = found["gross"], found["programmes"][0]
    recovery = 4 * 10**1.8 * (40**-0.8 - 240**-0.8) / 0.8
    assert programme["cost"] == pytest.approx(0.5 * recovery)
    assert gross["capital"] == pytest.approx(gross["var"][0] - gross["mean"])
    assert programme["capital"] == pytest.approx(programme["net"]["var"][0] + 1.5 * recovery - gross["mean"])
    assert programme["capital_saved"] == pytest.approx(gross["capital"] - programme["capital"])
    assert programme["cost_per_unit_saved"] == pytest.approx(programme["cost"] / programme["capital_saved"])
    assert codes(found) == []


@pytest.mark.parametrize("capital", [{}, {"premium": 120, "measure": "tvar", "level": 0.99}])
@pytest.mark.usefixtures("short_side_runs")
def test_the_capital_is_that_of_the_capital_section(capital):
    programme = {"name": "A", "layers": [xs(200, 40, loading=0.5, reinstatements=[1])], "quota_share": 0.2}
    found = run(forecast=TYPED, reinsurance={"programmes": [programme], "in_force": "A"}, capital=capital)
    assert found["reinsurance"]["gross"]["capital"] == pytest.approx(found["capital"]["required"], rel=1e-12)
    assert found["reinsurance"]["programmes"][0]["capital"] == pytest.approx(
        found["capital"]["net"]["required"], rel=1e-12
    )


def test_a_quota_share_without_the_books_premium_is_at_cost():
    found = figures(quota_share=0.4, commission=0.3)
    assert found["programmes"][0]["cost"] == 0
    assert found["programmes"][0]["capital"] == pytest.approx(0.6 * found["gross"]["capital"])
    assert codes(found) == ["no_premium"]


def test_a_stop_loss_from_zero_is_flagged():
    found = figures(forecast=CERTAIN, stop_loss={"loading": 0.1})
    assert found["programmes"][0]["cost"] == pytest.approx(2) and "no_retention" in codes(found)


def test_a_layer_far_above_every_claim_is_said_to_cost_nothing():
    model = TYPED | {"severity": {"family": "lognormal", "mu": 8, "sigma": 1}, "paths": 1024}
    _, results = computed(model, programmes=[{"name": "A", "layers": [xs(1e8, 2e7, loading=0.3)]}], in_force="A")
    assert "costs 0 a year" in ENGLISH(SECTION.summary(results["reinsurance"]).sentences[1])
    row = SECTION.display(results["reinsurance"], SILENT).tables[0].rows[1]
    assert (ENGLISH(row[4]), ENGLISH(row[6])) == ("0", "0")


def test_claims_without_a_mean():
    model = TYPED | {"severity": {**PARETO, "shape": 0.8}}
    found = figures(xs(None, 10, loading=0.2), forecast=model)
    programme = found["programmes"][0]
    assert programme["layers"][0]["premium"] == "inf" and programme["capital"] is None
    assert programme["net"]["mean"] == pytest.approx(40, rel=0.01)
    assert codes(found) == ["infinite_mean", "no_capital"]
    found = figures(
        xs(100, 10, loading=0.2), forecast=model, quota_share=0.5, stop_loss={"retention": 500, "limit": 99}
    )
    assert found["programmes"][0]["net"]["mean"] == "inf" and "unavailable" not in codes(found)


@pytest.mark.parametrize(
    ("layers", "key", "words"),
    [
        ([xs(30, 20), xs(50, 40)], "1.retention", "layer 2 of “A” (50 xs 40) overlaps layer 1"),
        ([xs(30, 20, share=0.6), xs(30, 20, share=0.6)], "1.retention", "overlaps"),
        ([xs(50, 40), xs(None, 20)], "0.retention", "layer 1 of “A” (50 xs 40) overlaps layer 2"),
        ([xs(None, 20, reinstatements=[1])], "0.reinstatements", "layer 1 of “A” (unlimited xs 20)"),
        ([xs(5, 5), xs(9, 20, reinstatements=[1], annual_limit=9)], "1.annual_limit", "layer 2 of “A”"),
        ([xs(1e-9, 20)], "0.limit", "layer 1 of “A”"),
        ([xs(5, 5, share=1.2)], "0.share", "too large"),
    ],
)
def test_impossible_terms_are_refused_by_layer(layers, key, words):
    with pytest.raises(Refusal) as raised:
        figures(*layers)
    assert raised.value.key == f"reinsurance.programmes.0.layers.{key}" and words in str(raised.value)


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"programmes": [{"name": "A"}, {"name": "A"}]}, "programmes.1.name"),
        ({"programmes": [{"name": "A"}], "in_force": "B"}, "in_force"),
        ({"programmes": [{"stop_loss": {"retention_ratio": 1.1}}]}, "programmes.0.stop_loss.basis"),
    ],
)
def test_other_refusals(options, key):
    with pytest.raises(Refusal) as raised:
        computed(CERTAIN, **options)
    assert raised.value.key == f"reinsurance.{key}"


@pytest.mark.parametrize(
    ("layers", "code", "words"),
    [
        (
            [xs(10, 20), xs(50, 40)],
            "layer_gap",
            "layer 2 of “A” (50 xs 40): the insurer keeps each claim from 30 to 40",
        ),
        ([xs(30, 20, share=0.5), xs(50, 40, share=0.5)], "layers_overlap", "layer 2"),
        ([xs(30, 20, reinstatements=[]), xs(30, 20, annual_deductible=30)], "layers_overlap", "layer 2"),
        ([xs(30, 20)], "no_loading", "layer 1"),
        ([xs(30, 20, premium=1)], "below_cost", "layer 1"),
        ([xs(30, 20, premium=30, loading=0.1)], "loading_unused", "layer 1"),
        ([xs(30, 500)], "above_claim_limit", "layer 1"),
    ],
)
def test_notices_name_the_layer(layers, code, words):
    assert words in message(
        figures(*layers, forecast=TYPED | {"severity": PARETO | {"limit": 500}, "paths": 1024}), code
    )


def test_layers_that_meet_in_decimals_neither_overlap_nor_leave_a_gap():
    layers = [xs(0.2, 0.1, loading=1), xs(0.6, 0.3, loading=1), xs(1, 0.9, loading=1)]
    assert codes(figures(*layers, forecast=CERTAIN)) == ["few_years"]


@pytest.fixture
def past(tmp_path):
    """Four years of 40 small claims, with claims of 30 and 45 in the first and one of 26 in the last."""
    amounts = [*np.tile(np.geomspace(1, 12, 40), 4), 30, 45, 26]
    days = [np.datetime64(f"{year}-01-01") + round(364 * at / 39) for year in range(2020, 2024) for at in range(40)]
    return tmp_path, amounts, [*days, "2020-03-01", "2020-09-01", "2023-05-01"]


@pytest.mark.usefixtures("short_side_runs")
def test_the_burning_cost_counts_every_year_at_next_years_exposure_and_index(past):
    layer, data = xs(20, 20, annual_deductible=8, reinstatements=[], share=0.5), write_claims(*past)

    def rated(**more):
        found = figures(layer, xs(50, 60), forecast=QUICK, others={"data": data | more})
        return found, found["programmes"][0]["layers"][0]

    found, first = rated()
    assert (first["burning_cost"], first["past_claims"]) == pytest.approx((0.5 * 20 / 4, 3))
    assert first["past_alpha"] == pytest.approx(3 / math.log(30 * 45 * 26 / 20**3))
    assert "layer 2" in message(found, "beyond_data")
    history = [{"year": year, "exposure": 1, "index": 100} for year in range(2020, 2024)]
    _, first = rated(history=[*history, {"year": 2024, "exposure": 1.5, "index": 125}])
    assert first["burning_cost"] == pytest.approx(0.5 * (20 + 4.5) / 4 * 1.5)


@pytest.mark.usefixtures("short_side_runs")
def test_the_burning_cost_without_dates_or_below_the_threshold(past):
    data = write_claims(*past[:2]) | {"years": 4, "truncation": 1}
    layers = xs(20, 20), xs(10, 40, reinstatements=[1]), xs(19.5, 0.5)
    found = figures(*layers, forecast=QUICK, others={"data": data})
    assert [layer["burning_cost"] for layer in found["programmes"][0]["layers"][:2]] == [pytest.approx(36 / 4), None]
    assert "layer 2" in message(found, "no_burning_cost") and "layer 3" in message(found, "below_threshold")


@pytest.mark.usefixtures("short_side_runs")
def test_the_danish_tower_is_priced_near_its_burning_cost():
    data = {"file": str(public_data("danish_fire.csv"))}
    found = figures(xs(30, 20), xs(100, 300), forecast=QUICK | {"paths": 32768}, others={"data": data})
    layer = found["programmes"][0]["layers"][0]
    assert layer["expected_recovery"] == pytest.approx(layer["burning_cost"], rel=0.3)
    assert "layer 2" in message(found, "beyond_data")


def test_the_cheapest_retention_becomes_a_programme_with_the_same_figures():
    layers = [xs(40, 20, premium=40, reinstatements=[1, 1, 1]), xs(940, 60, loading=0.6)]
    stop_loss = {"retention": 300, "limit": 50, "premium": 1}
    programme = {"name": "A", "layers": layers, "stop_loss": stop_loss}
    study, results = computed(programmes=[programme], sweep="A", cost_of_capital=0.1)
    before = results["reinsurance"].figures()
    points = {point["retention"]: point for point in before["sweep"]["points"]}
    best = points[before["sweep"]["cheapest"]]
    assert 20 < best["retention"] < max(points)
    assert best["total_cost"] == min(point["cost"] + 0.1 * point["capital"] for point in points.values())
    assert points[20]["total_cost"] == before["programmes"][0]["total_cost"]
    (action,) = SECTION.display(results["reinsurance"], SILENT).actions
    _, results = after(study, results, action.edits)
    added = results["reinsurance"].figures()["programmes"][1]
    assert (added["layers"][0]["retention"], added["capital"]) == (best["retention"], best["capital"])
    assert SECTION.display(results["reinsurance"], SILENT).actions == []


def test_a_sweep_may_find_that_no_layer_is_cheapest():
    options = {"programmes": [{"name": "A", "layers": [xs(200, 40, loading=5)]}], "sweep": "A", "retentions": [20, 999]}
    found = run(forecast=TYPED, reinsurance=options | {"cost_of_capital": 0.01})["reinsurance"]
    assert [point["retention"] for point in found["sweep"]["points"]] == [20, 40]
    assert found["sweep"]["cheapest"] is None and codes(found) == ["no_cover_is_cheapest"]


def test_an_edit_prices_only_the_programme_that_it_changes(monkeypatch):
    study, _ = computed(programmes=[{"name": name, "layers": [xs(30, 20 + at)]} for at, name in enumerate("ABC")])
    results = run_sections(study, cache=(cache := Cache()))
    priced, exact = [], pricing.exact_layer_loss
    monkeypatch.setattr(pricing, "exact_layer_loss", lambda layer, *rest: priced.append(layer) or exact(layer, *rest))
    run_section(study.edited({"reinsurance.programmes.1.layers.0.limit": 35.0}), "reinsurance", results, SILENT, cache)
    assert [(layer.limit, layer.retention) for layer in priced] == [(35, 21)]


def test_dragging_a_shared_edge_moves_both_layers():
    study, results = computed(programmes=[{"name": "A", "layers": [xs(30, 20), xs(50, 50)]}])
    markers = SECTION.display(results["reinsurance"], SILENT).charts[0].markers
    (shared,) = (marker for marker in markers if marker.key and marker.value == 50)
    layers = study.edited(shared.edits(60.0)).sections["reinsurance"].programmes[0].layers
    assert [(layer.limit, layer.retention) for layer in layers] == [(40, 20), (40, 60)]


def test_the_empty_panel_offers_a_first_programme_and_the_summary_follows_the_one_in_force():
    study, results = computed()
    assert run(forecast=CERTAIN, reinsurance={})["reinsurance"]["programmes"] == []
    (action,) = SECTION.display(results["reinsurance"], SILENT).actions
    study, results = after(study, results, action.edits)
    assert SECTION.summary(results["reinsurance"]).headlines == []
    _, results = after(study, results, SECTION.display(results["reinsurance"], SILENT).tables[0].actions[1].edits)
    net = results["reinsurance"].figures()["programmes"][0]["net"]
    headlines = {headline.key: headline.value for headline in SECTION.summary(results["reinsurance"]).headlines}
    assert headlines == {"reinsurance.net_mean": net["mean"], "reinsurance.net_var": net["var"][0]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5m xs 5m", (5e6, 5e6)),
        ("2.5M XS 500k", (2.5e6, 5e5)),
        ("€1,000,000 in excess of €250,000", (1e6, 2.5e5)),
        ("30x20", (30, 20)),
        ("Unlimited xs 1e6", (None, 1e6)),
        ("illimité xs 2 M", (None, 2e6)),
        ("5m", None),
    ],
)
def test_a_layer_is_typed_as_the_market_writes_it(text, expected):
    found = LayerOptions.from_text(text, ENGLISH.read_amount)
    assert (found and (found["limit"], found["retention"])) == expected


@pytest.mark.parametrize(("limit", "is_doubted"), [(1e4, True), (500, False), (None, False)])
def test_a_simulated_cover_that_ends_among_the_rarest_claims_is_doubted(limit, is_doubted):
    found = figures(stop_loss=xs(limit, 1000, loading=0.1))
    assert ("rarely_hit" in codes(found)) == is_doubted
