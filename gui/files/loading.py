"""The part of opening and exporting that runs in a worker."""

import filecmp
import json
import os
import uuid
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from models.claims.files.limits import LARGEST_UNPACKED, check_size
from models.core.files import copy_file, no_working_copy, replacing
from models.core.notices import Refusal
from models.core.progress import Progress
from models.core.text import tr
from models.study.opening import PROJECT_SUFFIX
from models.study.outcome import Outcome, outcome_of
from models.study.project import read_project
from models.study.running import run_section
from models.study.study import Study
from models.study.study_file import read_study, study_to_json

from .recovery import delete_copy
from .sources import claims_name


@dataclass(frozen=True)
class Loaded:
    """What a worker has read, ready to replace the open work: the study and whatever came with it."""

    study: Study
    claims: Outcome | None = None
    layout: str = ""
    project: Path | None = None
    sources: tuple[Path, ...] = ()  # the claims files that were read


def load(paths: Sequence[Path], folder: Path, progress: Progress) -> Loaded:
    """Read one project, one study, or any number of claims files as one. Copies of claims go in `folder`."""
    path = next((path for path in paths if path.suffix.lower() in (PROJECT_SUFFIX, ".json")), None)
    if path is None:
        return with_claims_from(Study(), paths, folder, progress)
    if len(paths) > 1:
        raise Refusal(tr("Only claims files can be opened together: open “{name}” by itself.", name=path.name))
    if path.suffix.lower() == PROJECT_SUFFIX:
        project = read_project(path, folder, progress)
        return Loaded(project.study, layout=project.layout, project=path)
    study = read_study(path)
    if study.claims_file is None:
        return Loaded(study)
    return with_claims_from(study, [study.claims_file], folder, progress)


def load_pasted(text: str, name: str, folder: Path, progress: Progress) -> Loaded:
    """A new study of the claims in `text`, which is kept as a file in `folder` and known by `name`."""
    copy = folder / uuid.uuid4().hex
    with replacing(copy, no_working_copy) as draft:
        draft.write_bytes(text.encode("utf-8", errors="replace"))
    return _tried(replace(Study().edited({"data.file": name}), claims_file=copy), progress)


def with_claims_from(study: Study, sources: Sequence[Path], folder: Path, progress: Progress) -> Loaded:
    """Give `study` the claims in `sources`, and read them.

    It works on a private copy, so that the figures and a saved project agree whatever becomes of the sources.
    """
    paths = tuple(sorted({Path(os.path.abspath(source)) for source in sources}))
    if len(paths) == 1:
        copy, name = private_copy(paths[0], folder, progress.part(0, 0.1)), str(paths[0])
    else:
        copy, name = _gathered(paths, folder, progress.part(0, 0.1)), f"{paths[0].stem} (+{len(paths) - 1}).zip"
        if study.options("data").sheet is None:
            study = study.edited({"data.sheet": "*"})
    study = replace(study.edited({"data.file": name}), claims_file=copy)
    return replace(_tried(study, progress.part(0.1, 1)), sources=paths)


def _gathered(sources: Sequence[Path], folder: Path, progress: Progress) -> Path:
    """One ZIP of the files, whose members the importer reads as it does the sheets of a workbook."""
    copy = folder / uuid.uuid4().hex
    if sum(check_size(source, str(source)) for source in sources) > LARGEST_UNPACKED:
        raise Refusal(
            tr("Together these files are larger than the limit of 1 GB: open fewer, or export fewer columns.")
        )
    with replacing(copy, no_working_copy) as draft, zipfile.ZipFile(draft, "w") as archive:
        for at, source in enumerate(sources):
            # Files of one name, from several folders, are numbered: a folder's name must not enter a project.
            name = f"{at + 1} {source.name}" if source.name in archive.namelist() else source.name
            with archive.open(name, "w") as target:
                copy_file(source, target, progress.part(at / len(sources), (at + 1) / len(sources)), "data.file")
    return copy


def private_copy(source: Path, folder: Path, progress: Progress) -> Path:
    """Copy a claims file into `folder` under a new name, and return the copy. Too large a file is refused."""
    copy = folder / uuid.uuid4().hex
    check_size(source, str(source))
    with replacing(copy, no_working_copy) as draft, draft.open("wb") as target:
        copy_file(source, target, progress, "data.file")
    return copy


def _tried(study: Study, progress: Progress) -> Loaded:
    """A file that is no table is refused here, before it replaces anything. Other questions go to the panel."""
    try:
        return Loaded(study, outcome_of("data", run_section(study, "data", {}, progress), progress.quiet()))
    except Refusal as refusal:
        if refusal.key == "data.file":
            delete_copy(study.claims_file)
            raise
        return Loaded(study)


def export_study(study: Study, sources: Sequence[Path], path: Path, progress: Progress) -> Path | None:
    """Write `study` to `path` as JSON, naming a file that holds its claims.

    Returns the claims file written beside the study, if the source no longer holds the claims in use.
    """
    written = None
    if study.claims_file is not None:
        source = sources[0] if len(sources) == 1 else Path(claims_name(study))
        if not _holds_the_same(source, study.claims_file):
            names = (f"{path.stem}-claims{n or ''}{source.suffix or '.txt'}" for n in range(10_000))
            source = written = next(path.with_name(name) for name in names if not path.with_name(name).exists())
            with replacing(source) as draft, draft.open("wb") as target:
                copy_file(study.claims_file, target, progress)
        near = source.is_relative_to(path.parent)
        study = study.edited({"data.file": (source.relative_to(path.parent) if near else source).as_posix()})
    with replacing(path) as draft:
        draft.write_text(json.dumps(study_to_json(study), indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    return written


def _holds_the_same(source: Path, copy: Path) -> bool:
    try:
        return source.is_absolute() and filecmp.cmp(source, copy, shallow=False)
    except (OSError, ValueError):
        return False
