"""What tests in several folders share."""

from pathlib import Path

import numpy as np
import pytest

from models.core.cache import Cache
from models.core.claims import Claims
from models.core.progress import SILENT
from models.core.views import Band, Ranges, Series
from models.core.wording import Wording
from models.sections.contract import Inputs
from models.study.registry import section
from models.study.running import results_to_json, run_sections
from models.study.study_file import study_from_json

PROJECT = Path(__file__).resolve().parents[1]
SHARED = PROJECT.parent / "shared"


def public_data(name):
    """A public claims file from the folder beside the project; the test is skipped without it."""
    path = SHARED / "data" / name
    if not path.exists():
        pytest.skip("the public claims are not beside the project")
    return path


def inputs_with(amounts, **details):
    return Inputs(claims_if_any=Claims(np.asarray(amounts, dtype=float), **details), cache=Cache())


def write_claims(folder, amounts, dates=None):
    """Write a plain claims file, and return the `data` section that reads it."""
    path = folder / "claims.csv"
    if dates is None:
        lines = ["amount", *(repr(float(amount)) for amount in amounts)]
    else:
        lines = ["date,amount", *(f"{date},{float(amount)!r}" for date, amount in zip(dates, amounts, strict=True))]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return {"file": str(path), "decimal": "."}


def run(**sections):
    """The figures that `main.py run` prints for a study, whose views are checked on the way."""
    study = study_from_json(sections, PROJECT)
    results = run_sections(study)
    for name, result in results.items():
        check_views(name, result)
    return results_to_json(study, results)


def codes(figures):
    return [notice["code"] for notice in figures["notices"]]


def check_views(name, result):
    """Build all that the window and the report show of a result, and word it in both languages."""
    display, summary = section(name).display(result, SILENT), section(name).summary(result)
    words = [*summary.sentences, *section(name).methods(result), *(notice.message for notice in result.notices)]
    words += [assumption.value for assumption in summary.assumptions]
    keys = [view.key for view in (*display.charts, *display.tables)]
    assert len(keys) == len(set(keys))
    for chart in display.charts:
        assert chart.title and chart.x.title
        words += [chart.title, chart.note, chart.x.title, chart.y.title, *(layer.name for layer in chart.layers)]
        for layer in chart.layers:
            if isinstance(layer, Series):
                assert len(layer.x) - len(layer.y) in ((0, 1) if layer.style == "bars" else (0,)), chart.key
                assert len(layer.x) <= 20_000, chart.key
            elif isinstance(layer, Band | Ranges):
                assert len(layer.low) == len(layer.high), chart.key
    for table in display.tables:
        words += [table.title, table.note]
        for at in range(min(len(table.rows), 50)):
            assert len(table.rows[at]) == len(table.columns), table.key
            words += table.rows[at]
    for language in ("en", "fr"):
        for word in words:
            Wording.usual(language)(word)
    return display
