import numpy as np
import pytest

from build_spec import make_example
from models.core.resources import EXAMPLE, EXAMPLE_STUDY
from tests.studies import example_seeds
from tests.support import codes, run


def test_the_generator_reproduces_the_example():
    assert make_example.ledger().encode() == EXAMPLE.read_bytes()
    assert make_example.study().encode() == EXAMPLE_STUDY.read_bytes()
    assert EXAMPLE.read_text(encoding="utf-8").startswith("Synthetic")


def test_the_example_reads_cleanly_and_grows_with_its_fleet():
    figures = run(data={"file": str(EXAMPLE)})["data"]
    assert (figures["years"], len(figures["covers"]), codes(figures)) == (10, 6, [])
    fleet = np.array([make_example.exposure(year) for year in range(2015, 2025)])
    assert figures["claims"] == pytest.approx(make_example.CLAIMS_A_VEHICLE * fleet.sum(), rel=0.06)


def test_the_conclusions_of_the_tutorial_hold(tmp_path):
    found = example_seeds.conclusions(example_seeds.results(make_example.SEED, tmp_path))
    assert [conclusion for conclusion, holds in found.items() if not holds] == []
