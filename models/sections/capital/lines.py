"""The lines behind the capital, typed or made of a file's covers, with their names and notices."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...book.covers import FEWEST_CLAIMS, Covers, fit_covers
from ...book.fitting import FittedBook
from ...core.claims import Claims
from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...core.text import Label, tr, trn
from ...maths.capital.copulas import lowest_tau
from ..contract import Inputs
from ..forecast.fitting import named_book, refusal_of
from ..forecast.options import ForecastOptions
from .options import CapitalOptions


@dataclass(frozen=True, eq=False)
class NamedLines:
    """The lines of a company. There are none where a file's covers would make fewer than two."""

    books: tuple[FittedBook, ...] = ()
    names: tuple[Label, ...] = ()
    notices: tuple[Notice, ...] = ()


def lines_of(inputs: Inputs, options: CapitalOptions, whole: FittedBook | None, progress: Progress) -> NamedLines:
    """The covers of the `whole` book or, without one, the typed lines."""
    lines = _typed(inputs, options, progress) if whole is None else _covers(inputs, whole, options, progress)
    copula, count = options.copula.copula, len(lines.books)
    if count > 1 and copula.tau < (lowest := lowest_tau(copula.family, count)):
        message = tr(
            "With this copula, {count} lines cannot all have a τ below {lowest}: raise it.",
            count=count,
            lowest=math.ceil(lowest * 1000) / 1000,
        )
        raise Refusal(message, "capital.copula.tau")
    return lines


def _typed(inputs: Inputs, options: CapitalOptions, progress: Progress) -> NamedLines:
    """What a line leaves to the data is forecast from all the claims."""
    books, names, notices = [], [], []
    for at, typed in enumerate(options.lines):
        progress(at / len(options.lines))
        asked, name = ForecastOptions(typed.frequency, typed.severity), typed.name or tr("Line {number}", number=at + 1)
        claims = inputs.claims if asked.needs_data else None
        named = named_book(inputs, claims, asked, progress.quiet(), f"capital.lines.{at}")
        books.append(named.fitted)
        names.append(name)
        for notice in (*named.count_notices, *named.size_notices, *_assumed_limit(named.fitted)):
            message = tr("{names}: {message}", names=name, message=notice.message)
            notices.append(replace(notice, message=message, remedies=()))
    return NamedLines(tuple(books), tuple(names), tuple(notices))


def _assumed_limit(line: FittedBook) -> Iterator[Notice]:
    if line.limit_source == "assumed":
        message = tr(
            "No claim is assumed to exceed {limit:amount}: type a limit to change this.", limit=line.book.limit
        )
        yield Notice("assumed_limit", message)


def _covers(inputs: Inputs, whole: FittedBook, options: CapitalOptions, progress: Progress) -> NamedLines:
    covers, claims = fit_covers(whole, options.most_covers, cache=inputs.cache, progress=progress), whole.claims
    if claims is None:
        return NamedLines()
    names = tuple(_name(claims, group[0]) if len(group) == 1 else tr("Pooled covers") for group in covers.groups)
    if covers.failure:
        at, error = covers.failure
        why = refusal_of(error, whole.settings).message
        message = tr("“{name}” has no forecast, so the covers are not shown. {why}", name=names[at], why=why)
        return NamedLines(notices=(Notice("cover_not_fitted", message, warning=False),))
    return NamedLines(
        covers.lines, names[: len(covers.lines)], tuple(pooling_notices(covers, claims, options.most_covers))
    )


def _name(claims: Claims, segment: int) -> Label:
    return claims.segment_names[segment] or tr("No cover")


def pooling_notices(covers: Covers, claims: Claims, most: int) -> Iterator[Notice]:
    """Which covers make one line together, and why."""
    if not (pooled := covers.pooled):
        return
    names = tuple(_name(claims, at) for at in pooled[:5]) + ((tr("and others"),) if len(pooled) > 5 else ())
    if covers.is_crowded:
        message = tr(
            "To keep within {most} lines, the {count:count} smallest covers are pooled into one: {names}.",
            most=most,
            count=len(pooled),
            names=names,
        )
    else:
        message = trn(
            "A line needs {fewest} claims for a forecast of its own, so {n:count} cover is pooled: {names}.",
            "A line needs {fewest} claims for a forecast of its own, so {n:count} covers are pooled: {names}.",
            n=len(pooled),
            fewest=FEWEST_CLAIMS,
            names=names,
        )
    yield Notice("covers_pooled", message, warning=False)
