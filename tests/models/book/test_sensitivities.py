from dataclasses import replace

import numpy as np
import pytest

from models import run_study
from models.book.company import Company
from models.book.fitting import fit_book
from models.book.plan import PlanSettings, project_plan
from models.book.position import positions
from models.book.ranges import CredibleRanges
from models.book.sensitivities import sensitivities
from models.book.settings import BookSettings, CapitalTerms
from models.book.variants import GROSS, NET, Variants, Variation
from models.book.years import forecast_years, sums_of
from models.core.cache import Cache
from models.maths.capital.plan import ruin_within
from models.maths.reinsurance.settlement import Placement
from models.maths.treaties.terms import Layer, Programme
from tests.studies.forecast_calibration import dated_claims
from tests.support import public_data

PLACEMENT = Placement(Programme((Layer(5000.0, 40_000.0, reinstatements=(1.0,)),)), (9000.0,))


def variants_of(fitted, years=1 << 15, seed=1, premium=None):
    company, cache = Company((fitted,), PLACEMENT, paths=4096, seed=seed), Cache()
    sums = sums_of(forecast_years(fitted.book, (), years)[0], PLACEMENT.spans)
    return Variants(company, positions(company, CapitalTerms(premium, 9e4), sums), cache)


@pytest.fixture(scope="module")
def fitted():
    rng = np.random.default_rng(1)
    counts = rng.poisson(60 * 1.04 ** np.arange(8))
    return fit_book(dated_claims(counts, 1000 * rng.pareto(2.2, counts.sum()) + 50), BookSettings(limit=2e5))


@pytest.mark.parametrize(("seed", "premium"), [(1, None), (2, 1e5), (3, None)])
def test_no_bar_points_the_wrong_way(fitted, seed, premium):
    variants = variants_of(fitted, 4096, seed, premium)
    base, bars = variants.positions[NET].required.value, sensitivities(variants)
    assert len(bars) == 8
    for bar in bars:
        assert bar.lowered <= base <= bar.raised and bar.lowered < bar.raised, bar


def test_a_variation_has_the_figures_of_the_changed_book(fitted):
    variants = variants_of(fitted, 1 << 17)
    changed = variants_of(replace(fitted, book=fitted.book.with_more_claims(1.5).with_larger_claims(1.2)), 1 << 17)
    found = variants.varied(Variation(volume=1.5, size=1.2))
    assert found.mean == pytest.approx(changed.base.mean, rel=0.01)
    assert (abs(found.risk - changed.base.risk) < 3 * np.hypot(found.risk_error, changed.base.risk_error)).all()
    assert found.risk_error[GROSS] < 0.02 * found.risk[GROSS]


def test_the_bar_of_a_trend_has_the_effect_of_typing_it(fitted):
    variants = variants_of(fitted, 4096)
    bar = next(bar for bar in sensitivities(variants) if bar.key == "count_trend")
    typed = [replace(fitted.settings, count_trend=np.expm1(fitted.count_trend.drift) + step) for step in (-0.02, 0.02)]
    low, high = (fit_book(fitted.claims, one, quick=True).book.expected_claims for one in typed)
    assert bar.raised == pytest.approx(variants.varied(Variation(volume=(high / low) ** 0.5)).required[NET], rel=2e-3)


def test_the_range_of_ruin_shifts_and_stretches_the_paths(fitted):
    variants = variants_of(fitted, 4096, premium=1.1e5)
    plan = project_plan(variants.company, variants.positions, PlanSettings(interest=0.05, inflation=0.1))
    base, other = variants.base, variants.varied(Variation(size=1.3))
    stretch = (other.var - other.mean)[NET] / (base.var - base.mean)[NET]
    losses = stretch * plan.losses + (other.mean - stretch * base.mean)[NET] * plan.volumes[:, None]
    expected = ruin_within(losses, other.premium_kept[NET] * plan.volumes, 0.05, 9e4)
    assert CredibleRanges(base, [other] * 30).ruin_ends(plan, 9e4)[0] == (plan.net.ruin[-1].value, expected)
    assert expected > plan.net.ruin[-1].value > 0


def test_halving_the_danish_swings_lowers_the_capital():
    study = {"forecast": {"track_record": False, "paths": 1 << 15}, "capital": {"resamples": 0, "paths": 1024}}
    capital = run_study(study, public_data("danish_fire.csv"))["capital"]
    swings = next(bar for bar in capital["tornado"] if bar["assumption"] == "swings")
    assert 0.96 < swings["lowered"] / capital["required"] < 0.995 < 1.01 < swings["raised"] / capital["required"]


def test_a_distant_refit_has_the_capital_that_its_settings_give():
    """With the few laws of a quick fit, the hurricanes without trends came out 6% too low."""
    file, capital = public_data("us_hurricanes.csv"), {"years": 1, "resamples": 0, "paths": 1024}
    followed, ignored = (
        run_study({"forecast": {"trend": trend, "track_record": False}, "capital": capital}, file)["capital"]
        for trend in (True, False)
    )
    bar = next(bar for bar in followed["tornado"] if bar["assumption"] == "trend")
    assert bar["std_error"] < 0.02 * bar["lowered"]
    assert bar["lowered"] == pytest.approx(ignored["required"], rel=0.035)
