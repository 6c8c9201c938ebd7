"""From a file to its ledger: one amount, date and cover for each row, read under the whole columns' conventions."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, code_counts
from ...core.files import unreadable
from ...core.notices import Notice, Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ..choices import MOST_BUTTONS
from ..columns.amount_choice import Terms, formula_of
from ..columns.amounts import BLANK_STYLE
from ..columns.currencies import may_stand_for
from ..columns.date_spellings import NO_DAY, DateForm, Days
from ..columns.dates import DateReader
from ..columns.layout import Layout, find_layout
from ..columns.profiles import Profile
from ..columns.roles import NAMED_ROLES, Roles, find_roles
from ..columns.vocabulary import Meaning, meaning_of
from ..files.cells import Words
from ..files.error_cells import NO_SAVED_VALUE
from ..files.formats import encoding_doubts
from ..files.limits import check_size, empty_file, unusable
from ..files.separators import check_cents_not_split, declared_separator
from ..files.source import open_source
from ..files.table import Source
from ..findings import Findings
from ..options import DataOptions
from ..words import cleaned, shortened
from .account import Fate, Fates, set_aside
from .money import CurrencyColumn, find_currency, find_unit
from .payments import add_columns
from .scan import Scan
from .sheet_names import covers_of_sheets, note_sheets, years_of_sheets
from .totals import skip_totals

PREVIEW_ROWS = 200
_MOST_READINGS = 8  # of the amount, in a question


@dataclass(frozen=True, eq=False)
class Ledger:
    """Every row of the file, read: its amount, dates, cover and ids, and its fate.

    The arrays have one item for each row under the header; the later stages edit them in place.
    """

    first_row: int  # the row number of their first item
    names: tuple[str, ...]
    roles: Roles
    fates: Fates
    amounts: Floats  # NaN where there is none
    amount_meaning: Meaning  # what the heading says
    blank: NDArray[np.bool_]
    short: NDArray[np.bool_]  # rows with fewer cells than the header
    days: Days | None
    forms: NDArray[np.uint8] | None
    date_meaning: Meaning
    reports: Days | None
    reports_by_year: bool  # the report dates are years alone
    covers: NDArray[np.int16] | None
    cover_names: tuple[str, ...]
    ids: Mapping[int, tuple[Words, Words]]  # by column: the claim id, or those that look like one
    events: NDArray[np.bytes_] | None
    digests: Words | None  # equal for rows that are equal in every cell
    valuations: Floats | None  # the date or the number of each row's valuation
    valuations_named: bool  # their heading says so
    flags: NDArray[np.uint8] | None  # of censoring, or of the column that looks like it
    amount_texts: Mapping[int, str]
    date_texts: Mapping[int, str]
    flag_texts: Mapping[int, str]


def read_ledger(
    path: Path, options: DataOptions, findings: Findings, show: Callable[[], None], progress: Progress
) -> Ledger:
    """Reads a claims file into its ledger, with the totals rows set aside.

    `show` is called once the preview is known.
    """
    name = re.split(r"[/\\]", options.file.rstrip("/\\"))[-1] or options.file
    size = check_size(path, options.file)
    try:
        with path.open("rb") as file:
            source = open_source(file, size, name, options, findings, progress)
            layout = _lay_out(source.sample(progress), source.separator, name, options, findings)
            show()
            roles = find_roles(layout, options, findings)
            if source.separator == "," and options.separator is None:
                check_cents_not_split(layout, roles.amount)
            if roles.rival_terms:
                _ask_for_the_amount(source, layout, roles, name, options, progress.quiet())
            findings.settings["amount"] = formula_of(roles.terms, layout.names)
            findings.used_columns = roles.used
            show()
            scan = Scan(layout, roles, options, source.separator)
            scan.read(source.blocks(progress.part(0, 0.9)), name)
    except OSError as error:
        raise unreadable(options.file, error, "data.file") from None
    return _settle(scan, source, findings, progress)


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
        and not any(cell == NO_SAVED_VALUE for row in rows for cell in row)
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
    findings.choices.update(dict.fromkeys(NAMED_ROLES, layout.names))
    return layout


def _ask_for_the_amount(
    source: Source, layout: Layout, roles: Roles, name: str, options: DataOptions, progress: Progress
) -> None:
    """Refuse with the total of each credible reading of the amount, unless they all give the same amounts."""
    readings = (roles.terms, *roles.rival_terms)[:_MOST_READINGS]
    every = tuple({position: 1 for terms in readings for position, _ in terms}.items())
    totals: list[float | None] = [None] * len(readings)
    try:
        scan = Scan(layout, replace(roles, terms=every, ids=(), valuation=None), options, source.separator)
        scan.read(source.blocks(progress), name)
        columns, _ = _settle_amounts(scan, Findings())
    except Refusal as refusal:  # it will be asked again, if it concerns the column that is chosen
        if refusal.key == "data.file":
            raise
    else:
        amounts = [add_columns([(columns[at], sign) for at, sign in terms]) for terms in readings]
        if all(np.array_equal(np.nan_to_num(other), np.nan_to_num(amounts[0])) for other in amounts):
            return
        marks = [scan.take(part) if scan.has(part) else None for part in ("fates", "labels", "bare", "undated")]
        totals = [_total(values, marks, scan, progress) for values in amounts]
    formulas = [formula_of(terms, layout.names) for terms in readings]
    labels = [
        shortened(formula)
        if total is None
        else tr("{name} (total {total:amount})", name=shortened(formula), total=total)
        for formula, total in zip(formulas, totals, strict=True)
    ]
    remedies = tuple(
        Remedy(tr("Use {name}", name=label), {"data.amount": formula})
        for label, formula in zip(labels, formulas, strict=True)
    )
    message = tr("The cost of a claim can be read in several ways: choose one of {known}.", known=tuple(labels))
    raise Refusal(message, "data.amount", remedies[:MOST_BUTTONS])


def _total(amounts: Floats, marks: list[Any], scan: Scan, progress: Progress) -> float:
    fates, labels, bare, undated = marks[0].copy(), *marks[1:]
    if scan.options.skip_totals:
        skip_totals(amounts, fates, labels, bare, undated, scan.first_row, scan.layout.usual_cells == 1, progress)
    return float(amounts[(fates == Fate.USED) & (amounts > 0)].sum())


def _settle_amounts(scan: Scan, findings: Findings) -> tuple[dict[int, Floats], dict[int, NDArray[np.uint16]]]:
    """The values and the styles of each column of the amount."""
    options, reader, positions = scan.options, scan.amounts, list(dict(scan.roles.terms))
    findings.choices["currency"] = reader.currencies
    conventions = reader.conventions(options)
    findings.settings.update({name: value for name, value in vars(conventions).items() if value is not None})
    scaled = bool(reader.examples) and all(style.scale for style in reader.examples)
    unit = find_unit([scan.layout.headings[at] for at in positions], scan.layout.titles, scaled, options, findings)
    values, styles = ({at: scan.take(f"{part} {at}") for at in positions} for part in ("values", "styles"))
    for at in positions:
        reader.settle(values[at], styles[at], conventions.decimal, options, unit)
    if options.decimal is None and options.thousands is None:
        findings.notices += reader.doubts(conventions.decimal)
    return values, styles


def _settle(scan: Scan, source: Source, findings: Findings, progress: Progress) -> Ledger:
    options, roles, layout = scan.options, scan.roles, scan.layout
    fates = scan.take("fates")
    note_sheets(source.parts, fates, scan.first_row, findings)
    covers, cover_names = (
        covers_of_sheets(source.parts, len(fates), scan.first_row, options, findings)
        if roles.segment is None
        else (scan.take("covers"), tuple(scan.covers.names))
    )
    values, styles = _settle_amounts(scan, findings)
    amounts, blank = _summed(roles.terms, values, styles)
    if covers is not None:
        present = code_counts(covers[~np.isnan(amounts)], len(cover_names))
        findings.choices["cover"] = tuple(
            sorted(name for name, n in zip(cover_names, present, strict=True) if name and n)
        )
    if options.encoding is None and findings.settings.get("encoding") == "windows-1252":
        findings.notices += encoding_doubts((*layout.names, *cover_names))
    progress(0.92)
    days, forms = (
        years_of_sheets(source.parts, len(fates), scan.first_row, options, findings)
        if roles.date is None
        else scan.dates.settle(options, source.serial_origin, findings)
    )
    reports, reports_by_year = None, False
    if roles.report_date is not None:
        reports, report_forms = _other_dates(scan.reports, options, source, findings)
        reports_by_year = bool((report_forms[report_forms > DateForm.UNREADABLE] == DateForm.YEAR).all())
    progress(0.95)
    if options.skip_totals:
        undated = scan.take("undated") if roles.date is not None else None
        single, bare = layout.usual_cells == 1, scan.take("bare")
        if roles.date is not None and not Profile(layout, roles.date).holds_years:
            bare |= forms == DateForm.YEAR  # a year among full dates may label a subtotal
        findings.notices += skip_totals(
            amounts, fates, scan.take("labels"), bare, undated, scan.first_row, single, progress
        )
    _settle_currency(scan, fates, amounts, styles, findings)
    ledger = Ledger(
        scan.first_row,
        layout.names,
        roles,
        fates,
        amounts,
        amount_meaning=meaning_of(layout.headings[roles.amount]) if len(roles.terms) == 1 else _summed_meaning(scan),
        blank=blank,
        short=scan.take("short") if scan.separator is not None else np.zeros(len(fates), dtype=bool),
        days=days,
        forms=forms,
        date_meaning=Meaning.NONE if roles.date is None else meaning_of(layout.headings[roles.date]),
        reports=reports,
        reports_by_year=reports_by_year,
        covers=covers,
        cover_names=cover_names,
        ids={at: (scan.take(f"id start {at}"), scan.take(f"id end {at}")) for at in roles.ids},
        events=scan.take("events") if scan.has("events") else None,
        digests=scan.take("digests") if scan.has("digests") else None,
        valuations=_valuations(scan, source, findings),
        valuations_named=roles.valuation is not None
        and Meaning.VALUATION in meaning_of(layout.headings[roles.valuation]),
        flags=scan.take("flags") if scan.has("flags") else None,
        amount_texts=dict(scan.amounts.examples.values()) | scan.amount_texts,
        date_texts=scan.dates.examples | scan.date_texts,
        flag_texts=scan.flag_texts,
    )
    if options.fill_down:
        _fill_down(ledger)
    return ledger


def _summed(
    terms: Terms, values: Mapping[int, Floats], styles: Mapping[int, NDArray[np.uint16]]
) -> tuple[Floats, NDArray[np.bool_]]:
    """The amounts, and where they are blank. In a sum a blank is zero, but an unreadable term spoils the row."""
    blanks = {at: styles[at] == BLANK_STYLE for at in values}
    if len(terms) == 1:
        return values[terms[0][0]], blanks[terms[0][0]]
    amounts = add_columns([(values[at], sign) for at, sign in terms])
    amounts[np.logical_or.reduce([np.isnan(values[at]) & ~blanks[at] for at in values])] = np.nan
    return amounts, np.logical_and.reduce(list(blanks.values()))


def _summed_meaning(scan: Scan) -> Meaning:
    meanings = [meaning_of(scan.layout.headings[at]) for at, _ in scan.roles.terms]
    if any(meaning & Meaning.RESERVE for meaning in meanings) and not meanings[-1] & Meaning.MOVEMENT:
        return Meaning.INCURRED
    return meanings[0]


def _settle_currency(
    scan: Scan, fates: Fates, amounts: Floats, styles: Mapping[int, NDArray[np.uint16]], findings: Findings
) -> None:
    layout, signs = scan.layout, scan.amounts.currencies
    if len(signs) > 1:
        kept = str(findings.settings["currency"])
        own = [sign for sign in signs if (sign == kept if kept in signs else may_stand_for(sign, kept))]
        foreign = np.array([style.currency not in ("", *own) for style in scan.amounts.styles])
        for column in styles.values():
            set_aside(fates, foreign[column], Fate.OTHER_CURRENCY)
    columns = [
        CurrencyColumn(layout.names[at], labels.names, scan.take(f"currencies {at}"))
        for at, labels in scan.currencies.items()
    ]
    counted = (fates == Fate.USED) & ~np.isnan(amounts) if columns else np.zeros(0, dtype=bool)
    headings = [layout.headings[at] for at in styles]
    find_currency(headings, layout.titles, columns, fates, counted, scan.options, findings)


def _other_dates(
    reader: DateReader, options: DataOptions, source: Source, findings: Findings
) -> tuple[Days, NDArray[np.uint8]]:
    """Report and valuation dates are taken to be written as the dates of loss are."""
    orders: dict[str, Any] = {
        key: findings.settings.get(key, getattr(options, key)) for key in ("day_first", "year_first")
    }
    return reader.settle(replace(options, **orders), source.serial_origin, Findings())


def _valuations(scan: Scan, source: Source, findings: Findings) -> Floats | None:
    if scan.roles.valuation is None:
        return None
    if scan.has("stages"):
        return scan.take("stages")
    try:
        days, _ = _other_dates(scan.valuations, scan.options, source, findings)
    except Refusal:
        if scan.roles.claim_id is not None:
            raise
        return None  # they would only have refined a notice
    return np.where(days == NO_DAY, np.nan, days)


def _fill_down(ledger: Ledger) -> None:
    """Give a blank date, cover or id the one above it. The totals rows, which are known by now, give none."""

    def fill(blank: NDArray[np.bool_], *columns: NDArray[Any]) -> None:
        above = np.maximum.accumulate(np.where(blank | (ledger.fates == Fate.TOTAL), 0, np.arange(len(blank))))
        for column in columns:
            column[blank] = column[above[blank]]

    if ledger.days is not None and ledger.forms is not None:
        fill(ledger.forms == DateForm.BLANK, ledger.days, ledger.forms)
    if ledger.covers is not None and "" in ledger.cover_names:
        fill(ledger.covers == ledger.cover_names.index(""), ledger.covers)
    for start, end in ledger.ids.values():
        fill(start == 0, start, end)
