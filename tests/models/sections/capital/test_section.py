import itertools
import math

import numpy as np
import pytest
from scipy import optimize, stats

from models.book import covers, fitting, years
from models.core.cache import Cache
from models.core.claims import Claims
from models.core.notices import Refusal
from models.core.progress import SILENT
from models.sections.capital.lines import pooling_notices
from models.sections.capital.summary import summary
from models.study.running import results_to_json, run_section, run_sections
from models.study.study_file import study_from_json
from tests.support import PROJECT, check_views, codes, run

BOOK = {"frequency": {"family": "poisson", "mean": 4}, "severity": {"family": "exponential", "scale": 1}}
HEAVY = {"frequency": {"family": "poisson", "mean": 3}, "severity": {"family": "lomax", "shape": 0.8, "scale": 1}}
QUICK = {"paths": 4096, "years": 2}


def line(name, mu, sigma):
    law = {"family": "lognormal", "mu": mu, "sigma": sigma}
    return {"name": name, "frequency": {"family": "fixed", "count": 1}, "severity": law}


def in_force(**terms):
    return {"programmes": [{"name": "A", **terms}], "in_force": "A"}


def compound_sf(amount, rate):
    counts = np.arange(1, 120)
    return stats.poisson.pmf(counts, rate) @ stats.gamma.sf(amount, counts)


def compound_var(rate, level=0.995):
    return optimize.brentq(lambda amount: compound_sf(amount, rate) - (1 - level), 0, 100)


class Session:
    """A study whose capital and reinsurance are edited as in the window, on one forecast."""

    def __init__(self, **sections):
        self.study = study_from_json(sections, PROJECT)
        self.cache = Cache()
        self.results = run_sections(self.study, cache=self.cache)

    def result(self, programme="same", **edits):
        study, results = self.study.edited({f"capital.{k}": v for k, v in edits.items()}), dict(self.results)
        if programme != "same":
            study = study.edited({"reinsurance.in_force": programme})
        for name in ("reinsurance", "capital"):
            if name in study.sections:
                results[name] = run_section(study, name, results, SILENT, self.cache)
        check_views("capital", results["capital"])
        self.figures = results_to_json(study, results)
        return results["capital"]


def write_covers(folder, counts, seed=1):
    rng = np.random.default_rng(seed)
    rows = [
        f"{np.datetime64('2017-01-01') + day},{cover},{rng.lognormal(7, 0.8):.2f}"
        for cover, count in counts.items()
        for day in rng.integers(0, 2190, count)
    ]
    (folder / "claims.csv").write_text("\n".join(["date,cover,amount", *rows]), encoding="utf-8")
    return {"file": str(folder / "claims.csv")}


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    data = write_covers(tmp_path_factory.mktemp("capital"), {"Motor": 40, "Fire": 36, "Glass": 20, "Marine": 14})
    layers = [{"retention": 3000, "limit": 30_000, "reinstatements": [1], "loading": 0.3}]
    return Session(
        data=data,
        forecast={"track_record": False, "paths": 1 << 14},
        reinsurance=in_force(layers=layers),
        capital={"resamples": 20, "paths": 1 << 13, "premium": 35_000, "held": 30_000},
    )


@pytest.fixture(scope="module")
def typed():
    return Session(forecast={**BOOK, "paths": 1 << 17}, capital={"paths": 1 << 16, "years": 3})


def test_one_year_matches_the_closed_form(typed):
    typed.result(premium=5.0, held=12.0, large_claim=7.0)
    figures, var = typed.figures["capital"], compound_var(4)
    errors = figures["std_error"]
    assert abs(figures["required"] - (var - 5)) < 4 * errors["required"] < 0.3
    assert figures["solvency_ratio"] == 12 / figures["required"]
    assert (figures["loss_ratio"], figures["expected_result"]) == pytest.approx((0.8, 1.0), rel=0.02)
    assert abs(figures["loss_probability"] - compound_sf(5, 4)) < 4 * errors["loss_probability"] < 0.01
    assert abs(figures["ruin"][0] - compound_sf(17, 4)) < 4 * figures["plan"]["std_error"]["ruin"][0] < 1e-3
    stresses = {stress["stress"]: stress for stress in figures["stresses"]}
    for name, exact in {"inflation": 1.1 * var, "more_claims": compound_var(4.8), "large_claim": var + 7}.items():
        assert abs(stresses[name]["required"] - (exact - 5)) < 4 * stresses[name]["std_error"]["required"] < 0.8
    assert stresses["heavier_tail"]["required"] > figures["required"]


def test_nothing_is_invented_without_a_premium_or_a_capital(typed):
    result = typed.result()
    figures = typed.figures["capital"]
    assert figures["required"] == figures["var"] - typed.figures["forecast"]["mean"]
    assert [figures[key] for key in ("ruin", "solvency_ratio", "loss_ratio", "expected_result")] == [None] * 4
    assert [headline.key for headline in summary(result).headlines] == ["capital.required"]
    assert codes(figures) == ["assumed_premium"]


