"""Every law against slow, obvious integration of its own survival function."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate

from models.maths.laws.atomic import Empirical
from models.maths.laws.families.burr import Burr
from models.maths.laws.families.champernowne import Champernowne
from models.maths.laws.families.coxian import Coxian2
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.lomax import Lomax
from models.maths.laws.families.registry import FAMILIES
from models.maths.laws.families.weibull import Weibull
from models.maths.laws.layered import Slice, layered, limited
from models.maths.laws.mixture import Mixture
from models.maths.laws.spliced import Spliced
from models.maths.laws.spliced_mixture import equal_mixture
from models.maths.laws.truncated import Truncated

CLAIMS = Empirical(np.random.default_rng(1).lognormal(7, 1, 30))
TAILS = [Gpd(0.2, 900.0, 2000.0), Gpd(0.0, 700.0, 1200.0), Gpd(-0.3, 2000.0, 2600.0)]
LAWS = {name: family() for name, family in FAMILIES.items()} | {
    "light weibull": Weibull(1.7, 20.0),
    "bounded gpd": Gpd(-0.3, 5.0, 2.0),
    "gpd with no mean": Gpd(1.0, 1.0, 0.0),
    "burr with no mean": Burr(0.4, 2.0, 3.0),
    "shifted champernowne": Champernowne(1.6, 1000.0, 50.0),
    "erlang coxian": Coxian2(2.0, 2.0, 1.0),
    "empirical": CLAIMS,
    "truncated": Truncated(Lognormal(0.0, 2.0), 5.0),
    "truncated gamma": Truncated(Gamma(2.0, 3.0), 5.0),
    "spliced to claims": Spliced(CLAIMS, Gpd(0.2, 900.0, 2000.0)),
    "spliced to gamma": Spliced(Gamma(), Gpd(-0.1, 900.0, 2000.0)),
    "limited": limited(Lomax(0.8, 10.0), 500.0),
    "ceded": layered(Lognormal(), [Slice(2000.0, 9000.0, 0.6)]),
    "net": layered(Gamma(), [Slice(0.0, 1500.0, 0.5), Slice(4000.0, math.inf, 0.5)]),
    "tails on one body": equal_mixture([Spliced(CLAIMS, tail) for tail in TAILS]),
    "mixture": Mixture([Gamma(), CLAIMS], [1, 3]),
}
every_law = pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)


def integral(function, law, start, end):
    inner = np.concatenate([law.kinks, law.isf([0.9, 0.5, *10.0 ** -np.arange(1, 40, 2)])])
    points = [start, *np.unique(inner[(inner > start * (1 + 1e-9)) & (inner < end * (1 - 1e-9))]), end]
    return sum(integrate.quad(function, a, b, epsabs=0, epsrel=1e-10, full_output=1)[0] for a, b in pairwise(points))


@every_law
def test_density_and_atoms_add_up_to_the_cdf(law):
    x = float(law.quantile(0.97))
    values, masses = law.atoms
    assert integral(law.pdf, law, 0, x) + masses[values <= x].sum() == pytest.approx(law.cdf(x), rel=1e-7)


@every_law
def test_quantile_is_the_least_amount_that_reaches_the_level(law):
    levels = np.array([1e-6, 0.1, 0.5, 0.9, 0.995, 1 - 1e-7])
    x = law.quantile(levels)
    assert np.all(law.cdf(x) >= levels * (1 - 1e-8))
    assert np.all(law.cdf(x * (1 - 1e-7) - 1e-300) <= levels)


@every_law
def test_limited_mean_and_stop_loss(law):
    for x in law.quantile([0.3, 0.9, 0.9999]):
        assert law.limited_mean(x) == pytest.approx(integral(law.sf, law, 0, x), rel=1e-8)
        if math.isfinite(law.mean):
            assert law.stop_loss(x) + law.limited_mean(x) == pytest.approx(law.mean, rel=1e-9)
    assert law.limited_mean([-1.0, 0.0, math.inf]) == pytest.approx([-1, 0, law.mean])


@every_law
def test_moments(law):
    if law.tail_index <= 2:
        assert law.moment(2) == math.inf
    else:
        expected = integral(lambda x: 2 * x * law.sf(x), law, 0, float(law.isf(1e-39)))
        assert law.moment(2) == pytest.approx(expected, rel=1e-6)


@every_law
def test_generating_function(law):
    if law.mgf_limit == 0:
        assert law.mgf(1e-12) == math.inf
        return
    r = 0.95 * law.mgf_limit if math.isfinite(law.mgf_limit) else 1 / float(law.quantile(0.99))
    expected = r * integral(lambda x: np.exp(r * x + law.logsf(x)), law, 0, float(law.from_logsf(-690)))
    assert law.mgf_less_one(r) == pytest.approx(expected, rel=1e-6)


@every_law
def test_samples_follow_the_cdf(law):
    sample = law.sample(np.random.default_rng(2), 20_000)
    x = law.quantile([0.1, 0.5, 0.9, 0.99])
    assert (sample[:, None] <= x).mean(axis=0) == pytest.approx(law.cdf(x), abs=0.015)


@pytest.mark.parametrize("body", [CLAIMS, Gamma()], ids=["claims", "gamma"])
@pytest.mark.parametrize("heaviest", [0.6, 1.0, 1.4])
def test_tails_on_one_body_are_the_plain_mixture_of_their_laws(body, heaviest):
    laws = [Spliced(body, tail) for tail in (*TAILS, Gpd(heaviest, 500.0, 2000.0))]
    quick, plain, x = equal_mixture(laws), Mixture(laws, [1] * 4), np.append(0.0, np.geomspace(10, 1e7, 3000))
    assert type(quick) is not Mixture
    for method in ("logsf", "limited_mean", "stop_loss", "each_sf"):
        found, wanted = getattr(quick, method)(x), getattr(plain, method)(x)
        # What `pytest.approx` asks, which takes too long over so many values.
        is_close = np.isclose(found, wanted, rtol=1e-9, atol=0) | np.isclose(found, wanted, rtol=0, atol=1e-12)
        assert found.shape == wanted.shape and is_close.all(), method
    levels = -np.geomspace(1e-3, 30, 200)
    assert quick.each_from_logsf(levels) == pytest.approx(plain.each_from_logsf(levels), rel=1e-9)
    assert np.array(quick.atoms) == pytest.approx(np.array(plain.atoms))
