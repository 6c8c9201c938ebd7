"""The section as a study runs it."""

import math

import numpy as np
import pytest
from scipy import stats

from models.core.claims import Claims
from models.core.notices import Refusal
from models.core.progress import SILENT
from models.maths.laws.families.registry import FITTED
from models.sections.severity.options import SeverityOptions
from models.sections.severity.section import SECTION
from models.study.running import _result_to_json
from tests.support import check_views, codes, inputs_with, public_data, run, write_claims

RNG = np.random.default_rng(1)
LOGNORMAL = RNG.lognormal(7, 1, 800)
PARETO = 1000 * (1 + RNG.pareto(1.5, 800))
AWKWARD = {
    "five claims": [120.0, 340.0, 560.0, 2100.0, 9000.0],
    "two amounts": [100.0] * 30 + [250.0] * 12,
    "nearly all equal": [100.0] * 200 + [101.0],
    "far outlier": [*RNG.gamma(5, 1, 300), 1e12],
    "tiny outlier": [*RNG.gamma(5000, 1, 3000), 1e-9],
    "narrow": 1e9 + 1e3 * RNG.standard_normal(100),
    "thirty decades": 10 ** RNG.uniform(-15, 15, 200),
}


def fitted(amounts, options=None, **details):
    return SECTION.run(inputs_with(amounts, **details), options or SeverityOptions(), SILENT)


def test_the_true_law_ranks_first(tmp_path):
    figures = run(data=write_claims(tmp_path, LOGNORMAL), severity={"p_values": {"replicates": 19}})["severity"]
    assert figures["best"] == "lognormal" and len(figures["fits"]) == 7
    assert figures["fits"]["exponential"]["tail_rejected"] and not figures["fits"]["lognormal"]["tail_rejected"]
    assert figures["fits"]["gamma"]["ad_p_value"] == 0.05
    assert figures["notices"] == []


def test_a_boundary_fit_with_the_best_aic_is_chosen_with_a_warning():
    result = fitted(PARETO)
    assert result.best == "burr"
    (warning,) = (notice for notice in result.notices if notice.code == "boundary_fit" and notice.warning)
    assert fitted(PARETO, SeverityOptions(warning.remedies[0].edits["severity.families"])).best == "pareto"
    assert "boundary_fit" in [notice.code for notice in result.claim_law(None).notices]


def test_the_parameters_of_a_limit_give_the_figures_of_its_fit():
    fit, smallest = fitted(PARETO).figures()["fits"]["burr"], PARETO.min()
    shape = 1 / np.log(PARETO / smallest).mean()
    assert (fit["limit"], fit["limit_params"]) == ("pareto", pytest.approx({"shape": shape, "scale": smallest}))
    assert fit["loglik"] == pytest.approx(stats.pareto.logpdf(PARETO, shape, scale=smallest).sum())
    assert fit["ks"] == pytest.approx(stats.kstest(PARETO, stats.pareto(shape, scale=smallest).cdf).statistic)
    assert fit["aic"] == 6 - 2 * fit["loglik"]


def test_burr_finds_a_bend_below_the_threshold_past_the_pareto_ridge():
    data = {"file": str(public_data("fremtpl2_sev.csv")), "amount": "claim_amount", "truncation": 2000}
    fit = run(data=data, severity={"families": ["burr"]})["severity"]["fits"]["burr"]
    assert fit["loglik"] == pytest.approx(-35755.5635, abs=0.01)  # by Nelder-Mead; the ridge reaches -35758.45


def test_an_abrupt_start_suggests_the_threshold():
    (notice,) = (notice for notice in fitted(PARETO).notices if notice.code == "possible_truncation")
    assert notice.remedies[0].edits == {"data.truncation": 1000.0}
    assert "possible_truncation" not in [notice.code for notice in fitted(PARETO, truncation=1000.0).notices]


def test_the_law_passed_on_is_truncated_and_any_family_can_be_asked_for():
    result = fitted(LOGNORMAL[LOGNORMAL > 500], SeverityOptions(("gamma",)), truncation=500.0)
    law = result.claim_law("lognormal").law
    assert law.cdf(500) == 0 and law.mean == pytest.approx(LOGNORMAL[LOGNORMAL > 500].mean(), rel=0.05)


def test_refit_keeps_the_chosen_family():
    law = fitted(LOGNORMAL).refit(Claims(PARETO), None, SILENT)
    assert (law.family, law.mu) == ("lognormal", pytest.approx(np.log(PARETO).mean()))


def test_an_infinite_mean_is_passed_on():
    named = fitted(np.random.default_rng(2).pareto(0.6, 500), SeverityOptions(("lomax",))).claim_law(None)
    assert named.law.mean == math.inf and [notice.code for notice in named.notices] == ["infinite_mean"]


def test_one_failure_leaves_the_other_laws():
    options = SeverityOptions(("champernowne", "gamma"), champernowne="quantile_mean", shown=("champernowne", "lomax"))
    result = fitted(PARETO, options, truncation=1000.0)
    assert result.best == "gamma" and result.figures()["fits"]["champernowne"]["aic"] is None
    assert "fit_failed" in [notice.code for notice in result.notices]
    assert [layer.name.template for layer in check_views("severity", result).charts[0].layers] == ["Claims", "Lomax"]


@pytest.mark.parametrize("cut", [False, True])
@pytest.mark.parametrize("amounts", AWKWARD.values(), ids=AWKWARD)
def test_awkward_claims_give_figures_and_never_nan(amounts, cut):
    result = fitted(amounts, SeverityOptions(FITTED, shown=FITTED), truncation=min(amounts) if cut else 0.0)
    check_views("severity", result)
    assert len(result.fits) >= 9
    assert "unavailable" not in codes(_result_to_json(result, []))
    assert all(0 < ks <= 1 and ad > 0 for ks, ad in result.distances.values())


@pytest.mark.parametrize(
    ("amounts", "details", "cause"),
    [
        ([5.0] * 50, {}, "are equal"),
        ([1.0, 2.0], {}, "at least 4"),
        ([1.0, 2.0, 3.0, 4.0], {"censored": np.array([False, True, True, True])}, "not capped"),
    ],
)
def test_refusals(amounts, details, cause):
    with pytest.raises(Refusal, match=cause):
        fitted(amounts, **details)


def test_danish_fire_losses():
    """The distances are those printed in the vignette of the R package fitdistrplus."""
    data = {"file": str(public_data("danish_fire.csv")), "amount": "loss"}
    lognormal = run(data=data, severity={})["severity"]["fits"]["lognormal"]
    assert [lognormal["ks"], lognormal["ad"]] == pytest.approx([0.1375, 87.1933], abs=1e-4)
