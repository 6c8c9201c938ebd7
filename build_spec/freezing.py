"""Freeze the application into a folder that needs no Python."""

from collections.abc import Callable
from pathlib import Path

from models.core.wording import LANGUAGES

from .tools import SPECS, Command, emptied, require, run, say

LICENCES = (
    *("Lundberg", "Python", "numpy", "scipy", "pandas", "babel", "pyqtgraph"),
    *("Qt", "Qt-third-party", "ICU", "LGPL-3.0", "GPL-3.0", "python-calamine", "python-calamine-crates"),
)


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
    locales = {file.stem for file in frozen.glob("_internal/babel/locale-data/*.dat")}
    require(locales == {"root", *LANGUAGES}, f"The bundle has Babel's data for {sorted(locales)}.")
    return frozen
