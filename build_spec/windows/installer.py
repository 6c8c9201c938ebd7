"""Build the Windows installer, on Windows or under Wine."""

import os
import subprocess
import sys
from pathlib import Path

from ..freezing import freeze
from ..product import VERSION
from ..tools import BUILD, DIST, freezing_python, megabytes, require, say, screen
from . import wine
from .life_cycle import try_installer
from .nsis import find_compiler, make_installer

WORK = BUILD / "windows"
LARGEST_MEGABYTES = 70


def _packed(bundle: Path) -> Path:
    sign = os.environ.get("LUNDBERG_SIGN", "")
    for launcher in bundle.glob("*.exe") if sign else ():
        require(not subprocess.run(f'{sign} "{launcher}"', shell=True).returncode, f"Signing {launcher.name} failed.")
    say("Making the installer")
    installer = make_installer(bundle, DIST / f"Lundberg-{VERSION}-windows-setup.exe", sign)
    say(f"{installer.name}: {megabytes(installer):.1f} MB")
    require(megabytes(installer) <= LARGEST_MEGABYTES, f"The installer is larger than {LARGEST_MEGABYTES} MB.")
    return installer


def build(claims: Path, official_python: Path | None, earlier: Path | None) -> None:
    find_compiler()
    if sys.platform == "win32":
        bundle = freeze([freezing_python()], WORK)
        try_installer(_packed(bundle), bundle, claims, earlier)
    else:
        require(sys.platform == "linux", "The Windows installer can be built only on Windows or Linux.")
        with screen(), wine.session():
            bundle = freeze([*wine.COMMAND, wine.python(official_python)], WORK, wine.windows_path)
            traces = wine.traces_in(bundle)
            require(not traces, f"Files of Wine are in the bundle: {', '.join(file.name for file in traces)}.")
            try_installer(_packed(bundle), bundle, claims, earlier)
