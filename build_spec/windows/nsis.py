"""Wrap a folder in the installer that `installer.nsi` describes."""

import os
import shutil
import sys
from pathlib import Path

from ..product import NUMBERS, PUBLISHER, VERSION
from ..tools import ICONS, files_under, need_programs, require, run


def find_compiler() -> str:
    if sys.platform != "win32":
        need_programs({"makensis": "nsis"})
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    compiler = shutil.which("makensis") or shutil.which("makensis", path=usual)
    require(compiler, "NSIS 3.08 or later is missing. Install it with: winget install NSIS.NSIS")
    return str(compiler)


def removals(bundle: Path) -> list[str]:
    """The uninstaller's lines: each installed file, and each folder once it is empty."""
    lines = []
    for path in sorted(bundle.rglob("*"), reverse=True):
        name = "\\".join(path.relative_to(bundle).parts).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "!insertmacro Remove"} "$INSTDIR\\{name}"')
    return lines


def make_installer(bundle: Path, output: Path, sign: str = "") -> Path:
    listing = bundle.with_suffix(".nsh")
    listing.write_text("\n".join(removals(bundle)) + "\n", encoding="utf-8")
    values = {
        "VERSION": VERSION,
        "NUMBERS": ".".join(map(str, NUMBERS)),
        "PUBLISHER": PUBLISHER,
        "ICON": ICONS / "lundberg.ico",
        "BUNDLE": bundle / "*",
        "KILOBYTES": sum(file.stat().st_size for file in files_under(bundle)) // 1024,
        "REMOVALS": listing,
        "OUTPUT": output,
        **({"SIGN": sign} if sign else {}),
    }
    defines = (f"-D{name}={value}" for name, value in values.items())
    run([find_compiler(), "-V2", "-INPUTCHARSET", "UTF8", *defines, Path(__file__).with_name("installer.nsi")])
    return output


def failing_program(folder: Path) -> Path:
    """A Windows program that does nothing but end with exit code 2."""
    target = "x86" if sys.platform == "win32" else "amd64"
    lines = [f"Target {target}-unicode", "OutFile failing.exe", "RequestExecutionLevel user", "SilentInstall silent"]
    (folder / "failing.nsi").write_text("\n".join([*lines, "Section", "SetErrorLevel 2", "SectionEnd", ""]))
    run([find_compiler(), "-V1", "failing.nsi"], cwd=folder)
    return folder / "failing.exe"
