"""Runs a study. The window and the command line both come through here."""

import math
from collections.abc import Callable, Mapping
from contextlib import closing
from typing import Any

import numpy as np

from ..core.cache import NO_CACHE, Cache
from ..core.claims import Claims
from ..core.codec import check_options, unused_keys
from ..core.notices import Notice
from ..core.progress import SILENT, Progress
from ..core.text import Text, tr, trn
from ..core.wording import ENGLISH
from ..sections.contract import Inputs, Result
from ..sections.data.analysis import DataResult
from .address import Address
from .registry import section
from .study import Study

LONG_RUN_SECONDS = 30


def inputs_of(
    study: Study, name: str, results: Mapping[str, Result], cache: Cache = NO_CACHE, claims: Claims | None = None
) -> Inputs:
    """Check a section's options, and gather what it needs from the `results` of its line so far.

    `claims` are those of a script, which no import has read.
    """
    check_options(study.sections[name], name)
    study.check_claims_are_given(name)
    needs = study.needs(name)
    options = {n: study.sections[n] for n in (*needs, *study.reads(name))}
    found = {n: results[n] for n in needs if n != "data" or claims is None}
    if isinstance(imported := found.get("data"), DataResult):
        claims = imported.claims
    return Inputs(options, found, study.claims_file, claims if "data" in needs else None, cache)


def run_part(study: Study, name: str, inputs: Inputs, done: int, so_far: Result | None, progress: Progress) -> Result:
    """The next part of a section, of which `done` have given the result `so_far`. Most sections have one part."""
    analysis = section(name)
    if so_far is None:
        result: Result = analysis.run(inputs, study.sections[name], progress)
    else:
        result = analysis.parts[done - 1].run(inputs, so_far, progress)
    return result


def run_whole(study: Study, name: str, inputs: Inputs, progress: Progress) -> Result:
    """Every part of a section, in turn."""
    count = 1 + len(section(name).parts)
    result = run_part(study, name, inputs, 0, None, progress.part(0, 1 / count))
    for done in range(1, count):
        result = run_part(study, name, inputs, done, result, progress.part(done / count, (done + 1) / count))
    return result


def run_section(
    study: Study, name: str, results: Mapping[str, Result], progress: Progress, cache: Cache | None = None
) -> Result:
    """Compute one section from the `results` that it rests on. Without a `cache`, the call has its own."""
    return run_whole(study, name, inputs_of(study, name, results, Cache() if cache is None else cache), progress)


def long_run_seconds(study: Study, name: str, inputs: Inputs) -> float | None:
    """The expected time of a run that is long enough to announce."""
    estimate = section(name).estimate
    seconds = estimate(inputs, study.sections[name]) if estimate else 0.0
    return seconds if seconds > LONG_RUN_SECONDS else None


def duration(seconds: float) -> Text:
    """An expected running time in words: whole seconds, minutes or hours."""
    if seconds < 90:
        return trn("{n:count} second", "{n:count} seconds", n=round(seconds))
    if seconds < 5400:
        return trn("{n:count} minute", "{n:count} minutes", n=round(seconds / 60))
    return trn("{n:count} hour", "{n:count} hours", n=round(seconds / 3600))


def run_lines(
    study: Study, progress: Progress = SILENT, announce: Callable[[str, float], None] | None = None
) -> dict[Address, Result]:
    """Compute every section of every line. The cache lasts as long as the call."""
    results: dict[Address, Result] = {}
    with closing(Cache()) as cache:
        for at, line in enumerate(study.line_names):
            share = progress.part(at / len(study.line_names), (at + 1) / len(study.line_names))
            found = run_sections(study.line(line), share, announce, cache)
            results |= {Address(line, name): result for name, result in found.items()}
    return results


def run_sections(
    study: Study,
    progress: Progress = SILENT,
    announce: Callable[[str, float], None] | None = None,
    cache: Cache | None = None,
) -> dict[str, Result]:
    """Compute the sections of one line. `announce` hears the name and seconds of each long one before it starts."""
    cache = Cache() if cache is None else cache
    # Every fault that needs no computing is refused before any time is spent.
    for name, options in study.sections.items():
        check_options(options, name)
        study.check_claims_are_given(name)
    results: dict[str, Result] = {}
    count = len(study.sections)
    for at, name in enumerate(study.sections):
        inputs = inputs_of(study, name, results, cache)
        if announce and (seconds := long_run_seconds(study, name, inputs)):
            announce(name, seconds)
        results[name] = run_whole(study, name, inputs, progress.part(at / count, (at + 1) / count))
    return results


def results_to_json(study: Study, results: Mapping[str, Result]) -> dict[str, Any]:
    """What `main.py run` prints of the results of one line: strict JSON, by section."""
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
