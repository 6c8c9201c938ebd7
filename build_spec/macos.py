"""The macOS application and its disk image."""

import os
import platform
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .freezing import freeze
from .product import COPYRIGHT, IDENTIFIER, VERSION
from .tools import BUILD, DIST, emptied, freezing_python, require, run, say
from .trial import same_as_source, self_test

_PROJECT_TYPE = f"{IDENTIFIER}.project"
INFO_PLIST = {
    "NSHumanReadableCopyright": COPYRIGHT,
    "CFBundleLocalizations": ["en", "fr"],
    "CFBundleDocumentTypes": [
        {"CFBundleTypeName": "Lundberg project", "CFBundleTypeRole": "Editor", "LSItemContentTypes": [_PROJECT_TYPE]}
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT_TYPE,
            "UTTypeDescription": "Lundberg project",
            "UTTypeConformsTo": ["public.data"],
            "UTTypeTagSpecification": {"public.filename-extension": ["lundberg"]},
        }
    ],
}


def _try_image(image: Path, claims: Path) -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        volume = emptied(folder / "volume")
        run(["hdiutil", "attach", "-nobrowse", "-readonly", "-mountpoint", volume, image])
        try:
            run(["ditto", volume / "Lundberg.app", folder / "Lundberg.app"])
        finally:
            run(["hdiutil", "detach", volume])
        command = [folder / "Lundberg.app" / "Contents" / "MacOS" / "lundberg"]
        same_as_source(command, folder, claims)
        self_test(command, folder)


def build(claims: Path) -> None:
    require(sys.platform == "darwin", "The macOS application can be built only on macOS.")
    work = BUILD / "macos"
    freeze([freezing_python()], work)
    say("Making the disk image")
    volume = emptied(work / "volume")
    (work / "Lundberg.app").rename(volume / "Lundberg.app")
    (volume / "Applications").symlink_to("/Applications")
    image = DIST / f"Lundberg-{VERSION}-macos-{platform.machine()}.dmg"
    run(["hdiutil", "create", "-ov", "-format", "ULFO", "-volname", "Lundberg", "-srcfolder", volume, image])
    if identity := os.environ.get("LUNDBERG_SIGN"):
        run(["codesign", "--timestamp", "--sign", identity, image])
    _try_image(image, claims)
