"""Runs the import."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from ...claims.columns.date_spellings import NO_DAY
from ...claims.files.limits import unusable
from ...claims.findings import Findings
from ...claims.notices import notices_of
from ...claims.options import DataOptions
from ...claims.rows.account import FILTERED, SKIPPED, Fate, UnusedRows, count_fates
from ...claims.rows.ledger import PREVIEW_ROWS, read_ledger
from ...claims.selection import select_claims
from ...core.claims import Claims
from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...core.text import tr
from ..contract import Inputs
from .preview import RowValues, draft
from .statistics import Description, Year, describe, describe_covers, describe_years, dispersion
from .years import short_year_notices

_PINNED = ("sheet", "amount", "date", "segment", "repeats")


@dataclass(frozen=True, eq=False)
class DataResult:
    """The imported claims, with how the file was read, what became of its rows, and descriptive figures."""

    claims: Claims
    options: DataOptions
    findings: Findings
    first_readings: tuple[RowValues, ...]  # of the preview's rows
    rows: Mapping[Fate, int]
    unused_rows: UnusedRows
    overall: Description
    years: tuple[Year, ...]
    notices: tuple[Notice, ...]

    @property
    def skipped(self) -> int:
        """The number of rows that could not be used, apart from those that the study filters out."""
        return sum(self.rows[fate] for fate in SKIPPED)

    def pinned(self) -> Mapping[str, object]:
        """The study edits that record the sheet and the columns that were chosen, so that no later guess differs.

        A choice that a warning still questions stays open, or saving would silence the warning.
        """
        doubted = {
            key for notice in self.notices if notice.warning for remedy in notice.remedies for key in remedy.edits
        }
        return {
            f"data.{name}": self.findings.settings[name]
            for name in _PINNED
            if name in self.findings.settings and getattr(self.options, name) is None and f"data.{name}" not in doubted
        }

    def figures(self) -> dict[str, object]:
        """The number, total and period of the claims, and how they were read, as a study prints them."""
        claims = self.claims
        dates = None if claims.dates is None else claims.dates[~np.isnat(claims.dates)]
        return {
            "claims": len(claims),
            "total": float(claims.amounts.sum()),
            "largest": self.overall.largest,
            "skipped": self.skipped,
            "filtered": sum(self.rows[fate] for fate in FILTERED),
            "rate": claims.rate,
            "years": claims.years,
            "first_date": None if dates is None else str(dates.min()),
            "last_date": None if dates is None else str(dates.max()),
            "truncation": claims.truncation,
            "censored": 0 if claims.censored is None else int(claims.censored.sum()),
            "reading": {name: value for name, value in self.findings.settings.items() if name != "years"},
            "rows": {fate.name.lower(): count for fate, count in self.rows.items()},
            "summary": self.overall.figures(),
            "covers": {name: described.figures() for name, described in describe_covers(claims).items()},
            "yearly_counts": {str(year.year): year.claims for year in self.years if year.whole},
            "dispersion": test.index if (test := dispersion(self.years)) else None,
            "currency": claims.currency or None,
            "unit": claims.unit,
            "history": None if claims.history is None else asdict(claims.history),
        }


def run(inputs: Inputs, options: DataOptions, progress: Progress) -> DataResult:
    """Read the claims file, select its claims and describe them. The first rows are shown while it reads."""
    if inputs.claims_file is None and not options.file:
        raise unusable(tr("No claims file is open: choose one."))
    findings = Findings()

    def show() -> None:
        display = draft(findings)
        progress.show(lambda: display)

    try:
        ledger = read_ledger(inputs.claims_file or Path(options.file), options, findings, show, progress.part(0, 0.85))
        # Payments are about to be added up, and the preview shows each as it was read.
        amounts = ledger.amounts[:PREVIEW_ROWS].tolist()
        days = [NO_DAY] * len(amounts) if ledger.days is None else ledger.days[:PREVIEW_ROWS].tolist()
        claims = select_claims(ledger, options, findings, progress.part(0.85, 0.92))
    except Refusal as refusal:
        if refusal.key != "data.file":
            show()
        raise
    fates = ledger.fates[:PREVIEW_ROWS].tolist()
    rows = count_fates(ledger.fates)
    rows[Fate.HEADING] += ledger.first_row - 1
    progress(0.93)
    overall = describe(claims.ascending)
    progress(0.97)
    notices = (*findings.notices, *notices_of(ledger, claims, rows, options), *short_year_notices(claims))
    unused = UnusedRows.of(ledger.fates, ledger.amounts, ledger.first_row, ledger.amount_texts)
    del ledger
    progress(0.99)
    return DataResult(
        claims,
        options,
        findings,
        tuple(RowValues(Fate(fate), amount, day) for fate, amount, day in zip(fates, amounts, days, strict=True)),
        rows,
        unused,
        overall,
        describe_years(claims),
        tuple(sorted(notices, key=lambda notice: not notice.warning)),
    )
