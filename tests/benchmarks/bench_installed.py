"""How soon the frozen Linux build shows its window, against the source. Run `python -m build_spec linux` first."""

import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from build_spec.linux.packages import STAGED
from build_spec.tools import PROJECT, run, screen
from tests.benchmarks.timing import Measure, best_times


def measure():
    launchers = [folder / "lundberg" for folder in (STAGED, Path("/opt/lundberg")) if folder.exists()]
    if not launchers:
        pytest.skip("no Linux build is staged or installed")
    commands = (launchers[:1], [sys.executable, PROJECT / "main.py"])
    with screen(), TemporaryDirectory() as home:
        starts = (partial(run, [*command, "--exit-when-shown"], LUNDBERG_HOME=home) for command in commands)
        frozen, source = best_times(*starts, repeats=7)
    yield Measure(
        "First window of the Linux build, against the source",
        frozen / source,
        at_most=1.3,
        detail=f"{frozen:.2f} s against {source:.2f} s",
    )
