"""Ten lines against one, in time and memory; too many lines; and an edit against a first run."""

import tracemalloc
from contextlib import suppress
from functools import partial

from models.core.cache import Cache
from models.core.notices import Refusal
from models.core.progress import SILENT
from models.study.running import run_section, run_sections
from models.study.study_file import study_from_json
from tests.benchmarks.timing import Measure, best_times
from tests.support import PROJECT, public_data


def typed_lines(count, **options):
    lines = [
        {
            "frequency": {"family": "poisson", "mean": 200 + at},
            "severity": {"family": "lognormal", "mu": 8, "sigma": 1.5},
        }
        for at in range(count)
    ]
    capital = {"lines": lines, "copula": {"family": "gumbel", "tau": 0.25}, **options}
    return study_from_json({"capital": capital}, PROJECT)


def refuse(study):
    with suppress(Refusal):
        run_sections(study)
        raise AssertionError("too many lines were accepted")


def measure():
    for what, options in (("by default", {}), ("at 131,072 years a line", {"paths": 1 << 17})):
        one, ten = best_times(*(partial(run_sections, typed_lines(count, **options)) for count in (1, 10)), repeats=2)
        yield Measure(f"Ten lines over one, {what}", ten / one, at_most=12, detail=f"{ten:.2f} s against {one:.2f} s")
    tracemalloc.start()
    run_sections(typed_lines(10, held=5e6, premium=2.2e7, years=5))
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    yield Measure("Peak memory, ten lines and ruin over five years", peak, at_most=1000, unit="MB")
    (seconds,) = best_times(partial(refuse, typed_lines(51)))
    yield Measure(
        "Refusing 51 lines, over computing one", seconds / one, at_most=0.05, detail=f"{1000 * seconds:.1f} ms"
    )

    study = study_from_json(
        {"data": {"file": str(public_data("danish_fire.csv"))}, "forecast": {}, "capital": {}}, PROJECT
    )
    results, edited = run_sections(study), study.edited({"capital.premium": 900.0, "capital.held": 1500.0})
    caches = []

    def first_run():
        caches.append(Cache())
        run_section(study, "capital", results, SILENT, caches[-1])

    first, edit = best_times(
        first_run, lambda: run_section(edited, "capital", results, SILENT, caches.pop()), repeats=2
    )
    detail = f"{first:.2f} s against {1000 * edit:.0f} ms"
    yield Measure("First run over an edit of the premium, Danish fires", first / edit, at_least=20, detail=detail)
