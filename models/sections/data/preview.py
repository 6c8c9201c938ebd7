"""The first rows and the detected settings: what the window shows while it reads, and beside a refusal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...claims.columns.date_spellings import NO_DAY
from ...claims.findings import Findings
from ...claims.options import DataOptions
from ...claims.rows.account import REASONS, Fate
from ...claims.words import shortened
from ...core.figures import Figure, Kind
from ...core.options import options_of
from ...core.text import tr
from ...core.views import Cell, Column, Display, Hint, Table

_MOST_COLUMNS, _COLUMNS_IN_VIEW = 100, 4


@dataclass(frozen=True)
class RowValues:
    """What was made of one row."""

    fate: Fate
    amount: float
    day: int


def draft(findings: Findings) -> Display:
    """What can be shown before the import ends: the file's first rows and the settings detected so far."""
    return Display(tables=[preview_table(findings)] if findings.preview else [], hints=hints(findings))


def shown_settings(findings: Findings) -> dict[str, Cell]:
    """The settings in effect, in the form's order and words."""
    return {
        option.name: option.meta.choices.get(value, value)
        for option in options_of(DataOptions)
        if (value := findings.settings.get(option.name)) is not None
    }


def hints(findings: Findings) -> dict[str, Hint]:
    """For each import setting, the value detected, the choices that the file offers, and whether it is unused."""
    settings, unused = shown_settings(findings), _unused_options(findings)
    return {
        f"data.{name}": Hint(settings.get(name), findings.choices.get(name, ()), unused=name in unused)
        for name in (*settings, *findings.choices, *unused)
    }


def _unused_options(findings: Findings) -> list[str]:
    """The options that are known by now to mean nothing for this file."""
    unused = [] if "sheet" in findings.choices else ["sheet"]
    if "sheet" in findings.settings and "separator" not in findings.settings:
        unused += ["encoding", "separator", "quotes", "skip_ragged"]
    if findings.settings.get("segment") == "":
        unused.append("cover")
    if findings.settings.get("date") == "":
        unused += ["day_first", "year_first", "serial_origin", "index_rate", "history", "report_date"]
    return unused


def preview_table(findings: Findings, readings: Sequence[RowValues] = (), years_only: bool = False) -> Table:
    """The file's first rows as written and, with `readings`, the status, amount and date read from each."""
    names = findings.columns[:_MOST_COLUMNS]
    dated = any(reading.day != NO_DAY for reading in readings)
    added = [Column(tr("Status")), Column(tr("Amount read")), *[Column(tr("Date read"))] * dated] if readings else []
    split = len(names) if len(names) <= _COLUMNS_IN_VIEW else 0  # what was read must not scroll out of sight
    written = [Column(shortened(name, 40)) for name in names]
    kind = _amount_kind(readings)
    rows: list[list[Cell]] = []
    for at, (number, cells) in enumerate(findings.preview):
        read = _read_cells(readings[at], kind, years_only)[: len(added)] if readings else []
        padded = (cells + [""] * len(names))[: len(names)]
        rows.append([number, *padded[:split], *read, *padded[split:]])
    columns = [Column(tr("Row"), "plain"), *written[:split], *added, *written[split:]]
    return Table("preview", tr("Preview of the file"), columns, rows, in_report=False)


def _amount_kind(readings: Sequence[RowValues]) -> Kind:
    """Cents line up in two decimals; finer amounts keep every digit that was read."""
    amounts = [reading.amount for reading in readings if not math.isnan(reading.amount)]
    in_cents = all(round(amount, 2) == amount for amount in amounts) and any(amount % 1 for amount in amounts)
    return "score" if in_cents else "precise"


def _read_cells(reading: RowValues, kind: Kind, years_only: bool) -> list[Cell]:
    day = Figure(1970 + round(reading.day / 365.2425), "plain") if years_only else Figure(reading.day, "date")
    return [
        REASONS[reading.fate],
        None if math.isnan(reading.amount) else Figure(reading.amount, kind),
        None if reading.day == NO_DAY else day,
    ]