def test_a_level_beyond_the_forecast_s_years_gets_more(typed):
    result = typed.result(level=0.999, years=1)
    assert "more_years" in codes(typed.figures["capital"])
    assert result.gross.risk.var.value == pytest.approx(compound_var(4, 0.999), rel=0.01)


def test_a_premium_above_the_var_leaves_no_solvency_ratio(typed):
    typed.result(premium=40.0, held=1.0)
    assert typed.figures["capital"]["solvency_ratio"] is None
    assert {"no_capital_required", "no_ruin_seen"} <= set(codes(typed.figures["capital"]))


@pytest.mark.usefixtures("short_side_runs")
def test_the_plan_honours_annual_terms_growth_and_inflation():
    layer = {"retention": 1, "limit": 1, "annual_deductible": 0.5, "reinstatements": [1], "premium": 0.4}
    plan = {"premium": 5, "held": 4, "years": 3, "interest": 0.05, "growth": 0.2, "inflation": 0.1, "paths": 1 << 16}
    figures = run(forecast={**BOOK, "paths": 4096}, reinsurance=in_force(layers=[layer]), capital=plan)["capital"]
    rng, count = np.random.default_rng(3), 200_000
    surplus, ruined = np.full(count, 4.0), np.zeros(count, bool)
    for year in range(3):
        volume, price = 1.2**year, 1.1**year
        paths = np.repeat(np.arange(count), rng.poisson(4 * volume, count))
        claims = rng.exponential(size=len(paths))
        recovered = np.clip(np.bincount(paths, np.clip(claims - 1, 0, 1), count) - 0.5, 0, 2)
        net = np.bincount(paths, claims, count) - recovered + 0.4 * volume * np.minimum(recovered, 1)
        surplus = (surplus + 4.6 * volume * price) * 1.05 - net * price
        ruined |= surplus < 0
        assert figures["ruin"][year] == pytest.approx(ruined.mean(), rel=0.04)


def test_more_capital_or_more_premium_never_raises_ruin(fitted):
    amounts = np.sort(np.random.default_rng(2).uniform(15_000, 45_000, 4)).tolist()
    for key in ("held", "premium"):
        ruin = np.array([[year.value for year in fitted.result(**{key: one}).plan.net.ruin] for one in amounts])
        assert (np.diff(ruin, axis=0) <= 0).all()
        assert (np.diff(ruin, axis=1) >= 0).all()
        assert ruin[0, -1] > ruin[-1, -1]


@pytest.mark.parametrize("edits", [{}, {"premium": None}, {"measure": "tvar", "level": 0.99}])
def test_net_capital_is_the_figure_of_the_reinsurance_section(fitted, edits):
    fitted.result(**edits)
    capital, reinsurance = fitted.figures["capital"], fitted.figures["reinsurance"]
    assert capital["required"] == pytest.approx(reinsurance["gross"]["capital"], rel=1e-12)
    assert capital["net"]["required"] == pytest.approx(reinsurance["programmes"][0]["capital"], rel=1e-12)


def test_editing_money_or_the_programme_neither_fits_nor_simulates(fitted, monkeypatch):
    before = fitted.result().net.required.value
    for module, name in ((years, "simulate_years"), (fitting, "experience_of")):
        monkeypatch.delattr(module, name)
    assert fitted.result(premium=36_000.0, held=1.0).net.required.value == pytest.approx(before - 1000)
    gross = fitted.result(programme=None)
    assert gross.net.required == gross.gross.required


def test_every_headline_has_a_finite_range_that_holds_it(fitted):
    told = summary(fitted.result(premium=30_000.0))
    values = {headline.key: headline.value for headline in told.headlines}
    values["forecast.mean"], values["forecast.var"] = (
        fitted.figures["forecast"]["mean"],
        fitted.figures["forecast"]["var"][-1],
    )
    net = fitted.figures["reinsurance"]["programmes"][0]["net"]
    values["reinsurance.net_mean"], values["reinsurance.net_var"] = net["mean"], net["var"][-1]
    assert len(values) == 8
    for key, value in values.items():
        for low, high in (told.spreads[key].parameter, told.spreads[key].model):
            assert -math.inf < low <= value * (1 + 1e-9), key
            assert value * (1 - 1e-9) <= high < math.inf, key
            assert low < high, key


def test_the_tornado_covers_the_forecast_s_assumptions(fitted):
    result = fitted.result()
    factors = {factor.key: factor for factor in result.tornado}
    assert {"trend", "count_trend", "count", "largest_claim", "dependence", "tail"} <= set(factors)
    for key in ("count", "size", "dependence"):
        assert factors[key].lowered < result.net.required.value < factors[key].raised


