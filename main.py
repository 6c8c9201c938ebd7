"""The command line: the window, batch runs and reports."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from models.core.notices import Refusal
from models.version import VERSION

REFUSED = 2


def _run(arguments: argparse.Namespace) -> int:
    from models.study.running import results_to_json, run_sections
    from models.study.study_file import read_study

    study = read_study(arguments.study, arguments.data)
    print(json.dumps(results_to_json(study, run_sections(study)), indent=2, allow_nan=False))
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="lundberg")
    parser.add_argument("--version", action="version", version=f"Lundberg {VERSION}")
    run = parser.add_subparsers(required=True).add_parser("run")
    run.add_argument("study", type=Path)
    run.add_argument("--data", type=Path)
    try:
        return _run(parser.parse_args(argv))
    except Refusal as refusal:
        print(f"lundberg: {refusal}", file=sys.stderr)
        return REFUSED


if __name__ == "__main__":
    sys.exit(main())
