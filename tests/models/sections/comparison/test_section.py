"""The test on later years against direct sums, and its guard against leaks."""

import numpy as np
import pytest
from scipy import stats

from models.core.notices import Refusal
from models.core.progress import SILENT
from models.sections.comparison.options import ComparisonOptions
from models.sections.comparison.section import SECTION
from tests.support import check_views, codes, inputs_with, run, write_claims

RNG = np.random.default_rng(1)
AMOUNTS = RNG.lognormal(7, 1, 1800)
DATES = np.sort(RNG.choice(np.arange("2010-01-01", "2016-01-01", dtype="datetime64[D]"), 1800))
LATER = np.datetime64("2014-01-01") <= DATES


def compared(folder, amounts=AMOUNTS, dates=DATES, **comparison):
    data = write_claims(folder, amounts, dates)
    return run(data=data, kernel={}, tail={}, comparison=comparison)["comparison"]


@pytest.mark.usefixtures("few_thresholds")
def test_scores_against_direct_sums(tmp_path):
    figures = compared(tmp_path, models=["lognormal"], levels=[0.9])
    early, later = AMOUNTS[~LATER], AMOUNTS[LATER]
    law = stats.lognorm(np.log(early).std(), scale=np.exp(np.log(early).mean()))
    quantile, above = law.ppf(0.9), figures["mean_excess_above"]
    seen = int(np.sum(later > quantile))
    tails = stats.binom.cdf(seen, len(later), 0.1), stats.binom.sf(seen - 1, len(later), 0.1)
    assert (figures["test_from"], figures["test_claims"], figures["notices"]) == (2014, len(later), [])
    assert figures["mean_excess"] == pytest.approx(np.mean(later[later > above] - above))
    assert figures["models"]["lognormal"] == {
        "ks": pytest.approx(stats.kstest(later, law.cdf).statistic),
        "mean_excess": pytest.approx(law.expect(lb=above, ub=1e7, conditional=True) - above, rel=1e-5),
        "quantiles": pytest.approx([quantile]),
        "pinball": pytest.approx([np.mean((later - quantile) * (0.9 - (later < quantile)))]),
        "exceedances": [seen],
        "expected": pytest.approx([0.1 * len(later)]),
        "p_values": pytest.approx([2 * min(tails)]),
    }


@pytest.mark.usefixtures("few_thresholds")
def test_nothing_leaks_from_later_years(tmp_path):
    plain = compared(tmp_path, test_from=2014)
    inflated = compared(tmp_path, np.where(LATER, 3 * AMOUNTS, AMOUNTS), test_from=2014)
    assert len(plain["models"]) == 4
    for name, model in plain["models"].items():
        assert inflated["models"][name]["quantiles"] == model["quantiles"]
        assert model["ks"] < 0.08 < 0.3 < inflated["models"][name]["ks"]
    assert "claims_drifted" in codes(inflated)


@pytest.mark.parametrize("tail", [{}, {"body": "kernel"}, {"threshold": 3000, "body": "gamma"}])
@pytest.mark.usefixtures("few_thresholds")
def test_the_tail_is_that_of_a_study_of_the_early_years(tmp_path, tail):
    sections = {"kernel": {"bandwidth": "reference"}, "tail": tail | {"levels": [0.5, 0.995]}}
    comparison = {"test_from": 2014, "models": ["tail"], "levels": [0.5, 0.995]}
    whole = run(data=write_claims(tmp_path, AMOUNTS, DATES), comparison=comparison, **sections)["comparison"]
    early = run(data=write_claims(tmp_path, AMOUNTS[~LATER], DATES[~LATER]), **sections)["tail"]
    assert whole["models"]["tail"]["quantiles"] == pytest.approx(early["quantiles"])
    assert ("typed_settings" in codes(whole)) == ("threshold" in tail)


@pytest.mark.usefixtures("few_thresholds")
def test_a_model_that_fails_leaves_the_others(tmp_path):
    data = write_claims(tmp_path, np.where(LATER, 100 * AMOUNTS, AMOUNTS), DATES)
    figures = run(data=data, tail={"threshold": 1e5}, comparison={"models": ["tail", "gamma"]})["comparison"]
    assert figures["models"]["tail"]["ks"] is None and figures["models"]["gamma"]["ks"] > 0.5
    assert "fit_failed" in codes(figures)


def test_capped_later_claims_are_scored_only_where_they_are_known():
    inputs = inputs_with(np.minimum(AMOUNTS, 8000), dates=DATES, censored=AMOUNTS >= 8000)
    result = SECTION.run(inputs, ComparisonOptions(2014, (0.9, 0.999), ("lognormal",)), SILENT)
    check_views("comparison", result)
    model = result.figures()["models"]["lognormal"]
    assert model["exceedances"] == [np.sum(AMOUNTS[LATER] > model["quantiles"][0]), None]
    assert model["mean_excess"] == pytest.approx(result.mean_excess, rel=0.2)


@pytest.mark.parametrize(
    ("dates", "year", "cause"),
    [(None, None, "no dates"), (DATES, 2010, "from 2011 to 2015"), (DATES[:1].repeat(1800), None, "two years")],
)
def test_refusals(tmp_path, dates, year, cause):
    with pytest.raises(Refusal, match=cause):
        compared(tmp_path, dates=dates, test_from=year, models=["gamma"])
