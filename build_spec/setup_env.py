"""Create `.venv` from the pinned versions, then run its Python with the arguments given.

    python build_spec/setup_env.py main.py             open the application
    python build_spec/setup_env.py -m pytest -n auto   run the tests

It needs only the standard library, and installs nothing when the environment is up to date.
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
PINS = PROJECT / "build_spec" / "pins"
OLDEST_PYTHON = (3, 11)
PIP_INSTALL = ("-m", "pip", "install", "--disable-pip-version-check", "--no-deps", "--only-binary=:all:")

# What Qt takes from a Linux system, and the Debian or Ubuntu package that has it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libwayland-client.so.0": "libwayland-client0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libzstd.so.1": "libzstd1",
}
FONT_PACKAGE = "fonts-dejavu-core"
FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


class SetupError(Exception):
    """What stopped a set-up or a build, with its remedy."""


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def install_system_packages(packages: Iterable[str]) -> None:
    """Install Debian packages when allowed to; otherwise raise with the command that does."""
    missing = sorted(set(packages))
    if not missing:
        return
    advice = f"The system lacks packages. On Debian or Ubuntu, run: sudo apt-get install {' '.join(missing)}"
    if sys.platform != "linux" or os.geteuid() != 0 or not shutil.which("apt-get"):
        raise SetupError(advice)
    unattended = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    # One unreachable source fails the update, while the others may still have the packages.
    subprocess.run(["apt-get", "-qq", "update"], stdout=sys.stderr)
    install = ["apt-get", "-qq", "install", "--no-install-recommends", *missing]
    if subprocess.run(install, env=unattended, stdout=sys.stderr).returncode:
        raise SetupError(advice)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_qt_packages() -> list[str]:
    if sys.platform != "linux":
        return []
    missing = [package for library, package in QT_LIBRARIES.items() if not _loads(library)]
    if not any(any(Path(folder).expanduser().rglob("*.[ot]t[fc]")) for folder in FONT_FOLDERS):
        missing.append(FONT_PACKAGE)
    return missing


def pins_fingerprint(pins: str) -> str:
    listed = b"".join((PINS / name).read_bytes() for name in ("application.txt", pins))
    return hashlib.sha256(listed).hexdigest()[:16]


def _has_pip(python: Path) -> bool:
    return python.exists() and not subprocess.run([python, "-m", "pip", "--version"], capture_output=True).returncode


def create_environment(environment: Path) -> Path:
    """Create a virtual environment unless a working one is there, and return its Python."""
    python = python_in(environment)
    if not _has_pip(python):
        if not find_spec("ensurepip"):
            install_system_packages(["python3-venv"])
        if subprocess.run([sys.executable, "-m", "venv", "--clear", environment], stdout=sys.stderr).returncode:
            raise SetupError(f"Python could not create {environment}. Check that you may write there.")
    return python


def pinned_environment(environment: Path, pins: str) -> Path:
    """Bring a virtual environment up to date with a file of `pins/`, and return its Python."""
    python, stamp = python_in(environment), environment / f"pins-{pins_fingerprint(pins)}"
    if python.exists() and stamp.exists():
        return python
    print(f"Installing the pinned packages in {environment}", file=sys.stderr, flush=True)
    create_environment(environment)
    for outdated in environment.glob("pins-*"):
        outdated.unlink()
    if subprocess.run([python, *PIP_INSTALL, "--quiet", "-r", PINS / pins], stdout=sys.stderr).returncode:
        raise SetupError(
            "pip could not install the pinned packages. Check the connection to the package index, and that this "
            f"is a 64-bit Python from 3.11 to 3.14; after a change of Python, delete {environment}."
        )
    stamp.touch()
    return python


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Lundberg needs Python 3.11 or later, and this is Python {sys.version.split()[0]}.")
    try:
        python = pinned_environment(PROJECT / ".venv", "development.txt")
    except SetupError as error:
        sys.exit(str(error))
    try:
        install_system_packages(missing_qt_packages())
    except SetupError as error:
        # Batch runs need no Qt, and a desktop may lack only the libraries of a display that it does not use.
        print(f"The window may not open. {error}", file=sys.stderr)
    if not arguments:
        print(f"The environment is ready: {python}")
        return 0
    if sys.platform != "win32":
        os.execv(python, [str(python), *arguments])
    return subprocess.run([python, *arguments]).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
