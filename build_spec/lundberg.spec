"""PyInstaller's recipe for the three systems. `python -m build_spec` runs it."""

import os
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.config import CONF

sys.path.insert(0, str(Path(CONF["specpath"]).parent))

from build_spec import contents, product
from build_spec.licences import write_licences
from build_spec.tools import ICONS, PROJECT, SPECS
from models.core.translations import catalogues

analysis = Analysis(
    [str(PROJECT / "main.py")],
    datas=[(str(PROJECT / folder), folder) for folder in ("resources", "docs")]
    + [(str(path), str(path.parent.relative_to(PROJECT))) for path in catalogues("fr")],
    hiddenimports=contents.own_modules(),
    excludes=list(contents.UNUSED_MODULES),
    hookspath=[str(SPECS / "hooks")],
)

files, carried = [], []
for name, source, kind in (*analysis.binaries, *analysis.datas):
    if not contents.is_used(name):
        continue
    # On macOS, PyInstaller itself leaves out the system's libraries.
    if kind == "BINARY" and sys.platform != "darwin" and contents.is_from_system(Path(source), Path(sys.base_prefix)):
        if not contents.is_carried(Path(source)):
            continue
        carried.append(Path(source))
    files.append((name, source, kind))
for text in write_licences(Path(CONF["workpath"], "licences"), (name for name, *_ in analysis.pure), carried):
    files.append((str(Path("resources", "licences", text.name)), str(text), "DATA"))

archive = PYZ(analysis.pure)


def launcher(name, **options):
    return EXE(archive, analysis.scripts, name=name, exclude_binaries=True, upx=False, **options)


if sys.platform == "win32":
    from build_spec.windows.version_info import version_info

    # Windows ignores letter case, so the window's launcher takes a w, as Python's does.
    launchers = [
        launcher(name, console=console, icon=str(ICONS / "lundberg.ico"), version=version_info(name))
        for name, console in (("lundberg", True), ("lundbergw", False))
    ]
elif sys.platform == "darwin":
    launchers = [launcher("lundberg", console=False, codesign_identity=os.environ.get("LUNDBERG_SIGN") or None)]
else:
    launchers = [launcher("lundberg")]

folder = COLLECT(*launchers, files, name="lundberg", upx=False)

if sys.platform == "darwin":
    from build_spec.macos import INFO_PLIST

    BUNDLE(
        folder,
        name="Lundberg.app",
        icon=str(ICONS / "lundberg.icns"),
        bundle_identifier=product.IDENTIFIER,
        version=product.VERSION,
        info_plist=INFO_PLIST,
    )
