"""What every build uses: its folders, other programs and a screen."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from .setup_env import PROJECT, SetupError, install_system_packages, missing_qt_packages, pinned_environment

SPECS = PROJECT / "build_spec"
ICONS = PROJECT / "resources" / "icons"
BUILD = PROJECT / "build"
DIST = PROJECT / "dist"
# Outside the checkout, so that every clone reuses it.
CACHE = Path(os.environ.get("LUNDBERG_BUILD_CACHE") or Path.home() / ".cache" / "lundberg-build").resolve()

Command = Sequence[str | Path]

_STARTED = time.monotonic()


def say(step: str) -> None:
    print(f"[{time.monotonic() - _STARTED:4.0f} s] {step}", flush=True)


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise SetupError(otherwise)


def run(command: Command, *, capture: bool = False, cwd: Path | None = None, **variables: str) -> str:
    """Run a program with more environment variables, and stop the build if it fails."""
    done = subprocess.run(
        command,
        cwd=cwd,
        env={**os.environ, **variables},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE if capture else None,
        encoding="utf-8",
    )
    require(done.returncode == 0, f"Exit code {done.returncode} from: {' '.join(map(str, command))}")
    return done.stdout or ""


def need_programs(packages: Mapping[str, str]) -> None:
    """Install or name the Debian package of each program that is missing."""
    install_system_packages(package for program, package in packages.items() if not shutil.which(program))


def emptied(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def files_under(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def megabytes(file: Path) -> float:
    return file.stat().st_size / 1e6


def freezing_python() -> Path:
    """A Python with the application's packages and PyInstaller, and nothing else to slip into a bundle."""
    return pinned_environment(CACHE / f"freezing-{sys.implementation.cache_tag}", "freezing.txt")


@contextmanager
def screen() -> Iterator[None]:
    """On Linux, give the programs started inside a virtual X screen. Other systems use their desktop."""
    if sys.platform != "linux":
        yield
        return
    need_programs({"Xvfb": "xvfb"})
    install_system_packages(missing_qt_packages())
    start = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
    before = dict(os.environ)
    with subprocess.Popen(start, stdout=subprocess.PIPE, text=True) as server:
        try:
            number = server.stdout.readline().strip() if server.stdout else ""
            require(number, "Xvfb did not start.")
            os.environ["DISPLAY"] = f":{number}"
            for name in ("WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "QT_QPA_PLATFORM"):
                os.environ.pop(name, None)
            yield
        finally:
            server.terminate()
            os.environ.clear()
            os.environ.update(before)
