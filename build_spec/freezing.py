"""Freeze the application into a folder that needs no Python."""

from collections.abc import Callable
from pathlib import Path

from .tools import SPECS, Command, emptied, require, run, say

LICENCES = ("Lundberg", "Python", "Qt", "LGPL-3.0", "GPL-3.0", "numpy", "scipy", "pyqtgraph")


def freeze(python: Command, work: Path, path: Callable[[Path], str] = str) -> Path:
    """Run PyInstaller in `work` and return the frozen folder. `path` words a path as that Python reads it."""
    say("Freezing the application")
    emptied(work)
    places = ["--workpath", path(work / "pyinstaller"), "--distpath", path(work)]
    run([*python, "-m", "PyInstaller", "--log-level", "WARN", *places, path(SPECS / "lundberg.spec")], cwd=work)
    frozen = work / "lundberg"
    for name in LICENCES:
        text = frozen / "_internal" / "resources" / "licences" / f"{name}.txt"
        require(text.exists(), f"The bundle lacks the licence text {text.name}.")
    require(any(frozen.rglob("qtbase_fr.qm")), "The bundle lacks Qt's French translations.")
    return frozen
