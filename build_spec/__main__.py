"""Build Lundberg for one system into dist/, then install the result and try it."""

import argparse
import sys
from pathlib import Path

from models.core.resources import EXAMPLE

from . import macos, wheel
from .linux import packages
from .setup_env import SetupError
from .tools import DIST, say
from .windows import installer


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m build_spec", description=__doc__)
    parser.add_argument("target", choices=("wheel", "windows", "linux", "macos"))
    parser.add_argument(
        "--claims",
        type=Path,
        default=EXAMPLE,
        help="the file on which an installer's batch run must equal the source's",
    )
    parser.add_argument("--windows-python", type=Path, help="under Wine, the folder of an official CPython to freeze")
    parser.add_argument(
        "--earlier",
        type=lambda name: Path(name).absolute(),
        metavar="FILE",
        help="an earlier release's installer, .deb or wheel, over which the new one is installed",
    )
    arguments = parser.parse_args()
    for file in (arguments.claims, arguments.earlier):
        if file and not file.is_file():
            parser.error(f"there is no file {file}")
    if arguments.earlier and arguments.target == "macos":
        parser.error("a macOS application is replaced whole, so --earlier has nothing to try")
    DIST.mkdir(exist_ok=True)
    try:
        match arguments.target:
            case "wheel":
                wheel.build(arguments.earlier)
            case "windows":
                installer.build(arguments.claims, arguments.windows_python, arguments.earlier)
            case "linux":
                packages.build(arguments.claims, arguments.earlier)
            case "macos":
                macos.build(arguments.claims)
    except SetupError as error:
        sys.exit(f"The build failed. {error}")
    say(f"Built and tried: see {DIST}")


if __name__ == "__main__":
    main()
