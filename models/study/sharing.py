"""A project to send to someone else: it holds what the analyses read of each claim, and nothing else of the file."""

import csv
import uuid
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..claims.columns.date_spellings import NO_DAY, Days
from ..claims.findings import Findings
from ..claims.options import UNITS, DataOptions
from ..claims.rows.account import Fate
from ..claims.rows.ledger import Ledger, read_ledger
from ..claims.selection import select_claims
from ..core.claims import Claims
from ..core.files import no_working_copy, replacing
from ..core.notices import Refusal
from ..core.progress import SILENT, Progress
from ..core.text import tr
from .project import Project, write_project

_ROWS_A_STEP = 10_000
# Whole claims, with their payments added up, which the reader may bring back with another threshold or period.
_KEPT = (Fate.USED, Fate.BELOW_THRESHOLD, Fate.OUTSIDE_PERIOD, Fate.NO_DATE)
# The analyst's choices about the claims. The other options describe the original file.
_CHOICES = ("cover", "truncation", "years", "history", "start", "end", "index_rate", "valuation_year")


def write_shared_project(project: Project, path: Path, folder: Path, progress: Progress = SILENT) -> None:
    """Saves a project whose claims file is cut down to what the analyses read, to send to someone else.

    `folder` holds the reduced claims meanwhile. They are read back, and refused unless they are the same claims.
    """
    study = project.study
    if study.claims_file is None:
        write_project(project, path, progress)
        return
    original, copy = study.sections["data"], folder / uuid.uuid4().hex
    try:
        ledger, claims = _read(study.claims_file, original, progress.part(0, 0.2))
        columns = _write_claims(ledger, claims.years_only, copy, progress.part(0.2, 0.7))
        del ledger
        for options in _readings(original, claims, columns):
            with suppress(Refusal):
                if _same(_unnamed(_read(copy, options, progress.part(0.7, 0.9))[1]), _unnamed(claims)):
                    break
        else:
            message = tr(
                "A reduced copy would not give the same claims, so none was saved: "
                "remove the confidential columns from the source, reload it and save the project."
            )
            raise Refusal(message)
        reduced = replace(study.with_section("data", options), claims_file=copy)
        write_project(replace(project, study=reduced), path, progress.part(0.9, 1))
    finally:
        with suppress(OSError):
            copy.unlink()


def _read(file: Path, options: DataOptions, progress: Progress) -> tuple[Ledger, Claims]:
    findings = Findings()
    ledger = read_ledger(file, options, findings, lambda: None, progress.part(0, 0.9))
    return ledger, select_claims(ledger, options, findings, progress.part(0.9, 1))


def _dates(days: Days, years_only: bool) -> list[str]:
    written = days.astype("M8[D]").astype("M8[Y]" if years_only else "M8[D]").astype(str)
    return list(np.where(days == NO_DAY, "", written))


def _cells(ledger: Ledger, rows: np.ndarray, years_only: bool) -> dict[str, list[Any]]:
    """By the name of the option that reads each column. The row numbers keep equal claims from looking like copies."""
    cells = {"row": (rows + ledger.first_row).tolist(), "amount": ledger.amounts[rows].tolist()}
    if ledger.days is not None:
        cells["date"] = _dates(ledger.days[rows], years_only)
    if ledger.reports is not None:
        cells["report_date"] = _dates(ledger.reports[rows], ledger.reports_by_year)
    if ledger.covers is not None:
        cells["segment"] = [ledger.cover_names[at] for at in ledger.covers[rows].tolist()]
    if ledger.flags is not None and ledger.roles.censored is not None:
        cells["censored"] = ledger.flags[rows].tolist()
    if ledger.events is not None:  # numbered, as a name may be confidential
        numbers = np.unique(ledger.events[rows], return_inverse=True)[1]
        cells["event"] = np.where(ledger.events[rows] == b"", "", np.char.add("E", numbers.astype(str))).tolist()
    return cells


def _write_claims(ledger: Ledger, years_only: bool, path: Path, progress: Progress) -> list[str]:
    """Returns the headings."""
    rows = np.flatnonzero(np.isin(ledger.fates, _KEPT))
    headings = list(_cells(ledger, rows[:1], years_only))
    with replacing(path, no_working_copy) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(headings)
        for start in range(0, len(rows), _ROWS_A_STEP):
            progress(start / len(rows))
            writer.writerows(zip(*_cells(ledger, rows[start : start + _ROWS_A_STEP], years_only).values(), strict=True))
    return headings


def _readings(original: DataOptions, claims: Claims, columns: list[str]) -> list[DataOptions]:
    """The options that read the copy; then the same with the period typed, since other covers may have set it."""
    roles: dict[str, Any] = {role: role if role in columns else "" for role in ("date", "segment", "censored")}
    unit: Any = next(name for name, size in UNITS.items() if size == claims.unit)
    options = DataOptions(
        file="claims.tsv",
        amount="amount",
        report_date="report_date" if "report_date" in columns else None,
        event="event" if "event" in columns else None,
        claim_id="",
        currency=claims.currency or None,
        unit=unit,
        encoding="utf-8",
        separator="\t",
        header_row=1,
        decimal=".",
        thousands="",
        skip_totals=False,
        **roles,
        **{name: getattr(original, name) for name in _CHOICES},
    )
    if claims.period is None:
        return [options]
    return [options, replace(options, start=str(claims.period[0]), end=str(claims.period[1]))]


def _unnamed(claims: Claims) -> Claims:
    """Without what a copy leaves out on purpose."""
    return replace(claims, ids=None, events=None, valuations=None)


def _same(first: Any, second: Any) -> bool:
    if is_dataclass(first) and is_dataclass(second):
        return all(_same(getattr(first, f.name), getattr(second, f.name)) for f in fields(first) if f.init)
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray) and first.shape == second.shape:
        if first.dtype.kind == "f":
            return np.allclose(first, second, rtol=1e-14, atol=0, equal_nan=True)
        return np.array_equal(first, second, equal_nan=first.dtype.kind == "M")
    return bool(np.array_equal(first, second))
