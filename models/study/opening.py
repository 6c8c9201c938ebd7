"""Opens a study or a project for one batch run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from .study import Study
from .study_file import read_study

PROJECT_SUFFIX = ".lundberg"


@contextmanager
def opened(path: Path, claims_file: Path | None = None) -> Iterator[Study]:
    """`claims_file` replaces the study's own. A project's claims exist only inside the block."""
    if path.suffix.lower() != PROJECT_SUFFIX:
        yield read_study(path, claims_file)
        return
    from .project import read_project

    with TemporaryDirectory(prefix="lundberg-") as folder:
        study = read_project(path, Path(folder)).study
        if claims_file is not None:
            study = replace(study.edited({"data.file": str(claims_file.absolute())}), claims_file=claims_file)
        yield study
