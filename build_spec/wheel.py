"""Build the wheel, and try it in a new environment outside the checkout."""

from pathlib import Path
from tempfile import TemporaryDirectory

from models.core.translations import catalogues

from .product import VERSION
from .setup_env import PINS, create_environment
from .tools import DIST, PROJECT, megabytes, require, run, say, screen
from .trial import require_earlier, self_test

# An analyst's script, beside a `models` of their own.
_SCRIPT = """
import sys
path = list(sys.path)
import models
import lundberg
for name in lundberg.__all__:
    getattr(lundberg, name)
law = {"family": "exponential", "scale": 1}
figures = lundberg.run_study({"ruin": {"rate": 1, "severity": law, "loading": 0.25, "capital": 5, "horizon": None}})
assert abs(figures["ruin"]["probability"] - 0.8 / 2.718281828459045) < 1e-4, "the probability of ruin is wrong"
assert sys.modules["models"].OWNER == "analyst", "the analyst's module was replaced"
assert sys.path == path, "sys.path was changed"
assert not {"PySide6", "gui", "main"} & set(sys.modules), "the window was imported"
print(lundberg.__version__)
"""
_INSTALLED_FILES = "from importlib.metadata import files; print(*files('lundberg'), sep='\\n')"


def _check_install(python: Path, folder: Path) -> None:
    files = run([python, "-c", _INSTALLED_FILES], capture=True, cwd=folder).splitlines()
    # The commands are installed above site-packages.
    strays = {file.partition("/")[0] for file in files} - {"..", "lundberg", f"lundberg-{VERSION}.dist-info"}
    require(not strays, f"The wheel puts {', '.join(sorted(strays))} in site-packages.")
    require("lundberg/resources/licences/Lundberg.txt" in files, "The wheel lacks the licence.")
    missing = {f"lundberg/{path.relative_to(PROJECT).as_posix()}" for path in catalogues("fr")} - set(files)
    require(not missing, f"The wheel lacks {', '.join(sorted(missing))}.")
    shown = run([python, "script.py"], capture=True, cwd=folder).strip()
    require(shown == VERSION, f"lundberg.__version__ is {shown!r}, not {VERSION}.")


def build(earlier: Path | None) -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "models.py").write_text("OWNER = 'analyst'\n")
        (folder / "script.py").write_text(_SCRIPT)
        python = create_environment(folder / "environment")
        pip = (python, "-m", "pip", "--quiet", "--disable-pip-version-check")

        say("Building the wheel")
        run([*pip, "wheel", "--no-deps", "--wheel-dir", DIST, PROJECT])
        wheel = DIST / f"lundberg-{VERSION}-py3-none-any.whl"
        install = (*pip, "install", "--no-compile", "--constraint", PINS / "application.txt")
        if earlier:
            run([*install, earlier])
            require_earlier([python.with_stem("lundberg")], folder)
        say(f"Installing {wheel.name}: {megabytes(wheel):.1f} MB")
        run([*install, wheel])
        _check_install(python, folder)
        with screen():
            self_test([python.with_stem("lundberg")], folder)

        if (PROJECT / ".git").exists():
            say("Installing the last commit from its git URL")
            run([*pip, "install", "--force-reinstall", "--no-deps", f"git+{PROJECT.as_uri()}"])
            _check_install(python, folder)
            run([python.with_stem("lundberg"), "--version"], cwd=folder)
