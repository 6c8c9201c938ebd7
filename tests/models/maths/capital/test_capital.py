import math

import numpy as np
import pytest
from scipy import stats

from models.maths.aggregate.counts import Binomial, Poisson
from models.maths.capital.allocation import euler_shares
from models.maths.capital.copulas import COMONOTONIC, SHARED_ROWS, Copula, lowest_tau
from models.maths.capital.joining import copula_ranks, joined, persistence_of, reordered
from models.maths.capital.plan import project
from models.maths.capital.requirement import Risk, chance, measure_curve, smoothed_measure
from models.maths.capital.standard_formula import Volumes, correlations, premium_and_reserve_risk
from models.maths.capital.stresses import with_volume
from models.maths.capital.yearly_sums import YearlySums
from models.maths.forecast.book import Book
from models.maths.laws.families.lognormal import Lognormal
from models.maths.reinsurance.settlement import ListedYears

FAMILIES = ("gaussian", "t", "gumbel", "clayton")


def scores(copula, lines=3, count=20_000):
    return copula.scores(np.random.default_rng(1).standard_normal((SHARED_ROWS + lines, count)))


def sums(values):
    return YearlySums(np.asarray(values, dtype=float), {})


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("tau", [0.0, 0.001, 0.2, 0.6, 0.995])
def test_samples_have_the_tau_asked_for(family, tau):
    rows = scores(Copula(family, tau))
    for first, second in ((0, 1), (1, 2)):
        assert stats.kendalltau(rows[first], rows[second]).statistic == pytest.approx(tau, abs=0.018 * (1 - tau) + 1e-3)


@pytest.mark.parametrize(("family", "lines"), [("gaussian", 2), ("gaussian", 4), ("t", 3)])
def test_the_lowest_tau_is_reached(family, lines):
    tau = lowest_tau(family, lines)
    rows = scores(Copula(family, tau), lines)
    assert tau < 0
    assert stats.kendalltau(rows[0], rows[1]).statistic == pytest.approx(tau, abs=0.018)


@pytest.mark.parametrize("family", FAMILIES)
def test_joint_extremes_match_the_copula_s_formula(family):
    p, rho = 0.02, math.sin(math.pi / 5)
    matrix = [[1, rho], [rho, 1]]
    exact = {
        "gaussian": lambda: stats.multivariate_normal(cov=matrix).cdf([stats.norm.ppf(p)] * 2),
        "t": lambda: stats.multivariate_t(shape=matrix, df=4, seed=1).cdf([stats.t.ppf(p, 4)] * 2, maxpts=200_000),
        "gumbel": lambda: 2 * p - 1 + (1 - p) ** (2**0.6),
        "clayton": lambda: (2 * p ** (-4 / 3) - 1) ** (-3 / 4),
    }[family]()
    rows = scores(Copula(family, 0.4), 2, 400_000)
    both = (rows > np.quantile(rows, 1 - p, axis=1, keepdims=True)).all(axis=0)
    assert both.mean() == pytest.approx(exact, rel=0.05)


def test_reordering_keeps_each_year_whole_and_in_its_batch():
    total = np.random.default_rng(2).lognormal(size=1024)
    line = YearlySums(total, {(1.0, 2.0): total / 3})
    moved = reordered(line, copula_ranks(Copula("gumbel", 0.5), 2, 4096, 1)[1])
    assert (np.sort(moved.total.reshape(16, -1)) == np.sort(total.reshape(16, -1)).repeat(4, axis=1)).all()
    assert (moved.sum_between(1.0, 2.0) == moved.total / 3).all()


@pytest.mark.parametrize("seed", range(3))
def test_full_dependence_adds_the_vars(seed):
    rng = np.random.default_rng(seed)
    lines = [sums(rng.lognormal(rng.normal(), rng.uniform(0.2, 1.2), 1 << 16)) for _ in range(4)]
    together = Risk.of(joined(lines, copula_ranks(COMONOTONIC, 4, 1 << 17, seed)).total, 0.99)
    alone = [Risk.of(line.total, 0.99) for line in lines]
    assert together.var.value == pytest.approx(sum(risk.var.value for risk in alone))
    assert together.tvar.value == pytest.approx(sum(risk.tvar.value for risk in alone))


@pytest.mark.parametrize("family", FAMILIES)
def test_lasting_parameters_survive_the_joining(family):
    line, persistence = sums(np.random.default_rng(3).normal(size=1 << 15)), np.array([0.5, 0.5])
    years = [copula_ranks(Copula(family, 0.3), 2, 1 << 15, 1, ahead=at, persistence=persistence) for at in (0, 1)]
    first, second = (reordered(line, places[0]).total for places in years)
    assert persistence_of(first, second) == pytest.approx(0.5, abs=0.05)
    assert stats.kendalltau(second, reordered(line, years[1][1]).total).statistic == pytest.approx(0.3, abs=0.015)


