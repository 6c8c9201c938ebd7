"""Try the Debian package where nothing else is installed: no Python, no Qt, no font."""

import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from ..tools import CACHE, emptied, need_programs, require, run, say
from ..trial import require_earlier, self_test

SUITE = "bookworm"


def _bare_system() -> Path:
    root, ready = CACHE / f"debian-{SUITE}", CACHE / f"debian-{SUITE}-ready"
    if not ready.exists():
        say("Creating a minimal Debian root")
        run(["debootstrap", "--variant=minbase", SUITE, emptied(root)], capture=True)
        ready.touch()
    return root


def try_package(package: Path, earlier: Path | None) -> None:
    require(
        sys.platform == "linux" and os.geteuid() == 0,
        f"{package.name} is built, but only root can try it in a minimal Debian: run the command again with sudo.",
    )
    need_programs({"debootstrap": "debootstrap", "unshare": "util-linux"})
    bare = _bare_system()
    say("Installing the package in a minimal Debian root")
    with TemporaryDirectory(dir=CACHE) as scratch:
        root = Path(scratch, "root")
        run(["cp", "--archive", bare, root])
        for name in ("hosts", "resolv.conf"):
            shutil.copy(Path("/etc", name), root / "etc")
        shutil.copy(package, root / "tmp")
        # The namespace takes its /proc away with it.
        inside = ("unshare", f"--root={root}", "--mount-proc", "env", "-i", "PATH=/usr/sbin:/usr/bin", "LANG=C.UTF-8")
        proxies = [f"{name}={value}" for name, value in os.environ.items() if name.lower().endswith("_proxy")]
        apt = (*inside, *proxies, "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "Dpkg::Use-Pty=0")
        run([*apt, "update"])
        if earlier:
            shutil.copy(earlier, root / "tmp" / "earlier.deb")
            run([*apt, "install", "--no-install-recommends", "/tmp/earlier.deb"], capture=True)
            require_earlier([*inside, "lundberg"], root)
        run([*apt, "install", "--no-install-recommends", f"/tmp/{package.name}"], capture=True)
        require(not any((root / "usr" / "bin").glob("python*")), "Installing the package brought in Python.")
        owned = set(run([*inside, "dpkg-query", "--listfiles", "lundberg"], capture=True).splitlines())
        strays = {f"/{path.relative_to(root)}" for path in (root / "opt").rglob("*")} - owned
        require(not strays, f"The upgrade left {sorted(strays)}.")

        user = ("setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups")
        self_test([*inside, "HOME=/tmp", f"DISPLAY={os.environ['DISPLAY']}", *user, "lundberg"], root)

        run([*apt, "purge", "lundberg"], capture=True)
        left = [path for folder in ("opt", "usr") for path in (root / folder).rglob("*lundberg*")]
        require(not left, f"Removing the package left {left}.")
