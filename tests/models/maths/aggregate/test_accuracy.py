"""The automatic grids against laws that are known without one."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from models.core.progress import SILENT
from models.maths.aggregate import refinement
from models.maths.aggregate.counts import Binomial, NegativeBinomial, Poisson
from models.maths.aggregate.measures import Request
from models.maths.aggregate.portfolio import Portfolio
from models.maths.aggregate.refinement import GridRefiner, Level
from models.maths.aggregate.rounding_bounds import RoundingBounds
from models.maths.aggregate.solution import solve
from models.maths.laws.atomic import Empirical
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lomax import Lomax
from models.maths.laws.families.pareto import Pareto
from tests.models.maths.aggregate.oracles import GammaTotal, pareto_total_sf
from tests.models.maths.aggregate.studies import GAMMA, collective, discrete, pareto, poisson
from tests.support import codes

LEVELS = (0.5, 0.9, 0.995, 0.99999)


def solved(counts, law, levels=LEVELS, **amounts):
    return solve(Portfolio.of(counts, law), Request(levels, **amounts), SILENT)


@pytest.mark.parametrize(
    ("counts", "reference", "shape"),
    [
        *((Poisson(rate), stats.poisson(rate), 2.0) for rate in (0.01, 0.7, 20, 1000, 1e5, 1e6)),
        *((Poisson(rate), stats.poisson(rate), shape) for rate in (3, 5000) for shape in (0.2, 400.0)),
        (NegativeBinomial(2000, 3), stats.nbinom(3, 3 / 2003), 2.0),
        (NegativeBinomial(5, 0.2), stats.nbinom(0.2, 0.2 / 5.2), 2.0),
        (Binomial(300, 0.95), stats.binom(300, 0.95), 2.0),
        (Binomial(1000, 1.0), stats.binom(1000, 1.0), 2.0),
    ],
)
def test_gamma_claims_are_right_and_inside_their_bounds(counts, reference, shape):
    truth = GammaTotal(reference, shape, 500.0)
    var, tvar = np.array([(truth.var(level), truth.tvar(level)) for level in LEVELS]).T
    solution = solved(counts, Gamma(shape, 500.0))
    bounds = solution.bounds(SILENT)
    np.testing.assert_allclose(solution.measures.var, var, rtol=3e-5)
    np.testing.assert_allclose(solution.measures.tvar, tvar, rtol=3e-5)
    assert np.all((bounds.var_lower <= var) & (var <= bounds.var_upper))
    assert np.all((bounds.tvar_lower <= tvar * (1 + 1e-12)) & (tvar * (1 - 1e-12) <= bounds.tvar_upper))
    assert np.all(bounds.var_upper - bounds.var_lower <= 5e-3 * var)


@pytest.mark.parametrize("rate", [0.01, 0.5, 10, 60, 2000, 1e5])
def test_the_bracket_holds_on_grids_far_too_coarse(rate):
    rng = np.random.default_rng(1)
    for _ in range(4):
        shape, tail = rng.uniform(0.3, 30), min(rate, 1) * 10 ** rng.uniform(-4, -0.5)
        truth, portfolio = GammaTotal(stats.poisson(rate), shape, 1.0), Portfolio.of(Poisson(rate), Gamma(shape, 1.0))
        step = shape * 10 ** rng.uniform(-1, 1.5)
        grid = GridRefiner(portfolio, SILENT).reaching([Level(tail / 3)], step, 64)
        bracket, rounded = RoundingBounds(grid), grid.var(tail)
        lower, upper = bracket.var(tail)
        assert lower <= truth.var(1 - tail) <= upper < math.inf
        assert 0 < rounded + grid.stop_loss(rounded) / tail - truth.tvar(1 - tail) <= bracket.tvar_error(tail)
        assert -1e-9 < grid.stop_loss(rounded) - truth.stop_loss(rounded) <= bracket.stop_loss_error(rounded)


@pytest.mark.parametrize("rate", [30, 1e5])
def test_probabilities_and_premiums_of_gamma_claims(rate):
    truth = GammaTotal(stats.poisson(rate), 2.0, 500.0)
    amounts = tuple(truth.var(level) for level in (0.01, 0.6, 0.9999))
    found = solved(Poisson(rate), Gamma(2.0, 500.0), (), at=amounts, retentions=amounts).measures
    np.testing.assert_allclose(found.exceedance, [truth.sf(x) for x in amounts], rtol=1e-4)
    np.testing.assert_allclose(found.stop_loss, [truth.stop_loss(x) for x in amounts], rtol=1e-4)


@pytest.mark.parametrize("rate", [10, 1e6])
def test_claims_with_no_mean_at_levels_far_apart(rate):
    solution = solved(Poisson(rate), Pareto(0.36, 1.0))
    bounds = solution.bounds(SILENT)
    for level, var, lower, upper in zip(LEVELS, solution.measures.var, *bounds[:2], strict=True):
        assert pareto_total_sf(var, rate, 0.36) == pytest.approx(1 - level, rel=1e-6)
        assert pareto_total_sf(lower, rate, 0.36) > 1 - level > pareto_total_sf(upper, rate, 0.36)
    assert np.isinf(solution.measures.tvar).all()


def test_two_heavy_claims_against_their_convolution_integral():
    law = Lomax(1.3, 100.0)
    for level, var in zip(LEVELS, solved(Binomial(2, 1.0), law).measures.var, strict=True):

        def smaller_claim(log, var=var):
            return math.exp(log) * float(law.pdf(math.exp(log)) * law.sf(var - math.exp(log)))

        half = integrate.quad(smaller_claim, -25, math.log(var / 2), epsabs=0, epsrel=1e-9)[0]
        assert 2 * half + law.sf(var / 2) ** 2 == pytest.approx(1 - level, rel=1e-5)


def test_the_claims_themselves_against_all_their_pairs():
    amounts = np.random.default_rng(3).lognormal(0, 1, 40)
    pairs, levels = Empirical(np.add.outer(amounts, amounts).ravel()), (0.5, 0.777, 0.995)
    solution = solved(Binomial(2, 1.0), Empirical(amounts), levels)
    var, bounds = pairs.quantile(levels), solution.bounds(SILENT)
    np.testing.assert_allclose(solution.measures.var, var, rtol=1e-4)
    np.testing.assert_allclose(solution.measures.tvar, var + pairs.stop_loss(var) / (1 - np.array(levels)), rtol=1e-4)
    assert np.all((bounds.var_lower <= var) & (var <= bounds.var_upper))


@pytest.mark.parametrize(("unit", "rate"), [(0.1, 3), (250, 1e5), (1 / 3, 0.4)])
def test_lattice_claims_are_exact(unit, rate):
    count = stats.poisson(rate)
    k = count.ppf(0.9)
    found = collective(poisson(rate), discrete([3 * unit], [1]), levels=LEVELS, at=[3 * k * unit, 2.9999 * k * unit])
    np.testing.assert_allclose(found["var"], 3 * unit * count.ppf(LEVELS), rtol=1e-12)
    assert found["var_lower"] == found["var"] == found["var_upper"]
    np.testing.assert_allclose(found["cdf"], count.cdf([k, 2.9999 * k / 3]), rtol=1e-8)


def test_a_level_on_a_step_takes_the_least_amount():
    found = collective({"family": "fixed", "count": 2}, discrete([1, 10], [0.5, 0.5]), levels=[0.25, 0.75, 0.7501])
    assert found["var"] == [2, 11, 20]


def test_var_is_zero_inside_the_atom_at_zero():
    found = collective(poisson(0.004), GAMMA, levels=[0.995], at=[0])
    assert found["var"] == found["var_upper"] == [0]
    assert found["tvar"] == pytest.approx([4 / 0.005])
    assert found["cdf"] == pytest.approx([math.exp(-0.004)])


def test_a_limit_is_an_atom_of_the_total():
    found = collective(poisson(0.1), pareto(1.2, limit=77.7), levels=[0.9995], at=[77.7 * (1 - 1e-9), 77.7])
    assert found["var"] == pytest.approx([77.7], rel=1e-12)
    assert found["cdf"][1] - found["cdf"][0] == pytest.approx(0.1 * math.exp(-0.1) * 77.7**-1.2, rel=1e-5)


@pytest.mark.parametrize(("gap", "notices"), [(2e-5, []), (1e-7, ["imprecise"])])
def test_a_var_just_above_the_atom_of_a_layer(gap, notices):
    # So small a total is the excess of one claim, whose density at the retention is 0.2.
    tail = -math.expm1(-1) - gap
    found = collective(poisson(100), pareto(2), layer={"retention": 10}, view="ceded", levels=[1 - tail])
    assert found["var"] == pytest.approx([gap / (math.exp(-1) * 0.2)], rel=1e-4, abs=found["error"]["var"][0])
    assert [code for code in codes(found) if code != "infinite_variance"] == notices


def test_amounts_far_below_and_beyond_the_grid():
    amounts = [0, 1e-300, 1e6, 1e12, 1e299]
    found = collective(poisson(10), pareto(2.5), at=amounts, retentions=amounts)
    assert found["exceedance"] == pytest.approx([-math.expm1(-10)] * 2 + [1e-14, 1e-29, 0], rel=1e-3, abs=0)
    assert found["stop_loss"] == pytest.approx([50 / 3] * 2 + [1e-8 / 1.5, 1e-17 / 1.5, 0], rel=1e-2, abs=0)
    assert codes(found) == ["below_resolution"]


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_currency_unit_does_not_matter(unit):
    def figures(unit):
        found = collective(poisson(8), pareto(1.7, unit, limit=300 * unit), retentions=[40 * unit])
        return np.array([*found["var"], *found["tvar"], *found["stop_loss"], *found["var_upper"]]) / unit

    np.testing.assert_allclose(figures(unit), figures(1.0), rtol=1e-6)


def test_a_level_between_two_modes_is_flagged(monkeypatch):
    monkeypatch.setattr(refinement, "_MOST_NODES", 1 << 17)  # no number of nodes settles such a level
    mixed = {"family": "mixed_poisson", "mean": 1000, "values": [0.5, 1.5], "probabilities": [0.5, 0.5]}
    assert "wide_bracket" in codes(collective(mixed, GAMMA, levels=[0.5]))
    assert "wide_bracket" not in codes(collective(mixed, GAMMA, levels=[0.75]))
