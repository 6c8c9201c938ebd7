"""Less precision, for tests that look at wiring, at notices or at equality, and not at the digits concerned."""

import pytest

from models.book import bridge, diversification, ranges, variants
from models.maths.aggregate import refinement
from models.maths.extremes import threshold_stability
from models.maths.ruin import exact
from models.sections.uncertainty import candidates


@pytest.fixture
def coarse_grids(monkeypatch):
    """The exact laws of the yearly loss and of ruin have three or four digits, and wide bounds."""
    monkeypatch.setattr(refinement, "_MOST_NODES", 1 << 13)
    monkeypatch.setattr(exact, "_WORK_FOR_BOUNDS", 1 << 12)
    monkeypatch.setattr(exact, "_MIXED_TOLERANCE", 2e-3)


@pytest.fixture
def short_side_runs(monkeypatch):
    """The bridge, the rival copulas and families, the stresses and the tornado are rough. No headline moves."""
    monkeypatch.setattr(bridge, "_YEARS", 256)
    monkeypatch.setattr(diversification, "_COMPARED_YEARS", 1024)
    monkeypatch.setattr(ranges, "_FAMILIES", ("gamma",))
    for design in ("_USUAL", "_FOR_SWINGS", "_FOR_A_RESAMPLE", "_FOR_A_DISTANT_REFIT"):
        monkeypatch.setattr(variants, design, variants._Design(512))


@pytest.fixture
def few_thresholds(monkeypatch):
    """The charts that refit the tail at each threshold have fewer points."""
    monkeypatch.setattr(threshold_stability, "_THRESHOLDS", 8)


@pytest.fixture
def few_rivals(monkeypatch):
    """The model range of the uncertainty section tries two families."""
    monkeypatch.setattr(candidates, "FITTED", ("exponential", "lognormal"))
