"""The replicates and their intervals, against closed forms."""

import math

import numpy as np
import pytest
from scipy import special, stats

from models.core.notices import Refusal
from models.core.progress import SILENT, Cancelled, Progress
from models.core.views import Band
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lomax import Lomax
from models.maths.uncertainty.intervals import bca_levels, percentile, rank_group_counts
from models.sections.uncertainty.bootstrap import Bootstrap
from models.sections.uncertainty.chain import Chain
from models.sections.uncertainty.figures import Figures
from models.sections.uncertainty.resampling import Resampler
from models.sections.uncertainty.section import SECTION
from models.study.running import inputs_of, run_section, run_sections
from models.study.study_file import study_from_json
from tests.studies.coverage import Design, misses
from tests.support import PROJECT, codes, run, write_claims

FIT = {"from": "severity", "family": "exponential"}
TYPED = {"family": "exponential", "scale": 1.0}
AMOUNTS = np.random.default_rng(5).exponential(size=1000)

pytestmark = pytest.mark.usefixtures("few_rivals")


def exponential_study(folder, amounts=AMOUNTS, collective=None, ruin=None, **uncertainty):
    return {
        "data": write_claims(folder, amounts) | {"years": 10},
        "severity": {"families": ["exponential"]},
        "collective": {"severity": FIT, "levels": [0.995]} | (collective or {}),
        "ruin": {"severity": FIT, "capital": 20.0, "loading": 0.3} | (ruin or {}),
        "uncertainty": {"replicates": 20} | uncertainty,
    }


def prepared(sections):
    study = study_from_json(sections, PROJECT)
    return study, run_sections(study.without("uncertainty"))


def ends(interval):
    return interval["lower"], interval["upper"]


def test_intervals_match_a_bootstrap_in_closed_form(tmp_path):
    found = run(**exponential_study(tmp_path, replicates=400))["uncertainty"]
    weights = np.random.default_rng(0).poisson(size=(4000, len(AMOUNTS)))
    rates, means = weights.sum(axis=1) / 10, weights @ AMOUNTS / weights.sum(axis=1)
    share = rates * means / (1.3 * AMOUNTS.sum() / 10)
    wanted = {
        "mean": rates * means,
        "ruin_probability": share * np.exp(-(1 - share) * 20 / means),
        "required_capital": means * np.log(share / 0.01) / (1 - share),
    }
    for name, values in wanted.items():
        reached = [np.mean(values < end) for end in ends(found[name])]
        # The corrections are slight on these claims, and an end's normal score has a standard error of 0.11.
        np.testing.assert_allclose(special.ndtri(reached), [-1.645, 1.645], atol=0.35, err_msg=name)
    assert (found["failed"], found["infinite_mean"], found["certain_ruin"]) == (0, 0, 0)


def test_each_replicate_has_the_var_of_its_own_model(tmp_path):
    study, results = prepared(exponential_study(tmp_path))
    chain, counts = Chain(inputs_of(study, "uncertainty", results), SILENT), np.arange(1, 400)
    for seed in range(5):
        model = Resampler(chain).draw(np.random.default_rng(seed))[0]
        var = chain.figures(model).at("var.0")
        beyond = stats.poisson.pmf(counts, model.counts.mean) @ special.gammaincc(counts, var / model.law.mean)
        assert beyond == pytest.approx(0.005, rel=0.01)
        assert (model.surplus.rate, model.surplus.premium) == (model.counts.mean, results["ruin"].surplus.premium)


def test_percentiles_count_infinite_values():
    ascending = np.append(np.arange(1.0, 18), [math.inf] * 2)
    assert [float(percentile(ascending, p)) for p in (0.001, 0.125, 0.85, 0.86, 0.99)] == [
        1,
        2.5,
        17,
        math.inf,
        math.inf,
    ]


@pytest.mark.usefixtures("coarse_grids")
def test_certain_ruin_is_counted_and_infinite(tmp_path):
    found = run(**exponential_study(tmp_path, ruin={"loading": 0.01}, replicates=100))["uncertainty"]
    # The total of the claims has a relative error of √(2/1000), which passes 1% in 41% of the replicates.
    assert 27 < found["certain_ruin"] < 55
    assert (found["required_capital"]["upper"], found["ruin_probability"]["upper"]) == ("inf", 1)
    assert "certain_ruin" in codes(found)


