"""Pack the frozen folder as a Debian package and as a portable archive, and try both."""

import platform
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from ..freezing import freeze
from ..product import PUBLISHER, VERSION
from ..setup_env import FONT_PACKAGE
from ..tools import (
    BUILD,
    DIST,
    ICONS,
    PROJECT,
    emptied,
    files_under,
    freezing_python,
    megabytes,
    need_programs,
    require,
    run,
    say,
    screen,
)
from ..trial import same_as_source, self_test
from .minimal_root import try_package

WORK = BUILD / "linux"
STAGED = WORK / "root" / "opt" / "lundberg"
_HERE = Path(__file__).parent
_DESKTOP_FILES = {
    "usr/share/applications/lundberg.desktop": _HERE / "lundberg.desktop",
    "usr/share/mime/packages/lundberg.xml": _HERE / "lundberg.xml",
    "usr/share/icons/hicolor/scalable/apps/lundberg.svg": ICONS / "lundberg.svg",
    "usr/share/icons/hicolor/256x256/apps/lundberg.png": ICONS / "lundberg.png",
    "usr/share/doc/lundberg/copyright": PROJECT / "LICENSE",
}
_CONTROL = """\
Package: lundberg
Version: {version}
Architecture: {architecture}
Maintainer: {publisher}
Installed-Size: {kilobytes}
Depends: {depends}
Recommends: hicolor-icon-theme, shared-mime-info
Section: science
Priority: optional
Description: from a claims file to the required capital
 A desktop application for non-life actuaries: claim-size laws, tails, the
 yearly loss, the probability of ruin and capital, each with its error.
"""


def _dependencies() -> str:
    """The packages, with their lowest versions, of the libraries that the bundle links to and does not hold."""
    libraries = [file for file in files_under(STAGED) if ".so" in file.suffixes and not file.is_symlink()]
    # dpkg-shlibdeps insists on a source package around it.
    (emptied(WORK / "debian") / "control").write_text("Source: lundberg\n\nPackage: lundberg\nArchitecture: any\n")
    own = [f"-l{folder}" for folder in sorted({library.parent for library in libraries})]
    options = ("-O", "--warnings=0", "--ignore-missing-info", *own)
    found = run(["dpkg-shlibdeps", *options, STAGED / "lundberg", *libraries], capture=True, cwd=WORK)
    return f"{found.strip().removeprefix('shlibs:Depends=')}, {FONT_PACKAGE}"


def _debian_package(frozen: Path) -> Path:
    say("Making the Debian package")
    root = STAGED.parents[1]
    STAGED.parent.mkdir(parents=True)
    frozen.rename(STAGED)
    for place, source in _DESKTOP_FILES.items():
        (root / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, root / place)
    (emptied(root / "usr" / "bin") / "lundberg").symlink_to("/opt/lundberg/lundberg")
    architecture = run(["dpkg", "--print-architecture"], capture=True).strip()
    control = emptied(root / "DEBIAN") / "control"
    control.write_text(
        _CONTROL.format(
            version=VERSION,
            architecture=architecture,
            publisher=PUBLISHER,
            kilobytes=sum(file.lstat().st_size for file in files_under(root)) // 1024,
            depends=_dependencies(),
        )
    )
    run(["chmod", "-R", "u=rwX,go=rX", root])
    package = DIST / f"lundberg_{VERSION}_{architecture}.deb"
    run(["dpkg-deb", "--root-owner-group", "-Zzstd", "-z12", "--build", root, package], capture=True)
    return package


def _archive() -> Path:
    say("Making the portable archive")
    archive = DIST / f"lundberg-{VERSION}-linux-{platform.machine()}.tar.gz"
    run(["tar", "--owner=0", "--group=0", "-czf", archive, "-C", STAGED.parent, STAGED.name])
    return archive


def _try_archive(archive: Path, claims: Path) -> None:
    say("Unpacking the portable archive")
    with TemporaryDirectory(suffix=" é") as scratch:
        folder = Path(scratch)
        run(["tar", "-xf", archive], cwd=folder)
        command = [folder / "lundberg" / "lundberg"]
        same_as_source(command, folder, claims)
        self_test(command, folder)


def build(claims: Path, earlier: Path | None) -> None:
    require(sys.platform == "linux", "The Linux packages can be built only on Debian or Ubuntu.")
    need_programs({"dpkg-shlibdeps": "dpkg-dev", "objdump": "binutils"})
    with screen():
        package = _debian_package(freeze([freezing_python()], WORK))
        archive = _archive()
        say(", ".join(f"{file.name}: {megabytes(file):.1f} MB" for file in (package, archive)))
        _try_archive(archive, claims)
        try_package(package, earlier)
