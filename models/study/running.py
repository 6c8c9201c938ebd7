"""Runs a study. The window and the command line both come through here."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..core.codec import check_options, unused_keys
from ..core.notices import Notice
from ..core.progress import SILENT, Progress
from ..core.text import Text, tr, trn
from ..core.wording import ENGLISH
from ..sections.contract import Inputs, Result
from .registry import section
from .study import Study

LONG_RUN_SECONDS = 30


def inputs_of(study: Study, name: str, results: Mapping[str, Result]) -> Inputs:
    """Check a section's options, and gather what it needs from the `results` so far."""
    check_options(study.sections[name], name)
    study.check_claims_are_given(name)
    needs = study.needs(name)
    options = {n: study.sections[n] for n in (*needs, *study.reads(name))}
    return Inputs(options, {n: results[n] for n in needs}, study.claims_file)


def run_section(study: Study, name: str, results: Mapping[str, Result], progress: Progress) -> Result:
    result: Result = section(name).run(inputs_of(study, name, results), study.sections[name], progress)
    return result


def long_run_seconds(study: Study, name: str, results: Mapping[str, Result]) -> float | None:
    """The expected time of a run that is long enough to announce."""
    estimate = section(name).estimate
    seconds = estimate(inputs_of(study, name, results), study.sections[name]) if estimate else 0.0
    return seconds if seconds > LONG_RUN_SECONDS else None


def duration(seconds: float) -> Text:
    if seconds < 90:
        return trn("{n:count} second", "{n:count} seconds", n=round(seconds))
    if seconds < 5400:
        return trn("{n:count} minute", "{n:count} minutes", n=round(seconds / 60))
    return trn("{n:count} hour", "{n:count} hours", n=round(seconds / 3600))


def run_sections(
    study: Study, progress: Progress = SILENT, announce: Callable[[str, float], None] | None = None
) -> dict[str, Result]:
    """Compute every section. `announce` hears the name and expected seconds of each long one before it starts."""
    # Every fault that needs no computing is refused before any time is spent.
    for name, options in study.sections.items():
        check_options(options, name)
        study.check_claims_are_given(name)
    results: dict[str, Result] = {}
    count = len(study.sections)
    for at, name in enumerate(study.sections):
        if announce and (seconds := long_run_seconds(study, name, results)):
            announce(name, seconds)
        results[name] = run_section(study, name, results, progress.part(at / count, (at + 1) / count))
    return results


def results_to_json(study: Study, results: Mapping[str, Result]) -> dict[str, Any]:
    return {name: _result_to_json(result, unused_keys(study.sections[name], name)) for name, result in results.items()}


def _result_to_json(result: Result, unused: list[str]) -> dict[str, object]:
    undefined: list[str] = []
    figures = {key: _strict(value, key, undefined) for key, value in result.figures().items()}
    notices = list(result.notices)
    if unused:
        notices.append(Notice("unused_key", tr("The other settings give these no effect: {keys}.", keys=tuple(unused))))
    if undefined:
        keys = tuple(dict.fromkeys(undefined))
        notices.append(Notice("unavailable", tr("These figures could not be computed: {keys}.", keys=keys)))
    return figures | {"notices": [{"code": notice.code, "message": ENGLISH(notice.message)} for notice in notices]}


def _strict(value: Any, key: str, undefined: list[str]) -> object:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {name: _strict(item, f"{key}.{name}", undefined) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item, key, undefined) for item in value]
    if isinstance(value, Text):
        return ENGLISH(value)
    if isinstance(value, float) and math.isnan(value):
        undefined.append(key)
        return None
    if isinstance(value, float) and math.isinf(value):
        return "inf" if value > 0 else "-inf"
    return value
