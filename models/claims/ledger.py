"""From a file to its ledger: one amount, date and cover for each row, read under the whole columns' conventions."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats, code_counts
from ..core.files import unreadable
from ..core.notices import Notice, Remedy
from ..core.progress import Progress
from ..core.text import tr
from .account import Fate, Fates, set_aside
from .columns.amounts import BLANK_STYLE
from .columns.date_spellings import Days, Form
from .columns.layout import Layout, find_layout
from .columns.roles import Roles, check_amount_column, find_roles
from .files.cells import Words
from .files.formats import encoding_doubts
from .files.limits import check_size, empty_file, unusable
from .files.separators import check_cents_not_split, declared_separator
from .files.source import open_source
from .findings import Findings
from .options import DataOptions
from .scan import Scan
from .totals import skip_totals
from .words import cleaned, shortened

PREVIEW_ROWS = 200


@dataclass(frozen=True, eq=False)
class Ledger:
    """The arrays have one item for each row under the header; the later stages edit them in place."""

    first_row: int  # the row number of their first item
    names: tuple[str, ...]
    roles: Roles
    fates: Fates
    amounts: Floats  # NaN where there is none
    blank: NDArray[np.bool_]
    short: NDArray[np.bool_]  # rows with fewer cells than the header
    days: Days | None
    forms: NDArray[np.uint8] | None
    reports: Days | None
    reports_by_year: bool  # the report dates are years alone
    covers: NDArray[np.int16] | None
    cover_names: tuple[str, ...]
    ids: tuple[Words, Words] | None  # of the claim id, or of the column that looks like one
    flags: NDArray[np.uint8] | None  # likewise for censoring
    amount_texts: Mapping[int, str]
    date_texts: Mapping[int, str]
    flag_texts: Mapping[int, str]


def read_ledger(
    path: Path, options: DataOptions, findings: Findings, show: Callable[[], None], progress: Progress
) -> Ledger:
    """`show` is called once the preview is known."""
    name = re.split(r"[/\\]", options.file.rstrip("/\\"))[-1] or options.file
    size = check_size(path, options.file)
    try:
        with path.open("rb") as file:
            source = open_source(file, size, name, options, findings, progress)
            layout = _lay_out(source.sample(progress), source.separator, name, options, findings)
            show()
            roles = find_roles(layout, options, findings)
            check_amount_column(layout, roles.amount)
            if source.separator == "," and options.separator is None:
                check_cents_not_split(layout, roles.amount)
            show()
            scan = Scan(layout, roles, options, source.separator)
            scan.read(source.blocks(progress.part(0, 0.9)), name)
    except OSError as error:
        raise unreadable(options.file, error, "data.file") from None
    return _settle(scan, source.serial_origin, findings, progress)


def _lay_out(
    rows: list[list[str]], separator: str | None, name: str, options: DataOptions, findings: Findings
) -> Layout:
    if rows and separator is not None and declared_separator(separator.join(rows[0])):
        rows[0] = []
    if not any(cleaned(cell) for row in rows for cell in row):
        raise empty_file(name)
    layout = find_layout(rows, options.header_row)
    body = list(enumerate(rows, 1))[layout.first_row :]
    if not any(any(row) for _, row in body):
        raise unusable(tr("“{name}” has a header but no claim under it: choose a file that lists claims.", name=name))
    if (
        options.encoding is None
        and not any(character.isdigit() for row in rows for cell in row for character in cell)
        and options.amount is None
    ):
        raise unusable(tr("“{name}” holds no numbers, so it lists no claim: choose a table of amounts.", name=name))
    if layout.claims_above:
        message = tr("Rows above the header (row {row}) look like claims, and are not read.", row=layout.header_row)
        remedy = Remedy(tr("No header"), {"data.header_row": 0})
        findings.notices.append(Notice("rows_above_header", message, remedies=(remedy,)))
    findings.settings["header_row"] = layout.header_row
    findings.columns = layout.names
    findings.preview = [(number, [shortened(cell) for cell in row]) for number, row in body[:PREVIEW_ROWS]]
    findings.choices.update(
        dict.fromkeys(("amount", "date", "segment", "claim_id", "censored", "report_date"), layout.names)
    )
    return layout


def _settle(scan: Scan, origin: str, findings: Findings, progress: Progress) -> Ledger:
    options, roles = scan.options, scan.roles
    fates, amounts, styles = scan.take("fates"), scan.take("values"), scan.take("styles")
    findings.choices["currency"] = scan.amounts.currencies
    if roles.segment is not None:
        present = code_counts((covers := scan.take("covers"))[~np.isnan(amounts)], len(scan.covers))
        findings.choices["cover"] = tuple(
            sorted(name for name, count in zip(scan.covers, present, strict=True) if name and count)
        )
    conventions = scan.amounts.conventions(options)
    findings.settings.update({name: value for name, value in vars(conventions).items() if value is not None})
    scan.amounts.settle(amounts, styles, conventions.decimal, options)
    if options.decimal is None and options.thousands is None:
        findings.notices += scan.amounts.doubts(conventions.decimal)
    if options.encoding is None and findings.settings.get("encoding") == "windows-1252":
        findings.notices += encoding_doubts((*scan.layout.names, *scan.covers))
    progress(0.92)
    days, forms = scan.dates.settle(options, origin, findings) if roles.date is not None else (None, None)
    reports, reports_by_year = None, False
    if roles.report_date is not None:
        # Report dates are written as the dates of loss are.
        orders: dict[str, Any] = {
            key: findings.settings.get(key, getattr(options, key)) for key in ("day_first", "year_first")
        }
        reports, report_forms = scan.reports.settle(replace(options, **orders), origin, Findings())
        reports_by_year = bool((report_forms[report_forms > Form.UNREADABLE] == Form.YEAR).all())
    progress(0.95)
    if options.skip_totals:
        undated = scan.take("undated") if roles.date is not None else None
        single = scan.layout.usual_cells == 1
        findings.notices += skip_totals(
            amounts, fates, scan.take("labels"), scan.take("bare"), undated, scan.first_row, single, progress
        )
    if len(scan.amounts.currencies) > 1:
        foreign = np.array([style.currency not in ("", conventions.currency) for style in scan.amounts.styles])
        set_aside(fates, foreign[styles], Fate.OTHER_CURRENCY)
    has_ids = roles.claim_id is not None or roles.possible_claim_id is not None
    has_flags = roles.censored is not None or roles.possible_censored is not None
    return Ledger(
        scan.first_row,
        scan.layout.names,
        roles,
        fates,
        amounts,
        blank=styles == BLANK_STYLE,
        short=scan.take("short") if scan.separator is not None else np.zeros(len(fates), dtype=bool),
        days=days,
        forms=forms,
        reports=reports,
        reports_by_year=reports_by_year,
        covers=covers if roles.segment is not None else None,
        cover_names=tuple(scan.covers),
        ids=(scan.take("id_start"), scan.take("id_end")) if has_ids else None,
        flags=scan.take("flags") if has_flags else None,
        amount_texts=dict(scan.amounts.examples.values()) | scan.amount_texts,
        date_texts=scan.dates.examples | scan.date_texts,
        flag_texts=scan.flag_texts,
    )
