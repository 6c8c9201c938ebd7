"""The `lundberg` command of the wheel, and `python -m lundberg`."""

import sys
from pathlib import Path


def command() -> int:
    # The application imports `gui` and `models` by their bare names, as in a checkout. Only its own process does so.
    sys.path.insert(0, str(Path(__file__).parent))
    from main import main

    return main()


if __name__ == "__main__":
    sys.exit(command())
