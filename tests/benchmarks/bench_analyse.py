"""The whole of Analyse in the real window, and the forecast and capital of a large book, in processor time."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.timing import Measure
from tests.support import PROJECT, public_data

_REPEATS = 3


def write_book(path, rate, years=10):
    """Lognormal(8, 1.5) claims, `rate` a year."""
    rng = np.random.default_rng(1)
    days = np.datetime64("2015-01-01") + np.sort(rng.integers(round(365.25 * years), size=rate * years))
    rows = zip(days.astype(str).tolist(), (rng.lognormal(8, 1.5, len(days)) + 0.01).tolist(), strict=True)
    path.write_text("date,amount\n" + "".join(f"{day},{amount:.2f}\n" for day, amount in rows), encoding="utf-8")
    return path


def processor_seconds(job):
    """Of all the threads together."""
    start = time.process_time()
    job()
    return time.process_time() - start


def drawing_seconds():
    return min(processor_seconds(lambda: np.random.default_rng(1).lognormal(size=20_000_000)) for _ in range(3))


def in_the_window(file):
    """From the click on Analyse until every section is computed and the overview is drawn."""
    from tests.gui.driver import Driver

    driver = Driver()
    driver.open(Path(file))
    seconds = processor_seconds(driver.analyse)
    assert driver.results.not_current() == [] and "capital" in driver.document.study.sections
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    driver.close()
    return {"seconds": seconds, "peak": peak / 1e6}


def in_a_study(file):
    """The forecast and the whole capital by `run_study`, less the same call with the import alone."""
    from models import run_study
    from models.study.registry import section

    section("capital")  # the code is loaded beforehand, as it is in the window
    run_study({}, file)
    reading = processor_seconds(lambda: run_study({}, file))
    return {"seconds": processor_seconds(lambda: run_study({"forecast": {}, "capital": {}}, file)) - reading}


def in_a_new_process(job, file):
    """So that nothing is warmed by an earlier run. The baseline is drawn in the same process, afterwards."""
    with tempfile.TemporaryDirectory() as home:
        # The window's process starts as `main.py` starts it. A script keeps its own setting.
        start = "from models.core.threads import use_one_blas_thread as start; start(); " * (job is in_the_window)
        command = [sys.executable, "-c", f"{start}from {__name__} import *; report({job.__name__})", str(file)]
        variables = os.environ | {"LUNDBERG_HOME": home}
        return json.loads(subprocess.run(command, cwd=PROJECT, env=variables, check=True, capture_output=True).stdout)


def against_drawing(what, job, file, at_most):
    runs = [in_a_new_process(job, file) for _ in range(_REPEATS)]
    ours, drawing = (min(run[key] for run in runs) for key in ("seconds", "drawing"))
    what = f"{what}, over drawing 20 million lognormals"
    return Measure(what, ours / drawing, at_most=at_most, detail=f"{ours:.2f} s of processor against {drawing:.2f} s")


def measure():
    with tempfile.TemporaryDirectory() as folder:
        large = write_book(Path(folder, "large.csv"), 20_000)
        yield against_drawing("Forecast and whole capital of 20,000 claims a year", in_a_study, large, 6)
        run = in_a_new_process(in_the_window, write_book(Path(folder, "million.csv"), 100_000))
        detail = f"the whole process; {run['seconds']:.1f} s of processor"
        yield Measure("Peak memory of Analyse on a million claims", run["peak"], at_most=1000, unit="MB", detail=detail)
    yield against_drawing(
        "The whole of Analyse on the Danish claims", in_the_window, public_data("danish_fire.csv"), 12
    )


def report(job):
    print(json.dumps(job(sys.argv[1]) | {"drawing": drawing_seconds()}))
