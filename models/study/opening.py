"""Opens a study or a project for one batch run."""

import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ..core.files import check_not_an_input, no_working_copy
from ..core.notices import Refusal
from .study import Study
from .study_file import read_study

PROJECT_SUFFIX = ".lundberg"


@contextmanager
def opened(path: Path, claims_file: Path | None = None, output: Path | None = None) -> Iterator[Study]:
    """The study in a JSON file or in a project, for the length of a `with` block.

    `claims_file` replaces the study's own. A project's claims exist only inside the block.

    `output` is what the caller means to write, and is refused if that would replace the study or any of its claims.
    """
    with ExitStack() as stack:
        if path.suffix.lower() == PROJECT_SUFFIX:
            from .project import read_project

            own = study = read_project(path, stack.enter_context(_working_folder())).study
            if claims_file is not None:
                study = replace(own.edited({"data.file": str(claims_file.absolute())}), claims_file=claims_file)
        else:
            own = study = read_study(path, claims_file)
            if claims_file is not None and output is not None:
                with suppress(Refusal):  # a study may leave its claims file to the command line
                    own = read_study(path)
        if output is not None:
            check_not_an_input(output, {path, *inputs_of(own, path.parent), *inputs_of(study, path.parent)}, "--output")
        yield study


def inputs_of(study: Study, folder: Path) -> list[Path]:
    """The claims file that the study reads, and those that it names, if they were in `folder`."""
    if study.claims_file is None:
        return []
    names = [study.sections["data"].file]
    if names[0].lower().endswith(".zip"):  # several files, opened as one
        with suppress(OSError, ValueError, zipfile.BadZipFile), zipfile.ZipFile(study.claims_file) as archive:
            names += archive.namelist()
    return [study.claims_file, *(folder / name for name in names)]


@contextmanager
def _working_folder() -> Iterator[Path]:
    try:
        folder = TemporaryDirectory(prefix="lundberg-", ignore_cleanup_errors=True)
    except OSError as error:
        raise no_working_copy(Path(error.filename or ""), error) from None
    with folder as name:
        yield Path(name)
