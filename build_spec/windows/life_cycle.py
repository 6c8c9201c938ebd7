"""Try the installer from end to end: upgrade, use, a running copy, removal."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from ..tools import emptied, files_under, require, run, say
from ..trial import require_earlier, same_as_source, self_test
from . import wine
from .nsis import failing_program, make_installer

_NATIVE = sys.platform == "win32"
_START = () if _NATIVE else wine.COMMAND
_UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Lundberg"
_FILE_TYPE_KEYS = (r"HKCU\Software\Classes\.lundberg", r"HKCU\Software\Classes\Lundberg.Project")
_EXIT_IN_USE, _EXIT_UNSUPPORTED, _EXIT_NOT_REMOVED = 3, 4, 6
_VERSION_KEY = r"HKLM\Software\Microsoft\Windows NT\CurrentVersion"


def _user_folder(variable: str) -> Path:
    folder = run([*_START, "cmd", "/c", f"echo %{variable}%"], capture=True).strip()
    return Path(folder if _NATIVE else run([*_START, "winepath", folder], capture=True).strip())


def _registered(key: str) -> bool:
    return not subprocess.run([*_START, "reg", "query", key], stdin=subprocess.DEVNULL, capture_output=True).returncode


def _wait_until(holds: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 120
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.5)


def _exit_code(installer: Path) -> int:
    return subprocess.run([*_START, installer, "/S"], stdin=subprocess.DEVNULL).returncode


def _stand_in_for_earlier_version(scratch: Path) -> Path:
    bundle = emptied(scratch / "earlier")
    (emptied(bundle / "_internal" / "dropped") / "module.pyd").touch()
    return make_installer(bundle, scratch / "earlier.exe")


def _refuses_older_windows(installer: Path) -> None:
    """Only Wine can pretend to be another Windows."""
    say("Installing on Windows 10, version 1803")
    try:
        for name in ("CurrentBuild", "CurrentBuildNumber"):
            run([*_START, "reg", "add", _VERSION_KEY, "/v", name, "/d", "17134", "/f"], capture=True)
        code = _exit_code(installer)
    finally:
        run([*_START, "winecfg", "-v", "win10"])
    require(code == _EXIT_UNSUPPORTED, f"On too old a Windows, the installer's exit code is {code}.")


def _stops_if_the_earlier_version_stays(installer: Path, home: Path, scratch: Path) -> None:
    say("Upgrading when the earlier uninstaller fails")
    uninstaller = home / "uninstall.exe"
    sound, before = uninstaller.read_bytes(), files_under(home)
    uninstaller.write_bytes(failing_program(scratch).read_bytes())
    code = _exit_code(installer)
    uninstaller.write_bytes(sound)
    require(code == _EXIT_NOT_REMOVED, f"After a failed uninstaller, the installer's exit code is {code}.")
    require(files_under(home) == before, "After a failed uninstaller, the installer changed the folder.")


def _names_its_log_if_it_cannot_start(home: Path, scratch: Path) -> None:
    say("Starting the window without Qt")
    library, log = home / "_internal" / "PySide6" / "Qt6Widgets.dll", scratch / "errors.log"
    hidden = library.rename(library.with_suffix(".hidden"))
    # Started as from the menu, with no standard handles.
    start = [*(() if _NATIVE else ("wine", "start", "/wait", "/unix")), str(home / "lundbergw.exe")]
    own_folder = str(scratch) if _NATIVE else wine.windows_path(scratch)
    with subprocess.Popen(start, env={**os.environ, "LUNDBERG_HOME": own_folder}) as running:
        try:
            _wait_until(log.exists)
            time.sleep(2)
            require(log.exists() and running.poll() is None, "A failed start left no log, or showed no message.")
        finally:
            if _NATIVE:
                running.kill()
            else:
                run(["wineserver", "--kill"])
            hidden.rename(library)


def _refuses_while_open(installer: Path, window: Path) -> None:
    say("Upgrading while the window is open")
    with subprocess.Popen([window] if _NATIVE else ["wine", window], stderr=subprocess.DEVNULL) as running:
        try:
            time.sleep(5)
            code = _exit_code(installer)
            require(running.poll() is None, "The window closed by itself.")
        finally:
            running.kill()
    require(code == _EXIT_IN_USE, f"With the window open, the installer's exit code is {code}, not {_EXIT_IN_USE}.")


def try_installer(installer: Path, bundle: Path, claims: Path, earlier: Path | None) -> None:
    """`earlier` is the installer of an earlier release. Without one, a small stand-in is upgraded."""
    # Under Wine, an installation can only be what a failed trial left.
    require(
        not (_NATIVE and _registered(_UNINSTALL_KEY)),
        f"{installer.name} is built, but trying it would replace your own Lundberg: uninstall that first.",
    )
    home = _user_folder("LOCALAPPDATA") / "Programs" / "Lundberg"
    shortcut = _user_folder("APPDATA") / "Microsoft" / "Windows" / "Start Menu" / "Programs" / "Lundberg.lnk"
    project, console = home / "kept by the trial.lundberg", [*_START, home / "lundberg.exe"]
    with TemporaryDirectory(suffix=" é") as scratch:
        folder = Path(scratch)
        if not _NATIVE:
            _refuses_older_windows(installer)
        say("Installing an earlier version")
        run([*_START, earlier or _stand_in_for_earlier_version(folder), "/S"])
        if earlier:
            require_earlier(console, folder)
        project.touch()
        _stops_if_the_earlier_version_stays(installer, home, folder)
        say("Installing silently over it")
        run([*_START, installer, "/S"])
        installed, built = ({path.relative_to(root) for path in root.rglob("*")} for root in (home, bundle))
        strays = (installed ^ built) - {Path(project.name), Path("uninstall.exe")}
        require(not strays, f"After the upgrade, these are left over or missing: {sorted(map(str, strays))}.")
        require(shortcut.exists(), "There is no Start menu entry.")
        require(all(map(_registered, (_UNINSTALL_KEY, *_FILE_TYPE_KEYS))), "The installation is not registered.")

        run([*_START, home / "lundbergw.exe", "--exit-when-shown"])
        _refuses_while_open(installer, home / "lundbergw.exe")
        _names_its_log_if_it_cannot_start(home, folder)
        same_as_source(console, folder, claims)
        self_test(console, folder)

    say("Uninstalling silently")
    run([*_START, home / "uninstall.exe", "/S"])
    # The uninstaller hands over to a copy of itself and returns at once.
    _wait_until(lambda: not (home / "uninstall.exe").exists())
    require(project.exists(), "The user's project was removed.")
    require(list(home.iterdir()) == [project], f"The uninstaller left {files_under(home)}.")
    require(not shortcut.exists(), "The Start menu entry is still there.")
    require(not any(map(_registered, (_UNINSTALL_KEY, *_FILE_TYPE_KEYS))), "The registry still names Lundberg.")
    project.unlink()
    home.rmdir()
