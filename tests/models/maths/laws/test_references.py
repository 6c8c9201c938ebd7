"""The families against scipy.stats and against published quantiles."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from models.maths.laws.families.beta_prime import BetaPrime
from models.maths.laws.families.burr import Burr
from models.maths.laws.families.champernowne import Champernowne
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.loglogistic import Loglogistic
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.lomax import Lomax
from models.maths.laws.families.pareto import Pareto
from models.maths.laws.families.weibull import Weibull
from models.maths.numerics.stirling import log_beta

PAIRS = [
    (Exponential(3e9), stats.expon(scale=3e9)),
    (Gamma(0.3, 1e-6), stats.gamma(0.3, scale=1e-6)),
    (Gamma(1800.0, 7.0), stats.gamma(1800, scale=7)),
    (Weibull(0.4, 50.0), stats.weibull_min(0.4, scale=50)),
    (Lognormal(-3.0, 2.5), stats.lognorm(2.5, scale=math.exp(-3))),
    (Pareto(2.7, 500.0), stats.pareto(2.7, scale=500)),
    (Lomax(3.5, 20.0), stats.lomax(3.5, scale=20)),
    (Loglogistic(2.2, 9.0), stats.fisk(2.2, scale=9)),
    (Burr(0.3, 11.0, 4.0), stats.burr12(11, 0.3, scale=4)),
    (BetaPrime(0.5, 2.6, 60.0), stats.betaprime(0.5, 2.6, scale=60)),
    (BetaPrime(300.0, 80.0, 1.0), stats.betaprime(300, 80)),
    (Champernowne(2.4, 7.0, 0.0), stats.fisk(2.4, scale=7)),
    (Gpd(0.3, 2.0, 10.0), stats.genpareto(0.3, 10, 2)),
    (Gpd(-0.4, 2.0, 0.0), stats.genpareto(-0.4, 0, 2)),
]


@pytest.mark.parametrize(("law", "reference"), PAIRS, ids=[repr(law) for law, _ in PAIRS])
def test_against_scipy(law, reference):
    levels = np.array([1e-5, 0.02, 0.5, 0.9, 0.995, 1 - 1e-6])
    x = reference.ppf(levels)
    assert law.quantile(levels) == pytest.approx(x, rel=1e-7, abs=0)
    assert law.cdf(x) == pytest.approx(reference.cdf(x), rel=1e-8, abs=0)
    assert law.logsf(x) == pytest.approx(reference.logsf(x), rel=1e-8, abs=0)
    assert law.logpdf(x) == pytest.approx(reference.logpdf(x), abs=1e-8)
    assert [law.mean, law.variance] == pytest.approx(reference.stats("mv"), rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("law", "printed"),
    [
        (Pareto(0.3579, 500.8), [311_691, 2_161_829, 193_993_067]),
        (Weibull(0.5805, 13114.59), [55_172, 86_815, 182_090]),
        (Champernowne(1.1174, 7814.32, 0.0), [55_831.06, 108_966.3, 477_369.1]),
        (Champernowne(1.214, 7814.32, 0.0), [47_744.45, 88_354.82, 344_145.6]),
    ],
)
def test_quantiles_printed_by_doucet(law, printed):
    """Doucet (2014), tables 2.2, 2.8 and 2.10."""
    assert law.quantile([0.9, 0.95, 0.99]) == pytest.approx(printed, rel=1e-3)


def test_shifted_champernowne_against_its_definition():
    x = np.array([0.5, 7.0, 300.0])
    rise = (x + 3) ** 1.7 - 3**1.7
    assert Champernowne(1.7, 7.0, 3.0).cdf(x) == pytest.approx(rise / (rise + 10**1.7 - 3**1.7))


def test_huge_shapes_reach_their_limits():
    x = np.array([0.1, 1.0, 5.0])
    assert BetaPrime(2.0, 1e12, 1e12).logpdf(x) == pytest.approx(stats.gamma(2).logpdf(x), abs=1e-9)
    assert BetaPrime(1e12, 2.0, 1e-12).logpdf(x) == pytest.approx(stats.invgamma(2).logpdf(x), abs=1e-9)
    assert Burr(1e12, 2.0, 1e6).mean == pytest.approx(math.gamma(1.5), rel=1e-9)
    assert log_beta(49.0, 51.0) == pytest.approx(special.betaln(49, 51), abs=1e-12)


@pytest.mark.parametrize(("law", "x"), [(BetaPrime(1e4, 3e3, 30.0), 240.0), (Gamma(500.0, 1.0), 2500.0)])
def test_survival_beyond_underflow(law, x):
    at_x = float(law.logpdf(x))
    rest = integrate.quad(lambda y: math.exp(law.logpdf(y) - at_x), x, 1.1 * x, epsrel=1e-11)[0]
    assert at_x < -745
    assert law.logsf(x) == pytest.approx(at_x + math.log(rest), abs=1e-8)
    assert law.from_logsf(law.logsf(x)) == pytest.approx(x)