@pytest.mark.parametrize("seed", range(6))
def test_euler_shares_add_up_even_on_atoms(seed):
    rng = np.random.default_rng(seed)
    parts = rng.poisson(0.7, (4, 4800)).astype(float) if seed % 2 else rng.pareto(1.5, (4, 4800))
    total, level = parts.sum(axis=0), rng.uniform(0.5, 0.995)
    shares, risk = list(euler_shares(parts, total, level)), Risk.of(total, level)
    assert sum(share.tvar.value for share in shares) == pytest.approx(risk.tvar.value)
    assert sum(share.var.value for share in shares) == pytest.approx(risk.var.value)


def test_euler_shares_of_normal_lines_go_as_their_variances():
    deviations = np.array([1.0, 2.0, 3.0])
    parts = 10 + deviations[:, None] * np.random.default_rng(4).standard_normal((3, 1 << 18))
    z, loads = stats.norm.ppf(0.99), deviations**2 / np.linalg.norm(deviations)
    total = parts.sum(axis=0)
    for share, load in zip(euler_shares(parts, total, 0.99, Risk.of(total, 0.99).var.error), loads, strict=True):
        assert share.var.lower < 10 + load * z < share.var.upper < share.var.lower + 0.6
        assert share.tvar.lower < 10 + load * stats.norm.pdf(z) / 0.01 < share.tvar.upper < share.tvar.lower + 0.6


def test_curves_agree_with_the_risk_measures():
    losses = np.random.default_rng(5).lognormal(size=1600)
    ascending, risk = np.sort(losses), Risk.of(losses, 0.9873)
    assert measure_curve(ascending, np.array([0.5, 0.9873]), "var")[1] == risk.var.value
    assert measure_curve(ascending, np.array([0.5, 0.9873]), "tvar")[1] == pytest.approx(risk.tvar.value)
    assert smoothed_measure(ascending, np.ones(1600), 0.9873, "tvar") == pytest.approx(risk.tvar.value)
    even = np.linspace(0, 1, 100_001)
    assert smoothed_measure(even, even, 0.99, "var") == pytest.approx(math.sqrt(0.99), rel=1e-5)  # its density is 2x


def test_the_plan_follows_the_recursion_path_by_path():
    losses, premiums = np.random.default_rng(6).gamma(2, 5, (4, 1600)), np.array([11.0, 12, 13, 14])
    surplus, ruined, ruin = np.full(1600, 9.0), np.zeros(1600, bool), []
    for claims, premium in zip(losses, premiums, strict=True):
        surplus = (surplus + premium) * 1.04 - claims
        ruined |= surplus < 0
        ruin.append(ruined.mean())
    plan = project(losses, premiums, 0.04, 9.0, 0.05)
    assert [year.value for year in plan.ruin] == pytest.approx(ruin)
    assert plan.fan[-1, 3] == pytest.approx(np.median(surplus), abs=0.05)
    needed = plan.capital[-1].value
    just, short = (project(losses, premiums, 0.04, held, 0.05).ruin[-1].value for held in (needed, needed - 1e-9))
    assert just <= 0.05 + 1e-12 < short


def test_what_is_never_seen_has_an_upper_limit():
    never = chance(np.zeros(16_000, bool))
    assert never.value == 0
    assert (1 - never.upper) ** 16_000 == pytest.approx(0.0005, rel=0.01)


def test_the_standard_formula_by_hand():
    motor = math.sqrt(8**2 + 8 * 13.5 + 13.5**2)  # 10% × 80% × 100, and 9% × 150
    risk = premium_and_reserve_risk([Volumes(1, 60, 150), Volumes(6, 50, 0), Volumes(1, 40, 0)])
    assert risk.by_segment == pytest.approx({1: 3 * motor, 6: 28.5})
    assert risk.charge == pytest.approx(3 * math.sqrt(motor**2 + 9.5**2 + 2 * 0.25 * motor * 9.5))
    assert risk.premium_charge == pytest.approx(3 * math.sqrt(8**2 + 9.5**2 + 2 * 0.25 * 8 * 9.5))
    assert premium_and_reserve_risk([Volumes(4, 100, 0, np_factor=1.0)]).charge == pytest.approx(24)
    assert np.linalg.eigvalsh(correlations()).min() > 0


@pytest.mark.parametrize("counts", [Poisson(3.0), Binomial(1, 1.0), Binomial(10, 0.9)])
def test_any_book_can_grow(counts):
    grown = with_volume(Book(counts, (Lognormal(0.0, 1.0),)), 1.2)
    assert grown.expected_claims * grown.size_factor.mean == pytest.approx(1.2 * counts.mean)


@pytest.mark.parametrize("amount", [0.5, 3.0, 50.0])
def test_one_more_claim_is_as_if_listed(amount):
    spans = [(1.0, 4.0), (4.0, math.inf)]
    before = YearlySums.of(ListedYears(np.array([2.0, 9.0]), np.array([0, 0]), 1), spans).with_claim(amount)
    after = ListedYears(np.array([2.0, 9.0, amount]), np.array([0, 0, 0]), 1)
    assert [before.sum_between(*span)[0] for span in spans] == [after.sum_between(*span)[0] for span in spans]
    assert before.total == after.total
