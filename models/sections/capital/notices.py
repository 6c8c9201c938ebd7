"""What the reader of a capital figure must be told."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ...book.ranges import FEWEST_RESAMPLES
from ...book.variants import GROSS
from ...core.notices import Notice, Remedy
from ...core.text import tr
from ...maths.forecast.years import BATCHES
from ..contract import Inputs
from ..forecast.result import ForecastResult
from .result import CapitalResult
from .words import copula_name, rough, shown

_DISAGREEMENT = 0.25  # of the capital above the expected loss
_LOW_PRECISION = 0.02  # likewise
_FEWEST_BEYOND = 4 * BATCHES


def with_notices(result: CapitalResult, inputs: Inputs) -> CapitalResult:
    """The result with the notices of all the parts that it has so far."""
    of_lines = result.named_lines.notices if result.named_lines else ()
    if result.forecast is None:
        notices = (*_money(result), *_covers(result), *_typed(result, inputs), *of_lines, *_precision(result))
    else:
        notices = (*of_lines, *_money(result), *_covers(result), *_precision(result))
    return replace(result, notices=notices)


def _money(result: CapitalResult) -> Iterator[Notice]:
    options, net = result.options, result.net
    if options.premium is None:
        message = tr("No premium is given, so it is taken to equal the expected loss: no profit helps the capital.")
        yield Notice("assumed_premium", message, warning=options.held is not None)
    elif (loss := -(net.expected_result or 0.0)) > net.risk.mean.upper - net.risk.mean.value:
        message = tr(
            "The premium falls short of the expected claims and the cost of any reinsurance by {loss}, which the "
            "required capital includes.",
            loss=rough(loss),
        )
        yield Notice("expected_loss", message)
    if result.gross.risk.by(options.measure).value == 0:
        message = tr("Claims are so rare that the VaR at this level is nil: raise the level, or take the TVaR.")
        yield Notice("no_capital_required", message)
    elif net.required.lower <= 0:
        message = tr(
            "The premium alone covers the loss at this level, so no capital is required and there is no solvency "
            "ratio. Check that the premium is net of expenses, and that the claims are all those that it pays for."
        )
        yield Notice("no_capital_required", message)
    elif options.held is not None and options.held < net.required.value:
        message = tr(
            "The capital held falls short of that required by {gap}.", gap=rough(net.required.value - options.held)
        )
        yield Notice("capital_shortfall", message)
    if math.isinf(result.gross.risk.mean.value):
        yield Notice("infinite_mean", tr("The claims have no finite mean, so only figures read from the VaR exist."))
    if net.required.value > result.gross.required.upper:
        message = tr("The programme costs more than it takes off the loss at this level, so it raises the capital.")
        yield Notice("cover_raises_capital", message)


def _covers(result: CapitalResult) -> Iterator[Notice]:
    options, lines, book = result.options, result.lines, result.book_required
    if lines is None:
        if options.basis == "covers" and len(result.company.lines) == 1:
            message = tr("The claims do not make two covers or more, so the book is taken as one line.")
            yield Notice("single_line", message, warning=False)
        return
    if lines.benefit(options.measure).upper < 0:
        message = tr(
            "The lines together need more capital than apart. With rare or very heavy claims, the VaR of each line "
            "can leave out a loss that the VaR of their total cannot. The TVaR never does this."
        )
        yield Notice("negative_diversification", message, warning=False)
    if book is None:
        return
    covers = result.required_under(lines.chosen, GROSS)
    gap, risk = covers.value - book, result.gross.risk
    is_large = abs(gap) > _DISAGREEMENT * abs(risk.by(options.measure).value - risk.mean.value)
    total, size, copula = shown(covers), shown(replace(covers, value=abs(gap))), copula_name(lines.chosen.copula)
    compared = (
        tr(
            "The covers ({copula}) require {covers} gross, {gap} more than the book as one line.",
            copula=copula,
            covers=total,
            gap=size,
        )
        if gap > 0
        else tr(
            "The covers ({copula}) require {covers} gross, {gap} less than the book as one line.",
            copula=copula,
            covers=total,
            gap=size,
        )
    )
    if options.basis == "book":
        used = tr("The headline uses the latter.")
        remedy = Remedy(tr("Use the sum of the covers"), {"capital.basis": "covers"})
    else:
        used = tr("The headline uses the covers, so it differs from the forecast and the reinsurance panel.")
        remedy = Remedy(tr("Take the book as one line"), {"capital.basis": "book"})
    yield Notice("covers_and_book", tr("{first} {second}", first=compared, second=used), is_large, (remedy,))


def _typed(result: CapitalResult, inputs: Inputs) -> Iterator[Notice]:
    if result.programme is not None:
        message = tr(
            "The programme is priced on the forecast's book, but applied here to the claims of the typed lines: "
            "quote its premiums if the two differ."
        )
        yield Notice("models_differ", message)
    elif inputs.find(ForecastResult):
        yield Notice("models_differ", tr("The capital is that of the typed lines, and not of the forecast's book."))


def _precision(result: CapitalResult) -> Iterator[Notice]:
    options, forecast, net = result.options, result.forecast, result.positions[-1]
    count, measured = len(net.losses.yearly), net.risk.by(options.measure)
    if forecast and len(result.company.lines) == 1 and result.gross.losses.yearly is not forecast.years.total:
        message = tr(
            "The forecast has too few years for this level, so {count:count} others were simulated. The capital may "
            "differ slightly from that of the reinsurance panel.",
            count=count,
        )
        yield Notice("more_years", message, warning=False)
    scale = abs(measured.value - net.risk.mean.value) if math.isfinite(net.risk.mean.value) else measured.value
    if count * (1 - options.level) < _FEWEST_BEYOND or measured.error > _LOW_PRECISION * scale > 0:
        message = tr(
            "The simulation leaves a standard error of {error} on the required capital: lower the level, or simulate "
            "more years.",
            error=rough(measured.error),
        )
        yield Notice("low_precision", message)
    if result.plan and (ruin := result.plan.net.ruin) and ruin[-1].value == 0:
        message = tr(
            "No simulated path is ruined: the probability is not nil, but below {bound}.",
            bound=rough(ruin[-1].upper, "probability"),
        )
        yield Notice("no_ruin_seen", message, warning=False)
    is_fitted = any(line.settings.is_fitted for line in ([forecast.fitted] if forecast else result.company.lines))
    if is_fitted and options.resamples >= FEWEST_RESAMPLES and result.ranges and not result.ranges.samples:
        message = tr("Too many resamples of the claims could not be fitted, so other samples give no range.")
        yield Notice("no_range", message)
