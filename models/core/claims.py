"""The claims that every analysis starts from."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, pieces

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class History:
    """What is known of each calendar year that the period touches, and of the year after the last."""

    years: NDArray[np.integer[Any]]  # consecutive
    observed: Floats  # the fraction of each year in the period; they add up to `Claims.years`, even if that is typed
    exposure: Floats  # for a whole year; 1 where none is given
    index: Floats  # the cost of claims, which the amounts do not yet allow for; 1 where none is given
    reported: Floats  # the share of each year's claims reported so far
    next_exposure: float = 1.0
    next_index: float = 1.0
    short_years: tuple[int, ...] = ()  # first or last years with far too few claims for their weight

    @property
    def weights(self) -> Floats:
        """What each year's count of claims is proportional to."""
        return self.exposure * self.observed * self.reported


@dataclass(frozen=True, eq=False)
class Valuations:
    """Every valuation of each claim, as the file gives it: those of claim i lie from `starts[i]` up to `ends[i]`."""

    starts: NDArray[np.intp]
    ends: NDArray[np.intp]
    stages: Floats  # ascending within a claim: days since 1970, or the number or the rank of the valuation
    amounts: Floats  # before any indexation; a nil or negative one is kept

    def of(self, claim: int) -> tuple[Floats, Floats]:
        """The stages and the amounts of the claim at this position."""
        rows = slice(self.starts[claim], self.ends[claim])
        return self.stages[rows], self.amounts[rows]

    def take(self, selection: NDArray[Any] | slice) -> "Valuations":
        """Those of the claims picked by a mask or by positions."""
        return replace(self, starts=self.starts[selection], ends=self.ends[selection])


@dataclass(frozen=True, eq=False)
class Claims:
    """The claims experience: positive amounts, in the file's order, and what else is known of each."""

    amounts: Floats
    dates: NDArray[np.datetime64] | None = None  # days; NaT where a claim has none
    years_only: bool = False  # the dates stand for whole years, on 1 January
    censored: NDArray[np.bool_] | None = None  # capped at a limit: the loss was at least the amount
    segments: NDArray[np.integer[Any]] | None = None  # positions in `segment_names`
    segment_names: tuple[str, ...] = ()
    truncation: float = 0.0  # the reporting threshold: smaller claims are not observed
    years: float | None = None  # the length of the observation period
    period: tuple[np.datetime64, np.datetime64] | None = None  # its first and last day, where dates tell
    history: History | None = None  # for claims with dates
    currency: str = ""  # a sign or a code, such as € or CHF; empty if unknown
    unit: int = 1  # the amounts count this many of the currency: 1, 1,000 or 1,000,000
    # A claim's number, and that of its event: the text, or a digest of it past 16 bytes; empty where it has none.
    ids: NDArray[np.bytes_] | None = None
    events: NDArray[np.bytes_] | None = None
    valuations: Valuations | None = None  # where the file values its claims several times

    def __len__(self) -> int:
        return len(self.amounts)

    @property
    def rate(self) -> float | None:
        """The mean number of claims a year; None where the length of the observation is unknown."""
        return len(self) / self.years if self.years else None

    @cached_property
    def ascending(self) -> Floats:
        """The order statistics: the amounts from the smallest to the largest."""
        return np.sort(self.amounts)

    @cached_property
    def calendar_years(self) -> Floats | None:
        """Each claim's year; NaN where it has no date."""
        if self.dates is None:
            return None
        dated = self.dates[~np.isnat(self.dates)]
        if not len(dated):
            return np.full(len(self), np.nan)
        new_years = np.arange(dated.min().astype("M8[Y]"), dated.max().astype("M8[Y]") + 1)
        passed = np.searchsorted(new_years.astype(self.dates.dtype).view(np.int64), self.dates.view(np.int64), "right")
        return np.where(passed > 0, passed + (1969.0 + new_years[0].astype(np.int64)), np.nan)

    @cached_property
    def by_year(self) -> tuple[Floats, Floats]:
        """The number and the total of the claims of each calendar year that the period touches."""
        if self.dates is None or self.period is None:
            return np.zeros(0), np.zeros(0)
        first, last = (day.astype("M8[Y]") for day in self.period)
        edges = np.arange(first, last + 2).astype("M8[D]")
        offsets = (edges - edges[0]).astype(np.intp)
        by_day = np.zeros((2, offsets[-1]))
        for piece in pieces(len(self)):
            dated = ~np.isnat(self.dates[piece])
            days = (self.dates[piece][dated] - edges[0]).view(np.int64)
            by_day += [np.bincount(days, weights, offsets[-1]) for weights in (None, self.amounts[piece][dated])]
        counts, totals = np.add.reduceat(by_day, offsets[:-1], axis=1)
        return counts, totals

    def yearly_counts(self) -> dict[int, int]:
        """Claims in each calendar year that the period covers whole, empty years included."""
        if self.calendar_years is None or self.period is None:
            return {}
        day = np.timedelta64(1, "D")
        before, after = (
            (end + step).astype("datetime64[Y]") for end, step in zip(self.period, (-day, day), strict=True)
        )
        years = range(int(before.astype(np.int64)) + 1971, int(after.astype(np.int64)) + 1970)
        found, counts = np.unique(self.calendar_years, return_counts=True)
        by_year = dict(zip(found.tolist(), counts.tolist(), strict=True))
        return {year: by_year.get(year, 0) for year in years}

    def take(self, selection: NDArray[Any]) -> "Claims":
        """The claims picked by a mask or by positions, over the same observation period."""
        columns = {name: getattr(self, name) for name in ("amounts", "dates", "censored", "segments", "ids", "events")}
        picked: dict[str, Any] = {name: values[selection] for name, values in columns.items() if values is not None}
        taken = replace(self, **picked, valuations=self.valuations and self.valuations.take(selection))
        if (years := vars(self).get("calendar_years")) is not None:  # far quicker to pick than to find again
            vars(taken)["calendar_years"] = years[selection]
        return taken


def of_the_claims(function: Callable[Concatenate[Claims, P], T]) -> Callable[Concatenate[Claims, P], T]:
    """Make a function of the claims alone a cached property of theirs, which goes when they do.

    It may take a `progress` besides. Anything that also depends on a setting belongs in the cache.
    """
    if set(list(inspect.signature(function).parameters)[1:]) - {"progress"} or function.__closure__:
        raise TypeError(f"{function.__name__} depends on more than the claims")
    name = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def once(claims: Claims, /, *args: P.args, **kwargs: P.kwargs) -> T:
        if name not in vars(claims):
            vars(claims)[name] = function(claims, *args, **kwargs)
        found: T = vars(claims)[name]
        return found

    return once
