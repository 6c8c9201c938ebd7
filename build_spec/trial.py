"""Try an installed Lundberg as its user would."""

import json
import math
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .product import VERSION
from .tools import PROJECT, Command, freezing_python, require, run, say

MAIN_JOB = ("severity", "kernel", "tail", "collective", "ruin")
# Two systems round exp and log differently, and a fit stops a little sooner or later for it.
FIGURE_TOLERANCE = 1e-6
# An estimate of error is a difference of nearly equal numbers, which magnifies that rounding.
ERROR_TOLERANCE = 1e-2


def self_test(command: Command, folder: Path) -> None:
    say("Running the self-test")
    shown = run([*command, "--version"], capture=True, cwd=folder).strip()
    require(shown == f"Lundberg {VERSION}", f"The installed program says that it is {shown!r}, not {VERSION}.")
    run([*command, "self-test"], cwd=folder)


def require_earlier(command: Command, folder: Path) -> None:
    shown = run([*command, "--version"], capture=True, cwd=folder).strip()
    require(shown != f"Lundberg {VERSION}", f"The earlier release is {shown} too, so it would prove no upgrade.")
    say(f"{shown} is installed")


def gaps(first: Any, second: Any, key: str = "") -> Iterator[tuple[float, str]]:
    """The relative gap at each value of two JSON results: infinite where they differ in more than a number."""
    if isinstance(first, dict) and isinstance(second, dict) and first.keys() == second.keys():
        for name in first:
            yield from gaps(first[name], second[name], f"{key}.{name}".lstrip("."))
    elif isinstance(first, list) and isinstance(second, list) and len(first) == len(second):
        for at, pair in enumerate(zip(first, second, strict=True)):
            yield from gaps(pair[0], pair[1], f"{key}.{at}")
    elif first == second:
        yield 0.0, key
    elif isinstance(first, float) and isinstance(second, float):
        yield abs(first - second) / max(abs(first), abs(second)), key
    else:
        yield math.inf, key


def require_agreement(installed: Any, source: Any) -> None:
    found = set(gaps(installed, source))
    errors = {(gap, key) for gap, key in found if "error" in key or key.endswith("lost_mass")}
    for name, group, tolerance in (
        ("figures", found - errors, FIGURE_TOLERANCE),
        ("estimates of error", errors, ERROR_TOLERANCE),
    ):
        worst, key = max(group, default=(0.0, ""))
        require(worst <= tolerance, f"The installed program and the source differ at {key}, by {worst:.1e}.")
        say(f"{len(group)} {name} agree " + (f"within {worst:.1e}, relatively ({key})" if worst else "exactly"))


def same_as_source(command: Command, folder: Path, claims: Path) -> None:
    """Run the main job on `claims` with the installed program, started in `folder`, and from the source."""
    say(f"Comparing a batch run on {claims.name} with the source's")
    shutil.copy(claims, folder)
    study = {"format": 1, "data": {"file": claims.name}, **{section: {} for section in MAIN_JOB}}
    (folder / "study.json").write_text(json.dumps(study), encoding="utf-8")
    installed, source = (
        json.loads(run([*program, "run", "study.json"], capture=True, cwd=folder))
        for program in (command, [freezing_python(), PROJECT / "main.py"])
    )
    require_agreement(installed, source)
