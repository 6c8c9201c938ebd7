import numpy as np
import pytest
from scipy import optimize, stats

from models.core.claims import Claims
from models.core.progress import SILENT, Cancelled, Progress
from models.maths.extremes.moran import Moran
from models.maths.extremes.ordered import ordered
from models.maths.extremes.spacings import candidates, search
from models.maths.extremes.spacings_body import SPACINGS_BODIES, body_values, fit_body
from models.maths.extremes.spacings_tail import fit_tail, tail_values
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.weibull import Weibull
from models.maths.laws.spliced import Spliced
from models.maths.laws.truncated import above
from tests.models.maths.extremes.slow_spacings import refit

SHAPES = {
    "spliced": lambda rng, size: Spliced(Weibull(0.8, 1000), Gpd(0.5, 400, 2000)).sample(rng, size),
    "lognormal": lambda rng, size: rng.lognormal(7, 1.2, size),
    "bounded": lambda rng, size: 3000 * rng.beta(2, 2, size),
}


def data_of(shape, size, ties):
    rng = np.random.default_rng([len(shape), size])
    amounts = SHAPES[shape](rng, size)
    if ties:
        amounts = np.where(rng.random(size) < 0.25, np.ceil(amounts / 500) * 500, np.ceil(amounts / 5) * 5)
    return ordered(Claims(amounts))


@pytest.mark.parametrize(("shape", "ties"), [("spliced", True), ("lognormal", False), ("bounded", True)])
def test_the_search_equals_a_refit_at_every_candidate(shape, ties):
    data = data_of(shape, 130, ties)
    moran, span = Moran(data), candidates(data)
    tails = [tail_values(moran, fit_tail(moran, at), at, at)[0] for at in span]
    for family in SPACINGS_BODIES:
        profile, previous = [], []
        for at, tail in zip(span, tails, strict=True):
            previous = [fit_body(moran, at, family, previous)]
            profile.append(tail + body_values(moran, previous[0].law, at, at)[0])
        found, best = search(data, family, SILENT), span[np.argmax(profile)]
        assert found.tail.threshold == data.values[best]
        assert found.moran == pytest.approx(max(profile), abs=1e-4)
        assert np.all(found.profile <= np.array(profile) + 1e-4)
        assert found.moran == pytest.approx(Moran(data).statistic(Spliced(found.body, found.tail)))
        for at in (best, span[0], span[len(span) // 2], span[-1]):
            assert profile[at - span[0]] > refit(family, data.values, data.counts, at) - 1e-3


@pytest.mark.parametrize(("family", "ties"), [("weibull", False), ("gamma", True), ("beta_prime", True)])
def test_the_search_equals_nelder_mead_at_every_candidate(family, ties):
    data = data_of("spliced", 110, ties)
    slow = {data.values[at]: refit(family, data.values, data.counts, at) for at in candidates(data)}
    found = search(data, family, SILENT)
    assert found.tail.threshold == max(slow, key=slow.get)
    assert found.moran == pytest.approx(max(slow.values()), abs=2e-3)


def test_a_large_sample_is_fitted_as_well_as_without_condensing():
    data = data_of("spliced", 5000, ties=True)
    found = search(data, "weibull", SILENT)
    at = data.first_above(found.tail.threshold) - 1
    assert found.moran == pytest.approx(refit("weibull", data.values, data.counts, at), abs=1e-3)


def test_candidates_have_twenty_claims_on_each_side():
    data = ordered(Claims(np.arange(1.0, 101)))
    assert data.values[candidates(data)].tolist() == list(range(20, 81))


def test_a_tie_at_the_smallest_claim_is_no_body_by_itself():
    data = ordered(Claims(np.append([500.0] * 60, 500 * (1 + np.random.default_rng(0).pareto(2, 200)))))
    assert candidates(data)[0] == 1
    assert np.isfinite(search(data, "gamma", SILENT).moran)


def test_the_statistic_follows_its_definition():
    values, counts = np.array([1.0, 2, 4, 7, 12]), np.array([2, 1, 3, 1, 2])
    body, tail = stats.weibull_min(1.2, scale=5), stats.genpareto(0.3, 4, 2)
    cdf = np.where(values <= 4, body.cdf(values), 1 - body.sf(4) * tail.sf(values))
    pdf = np.where(values <= 4, body.pdf(values), body.sf(4) * tail.pdf(values))
    expected = np.log(np.diff(cdf, prepend=0, append=1)).sum() + (counts - 1) @ np.log(pdf)
    moran = Moran(ordered(Claims(np.repeat(values, counts))))
    assert moran.statistic(Spliced(Weibull(1.2, 5), Gpd(0.3, 2, 4))) == pytest.approx(expected)


def test_amounts_that_differ_by_rounding_alone_leave_the_threshold_alone():
    amounts = SHAPES["spliced"](np.random.default_rng(2), 300)
    tied, nearly = (np.append(amounts, extra) for extra in (amounts[:10], np.nextafter(amounts[:10], np.inf)))
    first, second = (search(ordered(Claims(claims)), "weibull", SILENT) for claims in (tied, nearly))
    assert second.tail.threshold == pytest.approx(first.tail.threshold)


def test_with_a_reporting_threshold_and_capped_claims_the_parameters_are_the_best():
    losses = SHAPES["spliced"](np.random.default_rng(5), 2500)
    losses = np.append(losses[losses > 300], [300.0] * 3)
    limits = np.resize([1500, 3000, np.inf], len(losses))
    data = ordered(Claims(np.minimum(losses, limits), censored=losses > limits, truncation=300))
    found = search(data, "weibull", SILENT)

    def statistic(point):
        tail = Gpd(point[2], point[3], found.tail.threshold)
        return Moran(data).statistic(Spliced(above(Weibull(*point[:2]), 300), tail))

    start = [found.body.shape, found.body.scale, found.tail.xi, found.tail.sigma]
    assert statistic(start) == pytest.approx(found.moran)
    assert -optimize.minimize(lambda point: -statistic(point), start, method="Nelder-Mead").fun < found.moran + 1e-3
    assert (found.body.shape, found.tail.threshold) == pytest.approx((0.8, 2000), rel=0.15)


def test_the_search_can_be_cancelled():
    with pytest.raises(Cancelled):
        search(data_of("spliced", 200, ties=False), "gamma", Progress(is_cancelled=lambda: True))


def test_a_beta_prime_body_leaves_a_lower_peak():
    moran = Moran(data_of("spliced", 190, ties=True))
    before = fit_body(moran, 18, "beta_prime", [])
    after = fit_body(moran, 20, "beta_prime", [before])
    assert before.law.shape1 > before.law.shape2 and after.law.shape1 < after.law.shape2
