"""The figures under other assumptions, other claims or other models.

A variant and the model in use are simulated briefly on the same random numbers. The ratio of their figures is then
applied to the precise ones, which costs far less than a precise simulation of each.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from ...core.arrays import Floats, floats
from ...core.notices import Refusal
from ...maths.capital.requirement import Measure, mean_between
from ...maths.capital.stresses import with_tail_shift
from ...maths.capital.yearly_sums import YearlySums
from ...maths.forecast.book import Book
from ...maths.forecast.claim_limit import RETURN_PERIOD
from ...maths.forecast.years import BATCHES
from ...maths.reinsurance.settlement import NO_REINSURANCE
from ..contract import Inputs
from ..forecast.fitting import fit_book
from ..forecast.options import ForecastOptions
from ..forecast.result import HEADLINE_LEVEL
from .lines import Line, size_of_fit
from .position import Position
from .simulator import Simulator, keys_of, power_of_two

T = TypeVar("T")
GROSS, NET = 0, 1
_WINDOW = 0.25  # on each side of a VaR, as a share of the years beyond it
_HEADROOM = 4  # a lighter tail brings claims from above the limit down below it

# Gross and net; the mean, the headline's VaR and the risk measure; all the years, then each batch.
Reading = Floats


class Outlook(NamedTuple):
    """Each figure gross and net."""

    mean: Floats
    var: Floats  # at the level of the forecast's headline
    risk: Floats
    risk_error: Floats
    premium_kept: Floats

    @property
    def required(self) -> Floats:
        return self.risk - self.premium_kept


@dataclass(frozen=True, eq=False)
class Variants:
    inputs: Inputs
    in_use: tuple[Line, ...]
    positions: tuple[Position, Position]
    simulator: Simulator

    @cached_property
    def base(self) -> Outlook:
        risks = [position.risk.by(position.options.measure) for position in self.positions]
        means = [position.risk.mean.value for position in self.positions]
        headlines = [position.losses.headline_var for position in self.positions]
        values, errors = [risk.value for risk in risks], [risk.error for risk in risks]
        return Outlook(*floats([means, headlines, values, errors, [one.premium_kept for one in self.positions]]))

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        """Those in use, fitted as quickly as their variants are."""
        quick = self._refit("quick", lambda: self.inputs, lambda options: options) or self.in_use
        pairs = zip(quick, self.in_use, strict=True)
        return tuple(replace(line, book=replace(line.book, limit=used.book.limit)) for line, used in pairs)

    @property
    def is_fitted(self) -> bool:
        return any(line.options.needs_data for line in self.in_use)

    @cached_property
    def reference(self) -> Reading:
        return self.changed("as it is", lambda line: line.book)

    def changed(self, change: Hashable, book: Callable[[Line], Book]) -> Reading:
        lines = [line.varied(change, book(line)) for line in self.lines]
        return self._kept(change, lambda: self._simulated(lines, self._years(False)))

    def with_tail_shift(self, shift: float) -> Reading:
        """An assumed largest claim moves with the tail that it was read from."""

        def sums(at: int, line: Line) -> YearlySums:
            roomy = line.varied("roomy", replace(line.book, limit=_HEADROOM * line.book.limit))
            limit = line.book.limit * (RETURN_PERIOD**shift if line.assumes_limit else 1.0)
            years = replace(self.simulator, keeps_claims=True).years(roomy, at, self._each(self._years(False)))
            return YearlySums.of(with_tail_shift(years, shift, limit), self.simulator.placement.spans)

        def reading() -> Reading:
            lines = [sums(at, line) for at, line in enumerate(self.lines)]
            laws = (law for line in self.lines if math.isinf(line.book.limit) for law in line.book.laws)
            has_mean = all(1 / law.tail_index + shift < 1 for law in laws if math.isinf(law.upper))
            return self._read(self.simulator.joined(lines, self._years(False)), has_mean)

        return self._kept(("tail", shift), reading)

    def refitted(
        self,
        change: Hashable,
        inputs: Callable[[], Inputs] | None = None,
        options: Callable[[ForecastOptions], ForecastOptions] = lambda options: options,
        rough: bool = False,
    ) -> Reading | None:
        """None where the fit is refused. A `rough` reading is one of many, and has fewer years."""

        def reading() -> Reading | None:
            lines = self._refit(change, inputs or (lambda: self.inputs), options)
            return None if lines is None else self._simulated(lines, self._years(rough))

        return self._kept(change, reading)

    def outlook(self, reading: Reading, reference: Reading | None = None) -> Outlook:
        """A premium that is given stays. An assumed one follows the expected loss, and the cover's cost with it."""
        reference = self.reference if reference is None else reference
        base, here, there = floats(self.base[:3]).T, reading[..., 0], reference[..., 0]
        with np.errstate(all="ignore"):
            scale = np.where((there > 0) & (base > 0), base / there, 1.0)
            figures = np.where(np.isinf(base), math.inf, np.maximum(base + scale * (here - there), 0.0))
            noise = scale[:, 2] * (reading - reference)[:, 2, 1:].std(axis=-1, ddof=1) / math.sqrt(BATCHES)
        (mean, var, risk), kept = figures.T, self.base.premium_kept
        if self.positions[GROSS].options.premium is None:
            kept = kept + np.where(np.isfinite(mean), mean - self.base.mean, 0.0)
        return Outlook(mean, var, risk, np.hypot(self.base.risk_error, np.nan_to_num(noise)), kept)

    def _years(self, rough: bool) -> int:
        """At 99.5%, 4,096 for a rough reading and else 16,384, or twice that where nothing is fitted."""
        beyond = 20 if rough else 80 if self.is_fitted else 160
        return power_of_two(beyond / (1 - max(self.positions[GROSS].options.level, HEADLINE_LEVEL)), most=beyond << 11)

    def _each(self, years: int) -> int:
        return power_of_two(years / len(self.in_use), years // 8)

    def _kept(self, change: Hashable, compute: Callable[[], T]) -> T:
        simulator, options = self.simulator, self.positions[GROSS].options
        simulator.progress.check()
        copula = simulator.copula if len(self.in_use) > 1 else None
        terms = (simulator.seed, copula, simulator.placement, options.level, options.measure)
        return simulator.memory.keep(("reading", keys_of(self.in_use), change, terms), compute)

    def _refit(
        self, change: Hashable, inputs: Callable[[], Inputs], options: Callable[[ForecastOptions], ForecastOptions]
    ) -> tuple[Line, ...] | None:
        def refit(line: Line, given: Inputs) -> Line:
            if not line.options.needs_data:
                return line
            fitted = fit_book(given, options(line.options), self.simulator.progress, quick=True)
            return line.varied(change, fitted.book)

        def lines() -> tuple[Line, ...] | None:
            given = inputs()
            try:
                return tuple(refit(line, given) for line in self.in_use)
            except Refusal:
                return None

        return self.simulator.memory.keep(("fit", keys_of(self.in_use), change), lines, size_of_fit(self.inputs))

    def _simulated(self, lines: Sequence[Line], years: int) -> Reading:
        sums = [self.simulator.sums(line, at, self._each(years)) for at, line in enumerate(lines)]
        return self._read(self.simulator.joined(sums, years), all(line.book.has_finite_mean for line in lines))

    def _read(self, years: YearlySums, has_mean: bool) -> Reading:
        placement, options = self.simulator.placement, self.positions[GROSS].options

        def figures(losses: Floats, is_finite: bool) -> Floats:
            columns = []
            for ascending in (np.sort(losses)[None], np.sort(losses.reshape(BATCHES, -1))):
                var = _smoothed(ascending, HEADLINE_LEVEL, "var")
                risk = _smoothed(ascending, options.level, options.measure)
                endless = 0.0 if is_finite else math.inf
                columns.append([ascending.mean(axis=1) + endless, var, risk + (options.measure == "tvar" and endless)])
            return np.hstack(columns)

        gross = figures(years.total, has_mean)
        if placement == NO_REINSURANCE:
            return np.array([gross, gross])
        return np.array([gross, figures(placement.settle(years).net, placement.programme.has_finite_net(has_mean))])


def _smoothed(ascending: Floats, level: float, measure: Measure) -> Floats:
    """A VaR is read as the mean of the years around it, which halves the noise of a ratio of two."""
    reach = _WINDOW * (1 - level)
    return mean_between(ascending, *((level - reach, level + reach) if measure == "var" else (level, 1.0)))
