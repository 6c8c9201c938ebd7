"""The buttons that make a fitted law the claim size of the forecast."""

import numpy as np
import pytest

from models.core.progress import SILENT
from models.sections.law_spec import LawSpec
from models.study.registry import section
from models.study.running import run_sections
from models.study.study_file import study_from_json
from tests.support import PROJECT, write_claims


@pytest.mark.parametrize(
    ("name", "row", "source", "family"),
    [
        ("tail", None, "tail", None),
        ("kernel", None, "kernel", None),
        ("severity", None, "severity", "lognormal"),
        ("severity", 1, "severity", "gamma"),
        ("comparison", 2, "severity", "weibull"),
    ],
)
@pytest.mark.usefixtures("short_side_runs")
def test_the_forecast_takes_the_law_and_keeps_its_limit(tmp_path, name, row, source, family):
    rng = np.random.default_rng(1)
    dates = np.datetime64("2015-01-01") + np.sort(rng.integers(0, 2191, 600))
    options = {"severity": {"families": ["gamma", "lognormal"]}, "comparison": {"models": ["gamma", "weibull"]}}
    typed = {"family": "exponential", "scale": 1.0, "limit": 1e5}
    sections = {
        "data": write_claims(tmp_path, rng.lognormal(7, 1, 600), dates),
        "forecast": {"severity": typed, "track_record": False, "paths": 4096},
        name: options.get(name, {}),
    }
    study = study_from_json(sections, PROJECT)
    display = section(name).display(run_sections(study.without("forecast"))[name], SILENT)
    action = display.actions[0] if row is None else display.tables[0].actions[row]
    edited = study.edited(action.edits)
    assert edited.sections["forecast"].severity == LawSpec(source, family, limit=1e5)
    forecast = run_sections(edited.without(name))["forecast"]
    assert forecast.figures()["mean"] == pytest.approx(100 * np.exp(7.5), rel=0.25)
