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
    arguments = parser.parse_args()
    if not arguments.claims.is_file():
        parser.error(f"there is no file {arguments.claims}")
    DIST.mkdir(exist_ok=True)
    try:
        match arguments.target:
            case "wheel":
                wheel.build()
            case "windows":
                installer.build(arguments.claims, arguments.windows_python)
            case "linux":
                packages.build(arguments.claims)
            case "macos":
                macos.build(arguments.claims)
    except SetupError as error:
        sys.exit(f"The build failed. {error}")
    say(f"Built and tried: see {DIST}")


if __name__ == "__main__":
    main()
