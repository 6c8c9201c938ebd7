"""How the processor time of a PDF report grows with its pages."""

import re
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from gui.application import application
from gui.files.report import ReportJob
from models.core.progress import SILENT
from models.core.resources import RESOURCES
from models.study.opening import opened
from models.study.outcome import outcome_of
from models.study.running import run_sections
from tests.benchmarks.timing import Measure

_COPIES = (2, 11)  # of the example's charts and tables, for about 24 and 120 pages
_REPEATS = 2


def lengthened(outcome, copies):
    display = outcome.display
    return replace(
        outcome, display=replace(display, charts=[*display.charts] * copies, tables=[*display.tables] * copies)
    )


def seconds_and_pages(job):
    """The whole of what the window and the command line call: the text, the charts, the pages and the file."""
    start = time.process_time()
    job.write(lambda step, _: step(), SILENT)
    return time.process_time() - start, len(re.findall(rb"/Type /Page\b", job.path.read_bytes()))


def measure():
    application(windowless=True)
    with tempfile.TemporaryDirectory() as folder, opened(RESOURCES / "synthetic_motor_book.json", None) as study:
        outcomes = {name: outcome_of(name, result, SILENT) for name, result in run_sections(study).items()}
        path = Path(folder, "report.pdf")
        jobs = [
            ReportJob("Motor", study, {name: lengthened(outcome, copies) for name, outcome in outcomes.items()}, path)
            for copies in _COPIES
        ]
        runs = [[seconds_and_pages(job) for job in jobs] for _ in range(_REPEATS)]
    (short, few), (long, many) = map(min, zip(*runs, strict=True))
    yield Measure(
        f"A PDF report of {many} pages against one of {few}",
        long / short,
        at_most=1.3 * many / few,  # the pages that are not copied hold few charts, and so cost less
        detail=f"{long:.1f} s of processor against {short:.1f} s, for {many / few:.1f} times the pages",
    )
