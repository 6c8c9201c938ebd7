"""200 replicates on the Danish claims, against single full-precision runs of the chain.

One run of the chain is the `run` of the tail (automatic threshold), the yearly loss and ruin, at their defaults, on
claims that are already read, with nothing remembered and no display. The other side is the whole `run` of the section
"uncertainty": its model range and its tornado are counted too.
"""

from dataclasses import replace

from models.core.progress import SILENT
from models.study.running import run_section
from models.study.study_file import study_from_json
from tests.benchmarks.timing import Measure, best_times
from tests.support import PROJECT, public_data

CHAIN = ("tail", "collective", "ruin")


def measure():
    sections = {"data": {"file": str(public_data("danish_fire.csv"))}, "uncertainty": {"replicates": 200}}
    study = study_from_json(sections | {name: {} for name in CHAIN}, PROJECT)
    imported, results = run_section(study, "data", {}, SILENT), {}

    def chain():
        results["data"] = replace(imported, claims=replace(imported.claims))
        for name in CHAIN:
            results[name] = run_section(study, name, results, SILENT)

    single, replicates = best_times(chain, lambda: run_section(study, "uncertainty", results, SILENT))
    detail = f"{replicates:.2f} s against {single:.3f} s"
    yield Measure("200 replicates, in runs of the chain", replicates / single, at_most=30, detail=detail)
