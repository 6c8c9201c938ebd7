import math

import numpy as np
import pytest

from models.core.notices import Refusal
from models.sections.company.section import SECTION
from tests.support import codes, run, write_claims


def exponential(rate, scale, **keys):
    return {"rate": rate, "severity": {"family": "exponential", "scale": scale}, **keys}


def company(*lines, **keys):
    return run(company={"lines": list(lines), **keys})["company"]


def ledger(folder, **covers):
    path = folder / "covers.csv"
    rows = [f"{name},{float(amount)!r}" for name, amounts in covers.items() for amount in amounts]
    path.write_text("\n".join(["cover,amount", *rows]), encoding="utf-8")
    return {"file": str(path), "decimal": ".", "segment": "cover", "years": 10}


def test_like_lines_pool_into_the_capital_of_one():
    figures = company(exponential(10, 2), exponential(30, 2), exponential(5, 2))
    alone = 12 * math.log(100 / 1.2)
    assert figures["stand_alone"]["required_capital"] == pytest.approx(3 * alone)
    assert figures["pooled"]["required_capital"] == pytest.approx(alone, rel=1e-5)
    assert figures["pooled"]["probability"] == pytest.approx(0.01, rel=1e-4)
    assert figures["gain_share"] == pytest.approx(2 / 3, rel=1e-5)
    assert figures["gain_lower"] <= 2 * alone <= figures["gain_upper"]
    each = math.exp(-alone / 36) / 1.2
    assert figures["stand_alone"]["probability"] == pytest.approx(1 - (1 - each) ** 3, rel=1e-4)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_pooled_ruin_matches_the_matrix_formula(unit):
    figures = company(exponential(8, unit, premium=9 * unit), exponential(2, 5 * unit), capital=60 * unit)
    start = np.array([8, 10]) / 21
    roots, vectors = np.linalg.eig(np.outer([1, 0.2], start) - np.diag([1, 0.2]))
    exact = start @ vectors @ (np.exp(60 * roots) * np.linalg.solve(vectors, np.ones(2)))
    assert figures["pooled"]["probability"] == pytest.approx(exact, rel=1e-4)
    assert sum(line["capital"] for line in figures["lines"]) == pytest.approx(60 * unit)


def test_pooled_ruin_within_a_year_matches_a_simulation_of_the_lines():
    rng, paths = np.random.default_rng(1), 40_000
    times = np.hstack([rng.exponential(1 / rate, (paths, 25)).cumsum(axis=1) for rate in (6, 2)])
    sizes = np.hstack([rng.exponential(scale, (paths, 25)) for scale in (1, 5)])
    order = times.argsort(axis=1)
    times, sizes = np.take_along_axis(times, order, 1), np.take_along_axis(sizes, order, 1)
    ruined = ((sizes.cumsum(axis=1) > 10 + 19.2 * times) & (times <= 1)).any(axis=1).mean()
    figures = company(exponential(6, 1), exponential(2, 5), capital=10, horizon=1)
    assert figures["pooled"]["probability"] == pytest.approx(ruined, abs=4 * math.sqrt(ruined / paths))


@pytest.mark.usefixtures("coarse_grids")
def test_the_pool_can_carry_an_unprofitable_line():
    figures = company(exponential(1, 1, premium=0.9, name="Weak"), exponential(10, 1))
    assert figures["lines"][0]["required_capital"] == figures["gain"] == "inf"
    assert figures["pooled"]["required_capital"] < 100
    assert "Weak" in figures["notices"][codes(figures).index("certain_ruin")]["message"]


def test_an_unprofitable_company_has_no_gain():
    figures = company(exponential(1, 1), exponential(2, 3), loading=0)
    assert figures["gain"] is None and figures["pooled"]["probability"] == 1


@pytest.mark.usefixtures("coarse_grids")
def test_pooling_rare_claims_can_cost_capital():
    figures = company(exponential(0.008, 100), exponential(0.008, 100), horizon=1)
    assert figures["stand_alone"]["required_capital"] == 0
    assert figures["gain"] < 0 and "negative_gain" in codes(figures)


@pytest.mark.usefixtures("coarse_grids")
def test_a_typed_line_without_a_mean_needs_a_premium_or_a_limit():
    wild = {"rate": 1, "severity": {"family": "lomax", "shape": 0.8, "scale": 1}}
    with pytest.raises(Refusal) as refused:
        company(exponential(1, 1), wild)
    assert refused.value.key == "company.lines.1.severity"
    assert company(exponential(1, 1), wild, limit=100)["gain"] > 0
    assert "infinite_mean" in codes(company(exponential(1, 1), wild | {"premium": 9}))


@pytest.mark.usefixtures("few_thresholds")
def test_each_cover_is_the_ruin_section_on_that_cover(tmp_path):
    rng = np.random.default_rng(2)
    data = ledger(tmp_path, glass=rng.gamma(3, 1, 900), injury=30 * rng.pareto(4, 600), theft=[5, 9, 14])
    figures = run(data=data, tail={"threshold": 20}, company={})["company"]
    assert [line["name"] for line in figures["lines"]] == ["injury", "glass", "theft"]
    assert figures["pooled"]["rate"] == pytest.approx(150.3)
    assert "small_cover" in codes(figures)
    alone = run(data=data | {"cover": "injury"}, tail={}, ruin={})["ruin"]
    assert figures["lines"][0]["required_capital"] == pytest.approx(alone["required_capital"])


@pytest.mark.usefixtures("few_thresholds")
def test_only_the_fitted_tails_part_the_pool_from_the_ruin_section(tmp_path):
    rng = np.random.default_rng(2)
    data = ledger(tmp_path, glass=rng.gamma(3, 1, 900), injury=30 * rng.pareto(4, 600))
    figures = run(data=data, ruin={"severity": {"from": "claims"}}, company={"cover_law": "claims"})
    pooled = figures["company"]["pooled"]["required_capital"]
    assert pooled == pytest.approx(figures["ruin"]["required_capital"], rel=1e-4)


@pytest.mark.usefixtures("coarse_grids")
def test_a_cover_without_a_mean_is_noticed_until_it_is_limited(tmp_path):
    rng = np.random.default_rng(3)
    data = ledger(tmp_path, tame=rng.gamma(3, 1, 300), wild=rng.pareto(0.6, 500))
    assert "infinite_mean" in codes(run(data=data, company={})["company"])
    assert "infinite_mean" not in codes(run(data=data, company={"limit": 1000})["company"])


def test_claims_without_covers_are_one_line(tmp_path):
    data = write_claims(tmp_path, [1, 2, 5, 9])
    figures = run(data=data | {"years": 1}, company={"cover_law": "claims"})["company"]
    assert figures["gain"] == 0 and "single_line" in codes(figures)
    with pytest.raises(Refusal) as refused:
        run(data=data, company={})
    assert refused.value.key == "data.years"


@pytest.mark.usefixtures("coarse_grids")
def test_the_starting_table_needs_no_claims_and_shows_a_gain():
    assert SECTION.needs(SECTION.standalone) == set()
    assert 0.1 < run(company={"source": "typed"})["company"]["gain_share"] < 0.9
