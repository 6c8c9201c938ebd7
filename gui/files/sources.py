"""Where each project's claims came from. A project holds no path, so this stays in the user's own settings."""

import json
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from models.study.study import Study

from ..settings import Settings

_KEY = "sources"
_MOST_PROJECTS = 200


def _known(settings: Settings) -> dict[str, list[str]]:
    """By project: the name of its claims, then the path of each file that they came from."""
    try:
        return {project: list(map(str, entry)) for project, entry in json.loads(settings.get(_KEY)).items() if entry}
    except (ValueError, TypeError, AttributeError):
        return {}


def claims_name(study: Study) -> str:
    """The name of the study's claims file without its folder, whichever system wrote it; empty if it has none."""
    return PureWindowsPath(study.sections["data"].file).name if "data" in study.sections else ""


def remember_sources(settings: Settings, project: Path, study: Study, sources: Sequence[Path]) -> None:
    """Record the files that a project's claims were read from, so that Reload can find them in a later run."""
    known = _known(settings)
    known.pop(str(project), None)
    if sources:
        known[str(project)] = [claims_name(study), *map(str, sources)]
    settings.set(_KEY, json.dumps(dict(list(known.items())[-_MOST_PROJECTS:])))


def known_sources(settings: Settings, project: Path | None, study: Study) -> tuple[Path, ...]:
    """The files to reload the claims from. Empty for pasted claims, and for a project that was saved elsewhere."""
    if "data" in study.sections and (named := Path(study.sections["data"].file)).is_absolute():
        return (named,)
    name, *sources = _known(settings).get(str(project), [""])
    return tuple(map(Path, sources)) if name == claims_name(study) else ()
