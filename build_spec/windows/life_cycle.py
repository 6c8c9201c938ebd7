"""Try the installer from end to end: upgrade, use, a running copy, removal."""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from ..tools import emptied, files_under, require, run, say
from ..trial import same_as_source, self_test
from . import wine
from .nsis import make_installer

_NATIVE = sys.platform == "win32"
_START = () if _NATIVE else wine.COMMAND
_UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Lundberg"
_FILE_TYPE_KEYS = (r"HKCU\Software\Classes\.lundberg", r"HKCU\Software\Classes\Lundberg.Project")
_EXIT_IN_USE = 3


def _user_folder(variable: str) -> Path:
    folder = run([*_START, "cmd", "/c", f"echo %{variable}%"], capture=True).strip()
    return Path(folder if _NATIVE else run([*_START, "winepath", folder], capture=True).strip())


def _registered(key: str) -> bool:
    return not subprocess.run([*_START, "reg", "query", key], stdin=subprocess.DEVNULL, capture_output=True).returncode


def _wait_until_gone(file: Path) -> None:
    deadline = time.monotonic() + 120
    while file.exists() and time.monotonic() < deadline:
        time.sleep(0.5)


def _install_earlier_version(scratch: Path, stale: str) -> None:
    bundle = emptied(scratch / "earlier")
    (bundle / stale).parent.mkdir(parents=True)
    (bundle / stale).touch()
    run([*_START, make_installer(bundle, scratch / "earlier.exe"), "/S"])


def _refuses_while_open(installer: Path, window: Path) -> None:
    say("Upgrading while the window is open")
    with subprocess.Popen([window] if _NATIVE else ["wine", window], stderr=subprocess.DEVNULL) as running:
        try:
            time.sleep(5)
            code = subprocess.run([*_START, installer, "/S"], stdin=subprocess.DEVNULL).returncode
            require(running.poll() is None, "The window closed by itself.")
        finally:
            running.kill()
    require(code == _EXIT_IN_USE, f"With the window open, the installer's exit code is {code}, not {_EXIT_IN_USE}.")


def try_installer(installer: Path, claims: Path) -> None:
    # Under Wine, an installation can only be what a failed trial left.
    require(
        not (_NATIVE and _registered(_UNINSTALL_KEY)),
        f"{installer.name} is built, but trying it would replace your own Lundberg: uninstall that first.",
    )
    home = _user_folder("LOCALAPPDATA") / "Programs" / "Lundberg"
    shortcut = _user_folder("APPDATA") / "Microsoft" / "Windows" / "Start Menu" / "Programs" / "Lundberg.lnk"
    project, stale = home / "kept by the trial.lundberg", "_internal/dropped/module.pyd"
    with TemporaryDirectory(suffix=" é") as scratch:
        folder = Path(scratch)
        say("Installing silently over an earlier version")
        _install_earlier_version(folder, stale)
        require((home / stale).exists(), "The earlier version was not installed.")
        project.touch()
        run([*_START, installer, "/S"])
        require(not (home / stale).parent.exists(), "The upgrade left a file of the earlier version.")
        require(shortcut.exists(), "There is no Start menu entry.")
        require(all(map(_registered, (_UNINSTALL_KEY, *_FILE_TYPE_KEYS))), "The installation is not registered.")

        run([*_START, home / "lundbergw.exe", "--exit-when-shown"])
        _refuses_while_open(installer, home / "lundbergw.exe")
        console = [*_START, home / "lundberg.exe"]
        same_as_source(console, folder, claims)
        self_test(console, folder)

    say("Uninstalling silently")
    run([*_START, home / "uninstall.exe", "/S"])
    # The uninstaller hands over to a copy of itself and returns at once.
    _wait_until_gone(home / "uninstall.exe")
    require(project.exists(), "The user's project was removed.")
    require(list(home.iterdir()) == [project], f"The uninstaller left {files_under(home)}.")
    require(not shortcut.exists(), "The Start menu entry is still there.")
    require(not any(map(_registered, (_UNINSTALL_KEY, *_FILE_TYPE_KEYS))), "The registry still names Lundberg.")
    project.unlink()
    home.rmdir()
