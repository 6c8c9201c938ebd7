"""Gather the licence texts of what a bundle holds. It runs in the Python that is being frozen."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from .setup_env import PROJECT, SetupError

# Their wheels lack the LGPL, which is in resources/licences.
QT_PACKAGES = ("pyside6", "shiboken6")
_LICENCE_FILE = re.compile(r"\.dist-info/(licenses/|LICEN[CS]E|COPYING|NOTICE)", re.IGNORECASE)


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace")


def package_licence(name: str) -> str:
    package = metadata.distribution(name)
    files = [file for file in package.files or () if _LICENCE_FILE.search(file.as_posix())]
    if not files:
        raise SetupError(f"{name} has no licence text to put in the bundle: add one to resources/licences.")
    files.sort(key=lambda file: len(file.parts))
    parts = (f"--- {'/'.join(file.parts[1:])} ---\n\n{_read(Path(file.locate()))}" for file in files)
    return "\n\n".join([f"{package.name} {package.version}", *parts])


def _python_licence() -> str:
    for folder in (sys.base_prefix, sysconfig.get_path("stdlib")):
        if (file := Path(folder, "LICENSE.txt")).exists():
            return _read(file)
    raise SetupError("This Python has no LICENSE.txt to put in the bundle: build with an official one.")


def _debian_package(library: Path) -> str:
    owners = subprocess.run(["dpkg-query", "--search", f"*/{library.name}"], capture_output=True, text=True).stdout
    if not owners:
        raise SetupError(f"No Debian package owns {library}, so its licence is unknown.")
    return owners.partition(":")[0]


def write_licences(folder: Path, modules: Iterable[str], system_libraries: Iterable[Path]) -> list[Path]:
    """Write one text a component: Lundberg, Python, the launcher, the modules' packages and the system's libraries."""
    owners = metadata.packages_distributions()
    packages = {"pyinstaller"}.union(*(owners.get(module.partition(".")[0], ()) for module in modules))
    texts = {name: package_licence(name) for name in packages if not name.lower().startswith(QT_PACKAGES)}
    texts |= {"Lundberg": _read(PROJECT / "LICENSE"), "Python": _python_licence()}
    for name in map(_debian_package, system_libraries):
        texts[name] = _read(Path("/usr/share/doc", name, "copyright"))
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, text in texts.items():
        (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    return sorted(folder.iterdir())
