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

_COPIES = (2, 10)  # of the example's charts and tables, for about 28 and 135 pages
_REPEATS = 3


def lengthened(outcome, copies):
    """With its rows doubled too, so that some tables run over a page."""
    tables = [replace(table, rows=[*table.rows] * 2) for table in outcome.display.tables if table.in_report]
    display = replace(outcome.display, charts=[*outcome.display.charts] * copies, tables=tables * copies)
    return replace(outcome, display=display)


def appendix_alone(study):
    """Without the pages that are not copied, so that the two reports are made of like pages."""
    choices = replace(study.presentation.report, board=False, methods=False)
    return replace(study, presentation=replace(study.presentation, report=choices))


def seconds_and_pages(job):
    """The whole of what the window and the command line call: the text, the charts, the pages and the file."""
    start = time.process_time()
    job.write(lambda step, _: step(), SILENT)
    return time.process_time() - start, len(re.findall(rb"/Type /Page\b", job.path.read_bytes()))


def measure():
    application(windowless=True)
    with tempfile.TemporaryDirectory() as folder, opened(RESOURCES / "synthetic_motor_book.json", None) as study:
        outcomes = {name: outcome_of(name, result, SILENT) for name, result in run_sections(study).items()}
        plain, path = appendix_alone(study), Path(folder, "report.pdf")
        jobs = [
            ReportJob("Motor", plain, {name: lengthened(outcome, copies) for name, outcome in outcomes.items()}, path)
            for copies in _COPIES
        ]
        runs = [[seconds_and_pages(job) for job in jobs] for _ in range(_REPEATS)]
    (short, few), (long, many) = map(min, zip(*runs, strict=True))
    yield Measure(
        f"A PDF report of {many} pages against one of {few}",
        long / short,
        at_most=1.25 * many / few,
        detail=f"{long:.1f} s of processor against {short:.1f} s, for {many / few:.1f} times the pages",
    )
