"""The "data" section of a study."""

from dataclasses import dataclass

import numpy as np

from ..core.claims import Claims
from ..core.files import unreadable
from ..core.notices import Notice
from ..core.options import option
from ..core.progress import Progress
from ..core.text import tr
from ..core.views import Display, Summary
from ..section import Inputs, Section


@dataclass(frozen=True)
class DataOptions:
    file: str = option("", tr("File"), tr("The claims file."), in_form=False)
    amount: str | None = option(None, tr("Amount"), tr("The column of amounts."))
    date: str | None = option(None, tr("Date"), tr("The column of dates."))
    segment: str | None = option(None, tr("Cover column"), tr("The column of covers."))
    cover: str | None = option(None, tr("Cover"), tr("The cover to keep."))
    censored: str | None = option(None, tr("Censoring flag"), tr("The column that marks capped claims."))
    truncation: float = option(0.0, tr("Reporting threshold"), tr("Smaller claims are not observed."), minimum=0)
    years: float | None = option(None, tr("Years observed"), tr("The length of the period."), above=0)
    decimal: str | None = option(None, tr("Decimal mark"), tr("A point or a comma."))


@dataclass(frozen=True, eq=False)
class DataResult:
    claims: Claims
    skipped: int
    notices: tuple[Notice, ...] = ()

    def figures(self) -> dict[str, object]:
        claims = self.claims
        return {
            "claims": len(claims),
            "total": claims.amounts.sum(),
            "largest": claims.amounts.max(),
            "skipped": self.skipped,
            "rate": claims.rate,
            "first_date": None if claims.dates is None else str(claims.dates.min()),
            "last_date": None if claims.dates is None else str(claims.dates.max()),
        }


def run(inputs: Inputs, options: DataOptions, progress: Progress) -> DataResult:
    import pandas as pd

    try:
        table = pd.read_csv(inputs.claims_file, decimal=options.decimal or ".", float_precision="round_trip")
    except OSError as error:
        raise unreadable(options.file, error, "data.file") from None
    table.columns = [name.strip().lower() for name in table.columns]

    def column(given: str | None, *usual: str) -> str | None:
        return given.strip().lower() if given else next((name for name in usual if name in table), None)

    name = column(options.amount, "amount", "loss", "size", "paid", "claimamount", "claim") or table.columns[-1]
    rows = len(table)
    table = table[(table[name] > 0) & (table[name] >= options.truncation)]
    skipped = rows - len(table)
    segment, date = column(options.segment, "cover"), column(options.date, "date", "year")
    if options.cover:
        table = table[table[segment].astype(str) == options.cover]
    dates, period, years, years_only = None, None, options.years, False
    if date:
        unit = "Y" if (years_only := table[date].dtype.kind == "i") else "M"
        dates = np.array(table[date].astype(str).tolist(), dtype="datetime64[D]")
        first, after = dates.min().astype(f"datetime64[{unit}]"), dates.max().astype(f"datetime64[{unit}]") + 1
        period = (first.astype("datetime64[D]"), after.astype("datetime64[D]") - 1)
        years = years or int((after - first).astype(int)) / (1 if years_only else 12)
    codes, names = pd.factorize(table[segment].astype(str)) if segment else (None, ())
    censored = table[options.censored.lower()].to_numpy().astype(bool) if options.censored else None
    amounts = table[name].to_numpy(dtype=float)
    claims = Claims(amounts, dates, years_only, censored, codes, tuple(names), options.truncation, years, period)
    return DataResult(claims, skipped)


SECTION: Section[DataOptions, DataResult] = Section(
    DataOptions, lambda options: set(), run, lambda result, progress: Display(), lambda result: Summary(), lambda _: ()
)
