"""Studies to and from JSON."""

import json
from dataclasses import replace
from pathlib import Path

from ..core.codec import as_object, read_options, unknown_key, write_options
from ..core.files import open_input
from ..core.notices import Refusal
from ..core.text import tr
from .presentation import Presentation
from .registry import ORDER, section
from .study import Study

FORMAT = 1
LARGEST_STUDY = 64 << 20


def study_from_json(raw: object, folder: Path, claims_file: Path | None = None) -> Study:
    """The study that parsed JSON describes, with any sections that it needs added at their defaults.

    `data.file` is taken relative to `folder`, unless `claims_file` replaces it.
    """
    given = dict(as_object(raw, ""))
    check_format(given.pop("format", FORMAT), FORMAT)
    if claims_file is not None:
        given["data"] = {**as_object(given.get("data", {}), "data"), "file": str(claims_file.absolute())}
    study = Study(presentation=read_options(Presentation, given.pop("presentation", {}), "presentation"))
    for name, options in given.items():
        if name not in ORDER:
            raise unknown_key(name, ("format", *ORDER, "presentation"), "")
        study = study.with_section(name, read_options(section(name).options, options, name))
    if "data" in study.sections:
        if not study.sections["data"].file:
            raise Refusal(tr("No claims file is named: add this key, or pass --data FILE."), "data.file")
        study = replace(study, claims_file=folder / study.sections["data"].file)
    return study.including(())


def study_to_json(study: Study) -> dict[str, object]:
    """The study as JSON, with every option that applies written out, defaults included."""
    parts = dict(study.sections)
    if study.presentation != Presentation():
        parts["presentation"] = study.presentation
    return {"format": FORMAT} | {name: write_options(options) for name, options in parts.items()}


def check_format(found: object, latest: int) -> None:
    """Refuses a format number that is not a whole number from 1 up to the `latest` that this version reads."""
    if isinstance(found, bool) or not isinstance(found, int) or found < 1:
        raise Refusal(tr("{found} is not a format number: write {latest}.", found=repr(found), latest=latest), "format")
    if found > latest:
        message = tr(
            "Format {found} comes from a later version, and this one reads up to {latest}: update Lundberg.",
            found=found,
            latest=latest,
        )
        raise Refusal(message, "format")


def parse_json(content: bytes, name: str) -> object:
    """The JSON in a file's bytes. Bad syntax is refused with its line and column, and a repeated key by name."""
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = tr(
            "“{name}” is not valid JSON at line {line}, column {column}: correct it there.",
            name=name,
            line=error.lineno,
            column=error.colno,
        )
    except (ValueError, RecursionError):
        message = tr("“{name}” is not a study: give a JSON file in UTF-8.", name=name)
    raise Refusal(message)


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in pairs:
        if key in found:
            raise Refusal(tr("This key is given twice: keep one."), key)
        found[key] = value
    return found


def read_study(path: Path, claims_file: Path | None = None) -> Study:
    """The study in a JSON file. Its claims file is relative to that file's folder, unless `claims_file` replaces it."""
    with open_input(path) as file:
        content = file.read(LARGEST_STUDY + 1)
    if len(content) > LARGEST_STUDY:
        raise Refusal(tr("“{name}” is too large to be a study: give a JSON file under 64 MB.", name=path.name))
    return study_from_json(parse_json(content, path.name), path.absolute().parent, claims_file)
