"""The "data" section of a study."""

from ...claims.options import DataOptions, YearRow
from ...claims.period import day_number
from ...core.figures import Figure
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Assumption, Display, Hint, Summary
from ..contract import Section
from .analysis import DataResult, run
from .charts import charts
from .preview import hints
from .tables import tables


def display(result: DataResult, progress: Progress) -> Display:
    found = hints(result.findings)
    if history := result.claims.history:
        years = range(int(history.years[0]), int(history.years[-1]) + 2)
        found["data.history"] = Hint(rows=tuple(map(YearRow, years)))
    return Display(charts(result, progress), tables(result, progress), found)


def summary(result: DataResult) -> Summary:
    claims, options, overall = result.claims, result.options, result.overall
    sentences = [
        tr(
            "{count:count} claims average {mean:amount}, and the largest is {largest:amount}.",
            count=overall.claims,
            mean=overall.mean,
            largest=overall.largest,
        )
        if overall.claims > 1
        else tr("There is one claim, of {amount:amount}.", amount=overall.largest)
    ]
    if claims.period is not None and options.years is None:
        first, last = map(day_number, claims.period)
        sentences.append(
            tr(
                "From {first:date} to {last:date}, that is {rate} a year.",
                first=first,
                last=last,
                rate=claims.rate,
            )
        )
    elif claims.rate is not None:
        sentences.append(tr("That is {rate} a year.", rate=claims.rate))
    if result.skipped:
        sentences.append(tr("Rows skipped: {count:count}.", count=result.skipped))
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
    return Summary(sentences, assumptions=assumptions)


def methods(result: DataResult) -> list[Text]:
    options, settings = result.options, result.findings.settings
    used = [
        tr("Amounts come from the column “{name}”; zero and negative amounts are skipped.", name=settings["amount"])
    ]
    if options.claim_id:
        used.append(tr("The payments that share a value of “{name}” are first added up.", name=options.claim_id))
    if options.index_rate:
        used.append(
            tr(
                "Each claim is indexed at {rate:percent} a year from its calendar year to {year}.",
                rate=options.index_rate,
                year=settings["valuation_year"],
            )
        )
    if result.claims.years is not None:
        used.append(tr("The claim rate is the number of claims over {years} years.", years=result.claims.years))
    return used


SECTION: Section[DataOptions, DataResult] = Section(DataOptions, lambda options: set(), run, display, summary, methods)
