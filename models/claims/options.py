"""The settings of the import. None leaves a setting to detection."""

from dataclasses import dataclass
from typing import Literal

from ..core.notices import Refusal
from ..core.options import option
from ..core.text import tr
from .period import typed_period

Encoding = Literal[
    "utf-8", "utf-16", "utf-32", "windows-1252", "windows-1250", "windows-1251", "windows-1256", "cp850", "mac-roman"
]

_AUTOMATIC = tr("Automatic")
_NO_COLUMN = tr("No column")


ALL_SHEETS = "*"  # no sheet may have this name
FIXED_WIDTH = "fixed"
UNITS = {"ones": 1, "thousands": 1000, "millions": 1_000_000}


@dataclass(frozen=True)
class YearRow:
    """One year of loss in the table of years: its exposure, its cost index and its share of claims reported."""

    year: int = option(
        2000, tr("Year"), tr("The year of loss."), kind="plain", minimum=1800, maximum=2200, required=True
    )
    exposure: float | None = option(
        None,
        tr("Exposure"),
        tr("The size of the book over the whole year: policies, vehicles, or premiums at constant prices and rates."),
        minimum=1e-9,
        maximum=1e18,
    )
    index: float | None = option(
        None,
        tr("Index"),
        tr("The level of claim costs in that year, on any base, such as 100, 104, 109."),
        minimum=1e-9,
        maximum=1e18,
    )
    reported: float | None = option(
        None,
        tr("Share reported"),
        tr("The share of the year's claims, by number, that is reported so far."),
        kind="percent",
        minimum=0.001,
        maximum=1,
    )

    def following(self) -> "YearRow":
        """An empty row for the next year."""
        return YearRow(min(self.year + 1, 2200))


