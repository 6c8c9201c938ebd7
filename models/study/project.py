"""Project files: the study, the claims and the window's layout in one versioned ZIP."""

import json
import uuid
import zipfile
import zlib
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from ..claims.files.limits import LARGEST_FILE
from ..core.codec import as_object
from ..core.files import copy_file, copy_stream, no_working_copy, open_input, replacing
from ..core.notices import Refusal
from ..core.progress import SILENT, Progress
from ..core.text import tr
from ..version import VERSION
from .study import Study
from .study_file import LARGEST_STUDY, check_format, parse_json, study_from_json, study_to_json

FORMAT = 1
_MANIFEST, _STUDY, _CLAIMS = "project.json", "study.json", "claims"
_LIMITS = {_MANIFEST: 1 << 20, _STUDY: LARGEST_STUDY, _CLAIMS: LARGEST_FILE}
# RuntimeError is an encrypted entry; NotImplementedError, one of its kinds, an unknown compression. A failed
# read is refused where it occurs, so an OSError is a seek to a place that the file does not have.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError, OSError)


@dataclass(frozen=True)
class Project:
    """What a project file holds: a study with its claims, and the layout of the window."""

    study: Study
    layout: str = ""  # the window's own encoding of its panels


def write_project(project: Project, path: Path, progress: Progress = SILENT) -> None:
    """Saves the study, a copy of its claims file and the layout as one ZIP, whole or not at all."""
    study = project.study
    if "data" in study.sections:  # a project travels, and a folder may name its author or a client
        study = study.edited({"data.file": PureWindowsPath(study.sections["data"].file).name})
    with replacing(path) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, json.dumps({"format": FORMAT, "version": VERSION, "layout": project.layout}))
        archive.writestr(_STUDY, json.dumps(study_to_json(study), indent=2, allow_nan=False))
        if study.claims_file is not None:
            with archive.open(_CLAIMS, "w", force_zip64=True) as target:
                copy_file(study.claims_file, target, progress)


def read_project(path: Path, folder: Path, progress: Progress = SILENT) -> Project:
    """Opens a project file, or refuses a damaged one.

    The claims are unpacked into `folder`, under a name of our own.
    """
    copy = folder / uuid.uuid4().hex
    try:
        with open_input(path) as file, zipfile.ZipFile(file) as archive:
            manifest = as_object(parse_json(archive.read(_entry(archive, _MANIFEST, path)), path.name), "")
            check_format(manifest.get("format"), FORMAT)
            study = study_from_json(parse_json(archive.read(_entry(archive, _STUDY, path)), path.name), path.parent)
            if "data" in study.sections:
                entry = _entry(archive, _CLAIMS, path)
                with (
                    archive.open(entry) as source,
                    replacing(copy, no_working_copy) as draft,
                    draft.open("wb") as target,
                ):
                    copy_stream(source, target, entry.file_size, progress)
                study = replace(study, claims_file=copy)
    except _DAMAGE:
        message = tr("“{name}” is damaged, cut short or not a Lundberg project: open another copy.", name=path.name)
        raise Refusal(message) from None
    layout = manifest.get("layout")
    return Project(study, layout if isinstance(layout, str) else "")


def _entry(archive: zipfile.ZipFile, name: str, path: Path) -> zipfile.ZipInfo:
    entry = archive.getinfo(name)
    # Deflate is unpacked a block at a time and never past the declared size; other methods are not.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(name)
    if entry.file_size > _LIMITS[name]:
        message = tr(
            "“{name}” is too large once unpacked ({size:count} MB in one part): open a smaller project.",
            name=path.name,
            size=entry.file_size // 10**6,
        )
        raise Refusal(message)
    return entry
