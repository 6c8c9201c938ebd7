"""The part of opening and exporting that runs in a worker."""

import filecmp
import json
import os
import uuid
from dataclasses import dataclass, replace
from pathlib import Path

from models.claims.files.limits import check_size
from models.core.files import copy_file, no_working_copy, open_input, replacing
from models.core.notices import Refusal
from models.core.progress import Progress
from models.core.text import tr
from models.core.wording import Wording
from models.study.opening import PROJECT_SUFFIX
from models.study.outcome import Outcome, outcome_of
from models.study.project import read_project
from models.study.running import run_section
from models.study.study import Study
from models.study.study_file import LARGEST_STUDY, read_study, study_to_json

from ..widgets.form.entry import series_of
from .recovery import delete_copy


@dataclass(frozen=True)
class Loaded:
    study: Study
    claims: Outcome | None = None
    layout: str = ""
    project: Path | None = None


def load(path: Path, folder: Path, progress: Progress) -> Loaded:
    if path.suffix.lower() == PROJECT_SUFFIX:
        project = read_project(path, folder, progress)
        return Loaded(project.study, layout=project.layout, project=path)
    if path.suffix.lower() != ".json":
        return with_claims_from(Study(), path, folder, progress)
    study = read_study(path)
    return Loaded(study) if study.claims_file is None else with_claims_from(study, study.claims_file, folder, progress)


def load_pasted(text: str, name: str, folder: Path, progress: Progress) -> Loaded:
    copy = folder / uuid.uuid4().hex
    with replacing(copy, no_working_copy) as draft:
        draft.write_bytes(text.encode("utf-8", errors="replace"))
    return _tried(replace(Study().edited({"data.file": name}), claims_file=copy), progress)


def with_claims_from(study: Study, source: Path, folder: Path, progress: Progress) -> Loaded:
    """Work on a private copy, so that the figures and a saved project agree whatever becomes of the source."""
    copy = private_copy(source, folder, progress.part(0, 0.1))
    study = replace(study.edited({"data.file": os.path.abspath(source)}), claims_file=copy)
    return _tried(study, progress.part(0.1, 1))


def private_copy(source: Path, folder: Path, progress: Progress) -> Path:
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


def export_study(study: Study, path: Path, progress: Progress) -> Path | None:
    """Returns the claims file written beside the study, if the source no longer holds the claims in use."""
    written = None
    if study.claims_file is not None:
        source = Path(study.sections["data"].file)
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


def read_numbers(path: Path, words: Wording) -> tuple[float, ...]:
    with open_input(path) as file:
        content = file.read(LARGEST_STUDY // 2)
        if file.read(1):
            raise Refusal(tr("“{name}” is too large for a series: give a file under 32 MB.", name=path.name))
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    return series_of(text, path.name, words)
