"""The book that the yearly loss describes: the forecast's if it follows it, or else that of its own settings."""

from collections.abc import Iterator
from dataclasses import replace

from ...book.settings import HEADLINE_LEVEL
from ...core.notices import Notice, Remedy
from ...core.text import tr
from ...maths.aggregate.counts import Poisson
from ..contract import Inputs, NamedLaw
from ..forecast.result import ForecastResult
from ..frequency import FittedCounts, PoissonCounts
from ..law_spec import LawSpec
from ..reinsurance.options import ReinsuranceOptions
from ..same_book import CompoundModel, models_differ
from .options import CollectiveOptions
from .result import CollectiveResult

_FOLLOW = Remedy(tr("Follow the book"), {"collective.follow": True})
# The forecast's notices that are about its claims, rather than about its simulation or its track record.
_OF_THE_CLAIMS = {
    "assumed_limit",
    "policy_limit",
    "several_limits",
    "claims_above_limit",
    "above_threshold",
    "few_claims",
}
_TELLING_GAP = 0.05  # between the VaR here and the forecast's


def counts_of(inputs: Inputs, options: CollectiveOptions) -> FittedCounts:
    """The law of the yearly number of claims: the forecast's if it is followed, or else the section's own."""
    return FittedCounts(inputs.get(ForecastResult).counts) if options.follow else options.frequency.fit(inputs)


def claim_law_of(inputs: Inputs, options: CollectiveOptions) -> NamedLaw:
    """The law of one gross claim with its notices: the forecast's if it is followed, or else the section's own."""
    if not options.follow:
        return inputs.law(options.severity, "collective.severity")
    forecast = inputs.get(ForecastResult)
    law = forecast.law
    others = (notice for notice in forecast.notices if notice.code in _OF_THE_CLAIMS and notice not in law.notices)
    return replace(law, notices=(*law.notices, *others))


def as_applied(options: CollectiveOptions, counts: FittedCounts) -> CollectiveOptions:
    """The options without the count and the claim size that following the book leaves unused.

    While the book is followed nothing is fitted here, so no later section should fit the unused settings again.
    """
    return replace(options, frequency=PoissonCounts(counts.law.mean), severity=LawSpec()) if options.follow else options


def forecast_book(inputs: Inputs) -> CompoundModel | None:
    """The book of the study's forecast, if it has one."""
    forecast = inputs.find(ForecastResult)
    if forecast is None:
        return None
    options, spec = forecast.options, forecast.options.severity
    is_plain = options.frequency == PoissonCounts() and forecast.fitted.limit_source == "assumed"
    return CompoundModel(
        forecast.counts, forecast.law, (spec.source, spec.family) if is_plain and spec.source else None
    )


def book_notices(inputs: Inputs, result: CollectiveResult) -> Iterator[Notice]:
    """What of the book these figures leave out, or how they describe another."""
    if result.options.follow:
        yield from _left_out(inputs.get(ForecastResult), result)
    elif book := forecast_book(inputs):
        yield from models_differ(result.book, book, tr("the forecast"), (_FOLLOW,))
    yield from _of_the_programme(inputs.find(ReinsuranceOptions), result.options)


def _left_out(forecast: ForecastResult, result: CollectiveResult) -> Iterator[Notice]:
    book, parts = forecast.book, []
    if len(book.laws) > 1:
        parts.append(tr("the parameter error of the claim size"))
    if spread := forecast.size_spread:
        parts.append(tr("a rise or fall of about {spread:percent} in their cost", spread=float(f"{spread:.2g}")))
    if not (book.count_factor.is_constant or isinstance(book.counts, Poisson)):
        parts.append(tr("the error of the expected number of claims"))
    if not parts:
        return
    gross = result.views.get("gross")
    theirs = forecast.headline_var.value
    message = tr(
        "The collective model takes the claims as independent, so it leaves out what they share in the forecast: "
        "{parts}. This tends to understate the VaR and the TVaR: the forecast's gross VaR at {level:percent} is "
        "{var:short}.",
        parts=parts[0] if len(parts) == 1 else tr("{first} and {last}", first=tuple(parts[:-1]), last=parts[-1]),
        level=HEADLINE_LEVEL,
        var=float(f"{theirs:.3g}"),
    )
    own = float(gross.loss.isf(1 - HEADLINE_LEVEL)) if gross and gross.loss else 0.0
    yield Notice("shared_risk_ignored", message, warning=not own >= (1 - _TELLING_GAP) * theirs)


def _of_the_programme(reinsurance: ReinsuranceOptions | None, options: CollectiveOptions) -> Iterator[Notice]:
    at = reinsurance.position(reinsurance.in_force) if reinsurance else None
    if reinsurance is None or at is None:
        return
    name = reinsurance.title(at)
    if options.treaty.cedes:
        message = tr(
            "The ceded and net figures here follow the treaty typed in this panel, whatever the terms of “{name}”, "
            "the programme in force.",
            name=name,
        )
        edits = {"collective.layer": None, "collective.quota_share": 0.0, "collective.stop_loss": None}
        remedy = Remedy(tr("Remove this treaty"), {**edits, "collective.view": "gross"})
        yield Notice("models_differ", message, warning=options.view != "gross", remedies=(remedy,))
    elif options.follow or options.view == "net":
        message = tr(
            "These figures are gross of “{name}”, the programme in force, so they overstate what the insurer keeps.",
            name=name,
        )
        yield Notice("programme_ignored", message, warning=options.view == "net")