def test_the_worst_year_is_the_forecast_s(fitted):
    worst, past = fitted.result().stresses[-1], fitted.results["forecast"].past
    assert worst.loss[0] == pytest.approx((past.sums(past.claims.amounts) / past.volumes).max())
    assert worst.required[0].value == pytest.approx(worst.loss[0] - 35_000)


def test_small_covers_are_pooled_and_the_headline_names_its_basis(fitted):
    fitted.result()
    book = fitted.figures["capital"]
    assert sorted(one["name"] for one in book["lines"]) == ["Fire", "Motor", "Pooled covers"]
    assert {"covers_pooled", "covers_and_book"} <= set(codes(book))
    assert book["required"] == book["diversification"]["required_as_one_line"] != book["diversification"]["required"]
    assert sum(one["mean"] for one in book["lines"]) == pytest.approx(book["mean"], rel=0.15)
    fitted.result(basis="covers")
    covers = fitted.figures["capital"]
    assert covers["required"] == book["diversification"]["required"]
    assert sum(one["tvar_share"] for one in covers["lines"]) == pytest.approx(covers["tvar"])
    assert sum(one["allocated"] for one in covers["lines"]) == pytest.approx(covers["diversification"]["together"])


def test_more_than_fifty_covers_are_pooled():
    segments = np.repeat(np.arange(70), 30)
    claims = Claims(1.0 + segments, segments=segments, segment_names=tuple(map(str, range(70))))
    found = covers.grouped_covers(claims, 50)
    groups, (notice,) = found.groups, pooling_notices(found, claims, 50)
    assert (len(groups), groups[0], sorted(groups[-1]), notice.code) == (50, (69,), list(range(21)), "covers_pooled")


@pytest.mark.usefixtures("short_side_runs")
def test_the_plan_carries_on_the_exposure_and_the_index(tmp_path):
    history = [{"year": 2017 + at, "exposure": 1.05**at, "index": 1.03**at} for at in range(7)]
    data = {**write_covers(tmp_path, {"Motor": 25}), "history": history}
    forecast = {"trend": False, "parameter_error": False, "track_record": False, "paths": 4096}
    plan = run(data=data, forecast=forecast, capital={"resamples": 0, **QUICK})["capital"]["plan"]
    assert (plan["growth"], plan["inflation"]) == pytest.approx((0.05, 0.03))


def test_typed_lines_lie_between_independence_and_full_dependence():
    asked = {"lines": [line("A", 0, 0.5), line("B", 0.3, 0.4)], "copula": {"family": "gumbel", "tau": 0.4}}
    figures = run(capital={**asked, "paths": 1 << 15, "years": 1})["capital"]
    under = {one["family"]: one["required"] for one in figures["diversification"]["copulas"]}
    z = stats.norm.ppf(0.995)
    alone = sum(math.exp(mu + z * sigma) - math.exp(mu + sigma**2 / 2) for mu, sigma in ((0, 0.5), (0.3, 0.4)))
    assert under["comonotonic"] == pytest.approx(alone, rel=0.005)
    assert under["gumbel"] == figures["required"]
    order = ("independent", "gaussian", "gumbel", "comonotonic")
    assert all(under[low] < under[high] for low, high in itertools.pairwise(order))


def test_claims_without_a_mean_still_have_a_var():
    figures = run(forecast={**HEAVY, "paths": 4096}, capital={"premium": 50, "held": 900, **QUICK})["capital"]
    assert figures["required"] == figures["var"] - 50
    assert figures["tvar"] == "inf"
    assert "infinite_mean" in codes(figures)
    assert "unavailable" not in codes(figures)


@pytest.mark.filterwarnings("error")
def test_a_stress_may_take_the_mean_away():
    book = {**HEAVY, "severity": {"family": "lomax", "shape": 1.05, "scale": 1}, "paths": 4096}
    figures = run(forecast=book, capital={"measure": "tvar", "held": 9, **QUICK})["capital"]
    assert [stress["required"] == "inf" for stress in figures["stresses"]] == [False, False, False, True]
    assert "unavailable" not in codes(figures)


@pytest.mark.parametrize(
    ("capital", "key"),
    [
        ({"lines": [line("A", 0, 1)] * 51}, "capital.lines"),
        ({"basis": "typed", "lines": []}, "capital.lines"),
        ({"lines": [line("A", 0, 1)] * 3, "copula": {"tau": -0.5}}, "capital.copula.tau"),
        ({"lines": [line("A", 0, 1)] * 2, "copula": {"family": "gumbel", "tau": -0.1}}, "capital.copula.tau"),
        ({"lines": [HEAVY]}, "capital.premium"),
        ({"lines": [HEAVY], "premium": 9, "measure": "tvar"}, "capital.measure"),
    ],
)
def test_refusals_name_their_cause(capital, key):
    with pytest.raises(Refusal) as refused:
        run(capital=capital)
    assert refused.value.key == key
