"""Run the tests with a Windows Python, under Wine: python -m build_spec.windows.run_tests [PYTEST'S ARGUMENTS]"""

import subprocess
import sys

from ..setup_env import PROJECT, SetupError
from ..tools import screen
from . import wine


def main(arguments: list[str]) -> int:
    try:
        with screen(), wine.session():
            command = [*wine.COMMAND, str(wine.python(None, "development.txt")), "-m", "pytest", *arguments]
            return subprocess.run(command, cwd=PROJECT, stdin=subprocess.DEVNULL).returncode
    except SetupError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