@pytest.mark.usefixtures("coarse_grids", "few_thresholds")
def test_infinite_means_are_counted_unless_a_limit_removes_them(tmp_path):
    data = write_claims(tmp_path, Lomax(1.05, 1.0).isf((np.arange(300) + 0.5) / 300)) | {"years": 10}
    free, capped = (
        run(
            data=data,
            tail={},
            collective={"severity": {"from": "tail", "limit": limit}},
            uncertainty={"replicates": 30},
        )
        for limit in (None, 100)
    )
    assert 3 < free["uncertainty"]["infinite_mean"] < 27
    assert free["uncertainty"]["tvar"][0]["upper"] == "inf" != free["uncertainty"]["var"][0]["upper"]
    assert "infinite_mean" in codes(free["uncertainty"])
    assert capped["uncertainty"]["infinite_mean"] == 0


@pytest.mark.usefixtures("coarse_grids", "few_thresholds")
def test_failures_are_counted(tmp_path):
    data, ascending = write_claims(tmp_path, AMOUNTS) | {"years": 10}, np.sort(AMOUNTS)
    found = run(data=data, tail={"threshold": ascending[-8]}, collective={}, uncertainty={"replicates": 40})
    assert 0 < found["uncertainty"]["failed"] < 20
    assert "failed_replicates" in codes(found["uncertainty"])


def test_there_is_no_interval_where_half_the_replicates_fail():
    found = [Figures(mean=np.array([value])) for value in np.arange(1.0, 20)]
    few, half = (Bootstrap(0.9, np.ones(1), found, [np.ones(1)] * 19, failed) for failed in (18, 19))
    assert few.interval.at("mean") == (1, 19)
    assert ends(half.interval.to_json(found[0])["mean"]) == (None, None)


@pytest.mark.parametrize(("replicates", "level"), [(2, 0.9), (18, 0.9), (5, 0.5), (30, 0.99)])
@pytest.mark.usefixtures("coarse_grids")
def test_too_few_replicates_give_no_interval(tmp_path, replicates, level):
    study, results = prepared(exponential_study(tmp_path, replicates=replicates, level=level))
    result = run_section(study, "uncertainty", results, SILENT)
    assert ends(result.figures()["var"][0]) == (None, None)
    assert all(spread.parameter is None for spread in SECTION.summary(result).spreads.values())
    assert not any(
        isinstance(layer, Band) for chart in SECTION.display(result, SILENT).charts for layer in chart.layers
    )
    assert "few_replicates" in [notice.code for notice in result.notices]


def test_the_corrections_are_efrons_for_a_skewed_total():
    """For a Poisson-weighted sum, the acceleration is Σx³/(6 (Σx²)^1.5)."""
    amounts, rng = stats.lognorm.ppf((np.arange(200) + 0.5) / 200, 1.0), np.random.default_rng(3)
    draws = [rng.integers(200, size=rng.poisson(200)) for _ in range(20_000)]
    totals = np.array([[amounts[positions].sum()] for positions in draws])
    drawn = np.array([rank_group_counts(positions, 200) for positions in draws])
    sizes = rank_group_counts(np.arange(200), 200)
    assert sizes.tolist() == [1, 1, 2, 4, 8, 16, 32, 136]
    a = np.sum(amounts**3) / (6 * np.sum(amounts**2) ** 1.5)
    z = a + special.ndtri([0.05, 0.95])
    # The interval must not depend on the scale on which the figure is read.
    for scale in (np.positive, np.log):
        levels = bca_levels(scale(totals), drawn, sizes, 0.9)
        np.testing.assert_allclose(special.ndtri(levels[:, 0]), a + z / (1 - a * z), atol=0.05)


def test_a_figure_that_ignores_the_claims_is_not_corrected():
    rng = np.random.default_rng(4)
    values = np.where(np.arange(4000) < 2400, math.inf, rng.random(4000))[:, None]
    levels = bca_levels(values, rng.poisson(50.0, (4000, 1)), np.array([50.0]), 0.9)
    np.testing.assert_allclose(levels[:, 0], [0.05, 0.95], atol=1e-3)


