"""Maximum likelihood against scipy.stats, closed forms and a slow search."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import optimize, special, stats

from models.core.claims import Claims
from models.core.progress import SILENT, Cancelled, Progress
from models.core.text import tr
from models.maths.fitting.errors import NeedsCompleteClaims
from models.maths.fitting.maximum_likelihood import fit_family, standard_errors
from models.maths.fitting.quantile_mean import fit_quantile_mean, matched_law
from models.maths.fitting.weighted_samples import binned_sample, exact_sample
from models.maths.laws.families.champernowne import Champernowne
from models.maths.laws.families.family import Family, positive, scale_parameter
from models.maths.laws.families.registry import FAMILIES, FITTED

REFERENCES = {
    "exponential": lambda scale: (stats.expon, (0, scale)),
    "gamma": lambda shape, scale: (stats.gamma, (shape, 0, scale)),
    "weibull": lambda shape, scale: (stats.weibull_min, (shape, 0, scale)),
    "lognormal": lambda mu, sigma: (stats.lognorm, (sigma, 0, math.exp(mu))),
    "lomax": lambda shape, scale: (stats.lomax, (shape, 0, scale)),
    "loglogistic": lambda shape, scale: (stats.fisk, (shape, 0, scale)),
    "burr": lambda shape1, shape2, scale: (stats.burr12, (shape2, shape1, 0, scale)),
    "beta_prime": lambda shape1, shape2, scale: (stats.betaprime, (shape1, shape2, 0, scale)),
}


def drawn(law, size=3000, seed=1, cut=False):
    """With `cut`, the lowest 20% go unreported and a tenth or so are capped at one of two limits."""
    rng = np.random.default_rng(seed)
    amounts = law.sample(rng, size)
    if not cut:
        return Claims(amounts)
    threshold = float(law.quantile(0.2))
    amounts = amounts[amounts > threshold]
    limits = rng.choice(law.quantile([0.85, 0.99]), len(amounts))
    return Claims(np.minimum(amounts, limits), censored=amounts >= limits, truncation=threshold)


def scipy_loglik(family, parameters, claims):
    law, arguments = REFERENCES[family](*parameters)
    capped = np.zeros(len(claims), bool) if claims.censored is None else claims.censored
    total = law.logpdf(claims.amounts[~capped], *arguments).sum() + law.logsf(claims.amounts[capped], *arguments).sum()
    return total - len(claims) * law.logsf(claims.truncation, *arguments)


@pytest.mark.parametrize("cut", [False, True])
@pytest.mark.parametrize("family", REFERENCES)
def test_fit_is_the_peak_of_scipys_likelihood_and_errors_are_its_curvature(family, cut):
    claims = drawn(FAMILIES[family](), cut=cut)
    fit = fit_family(family, claims)
    found = np.array(list(fit.params.values()))

    def loglik(ratios):
        return scipy_loglik(family, found * ratios, claims)

    ones, moves = np.ones(len(found)), 2e-4 * np.eye(len(found))
    assert not fit.at_boundary
    assert fit.loglik == pytest.approx(loglik(ones), abs=1e-6)
    gradient = np.array([loglik(ones + a) - loglik(ones - a) for a in moves]) / 4e-4
    signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    hessian = [[sum(s * t * loglik(ones + s * a + t * b) for s, t in signs) for a in moves] for b in moves]
    covariance = np.linalg.inv(-np.array(hessian) / 16e-8)
    assert gradient @ covariance @ gradient < 1e-5
    assert list(standard_errors(fit).values()) == pytest.approx(found * np.sqrt(np.diag(covariance)), rel=5e-3)


def test_closed_forms():
    claims = drawn(FAMILIES["pareto"]())
    x = claims.amounts
    assert fit_family("exponential", claims).params["scale"] == pytest.approx(x.mean(), rel=1e-8)
    assert fit_family("lognormal", claims).params == pytest.approx({"mu": np.log(x).mean(), "sigma": np.log(x).std()})
    pareto = fit_family("pareto", claims)
    assert pareto.params == pytest.approx({"shape": 1 / np.log(x / x.min()).mean(), "scale": x.min()})
    assert standard_errors(pareto) == {"shape": pytest.approx(pareto.params["shape"] / 3000**0.5), "scale": None}
    assert pareto.bic - pareto.aic == pytest.approx(2 * math.log(3000) - 4)


@pytest.mark.parametrize("shape", [0.05, 2.0, 1e7])
def test_gamma_shape_solves_the_score_equation(shape):
    x = np.random.default_rng(2).gamma(shape, 1.0, 400)
    gap = -np.log(x / x.mean()).mean()
    expected = optimize.brentq(lambda a: math.log(a) - special.digamma(a) - gap, 1e-3, 1e9)
    assert fit_family("gamma", Claims(x)).params["shape"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("xi", [-0.3, 0.01, 1.4])
def test_gpd_starts_at_the_threshold(xi):
    x = stats.genpareto.rvs(xi, 10, 3, size=800, random_state=3)
    fit = fit_family("gpd", Claims(x, truncation=10.0))
    shape, _, scale = stats.genpareto.fit(x, floc=10)
    assert fit.params == pytest.approx({"xi": shape, "sigma": scale, "threshold": 10}, abs=2e-3)
    assert fit.parameter_count == 2


@pytest.mark.parametrize("cut", [False, True])
@pytest.mark.parametrize("family", FITTED)
def test_the_currency_unit_changes_nothing(family, cut):
    claims = drawn(FAMILIES["burr"](), 900, cut=cut)
    fit = fit_family(family, claims)
    for unit in (1e-6, 1e9):
        other = fit_family(
            family, Claims(claims.amounts * unit, censored=claims.censored, truncation=claims.truncation * unit)
        )
        assert other.at_boundary == fit.at_boundary
        assert other.claim_law.quantile([0.1, 0.995]) / unit == pytest.approx(
            fit.claim_law.quantile([0.1, 0.995]), rel=1e-4
        )


@pytest.mark.parametrize("family", FITTED)
def test_a_warm_start_finds_the_same_fit(family):
    law = FAMILIES["burr"]()
    start, claims = fit_family(family, drawn(law, 600, seed=4)), drawn(law, 600, seed=5)
    assert fit_family(family, claims, start=start).loglik == pytest.approx(fit_family(family, claims).loglik, abs=1e-5)


def test_light_claims_send_lomax_to_the_exponential():
    x = np.random.default_rng(6).gamma(3, 1, 500)
    fit = fit_family("lomax", Claims(x))
    assert fit.at_boundary and fit.limit.family == "exponential"
    assert fit.loglik == pytest.approx(-500 * (1 + math.log(x.mean())))
    assert set(standard_errors(fit).values()) == {None}


@pytest.mark.parametrize("family", ["weibull", "lognormal", "lomax", "loglogistic"])
def test_truncated_ridges_end_at_the_pareto_law(family):
    # Log excesses that are more spread than an exponential's lie beyond the edge of each family.
    logs = np.random.default_rng(7).gamma(0.7, 2.0, 20_000)
    fit = fit_family(family, Claims(5 * np.exp(logs), truncation=5.0))
    assert fit.at_boundary and fit.limit.family == "pareto"
    assert fit.loglik == pytest.approx(stats.pareto(1 / logs.mean(), scale=5).logpdf(5 * np.exp(logs)).sum(), abs=1e-4)
    assert fit.claim_law.mean == math.inf


def test_truncated_weibull_whose_scale_underflows():
    hazards = -np.log1p(-(np.arange(200_000) + 0.5) / 200_000)
    logs = np.log1p(0.004 * hazards / 2) / 0.004

    def loglik(shape):
        rate = shape / np.expm1(shape * logs).mean()
        return len(logs) * (math.log(rate) - 1) + (shape - 1) * logs.sum()

    best = optimize.minimize_scalar(lambda shape: -loglik(shape), bounds=(1e-4, 0.1), options={"xatol": 1e-7})
    fit = fit_family("weibull", Claims(np.exp(logs), truncation=1.0))
    assert fit.at_boundary and fit.limit is None
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-3)
    assert fit.claim_law.mean == pytest.approx(np.exp(logs).mean(), rel=0.01)


def test_beta_prime_reaches_the_inverse_gamma():
    x = 1 + np.random.default_rng(8).pareto(2, 1000)
    fit = fit_family("beta_prime", Claims(x))
    assert fit.at_boundary
    assert fit.loglik == pytest.approx(-stats.invgamma.nnlf(stats.invgamma.fit(x, floc=0), x), abs=1e-3)


def test_champernowne_keeps_the_median_and_beats_a_grid():
    claims = drawn(Champernowne(2.5, 1000.0, 800.0), 500)
    fit, median = fit_family("champernowne", claims), float(np.median(claims.amounts))
    grid = [(alpha, c) for alpha in np.linspace(1.5, 4, 20) for c in np.linspace(0, 3000, 20)]
    best = max(Champernowne(alpha, median, c).logpdf(claims.amounts).sum() for alpha, c in grid)
    assert fit.params["median"] == median
    assert best <= fit.loglik < best + 0.5


def test_champernowne_finds_the_second_peak_of_a_far_outlier():
    x = np.append(3 + np.random.default_rng(10).gamma(1.5, 1.5, 56), 1e8)
    flat = Champernowne(0.03, float(np.median(x)), 110.0)
    assert fit_family("champernowne", Claims(x, truncation=3.0)).loglik >= flat.logpdf(x).sum() - 57 * flat.logsf(3.0)


def test_quantile_and_mean_method():
    printed = matched_law(7814.32, 88293.14, 25557.94)  # Doucet (2014), table 2.9
    assert (printed.alpha, printed.c) == (pytest.approx(1.214, abs=5e-4), 0)
    assert matched_law(10.0, 40.0, 25.0).mean == pytest.approx(25)
    assert matched_law(10.0, 400.0, 90.0).mean == math.inf
    with pytest.raises(NeedsCompleteClaims):
        fit_quantile_mean(drawn(Champernowne(), 100, cut=True), SILENT)


def test_a_new_family_needs_only_its_density_and_survival(monkeypatch):
    @dataclass(frozen=True)
    class Frechet(Family):
        family = "frechet"
        title = "Fréchet"
        shape: float = positive(2.0, tr("Shape"), tr("Shape"))
        scale: float = scale_parameter()

        def _logpdf(self, x):
            return stats.invweibull.logpdf(x, self.shape, scale=self.scale)

        def _logsf(self, x):
            return np.log(-np.expm1(-((self.scale / x) ** self.shape)))

    monkeypatch.setitem(FAMILIES, "frechet", Frechet)
    x = stats.invweibull.rvs(3, scale=50, size=300, random_state=9)
    shape, _, scale = stats.invweibull.fit(x, floc=0)
    assert fit_family("frechet", Claims(x)).params == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


def test_condensed_claims_keep_the_likelihood():
    claims = drawn(FAMILIES["burr"](), 200_000, cut=True)
    small, law = binned_sample(claims, 96), FAMILIES["lomax"]()
    assert len(small.amounts) < 500
    assert small.log_likelihood(law) == pytest.approx(exact_sample(claims).log_likelihood(law), abs=1e-3)


def test_a_fit_can_be_cancelled():
    with pytest.raises(Cancelled):
        fit_family("burr", drawn(FAMILIES["burr"]()), Progress(is_cancelled=lambda: True))
