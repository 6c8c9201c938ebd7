"""The section as the window and the bootstrap use it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from models.core.notices import Refusal
from models.core.options import with_value
from models.core.progress import SILENT, Cancelled, Progress
from models.core.wording import ENGLISH
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.lognormal import Lognormal
from models.sections.collective.options import CollectiveOptions
from models.sections.collective.section import SECTION
from models.sections.collective.treaty_options import TreatyLayerOptions, TreatyStopLossOptions
from models.sections.contract import Inputs
from models.sections.frequency import NegativeBinomialCounts, PoissonCounts
from models.sections.law_spec import LawSpec
from tests.models.maths.aggregate.studies import GAMMA, collective, pareto, poisson
from tests.support import check_views, codes, public_data, run, write_claims


def typed(law, rate=200.0, **options):
    return CollectiveOptions(PoissonCounts(rate), LawSpec(typed=law), **options)


def test_danish_fire_losses():
    data = {"file": str(public_data("danish_fire.csv")), "amount": "loss", "date": "date"}
    found = run(data=data, tail={"method": "fixed", "threshold": 10, "body": "empirical"}, collective={})["collective"]
    assert (found["mean"], found["var"][2], found["tvar"][2]) == pytest.approx((664.7375, 1300.524, 1896.799), rel=1e-5)


def test_typed_laws_need_no_claims():
    assert SECTION.needs(SECTION.standalone) == set()
    assert SECTION.needs(replace(SECTION.standalone, frequency=NegativeBinomialCounts(10.0))) == {"data"}
    assert SECTION.needs(CollectiveOptions()) == {"data", "tail"}


@pytest.mark.usefixtures("coarse_grids")
def test_counts_from_the_data_are_tested_and_fitted(tmp_path):
    counts = [12, 40, 7, 25]
    dates = [f"{2001 + year}-{1 + 11 * (at % 2):02}-15" for year, count in enumerate(counts) for at in range(count)]
    data = write_claims(tmp_path, np.arange(1, 85), dates)
    found = run(data=data, collective={"severity": GAMMA})["collective"]
    assert found["counts"]["dispersion_p_value"] == pytest.approx(stats.chisquare(counts).pvalue)
    assert found["mean"] == pytest.approx(21_000) and codes(found) == ["overdispersed"]
    found = run(data=data, collective={"severity": GAMMA, "frequency": {"family": "negative_binomial"}})["collective"]
    assert found["counts"]["variance"] == pytest.approx(np.var(counts, ddof=1))


def test_steady_counts_fall_back_to_poisson():
    found = collective({"family": "negative_binomial", "counts": [9, 10, 11]}, GAMMA)
    assert found["counts"]["variance"] == 10 and codes(found) == ["underdispersed"]


def test_the_three_sources_of_the_variance():
    mixed = {"family": "mixed_poisson", "mean": 20, "values": [0.5, 1.5], "probabilities": [0.5, 0.5]}
    found = collective(mixed, GAMMA)
    assert found["variance_split"] == pytest.approx({"claim_count": 2e7, "claim_size": 1e7, "mixing": 1e8})
    assert found["sd"] == pytest.approx(math.sqrt(1.3e8))


@pytest.mark.parametrize(
    ("frequency", "key"),
    [
        (poisson(-1), "mean"),
        ({"family": "negative_binomial", "counts": [7]}, "counts"),
        ({"family": "mixed_poisson", "mean": 5, "values": [0.5, 1.5], "probabilities": [0.5, 0.4]}, "probabilities"),
        ({"family": "mixed_poisson", "mean": 5, "values": [1, 2], "probabilities": [0.5, 0.5]}, "values"),
    ],
)
def test_bad_counts_are_refused(frequency, key):
    with pytest.raises(Refusal) as refusal:
        collective(frequency, GAMMA)
    assert refusal.value.key == f"collective.frequency.{key}"


@pytest.mark.parametrize("method", ["fft", "panjer", "convolution", "monte_carlo"])
def test_no_claims_cost_nothing(method):
    found = collective(poisson(0), pareto(0.5), method=method, at=[1], retentions=[0], levels=[0.9])
    assert (found["mean"], found["var"], found["tvar"], found["cdf"], found["stop_loss"]) == (0, [0], [0], [1], [0])


@pytest.mark.usefixtures("coarse_grids")
def test_the_remedy_for_an_infinite_mean_gives_one():
    options = typed(Gpd(1.2, 1.0))
    (notice,) = SECTION.run(Inputs(), options, SILENT).notices
    limited = with_value(options, "severity.limit", notice.remedies[0].edits["collective.severity.limit"])
    assert notice.code == "infinite_mean" and math.isfinite(SECTION.run(Inputs(), limited, SILENT).mean)


@pytest.mark.usefixtures("coarse_grids")
def test_no_simulated_premium_is_drawn_where_the_true_one_is_infinite():
    result = SECTION.run(Inputs(), typed(Gpd(1.2, 1.0), 5.0, method="monte_carlo", paths=1000), SILENT)
    assert [chart.key for chart in check_views("collective", result).charts] == ["exceedance", "density"]


@pytest.mark.usefixtures("coarse_grids")
def test_the_summary_takes_the_level_nearest_the_regulatory_one():
    result = SECTION.run(Inputs(), typed(Gpd(0.3, 1.0), levels=(0.9, 0.994, 0.9999)), SILENT)
    headlines = SECTION.summary(result).headlines
    assert [headline.key for headline in headlines] == ["mean", "var.1", "tvar.1"]
    assert all(headline.bounds[0] <= headline.value <= headline.bounds[1] for headline in headlines)


@pytest.mark.usefixtures("coarse_grids")
def test_the_summary_states_the_treaties_and_the_view():
    terms = {
        "layer": TreatyLayerOptions(5.0, annual_limit=90.0),
        "quota_share": 0.3,
        "stop_loss": TreatyStopLossOptions(200.0, 50.0),
    }
    result = SECTION.run(Inputs(), typed(Gpd(0.3, 1.0), paths=1000, view="net", **terms), SILENT)
    summary = SECTION.summary(result)
    assert ENGLISH(summary.headlines[1].label) == "VaR 99.5%, net"
    assert [ENGLISH(assumption.value) for assumption in summary.assumptions[-4:]] == [
        "unlimited in excess of 5",
        "90",
        "30%",
        "50 in excess of 200",
    ]
    assert "∞" not in ENGLISH(SECTION.methods(result))


@pytest.mark.usefixtures("coarse_grids")
def test_a_level_typed_as_a_fraction_and_a_bare_layer_get_a_way_out():
    result = SECTION.run(Inputs(), typed(Gpd(0.0, 1000.0), levels=(0.9, 0.00995), layer=TreatyLayerOptions()), SILENT)
    assert {notice.code: notice.remedies[0].edits for notice in result.notices} == {
        "everything_ceded": {"collective.layer.retention": 4600},
        "low_level": {"collective.levels": (0.9, 0.995)},
    }


@pytest.mark.parametrize("xi", [0.1, 0.497])
def test_the_grid_has_the_exact_moments(xi):
    tables = check_views("collective", SECTION.run(Inputs(), typed(Gpd(xi, 1.0)), SILENT)).tables
    for _, exact, on_grid, _ in next(table for table in tables if table.key == "moments").rows:
        assert on_grid.value == pytest.approx(exact.value, rel=1e-4)


@pytest.mark.parametrize("method", ["fft", "panjer", "convolution", "monte_carlo"])
def test_every_method_can_be_cancelled_midway(method):
    reported = []
    progress = Progress(reported.append, lambda: len(reported) > (1 if method == "fft" else 3))
    with pytest.raises(Cancelled):
        SECTION.run(Inputs(), typed(Gpd(0.3, 1.0), method=method), progress)


def test_no_figure_is_rounded_by_more_than_its_error():
    result = SECTION.run(Inputs(), CollectiveOptions(PoissonCounts(100.0), LawSpec(typed=Lognormal(12.0, 1.0))), SILENT)
    (table,) = (table for table in SECTION.display(result, SILENT).tables if table.key == "risk_measures")
    for row in table.rows:
        for shown, error in (row[2:4], row[6:8]):
            assert abs(ENGLISH.read_number(ENGLISH(shown)) - shown.value) <= error.value