@dataclass(frozen=True)
class DataOptions:
    """How a claims file is read, and which of its claims are kept: the cover, the period and the threshold."""

    file: str = option(
        "", tr("File"), tr("The claims file: text, a workbook, a web table, or an archive of these."), in_form=False
    )
    sheet: str | None = option(
        None,
        tr("Sheet"),
        tr("The sheet of a workbook, or the file of an archive. Sheets with the same columns can be read as one."),
        none=_AUTOMATIC,
        choices={ALL_SHEETS: tr("All with the same columns")},
    )
    amount: str | None = option(
        None,
        tr("Amount"),
        tr("The column of claim amounts, or columns added and subtracted, as in Paid + Reserve - Recoveries."),
        none=_AUTOMATIC,
    )
    date: str | None = option(
        None,
        tr("Date"),
        tr("The column of loss dates or years. It gives the yearly claim rate."),
        none=_AUTOMATIC,
        choices={"": _NO_COLUMN},
    )
    segment: str | None = option(
        None,
        tr("Cover column"),
        tr("The column that names each claim's cover or line of business."),
        none=_AUTOMATIC,
        choices={"": _NO_COLUMN},
    )
    cover: str | None = option(
        None, tr("Cover to keep"), tr("Analyse the claims of this cover only."), none=tr("All covers")
    )
    truncation: float = option(
        0.0,
        tr("Reporting threshold"),
        tr("Smaller claims are not observed: any in the file are left out, and the fits allow for their absence."),
        kind="amount",
        minimum=0,
    )
    years: float | None = option(
        None,
        tr("Years observed"),
        tr("The length of the observation period, which divides the number of claims."),
        none=tr("From the dates"),
        minimum=0.001,
        maximum=10_000,
    )
    currency: str | None = option(
        None,
        tr("Currency"),
        tr("The currency of the amounts, such as € or CHF. Rows that the file gives in another are left out."),
        none=_AUTOMATIC,
    )
    unit: Literal["ones", "thousands", "millions"] | None = option(
        None,
        tr("Amounts in"),
        tr("The unit of the file's amounts. Every amount that is typed or shown is in the same unit."),
        none=_AUTOMATIC,
        choices={"ones": tr("Units"), "thousands": tr("Thousands"), "millions": tr("Millions")},
    )
    history: tuple[YearRow, ...] = option(
        (),
        tr("Table of years"),
        tr("Each year's exposure, cost index and share reported, with a row for next year. The forecast uses it."),
    )
    report_date: str | None = option(
        None,
        tr("Report date"),
        tr("The column of the dates or years when claims were reported. It gives the share reported of each year."),
        none=tr("Not chosen"),
        choices={"": _NO_COLUMN},
    )
    claim_id: str | None = option(
        None,
        tr("Claim id"),
        tr("The column of claim numbers. Rows that share one become one claim."),
        none=tr("Not chosen"),
        choices={"": _NO_COLUMN},
        advanced=True,
    )
    event: str | None = option(
        None,
        tr("Event"),
        tr("The column that names the storm or other event behind a claim. It is blank for a claim that stands alone."),
        none=tr("Not chosen"),
        choices={"": _NO_COLUMN},
        advanced=True,
    )
    repeats: Literal["payments", "valuations", "copies", "claims"] | None = option(
        None,
        tr("Repeated rows"),
        tr("What the rows that share a claim id are. Copies can also be dropped from a file without ids."),
        none=_AUTOMATIC,
        advanced=True,
        choices={
            "payments": tr("Payments: add them up"),
            "valuations": tr("Valuations: keep the latest"),
            "copies": tr("Copies: keep one"),
            "claims": tr("Different claims, by date of loss"),
        },
    )
    censored: str | None = option(
        None,
        tr("Censoring flag"),
        tr("The column that marks, by 1 or yes, the claims capped at a policy limit."),
        none=tr("Not chosen"),
        choices={"": _NO_COLUMN},
        advanced=True,
    )
    start: str | int | None = option(
        None,
        tr("Period from"),
        tr("The start of the observation period, as 2019, 2019-07 or 2019-07-15. Earlier claims are left out."),
        none=tr("First claim"),
        advanced=True,
    )
    end: str | int | None = option(
        None,
        tr("Period to"),
        tr("The end of the observation period, as 2022, 2022-06 or 2022-06-15. Later claims are left out."),
        none=tr("Last claim"),
        advanced=True,
    )
    index_rate: float = option(
        0.0,
        tr("Yearly indexation"),
        tr("The yearly inflation that brings each claim to the valuation year."),
        kind="percent",
        minimum=-0.5,
        maximum=1,
        advanced=True,
    )
    valuation_year: int | None = option(
        None,
        tr("Valuation year"),
        tr("The year whose money the indexed amounts are in."),
        kind="plain",
        none=tr("Last year"),
        minimum=1800,
        maximum=2199,
        advanced=True,
        when=lambda options: options.index_rate != 0,
    )
    encoding: Encoding | None = option(
        None,
        tr("Encoding"),
        tr("The character set of a text file. Change it if accents look wrong."),
        none=_AUTOMATIC,
        advanced=True,
        choices={
            "utf-8": "UTF-8",
            "utf-16": "UTF-16",
            "utf-32": "UTF-32",
            "windows-1252": "Windows-1252",
            "windows-1250": "Windows-1250",
            "windows-1251": "Windows-1251",
            "windows-1256": "Windows-1256",
            "cp850": "DOS 850",
            "mac-roman": "Mac Roman",
        },
    )
    separator: Literal[",", ";", "\t", "|", " ", "", "fixed"] | None = option(
        None,
        tr("Separator"),
        tr("The character between the columns of a text file."),
        none=_AUTOMATIC,
        advanced=True,
        choices={
            ",": tr("Comma"),
            ";": tr("Semicolon"),
            "\t": tr("Tab character"),
            "|": tr("Vertical bar"),
            " ": tr("Spaces"),
            "": tr("Single column"),
            FIXED_WIDTH: tr("Fixed width"),
        },
    )
    header_row: int | None = option(
        None,
        tr("Header row"),
        tr("The row that names the columns, or 0 if none does. Rows above it are titles."),
        kind="plain",
        none=_AUTOMATIC,
        minimum=0,
        maximum=999,
        advanced=True,
    )
    decimal: Literal[".", ","] | None = option(
        None,
        tr("Decimal mark"),
        tr("The mark before the cents. It settles amounts such as 1,234."),
        none=_AUTOMATIC,
        advanced=True,
        choices={".": tr("Point"), ",": tr("Comma")},
    )
    thousands: Literal[" ", "'", ".", ",", ""] | None = option(
        None,
        tr("Thousands mark"),
        tr("The only mark accepted between thousands; amounts with another are skipped."),
        none=_AUTOMATIC,
        advanced=True,
        choices={" ": tr("Spaces"), "'": tr("Apostrophe"), ".": tr("Point"), ",": tr("Comma"), "": tr("No mark")},
    )
    day_first: bool | None = option(
        None,
        tr("Date order"),
        tr("Whether 03/04/2020 is 3 April (day first) or 4 March (month first)."),
        none=_AUTOMATIC,
        advanced=True,
        choices={True: tr("Day first"), False: tr("Month first")},
    )
    year_first: bool | None = option(
        None,
        tr("Two-digit year"),
        tr("Whether 19/03/04 is in 2019 (year first) or in 2004 (year last)."),
        none=_AUTOMATIC,
        advanced=True,
        choices={True: tr("Year first"), False: tr("Year last")},
    )
    serial_origin: Literal["excel", "excel_1904", "sas"] | None = option(
        None,
        tr("Day numbers"),
        tr("Where dates written as a number of days, such as 43470, are counted from."),
        none=_AUTOMATIC,
        advanced=True,
        choices={"excel": "Excel (1900)", "excel_1904": "Excel (1904)", "sas": "SAS (1960)"},
    )
    brackets_negative: bool = option(
        True, tr("Brackets are negative"), tr("Read (250) as −250, as accounts write it."), advanced=True
    )
    reverse_signs: bool = option(
        False, tr("Reverse the signs"), tr("For a ledger that writes payments as negative amounts."), advanced=True
    )
    quotes: bool = option(
        True,
        tr("Quotes enclose cells"),
        tr("Separators and line breaks between double quotes belong to the cell. Untick it if quotes are stray."),
        advanced=True,
    )
    skip_totals: bool = option(
        True,
        tr("Skip totals rows"),
        tr("Skip the rows that are labelled as totals or that add up the rows above."),
        advanced=True,
    )
    fill_down: bool = option(
        False,
        tr("Fill blanks from above"),
        tr("A blank date, cover or claim id repeats the one above, as in a report that writes each only once."),
        advanced=True,
    )
    skip_ragged: bool = option(
        False,
        tr("Skip overlong rows"),
        tr("Skip the rows that have more cells than the header, instead of refusing the file."),
        advanced=True,
    )

    def check(self) -> None:
        """Refuses one mark for both decimals and thousands, an impossible period, or a year with two rows."""
        if self.decimal is not None and self.decimal == self.thousands:
            raise Refusal(tr("The thousands mark is also the decimal mark: change one of them."), "thousands")
        typed_period(self.start, self.end)
        years = [row.year for row in self.history]
        if repeated := [year for year in years if years.count(year) > 1]:
            raise Refusal(tr("The table of years has two rows for {year}: keep one.", year=repeated[0]), "history")
