"""The lines of the company: the book as a whole, its covers, or typed lines."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from ...core.claims import Claims
from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...core.text import Label, tr, trn
from ...maths.forecast.book import Book
from ..contract import Inputs
from ..forecast.fitting import FittedBook, fit_book
from ..forecast.options import ForecastOptions
from ..forecast.result import ForecastResult
from ..frequency import PoissonCounts
from ..kernel.options import KernelOptions
from ..law_spec import LawSpec
from ..severity.options import SeverityOptions
from ..tail.options import TailOptions
from .memory import Memory
from .options import CapitalOptions

FEWEST_CLAIMS = 30  # for a cover to have a forecast and a tail of its own
_MOST_FULL_FITS = 8
_BYTES_A_CLAIM = 48  # that a fitted book holds on to


@dataclass(frozen=True, eq=False)
class Line:
    name: Label
    key: Hashable  # the same for as long as the book is
    book: Book
    options: ForecastOptions  # those that the book was fitted with
    assumes_limit: bool = False
    notices: tuple[Notice, ...] = ()

    @classmethod
    def of(cls, name: Label, key: Hashable, fitted: FittedBook, options: ForecastOptions) -> "Line":
        return cls(name, key, fitted.book, options, fitted.limit_source == "assumed", fitted.notices)

    def varied(self, change: Hashable, book: Book) -> "Line":
        return replace(self, key=(self.key, change), book=book)


def whole_book(forecast: ForecastResult) -> Line:
    return Line.of(tr("The book as one line"), "book", forecast.fitted, forecast.options)


def size_of_fit(inputs: Inputs) -> int:
    return _BYTES_A_CLAIM * len(inputs.claims) if "data" in inputs.results else 0


def typed_lines(inputs: Inputs, options: CapitalOptions, memory: Memory, progress: Progress) -> tuple[Line, ...]:
    """What a line leaves to the data is forecast from all the claims."""
    settings = tuple(inputs.find(kind) for kind in (TailOptions, SeverityOptions, KernelOptions))

    def line(at: int) -> Line:
        progress(at / len(options.lines))
        typed = options.lines[at]
        asked = ForecastOptions(typed.frequency, typed.severity)
        given, key = (inputs, (asked, settings)) if asked.needs_data else (Inputs(), asked)
        name = typed.name or tr("Line {number}", number=at + 1)
        fitted = memory.keep(
            ("typed", key),
            lambda: Line.of(name, key, fit_book(given, asked, progress.quiet(), key=f"capital.lines.{at}"), asked),
            size_of_fit(given),
        )
        return replace(fitted, name=name)

    return tuple(map(line, range(len(options.lines))))


@dataclass(frozen=True, eq=False)
class Covers:
    lines: tuple[Line, ...] = ()  # none where fewer than two would be left
    notices: tuple[Notice, ...] = ()


def cover_lines(inputs: Inputs, forecast: ForecastResult, most: int, progress: Progress) -> Covers:
    """Each cover is forecast from its own claims, with the forecast's settings as far as they suit a part."""
    claims = forecast.claims
    if claims is None or claims.segments is None or not claims.years:
        return Covers()
    groups, notices = grouped_covers(claims, claims.segments, most)
    if len(groups) < 2:
        return Covers((), notices)
    asked, lines = _for_a_cover(forecast.options), []
    # One typed threshold or bandwidth cannot suit covers of different sizes.
    settings = {
        name: kept for name, kept in inputs.options.items() if not isinstance(kept, TailOptions | KernelOptions)
    }
    for at, group in enumerate(groups):
        progress(at / len(groups))
        name = _name(claims, group[0]) if len(group) == 1 else tr("Pooled covers")
        own = Inputs(settings).with_claims(claims.take(np.isin(claims.segments, group)))
        try:
            fitted = fit_book(own, asked, progress.quiet(), quick=len(groups) > _MOST_FULL_FITS)
        except Refusal as refusal:
            message = tr("“{name}” has no forecast, so the covers are not shown. {why}", name=name, why=refusal.message)
            return Covers((), (Notice("cover_not_fitted", message, warning=False),))
        line = Line.of(name, ("cover", most, at), fitted, asked)
        if math.isfinite(forecast.book.limit):
            line = replace(line, book=replace(line.book, limit=min(line.book.limit, forecast.book.limit)))
        lines.append(line)
    return Covers(tuple(lines), notices)


def _for_a_cover(options: ForecastOptions) -> ForecastOptions:
    """A typed count or claim size describes the whole book."""
    severity = options.severity if options.forecasts_sizes else LawSpec("tail", limit=options.severity.limit)
    return replace(options, frequency=PoissonCounts(), severity=severity)


def _name(claims: Claims, segment: int) -> Label:
    return claims.segment_names[segment] or tr("No cover")


def grouped_covers(claims: Claims, segments: np.ndarray, most: int) -> tuple[list[list[int]], tuple[Notice, ...]]:
    """The covers of each line, the costliest first. The pooled ones come last."""
    counts = np.bincount(segments)
    order = [at for at in np.argsort(-np.bincount(segments, claims.amounts), kind="stable").tolist() if counts[at]]
    alone = [at for at in order if counts[at] >= FEWEST_CLAIMS]
    is_crowded = len(alone) + (len(alone) < len(order)) > most
    if is_crowded:
        del alone[most - 1 :]
    if len(alone) == len(order) or len(order) == 1:
        return [[at] for at in order], ()
    if alone and len(claims) - counts[alone].sum() < FEWEST_CLAIMS:
        alone.pop()
    pooled = [at for at in order if at not in alone]
    names = tuple(_name(claims, at) for at in pooled[:5]) + ((tr("and others"),) if len(pooled) > 5 else ())
    if is_crowded:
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
    return [*([at] for at in alone), pooled], (Notice("covers_pooled", message, warning=False),)
