"""The covers of a claims file as lines, each forecast from its own claims."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..core.cache import NO_CACHE, Cache, cached
from ..core.claims import Claims
from ..core.progress import SILENT, Progress
from ..maths.fitting.errors import EstimationError
from .fitting import FittedBook, fit_book
from .settings import SizeModel

FEWEST_CLAIMS = 30  # for a cover to have a forecast and a tail of its own
_MOST_FULL_FITS = 8


@dataclass(frozen=True, eq=False)
class Covers:
    """How the covers make lines."""

    groups: tuple[tuple[int, ...], ...] = ()  # the covers of each line, the costliest first and the pooled ones last
    pooled: tuple[int, ...] = ()
    is_crowded: bool = False  # they are pooled to keep within the most lines, and not for want of claims
    lines: tuple[FittedBook, ...] = ()  # none where there would be fewer than two, or where one has no forecast
    failure: tuple[int, EstimationError] | None = None  # the group that has none, and why


@cached
def fit_covers(whole: FittedBook, most: int, *, cache: Cache = NO_CACHE, progress: Progress = SILENT) -> Covers:
    """Forecast each cover of the `whole` book's claims, in `most` lines at most, with the settings that suit a part.

    A known count or claim size describes the whole book, and no one threshold or bandwidth suits every cover. No claim
    of a cover exceeds the book's largest possible one.
    """
    claims = whole.claims
    if claims is None or claims.segments is None or not claims.years:
        return Covers()
    covers = grouped_covers(claims, most)
    if len(covers.groups) < 2:
        return covers
    model = whole.settings.size_model or SizeModel()
    sizes = SizeModel(model.source, families=model.families, champernowne=model.champernowne)
    settings, lines = replace(whole.settings, counts=None, count_shape=None, sizes=sizes), []
    for at, group in enumerate(covers.groups):
        progress(at / len(covers.groups))
        own, quick = claims.take(np.isin(claims.segments, group)), len(covers.groups) > _MOST_FULL_FITS
        try:
            line = fit_book(own, settings, quick, progress=progress.quiet())
        except EstimationError as error:
            return replace(covers, failure=(at, error.with_traceback(None)))
        if math.isfinite(whole.book.limit):
            line = replace(line, book=replace(line.book, limit=min(line.book.limit, whole.book.limit)))
        lines.append(line)
    return replace(covers, lines=tuple(lines))


def grouped_covers(claims: Claims, most: int) -> Covers:
    """The covers that stand alone, then those that are pooled: the ones with few claims, and any beyond the `most`."""
    assert claims.segments is not None
    counts, totals = np.bincount(claims.segments), np.bincount(claims.segments, claims.amounts)
    order = [at for at in np.argsort(-totals, kind="stable").tolist() if counts[at]]
    alone = [at for at in order if counts[at] >= FEWEST_CLAIMS]
    is_crowded = len(alone) + (len(alone) < len(order)) > most
    if is_crowded:
        del alone[most - 1 :]
    if len(alone) == len(order) or len(order) == 1:
        return Covers(tuple((at,) for at in order))
    if alone and len(claims) - counts[alone].sum() < FEWEST_CLAIMS:
        alone.pop()
    pooled = tuple(at for at in order if at not in alone)
    return Covers((*((at,) for at in alone), pooled), pooled, is_crowded)
