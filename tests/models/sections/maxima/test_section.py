"""Block maxima against scipy.stats and a slow profile likelihood."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from models.core.notices import Refusal
from models.core.progress import SILENT
from models.maths.extremes.gev import fit_gev
from models.sections.maxima.options import MaximaOptions
from models.sections.maxima.section import SECTION
from tests.support import check_views, codes, inputs_with, run, write_claims


def gev_sample(xi, size, seed=1):
    return stats.genextreme.rvs(-xi, 100, 10, size=size, random_state=seed)


def fitted(maxima, capped=None):
    return fit_gev(maxima, np.zeros(len(maxima), bool) if capped is None else capped, SILENT)


def ledger(start="2001-01-01", end="2013-01-01", size=3000):
    rng = np.random.default_rng(2)
    return rng.pareto(2.5, size) + 0.1, np.sort(rng.choice(np.arange(start, end, dtype="datetime64[D]"), size))


def loglik(x, xi, sigma, mu):
    z = 1 + xi * (x - mu) / sigma
    return (
        -math.inf if sigma <= 0 or z.min() <= 0 else np.sum(-np.log(sigma) - (1 + 1 / xi) * np.log(z) - z ** (-1 / xi))
    )


@pytest.mark.parametrize("xi", [-0.3, 0.0, 0.5, 1.5])
def test_fit_and_errors(xi):
    x = gev_sample(xi, 200)
    fit = fitted(x)
    c, mu, sigma = stats.genextreme.fit(x, -xi, loc=100, scale=10)
    found = np.array([fit.law.xi, fit.law.sigma, fit.law.mu])
    assert found == pytest.approx([-c, sigma, mu], abs=2e-3)
    assert fit.loglik == pytest.approx(loglik(x, *found))
    moves, signs = 1e-4 * np.eye(3), [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    hessian = [[sum(s * t * loglik(x, *(found + s * a + t * b)) for s, t in signs) for a in moves] for b in moves]
    assert fit.errors == pytest.approx(np.sqrt(np.diag(np.linalg.inv(-np.array(hessian) / 4e-8))), rel=5e-3)
    for unit in (1e-6, 1e9):
        other = fitted(x * unit).law
        assert [other.xi, other.sigma / unit, other.mu / unit] == pytest.approx(found, abs=1e-5)


def test_capped_maxima_count_by_their_survival():
    x = gev_sample(0.3, 150)
    fit = fitted(np.minimum(x, 130), x >= 130).law
    data = stats.CensoredData.right_censored(np.minimum(x, 130), x >= 130)
    c, mu, sigma = stats.genextreme.fit(data, -0.3, loc=100, scale=10)
    assert [fit.xi, fit.sigma, fit.mu] == pytest.approx([-c, sigma, mu], abs=2e-3)


@pytest.mark.parametrize(("xi", "size", "variate"), [(0.4, 15, 2.25), (0.4, 40, 5.3), (-0.2, 60, 4.0), (0.2, 30, -0.5)])
def test_interval_ends_lie_on_the_profile_likelihood(xi, size, variate):
    x = gev_sample(xi, size, seed=3)
    fit = fitted(x)
    lower, upper = fit.interval(variate, SILENT)
    assert lower < fit.law.level(variate) < upper
    for end in (lower, upper):

        def loss(point, end=end):
            shape, mu = point
            return min(-loglik(x, shape, (end - mu) * shape / math.expm1(shape * variate), mu), 1e9)

        starts = [(shape, fit.law.mu + shift) for shape in (-0.2, 0.1, 0.9) for shift in (-2, 3)]
        best = min(optimize.minimize(loss, start, method="Nelder-Mead").fun for start in starts)
        assert 2 * (fit.loglik + best) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=0.01)


@pytest.mark.parametrize(("blocks", "count", "per_year"), [("auto", 12, 1), ("quarter", 48, 4), ("month", 144, 12)])
def test_calendar_blocks_and_yearly_return_levels(tmp_path, blocks, count, per_year):
    amounts, dates = ledger()
    figures = run(data=write_claims(tmp_path, amounts, dates), maxima={"blocks": blocks, "periods": [20]})["maxima"]
    block = dates.astype("datetime64[M]").astype(int) // (12 // per_year)
    maxima = [amounts[block == one].max() for one in np.unique(block)]
    law = stats.genextreme(-figures["xi"], figures["mu"], figures["sigma"])
    assert figures["count"] == count and "incomplete_block" not in codes(figures)
    assert figures["loglik"] == pytest.approx(law.logpdf(maxima).sum())
    assert law.cdf(figures["return_levels"][0]) ** per_year == pytest.approx(0.95)


def test_partial_years_are_flagged_and_can_be_left_out(tmp_path):
    data = write_claims(tmp_path, *ledger("2001-09-10", "2012-03-01"))
    kept, left = (
        run(data=data, maxima={"blocks": "year", "keep_incomplete": keep})["maxima"] for keep in (True, False)
    )
    assert (kept["count"], left["count"]) == (12, 10)
    assert "2001, 2012" in kept["notices"][codes(kept).index("incomplete_block")]["message"]


def test_a_thin_last_year_is_flagged_where_only_years_are_known():
    amounts, dates = ledger(end="2012-03-01")
    inputs = inputs_with(amounts, dates=dates.astype("datetime64[Y]").astype("datetime64[D]"), years_only=True)
    assert SECTION.run(inputs, MaximaOptions(), SILENT).blocks.incomplete == ("2012",)
    with pytest.raises(Refusal, match="Only the year"):
        SECTION.run(inputs, MaximaOptions("month"), SILENT)


def test_empty_blocks_lower_the_return_level(tmp_path):
    amounts, dates = ledger()
    summer = dates.astype("datetime64[M]").astype(int) % 12 // 3 == 2
    data = write_claims(tmp_path, amounts[~summer], dates[~summer])
    figures = run(data=data, maxima={"blocks": "quarter", "periods": [20]})["maxima"]
    below = stats.genextreme.cdf(figures["return_levels"][0], -figures["xi"], figures["mu"], figures["sigma"])
    assert "empty_blocks" in codes(figures) and (0.25 + 0.75 * below) ** 4 == pytest.approx(0.95)


def test_random_blocks_are_seeded(tmp_path):
    data = write_claims(tmp_path, ledger()[0])
    first, again, other = (run(data=data, maxima={"seed": seed, "count": 40})["maxima"] for seed in (1, 1, 2))
    assert first == again and first["xi"] != other["xi"]
    assert first["blocks"] == "random" and "periods_in_blocks" in codes(first)
    with pytest.raises(Refusal, match="no dates"):
        run(data=data, maxima={"blocks": "year"})


def test_bounded_claims_are_not_regular():
    result = SECTION.run(inputs_with(np.random.default_rng(4).uniform(1, 2, 2000)), MaximaOptions(), SILENT)
    check_views("maxima", result)
    assert result.figures()["xi_se"] is None and result.notices[0].code == "boundary_fit"


@pytest.mark.parametrize(
    ("amounts", "cause"), [([3.0] * 100, "three maxima"), ([1.0, 2.0, 3.0, 4.0, 5.0], "cannot fill")]
)
def test_refusals(amounts, cause):
    with pytest.raises(Refusal, match=cause):
        SECTION.run(inputs_with(amounts), MaximaOptions(), SILENT)
