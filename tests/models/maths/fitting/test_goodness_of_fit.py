"""Distances and p-values against scipy.stats and direct integration."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from models.core.claims import Claims
from models.core.progress import SILENT
from models.maths.fitting.goodness_of_fit import distances, kolmogorov_smirnov, tail_miss
from models.maths.fitting.kaplan_meier import observed_of
from models.maths.laws.atomic import Empirical
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.lomax import Lomax
from models.maths.laws.truncated import Truncated
from models.sections.severity.analysis import run
from models.sections.severity.options import BootstrapOptions, SeverityOptions
from tests.support import inputs_with

LAW = Lognormal(0.0, 1.0)


def capped_claims(size, seed):
    rng = np.random.default_rng(seed)
    losses, limits = LAW.sample(rng, size), rng.choice([1.5, 4.0], size)
    return Claims(np.minimum(losses, limits), censored=losses >= limits)


def test_distances_of_plain_claims_with_ties():
    x = np.sort(np.round(LAW.sample(np.random.default_rng(1), 300), 1) + 0.05)
    weights = 2 * np.arange(1, 301) - 1
    ad = -300 - np.mean(weights * (stats.lognorm.logcdf(x, 1) + stats.lognorm.logsf(x[::-1], 1)))
    expected = stats.kstest(x, stats.lognorm(1).cdf).statistic, ad
    assert distances(LAW, observed_of(Claims(x)), SILENT) == pytest.approx(expected)


def test_distances_of_capped_claims():
    claims = capped_claims(80, 2)
    steps = stats.ecdf(stats.CensoredData.right_censored(claims.amounts, claims.censored)).cdf
    observed = observed_of(claims)
    assert observed.sf(claims.amounts) == pytest.approx(1 - steps.evaluate(claims.amounts))
    edges = [0, *np.unique(claims.amounts)]
    pieces = [(float(steps.evaluate((a + b) / 2)), *LAW.cdf([a, b])) for a, b in pairwise(edges)]
    ks = max(max(abs(level - low), abs(level - high)) for level, low, high in pieces)
    ad = sum(integrate.quad(lambda u, f: (f - u) ** 2 / (u - u * u), a, b, (level,))[0] for level, a, b in pieces)
    assert distances(LAW, observed, SILENT) == pytest.approx((ks, 80 * ad))


def test_claims_on_the_threshold_leave_anderson_darling_finite():
    law = Truncated(LAW, 1.0)
    x = law.sample(np.random.default_rng(3), 50)
    with_edge = distances(law, observed_of(Claims(np.append(x, [1.0, 1.0]))), SILENT)[1]
    assert with_edge == pytest.approx(distances(law, observed_of(Claims(x)), SILENT)[1])


def test_a_cdf_that_underflows_leaves_anderson_darling_right():
    x = np.array([math.exp(-45), 0.5, 1.0, 2.0])
    scores = np.log(x)
    ad = -4 - np.mean(np.array([1, 3, 5, 7]) * (stats.norm.logcdf(scores) + stats.norm.logsf(scores[::-1])))
    assert distances(LAW, observed_of(Claims(x)), SILENT)[1] == pytest.approx(ad, rel=1e-5)


def test_distance_to_a_law_with_atoms():
    rng = np.random.default_rng(4)
    first, second = rng.integers(1, 9, 40) * 1.0, rng.integers(2, 12, 70) * 1.0
    law, observed = Empirical(first), observed_of(Claims(second))
    found = kolmogorov_smirnov(law, observed, law.logsf(observed.amounts))
    assert found == pytest.approx(stats.ks_2samp(first, second).statistic)


def test_tail_check_tells_light_from_heavy_and_spares_the_truth():
    law = Lomax(3.0, 2.0)
    samples = [observed_of(Claims(law.sample(np.random.default_rng(seed), 5000))) for seed in range(30)]
    assert not any(tail_miss(law, observed) for observed in samples)
    assert tail_miss(Exponential(1.0), samples[0]).is_too_light
    assert not tail_miss(Lomax(1.2, 0.6), samples[0]).is_too_light
    assert tail_miss(LAW, observed_of(capped_claims(5000, 5))) is None


def test_p_value_is_that_of_a_refitted_law():
    x = np.random.default_rng(6).gamma(1.25, 1, 100)
    options = SeverityOptions(("exponential",), BootstrapOptions(1500, 3))
    found = run(inputs_with(x), options, SILENT).p_values["exponential"]
    for statistic in ("ks", "ad"):
        expected = stats.goodness_of_fit(stats.expon, x, known_params={"loc": 0}, statistic=statistic, rng=1).pvalue
        assert getattr(found, statistic) == pytest.approx(expected, abs=0.04)


def test_p_values_of_capped_claims_are_seeded_and_reject_only_the_wrong_law():
    claims = capped_claims(400, 7)
    options = SeverityOptions(("lognormal", "exponential"), BootstrapOptions(39, 1))
    first, second = (run(inputs_with(claims.amounts, censored=claims.censored), options, SILENT) for _ in range(2))
    assert first.p_values == second.p_values
    assert first.p_values["lognormal"].ad > 0.05
    assert first.p_values["exponential"].ad == 1 / 40
