"""Ruin and the one model of the book: what it follows, what it cannot honour, and where it differs."""

import numpy as np
import pytest

from models.core.notices import Refusal
from models.core.progress import SILENT
from models.core.wording import ENGLISH
from models.study.registry import section
from models.study.running import run_section, run_sections
from models.study.study_file import study_from_json
from tests.support import PROJECT, check_views, write_claims

GAMMA = {"family": "gamma", "shape": 2, "scale": 500}
POISSON = {"family": "poisson", "mean": 20}
SPREAD = {"family": "negative_binomial", "mean": 20, "size": 4}
FORECAST = {"frequency": POISSON, "severity": GAMMA, "paths": 4096}
OWN = {"rate": 20, "severity": GAMMA}


def study(**sections):
    return study_from_json({"format": 1, **sections}, PROJECT)


def ruin_of(one):
    """Only what ruin rests on is computed."""
    results = {}
    for name in (*one.needs("ruin"), "ruin"):
        results[name] = run_section(one, name, results, SILENT)
    return results["ruin"]


def said(result, code):
    return [notice for notice in result.notices if notice.code == code]


@pytest.mark.parametrize(
    ("theirs", "words"),
    [
        ({"frequency": SPREAD}, "varies less here"),
        ({"frequency": POISSON | {"mean": 30}}, "claim rate is 20"),
        ({"severity": GAMMA | {"scale": 600}}, "claim size"),
        ({"severity": GAMMA | {"limit": 2000}}, "no limit here"),
        ({"layer": {"retention": 1500}, "view": "net"}, "ruin is gross"),
    ],
)
@pytest.mark.usefixtures("coarse_grids")
def test_another_yearly_loss_is_named_and_its_remedy_mends_it(theirs, words):
    one = study(collective={"frequency": POISSON, "severity": GAMMA} | theirs, ruin=OWN)
    (notice,) = said(ruin_of(one), "models_differ")
    assert notice.warning and words in ENGLISH(notice.message)
    assert not said(ruin_of(one.edited(notice.remedies[0].edits)), "models_differ")


def test_the_same_book_has_no_notice():
    assert not ruin_of(study(collective={"frequency": POISSON, "severity": GAMMA}, forecast=FORECAST, ruin=OWN)).notices


@pytest.mark.usefixtures("coarse_grids")
def test_ultimate_ruin_says_that_it_ignores_a_random_rate():
    result = ruin_of(study(ruin={"frequency": SPREAD, "severity": GAMMA}))
    assert result.probability == ruin_of(study(ruin=OWN)).probability
    assert "29.4%" in ENGLISH(said(result, "random_rate_ignored")[0].message)  # P(Gamma(4, 1/4) > 1.2)


def test_a_rate_given_twice_is_refused():
    with pytest.raises(Refusal, match=r"ruin\.rate.*twice"):
        ruin_of(study(ruin=OWN | {"frequency": SPREAD}))


def test_with_no_capital_held_there_is_only_the_question():
    result = ruin_of(study(forecast=FORECAST, ruin={"follow": True, "method": "monte_carlo"}))
    figures, summary = result.figures(), section("ruin").summary(result)
    assert figures["probability"] is figures["exact"] is figures["capital"] is None
    assert [headline.key for headline in summary.headlines] == ["required_capital"]
    assert ENGLISH(summary.sentences[0]).startswith("How much capital is held?")
    assert figures["premium"] == pytest.approx(20_000) and said(result, "assumed_premium")
    assert not any(notice.warning for notice in result.notices)
    check_views("ruin", result)


@pytest.mark.usefixtures("coarse_grids", "short_side_runs")
def test_following_takes_the_money_and_the_programme_of_the_book():
    layer = {"retention": 1500, "limit": 1e5, "reinstatements": [], "premium": 2500}
    one = study(
        forecast=FORECAST,
        reinsurance={"programmes": [{"name": "XL", "layers": [layer]}], "in_force": "XL"},
        capital={"premium": 25_000, "held": 6000},
        ruin={"follow": True},
    )
    result = ruin_of(one)
    typed = {"rate": 20, "severity": GAMMA | {"limit": 1500}, "premium": 22_500, "capital": 6000, "horizon": 1}
    assert result.probability == pytest.approx(ruin_of(study(ruin=typed)).probability, rel=1e-4)
    assert "flatters" in ENGLISH(said(result, "annual_terms_ignored")[0].message)
    assert not said(result, "models_differ")
    for key, value in (("ruin.rate", 25.0), ("ruin.premium", 30_000.0), ("ruin.capital", 9000.0)):
        (notice,) = said(ruin_of(one.edited({key: value})), "models_differ")
        assert notice.remedies[0].edits == {key: None}


@pytest.mark.usefixtures("coarse_grids", "short_side_runs")
def test_following_a_fitted_forecast_agrees_with_its_simulated_years(tmp_path):
    rng = np.random.default_rng(2)
    years = np.repeat(np.arange(2010, 2020), rng.poisson(150 * rng.gamma(30, 1 / 30, 10)))
    data = write_claims(tmp_path, rng.lognormal(7, 0.8, len(years)), years)
    forecast = {"severity": {"family": "lognormal", "mu": 7, "sigma": 0.8}, "track_record": False}
    results = run_sections(
        study(data=data, forecast=forecast, ruin={"follow": True, "premium": 25e4, "capital": 1e5, "horizon": 1})
    )
    result, total = results["ruin"], results["forecast"].years.total
    assert result.surplus.mixing.variance > 0.01
    share = np.mean(total > 35e4)
    assert result.terminal.probability == pytest.approx(share, abs=4 * np.sqrt(share / len(total)))
    check_views("ruin", result)


@pytest.mark.usefixtures("coarse_grids")
def test_several_years_say_how_the_rate_is_drawn():
    assert said(ruin_of(study(ruin={"frequency": SPREAD, "severity": GAMMA, "horizon": 3})), "rate_drawn_once")


@pytest.mark.parametrize("name", ["company", "stability"])
@pytest.mark.usefixtures("coarse_grids")
def test_the_other_sections_on_ruin_name_another_book(name):
    own = {"company": {"lines": [OWN]}, "stability": OWN}[name]

    def notices(**theirs):
        loss = {"frequency": POISSON, "severity": GAMMA} | theirs
        return said(run_sections(study(collective=loss, **{name: own}))[name], "models_differ")

    assert not notices()
    assert notices(frequency=SPREAD) and notices(severity=GAMMA | {"limit": 2000})
