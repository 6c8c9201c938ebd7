"""The "data" section of a study."""

from ...claims.choices import listed
from ...claims.options import DataOptions, YearRow
from ...claims.period import day_number
from ...claims.rows.account import REASONS, Fate
from ...core.claims import History
from ...core.figures import Figure
from ...core.progress import Progress
from ...core.text import Text, tr, trn
from ...core.views import Assumption, Display, Hint, Summary
from ..contract import Section
from .analysis import DataResult, run
from .charts import charts
from .preview import hints
from .tables import tables

_ROLES = {
    "amount": tr("the amounts"),
    "date": tr("the dates"),
    "segment": tr("the covers"),
    "claim_id": tr("the claim ids"),
    "event": tr("the events"),
    "report_date": tr("the report dates"),
    "censored": tr("the censoring flags"),
}
_REPEATS = {
    "payments": tr("The payments that share a claim id are first added up."),
    "valuations": tr("Of the valuations that share a claim id, only the latest counts."),
    "copies": tr("Rows that repeat an earlier one in every cell are left out."),
    "claims": tr("The rows that share both a claim id and a date of loss are first added up."),
}


def display(result: DataResult, progress: Progress) -> Display:
    """The charts and tables of the claims, and the settings and the history that were detected or assumed."""
    found = hints(result.findings)
    if history := result.claims.history:
        years = range(int(history.years[0]), int(history.years[-1]) + 2)
        found["data.history"] = Hint(rows=tuple(map(YearRow, years)))
        found |= _assumed_values(history, result.options)
    return Display(charts(result, progress), tables(result, progress), found)


def _assumed_values(history: History, options: DataOptions) -> dict[str, Hint]:
    """The values in effect, for the empty cells of the table of years. A column that is not in use stays empty."""
    years = [*history.years.tolist(), int(history.years[-1]) + 1]
    columns = {"exposure": [*history.exposure, history.next_exposure], "reported": list(history.reported)}
    if not options.index_rate:  # else the index in effect is not on the typed base
        columns["index"] = [*history.index, history.next_index]
    return {
        f"data.history.{at}.{name}": Hint(Figure(float(value), "probability" if name == "reported" else "number"))
        for name, values in columns.items()
        if set(values) != {1}
        for year, value in zip(years, values, strict=False)
        for at, row in enumerate(options.history)
        if row.year == year
    }


def what_was_read(result: DataResult) -> list[Text]:
    """The claims, their total and their period; the columns that gave them; and the rows left out."""
    claims, settings = result.claims, result.findings.settings
    sentences = [
        trn(
            "{n:count} claim was read, of {total:amount}.",
            "{n:count} claims were read, totalling {total:amount}.",
            n=len(claims),
            total=float(claims.amounts.sum()),
        )
    ]
    if claims.period is not None:
        first, last = map(day_number, claims.period)
        sentences.append(tr("The period runs from {first:date} to {last:date}.", first=first, last=last))
    if claims.rate is not None:
        sentences.append(trn("That is {n} claim a year.", "That is {n} claims a year.", n=claims.rate))
    names = {**vars(result.options), **settings}
    columns = [tr("“{name}” for {role}", role=role, name=names[key]) for key, role in _ROLES.items() if names.get(key)]
    if sheets := result.findings.sheets or (names["sheet"],) * (len(result.findings.choices.get("sheet", ())) > 1):
        columns.append(trn("on the sheet {names}", "on the sheets {names}", n=len(sheets), names=listed(sheets)))
    sentences.append(tr("The file is read with {columns}.", columns=tuple(columns)))
    left_out = {fate: count for fate, count in result.rows.items() if count and fate >= Fate.TOTAL}
    reasons = tuple(
        tr("{reason}: {count:count}", reason=REASONS[fate], count=count) for fate, count in left_out.items()
    )
    sentences.append(
        trn(
            "{n:count} row is left out ({reasons}).",
            "{n:count} rows are left out ({reasons}).",
            n=sum(left_out.values()),
            reasons=reasons,
        )
        if left_out
        else tr("No row is left out.")
    )
    if merged := result.rows[Fate.MERGED]:
        sentences.append(
            trn("{n:count} row is added to its claim.", "{n:count} rows are added to their claims.", n=merged)
        )
    return sentences


def summary(result: DataResult) -> Summary:
    """What was read, in sentences, with the cover, years, reporting threshold and indexation assumed."""
    claims, options = result.claims, result.options
    assumptions = []
    if len(result.findings.choices.get("cover", ())) > 1:
        cover = claims.segment_names[0] if options.cover else tr("All covers")
        assumptions.append(Assumption("data.cover", tr("Cover"), cover))
    assumptions.append(Assumption("data.years", tr("Years observed"), claims.years))
    if claims.truncation:
        assumptions.append(
            Assumption("data.truncation", tr("Reporting threshold"), Figure(claims.truncation, "amount"))
        )
    if options.index_rate:
        value = tr("{rate:percent} to {year}", rate=options.index_rate, year=result.findings.settings["valuation_year"])
        assumptions.append(Assumption("data.index_rate", tr("Yearly indexation"), value))
    return Summary(what_was_read(result), assumptions=assumptions)


def methods(result: DataResult) -> list[Text]:
    """The report's account of the amounts, repeated claims, late reporting, indexation and claim rate."""
    options, settings = result.options, result.findings.settings
    used = [tr("Amounts come from “{name}”; zero and negative amounts are skipped.", name=settings["amount"])]
    if repeats := options.repeats or settings.get("repeats"):
        used.append(_REPEATS[str(repeats)])
    if (valuation := result.findings.reported_by) is not None:
        used.append(
            tr(
                "The share reported of each year comes from the chain ladder on the counts of claims reported "
                "by {day:date}, with no tail factor.",
                day=valuation,
            )
        )
    if options.index_rate:
        used.append(
            tr(
                "Each claim is indexed at {rate:percent} a year from its calendar year to {year}.",
                rate=options.index_rate,
                year=settings["valuation_year"],
            )
        )
    if result.claims.years is not None:
        used.append(
            trn(
                "The claim rate is the number of claims over {n} year.",
                "The claim rate is the number of claims over {n} years.",
                n=result.claims.years,
            )
        )
    return used


SECTION: Section[DataOptions, DataResult] = Section(DataOptions, lambda options: set(), run, display, summary, methods)
