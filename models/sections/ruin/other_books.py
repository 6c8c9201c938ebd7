"""Says where ruin describes another book than the forecast, the yearly loss or the capital of its study."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ...core.notices import Notice, Remedy
from ...core.text import Text, tr
from ...maths.aggregate.counts import Poisson
from ..capital.options import CapitalOptions
from ..collective.following import forecast_book
from ..collective.result import CollectiveResult
from ..contract import Inputs
from ..same_book import CompoundModel, differences, models_differ
from .left_out import ONE_YEAR
from .options import RuinOptions
from .portfolio import RiskProcess
from .retention import programme_in_force

BOOK_SECTIONS = frozenset({"forecast", "collective"})

_FOLLOW = Remedy(
    tr("Follow the book"), {"ruin.follow": True, "ruin.rate": None, "ruin.premium": None, "ruin.capital": None}
)


def study_book(inputs: Inputs) -> tuple[CompoundModel, Text] | None:
    """The book that a study is about, and its name inside a sentence: the forecast's, or else the yearly loss's."""
    if book := forecast_book(inputs):
        return book, tr("the forecast")
    loss = inputs.find(CollectiveResult)
    return (loss.book, tr("the yearly loss")) if loss else None


def other_books(inputs: Inputs, options: RuinOptions, portfolio: RiskProcess) -> Iterator[Notice]:
    """The notices of where the claims, view, premium or capital of ruin differ from those of the other sections."""
    own, forecast, loss = portfolio.gross.as_computed(options), forecast_book(inputs), inputs.find(CollectiveResult)
    if forecast and options.follow:
        # What cannot be honoured has notices of its own: only a typed rate is a difference.
        typed = CompoundModel(Poisson(own.counts.mean), forecast.law)
        remedy = Remedy(tr("Use the rate of the forecast"), {"ruin.rate": None})
        yield from models_differ(
            typed, CompoundModel(Poisson(forecast.counts.mean), forecast.law), tr("the forecast"), (remedy,)
        )
    elif forecast:
        yield from models_differ(own, forecast, tr("the forecast"), (_with_horizon(_FOLLOW, options),))
    if loss and (forecast is None or any(differences(loss.book, forecast))):
        remedies = _like_the_yearly_loss(loss, options)
        yield from models_differ(replace(own, fitted_as=None), loss.book, tr("the yearly loss"), remedies)
    if loss:
        yield from _of_the_view(loss, portfolio)
    yield from _of_the_money(inputs, options, portfolio)


def _with_horizon(remedy: Remedy, options: RuinOptions) -> Remedy:
    """A random rate counts only within a horizon."""
    if options.horizon is not None:
        return remedy
    return Remedy(tr("{remedy}, over one year", remedy=remedy.label), {**remedy.edits, **ONE_YEAR.edits})


def _like_the_yearly_loss(loss: CollectiveResult, options: RuinOptions) -> tuple[Remedy, ...]:
    theirs = loss.options
    if not loss.counts.mean > 0:
        return ()
    edits = {
        "ruin.follow": False,
        "ruin.severity": theirs.severity,
        "ruin.frequency": theirs.frequency,
        "ruin.rate": None,
    }
    remedy = Remedy(tr("Use the claims of the yearly loss"), edits)
    return (_with_horizon(remedy, options) if loss.counts.cumulants[1] > loss.counts.mean else remedy,)


def _of_the_view(loss: CollectiveResult, portfolio: RiskProcess) -> Iterator[Notice]:
    theirs, retention = loss.options, portfolio.retention
    if theirs.view == "gross" or not theirs.treaty.cedes:
        return
    if theirs.view == "ceded":
        message = tr("The yearly loss is the reinsurer's share, while ruin is that of the insurer.")
        yield Notice(
            "models_differ", message, remedies=(Remedy(tr("Show the net yearly loss"), {"collective.view": "net"}),)
        )
    elif retention is None or retention.programme != theirs.treaty.programme:
        if retention is None:
            message = tr("The yearly loss is net of reinsurance, while ruin is gross of it.")
        else:
            message = tr("The yearly loss is net of its own treaty, while ruin is net of the programme in force.")
        remedy = Remedy(tr("Use the treaty of the yearly loss"), {"ruin.follow": False, "ruin.view": "net"})
        yield Notice("models_differ", message, remedies=(remedy,))


def _of_the_money(inputs: Inputs, options: RuinOptions, portfolio: RiskProcess) -> Iterator[Notice]:
    """The premium, the capital held and the programme in force."""
    book, in_force = inputs.find(CapitalOptions) or CapitalOptions(), programme_in_force(inputs)
    retention = portfolio.retention

    def differs(message: Text, key: str) -> Notice:
        remedy = Remedy(tr("Use that of the book"), {key: None}) if options.follow else _FOLLOW
        return Notice("models_differ", message, remedies=(remedy,))

    if in_force and not options.follow and (retention is None or retention.programme != in_force.programme):
        yield differs(tr("The book has a reinsurance programme in force, which ruin leaves out."), "ruin.follow")
    cost = (in_force.cost or 0.0) if in_force and retention else 0.0
    if book.premium is not None and not math.isclose(portfolio.surplus.premium, book.premium - cost, rel_tol=1e-3):
        message = tr(
            "The premium that is left to pay claims is {own:amount} here, and {other:amount} in the book.",
            own=portfolio.surplus.premium,
            other=book.premium - cost,
        )
        yield differs(message, "ruin.premium")
    if (
        book.held is not None
        and portfolio.capital is not None
        and not math.isclose(portfolio.capital, book.held, rel_tol=1e-3)
    ):
        message = tr(
            "The capital is {own:amount} here, while the book holds {other:amount}.",
            own=portfolio.capital,
            other=book.held,
        )
        yield differs(message, "ruin.capital")
