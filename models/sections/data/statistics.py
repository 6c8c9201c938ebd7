"""Descriptive figures of the claims."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, pieces
from ...core.claims import Claims, of_the_claims
from ...core.progress import SILENT, Progress
from ...maths.fitting.dispersion import Dispersion

LEVELS = {"q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95, "q99": 0.99, "q995": 0.995}


@dataclass(frozen=True)
class Description:
    """The number, moments, quantiles and largest of a set of claims."""

    claims: int
    mean: float
    sd: float | None
    skewness: float | None
    quantiles: tuple[float, ...]  # at LEVELS
    largest: float

    def figures(self) -> dict[str, object]:
        """These statistics under their result keys."""
        moments = {"claims": self.claims, "mean": self.mean, "sd": self.sd, "skewness": self.skewness}
        return moments | dict(zip(LEVELS, self.quantiles, strict=True)) | {"largest": self.largest}


def describe(ascending: Floats) -> Description:
    """The descriptive statistics of amounts in ascending order.

    The deviation divides by n − 1, the skewness is m₃/m₂^1.5, and quantiles interpolate linearly.
    """
    count, mean, largest = len(ascending), float(ascending.mean()), float(ascending[-1])
    sd, skewness = 0.0 if count > 1 else None, None
    if ascending[0] < largest:
        second = third = 0.0
        for piece in pieces(count):
            deviations = (ascending[piece] - mean) / largest
            squares = deviations * deviations
            second += float(squares.sum()) / count
            third += float((squares * deviations).sum()) / count
        sd = largest * math.sqrt(second * count / (count - 1))
        skewness = third / second**1.5 if count > 2 else None
    positions = np.array(list(LEVELS.values())) * (count - 1)
    below, above = ascending[np.floor(positions).astype(np.intp)], ascending[np.ceil(positions).astype(np.intp)]
    return Description(count, mean, sd, skewness, tuple((below + positions % 1 * (above - below)).tolist()), largest)


@of_the_claims
def describe_covers(claims: Claims, progress: Progress = SILENT) -> dict[str, Description]:
    """The descriptive statistics of each cover, by name; empty if the claims have no covers."""
    if claims.segments is None:
        return {}
    if len(claims.segment_names) == 1:
        return {claims.segment_names[0]: describe(claims.ascending)}
    by_cover = claims.amounts[np.argsort(claims.segments, kind="stable")]
    described = {}
    for name, amounts in zip(
        claims.segment_names, np.split(by_cover, np.cumsum(np.bincount(claims.segments))[:-1]), strict=True
    ):
        progress.check()
        amounts.sort()
        described[name] = describe(amounts)
    return described


@dataclass(frozen=True)
class Year:
    """The number and the total of one calendar year's claims, and whether the `whole` year was observed."""

    year: int
    claims: int
    total: float
    whole: bool  # the period covers all of it


def describe_years(claims: Claims) -> tuple[Year, ...]:
    """Each calendar year of the observation period; none if the claims have no dates or no period."""
    if claims.dates is None or claims.period is None:
        return ()
    first, last = claims.period
    starts = np.arange(first.astype("M8[Y]"), last.astype("M8[Y]") + 2)
    edges = starts.astype("M8[D]")
    return tuple(
        Year(
            int(starts[at].astype(np.int64)) + 1970,
            int(count),
            float(total),
            bool(first <= edges[at] and edges[at + 1] - 1 <= last),
        )
        for at, (count, total) in enumerate(zip(*claims.by_year, strict=True))
    )


def dispersion(years: tuple[Year, ...]) -> Dispersion | None:
    """The test of the whole years' claim counts against a Poisson law; None where they allow no test."""
    return Dispersion.of([year.claims for year in years if year.whole])
