"""The command line: the window, batch runs, reports and the self-test."""

import argparse
import errno
import io
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from models.core.notices import OUT_OF_MEMORY, Refusal
from models.core.threads import use_one_blas_thread
from models.core.wording import ENGLISH, LANGUAGES
from models.version import VERSION

if TYPE_CHECKING:
    from models.sections.contract import Result
    from models.study.study import Study

REFUSED = 2
INTERRUPTED = 130
COMMANDS = {
    "run": "print the results of a study or project as JSON",
    "report": "write the report of a study or project as PDF or HTML, or its results as XLSX",
    "self-test": "check this installation by driving the real window",
}


def _tell(message: str, end: str = "\n") -> None:
    if sys.stderr is not None:  # a windowed Windows build has none
        print(message, end=end, file=sys.stderr, flush=True)


def _compute(study: "Study") -> "dict[str, Result]":
    from models.core.progress import Progress
    from models.study.address import of_line
    from models.study.running import duration, run_lines

    def announce(name: str, seconds: float) -> None:
        _tell(f"lundberg: {name} will take about {ENGLISH(duration(seconds))}; Ctrl+C stops it.")

    if sys.stderr is None or not sys.stderr.isatty():
        return of_line(run_lines(study, announce=announce))
    try:
        return of_line(run_lines(study, Progress(lambda done: _tell(f"{done:4.0%}", end="\r")), announce))
    finally:
        _tell("    ", end="\r")


def _run(arguments: argparse.Namespace) -> int:
    from models.core.files import unprinted
    from models.study.opening import opened
    from models.study.running import results_to_json

    with opened(arguments.study, arguments.data) as study:
        figures = json.dumps(results_to_json(study, _compute(study)), indent=2, allow_nan=False)
    try:
        print(figures, flush=True)
    except OSError as error:
        # What is still buffered would fail again at exit, with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # The reader, such as `head`, has seen enough. Windows calls that an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise unprinted(error) from None
    return 0


def _report(arguments: argparse.Namespace) -> int:
    from gui.files.report import check_report_path, write_report_now
    from models.study.opening import opened

    check_report_path(arguments.output)
    with opened(arguments.study, arguments.data, arguments.output) as study:
        write_report_now(arguments.study.stem, study, _compute(study), arguments.output, arguments.language)
    return 0


def _self_test(_: argparse.Namespace) -> int:
    from gui.self_test import self_test

    return self_test()


def _window(arguments: argparse.Namespace) -> int:
    from gui.files.start_failure import report_start_failure

    try:
        from gui.app import open_window

        return open_window(arguments.files, arguments.exit_when_shown)
    except Refusal:
        raise
    except Exception as error:
        report_start_failure(error)
        return 1


def _parser(command: str) -> argparse.ArgumentParser:
    """Built by hand, since argparse's subcommands cannot stand beside optional files."""
    if command not in COMMANDS:
        parser = argparse.ArgumentParser(
            prog="lundberg",
            usage="%(prog)s [FILE ...]\n       %(prog)s COMMAND [--help] ...",
            description="From a claims file to the required capital. With no command, opens the window.",
            epilog="commands:\n" + "\n".join(f"  {name:<12}{what}" for name, what in COMMANDS.items()),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="a study, a project, or claims files")
        parser.add_argument("--version", action="version", version=f"Lundberg {VERSION}")
        parser.add_argument("--exit-when-shown", action="store_true", help=argparse.SUPPRESS)
        parser.set_defaults(act=_window)
        return parser
    parser = argparse.ArgumentParser(prog=f"lundberg {command}", description=COMMANDS[command].capitalize() + ".")
    parser.set_defaults(act={"run": _run, "report": _report, "self-test": _self_test}[command])
    if command != "self-test":
        parser.add_argument("study", type=Path, metavar="STUDY", help="a study (.json) or a project (.lundberg)")
        parser.add_argument("--data", type=Path, metavar="FILE", help="read these claims instead of the study's")
    if command == "report":
        parser.add_argument("--output", type=Path, required=True, metavar="FILE", help="a .pdf, .html or .xlsx file")
        parser.add_argument("--language", choices=LANGUAGES, default="en", help="the language (default: en)")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command in `argv`, or open the window, and return the exit status: 0 for success, 2 for a refusal."""
    use_one_blas_thread()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows would write to a pipe or a file in its own code page
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    command = words.pop(0) if words and words[0] in COMMANDS else ""
    arguments = _parser(command).parse_args(words)
    try:
        return int(arguments.act(arguments))
    except Refusal as refusal:
        _tell(f"lundberg: {refusal}")
        return REFUSED
    except MemoryError:
        _tell(f"lundberg: {ENGLISH(OUT_OF_MEMORY)}")
        return REFUSED
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        from models.core.log import log_error

        _tell(f"lundberg: An unexpected error stopped the run ({error!r}); the details are in {log_error(error)}.")
        return 1


if __name__ == "__main__":
    sys.exit(main())
