"""Where each project's claims came from. A project holds no path, so this stays in the user's own settings."""

import json
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from models.study.study import Study

from ..settings import Settings

_KEY = "sources"
_MOST_PROJECTS = 200


def _known(settings: Settings) -> dict[str, str]:
    try:
        return {
            project: source for project, source in json.loads(settings.get(_KEY)).items() if isinstance(source, str)
        }
    except (ValueError, AttributeError):
        return {}


def remember_source(settings: Settings, project: Path, study: Study) -> None:
    known = _known(settings)
    known.pop(str(project), None)
    if "data" in study.sections and Path(source := study.sections["data"].file).is_absolute():
        known[str(project)] = source
    settings.set(_KEY, json.dumps(dict(list(known.items())[-_MOST_PROJECTS:])))


def with_known_source(settings: Settings, project: Path, study: Study) -> Study:
    """The project's study, naming its claims file by its path if it was saved here with that file."""
    source = _known(settings).get(str(project))
    if source and "data" in study.sections and PureWindowsPath(source).name == study.sections["data"].file:
        return study.with_section("data", replace(study.sections["data"], file=source))
    return study
