"""Prices each programme on the forecast's years, and sweeps the retention of one."""

from dataclasses import replace

from ...book.settings import HEADLINE_LEVEL, CapitalTerms
from ...book.settlement import rate_programme, return_levels, sweep_retention
from ...core.notices import Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ...maths.reinsurance.appraisal import CapitalBasis
from ...maths.reinsurance.pricing import Offer
from ..contract import Inputs
from ..forecast.result import ForecastResult
from .notices import notices_of
from .options import ReinsuranceOptions
from .result import RatedProgramme, ReinsuranceResult


def run(inputs: Inputs, options: ReinsuranceOptions, progress: Progress) -> ReinsuranceResult:
    """Each programme beside the gross book, on the premium and the risk measure of the study's capital."""
    forecast, terms, cache = inputs.get(ForecastResult), inputs.find(CapitalTerms) or CapitalTerms(), inputs.cache
    basis = CapitalBasis(terms.level, terms.measure, terms.premium, forecast.measures.mean.value)
    result = ReinsuranceResult(options, forecast, basis, return_levels(forecast.book, cache))
    if not options.programmes:
        return result
    book = (forecast.fitted, forecast.years, basis, (*forecast.options.levels, HEADLINE_LEVEL))
    swept = options.position(options.sweep)
    share, programmes = 1.0 if swept is None else 0.3, []
    for at in range(len(options.programmes)):
        progress(share * at / len(options.programmes))
        rated = rate_programme(_offer(options, at, basis.premium), *book, cache=cache, progress=progress)
        programmes.append(RatedProgramme(options.title(at), *rated))
    gross, _ = rate_programme(Offer(), *book, cache=cache, progress=progress)
    result = replace(result, gross=gross, programmes=tuple(programmes))
    if swept is not None:
        asked = (forecast.book, forecast.years, basis, options.cost_of_capital, options.retentions)
        sweep = sweep_retention(
            programmes[swept].appraisal.price, *asked, cache=cache, progress=progress.part(share, 1)
        )
        result = replace(result, sweep=sweep)
    return replace(result, notices=tuple(notices_of(result, terms.is_of_lines)))


def _offer(options: ReinsuranceOptions, at: int, book_premium: float | None) -> Offer:
    programme, key = options.programmes[at], f"reinsurance.programmes.{at}.stop_loss.basis"
    if programme.stop_loss and programme.stop_loss.basis == "loss_ratio" and not book_premium:
        message = tr(
            "The stop loss of “{programme}” is a loss ratio, which needs the book's premium: give the premium under "
            "Capital, or state the stop loss as an amount.",
            programme=options.title(at),
        )
        raise Refusal(message, key, (Remedy(tr("State it as an amount"), {key: "amount"}),))
    return programme.offer(book_premium)