@pytest.mark.usefixtures("coarse_grids")
def test_what_was_typed_does_not_vary(tmp_path):
    collective = {"severity": TYPED, "frequency": {"family": "poisson", "mean": 50}}
    study, results = prepared(exponential_study(tmp_path, collective=collective, ruin={"severity": TYPED}))
    result = run_section(study, "uncertainty", results, SILENT)
    assert ends(result.figures()["var"][0]) == (results["collective"].var[0],) * 2
    assert "typed_inputs" in [notice.code for notice in result.notices]
    spreads = SECTION.summary(result).spreads
    assert spreads["var.0"].parameter is None
    assert spreads["required_capital"].parameter[0] < spreads["required_capital"].parameter[1]
    assert spreads["required_capital"].model is None


@pytest.mark.parametrize(
    ("frequency", "variance"),
    [
        ({"family": "poisson"}, 100 / 10),
        ({"family": "negative_binomial", "size": 10}, (100 + 100**2 / 10) / 10),
        ({"family": "mixed_poisson", "values": [0.5, 1.5], "probabilities": [0.5, 0.5]}, (100 + 50**2) / 10),
        ({"family": "poisson", "counts": [90, 110]}, 100 / 2),
        ({"family": "negative_binomial", "counts": [70, 100, 130]}, 900 / 3),
        ({"family": "negative_binomial", "mean": 100, "counts": [70, 100, 130]}, 0),
        ({"family": "binomial", "n": 200, "p": 0.5}, 0),
    ],
)
@pytest.mark.usefixtures("coarse_grids")
def test_the_rate_varies_as_the_mean_of_the_yearly_counts(tmp_path, frequency, variance):
    typed = {"severity": TYPED}
    study, results = prepared(exponential_study(tmp_path, collective={"frequency": frequency} | typed, ruin=typed))
    resampler = Resampler(Chain(inputs_of(study, "uncertainty", results), SILENT))
    rng = np.random.default_rng(1)
    rates = [resampler.draw(rng)[0].counts.mean for _ in range(1500)]
    assert np.mean(rates) == pytest.approx(100, rel=0.02)
    assert np.var(rates) == pytest.approx(variance, rel=0.15)


@pytest.mark.usefixtures("coarse_grids")
def test_only_the_seed_changes_the_result(tmp_path):
    def interval(amounts, seed):
        return ends(run(**exponential_study(tmp_path, amounts, seed=seed))["uncertainty"]["var"][0])

    first = interval(AMOUNTS, 1)
    assert interval(AMOUNTS, 1) == first != interval(AMOUNTS, 2)
    np.testing.assert_allclose(interval(1e9 * AMOUNTS[::-1], 1), 1e9 * np.array(first), rtol=1e-6)


@pytest.mark.usefixtures("coarse_grids")
def test_it_fills_in_and_can_be_cancelled(tmp_path):
    study, results = prepared(exponential_study(tmp_path, replicates=150))
    drafts = []
    progress = Progress(is_cancelled=lambda: len(drafts) == 4, receive_draft=lambda draft: drafts.append(draft()))
    with pytest.raises(Cancelled):
        run_section(study, "uncertainty", results, progress)
    assert [len(draft.tables[-1].rows) for draft in drafts] == [1, 2, 3, 4]
    assert [chart.key for chart in drafts[-1].charts[:2]] == ["exceedance", "ruin"]


@pytest.mark.usefixtures("coarse_grids")
def test_without_a_figure_it_refuses_with_a_remedy_that_works(tmp_path):
    sections = {"data": write_claims(tmp_path, AMOUNTS) | {"years": 10}, "uncertainty": {"replicates": 19}}
    study = study_from_json(sections, PROJECT)
    with pytest.raises(Refusal) as refused:
        run_sections(study, announce=lambda name, seconds: None)
    mended = run_sections(study.edited(refused.value.remedies[0].edits))["uncertainty"]
    assert mended.figures()["required_capital"]["lower"] > 0
    assert "few_replicates" in [notice.code for notice in mended.notices]


@pytest.mark.parametrize(("law", "source"), [(Gamma(2.0, 1.0), "severity"), (Lomax(2.5, 1.0), "tail")])
def test_intervals_cover_the_truth(law, source):
    """A small version of the coverage study: at a true 90%, fewer than 17 of 25 has a probability of 0.0005."""
    counts, failed = misses(Design("", law, source, samples=25), replicates=50)
    assert counts["var.0"]["below"] + counts["var.0"]["above"] <= 8
    assert failed == 0
