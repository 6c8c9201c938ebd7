"""A company's figures under other assumptions, other claims or other models.

A variant and the model in use go through the same few thousand paired years. The ratio of their figures is then applied
to the precise ones, which costs far less than a precise simulation of each, and leaves hardly any noise.
"""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats, floats
from ..core.cache import NO_CACHE, Cache, cached
from ..core.claims import Claims
from ..core.progress import SILENT, Progress
from ..maths.capital.copulas import Copula
from ..maths.capital.joining import copula_ranks, weighted_picks
from ..maths.capital.paired_years import Draws, PairedSimulator, draws_for
from ..maths.capital.requirement import smoothed_measure
from ..maths.capital.stresses import with_swings, with_volume
from ..maths.capital.yearly_sums import YearlySums
from ..maths.fitting.errors import EstimationError
from ..maths.forecast.claim_limit import RETURN_PERIOD
from ..maths.forecast.years import BATCHES, SimulatedYears
from ..maths.reinsurance.settlement import NO_REINSURANCE
from .company import Company
from .fitting import FittedBook, fit_book
from .position import Position
from .settings import HEADLINE_LEVEL, BookSettings
from .years import power_of_two

GROSS, NET = 0, 1
_JOINT_YEARS_BEYOND = 160


class _Design(NamedTuple):
    """How many paired years to draw, and on how many nodes to integrate their largest claim."""

    years: int
    nodes: int = 1
    quick: bool = True  # whether a refit stands for its parameter error by few laws


_USUAL, _FOR_A_RESAMPLE, _FOR_SWINGS = _Design(8192), _Design(2048), _Design(16384, 32)
_FOR_A_DISTANT_REFIT, _PRECISE_ERROR = _Design(65536, quick=False), 0.02

# By view, gross and net; by figure, the mean, the headline's VaR and the risk measure; of all the years, then by batch.
Measured = Floats


@dataclass(frozen=True)
class Variation:
    """A change of assumptions that leaves the claim-size laws as they were fitted. All but the last are multiples."""

    volume: float = 1.0  # of the number of claims
    size: float = 1.0  # an assumed largest claim grows with the others; one that is typed, or the policy limit, stays
    swings: float = 1.0
    limit: float = 1.0
    tail_shift: float = 0.0  # added to ξ; an assumed largest claim moves with the tail that it was read from


class CapitalFigures(NamedTuple):
    """The figures of one variant, each gross and net."""

    mean: Floats
    var: Floats  # at the level of the forecast's headline
    risk: Floats
    risk_error: Floats
    premium_kept: Floats

    @property
    def required(self) -> Floats:
        """The required capital."""
        return self.risk - self.premium_kept


@dataclass(frozen=True, eq=False)
class Variants:
    """Measures the variants of a `company`, and carries them over to its precise gross and net `positions`."""

    company: Company
    positions: tuple[Position, Position]
    cache: Cache = NO_CACHE
    progress: Progress = SILENT  # only to be cancelled

    @cached_property
    def base(self) -> CapitalFigures:
        """Those of the model in use."""
        risks = [position.risk.by(self.company.measure) for position in self.positions]
        means = [position.risk.mean.value for position in self.positions]
        headlines = [position.losses.headline_var for position in self.positions]
        values, errors = [risk.value for risk in risks], [risk.error for risk in risks]
        return CapitalFigures(*floats([means, headlines, values, errors, [one.premium_kept for one in self.positions]]))

    def varied(self, variation: Variation) -> CapitalFigures:
        """The figures under a change of assumptions."""
        self.progress.check()
        design = _USUAL if variation.swings == 1 else _FOR_SWINGS
        measured, reference = (_varied(self.company, one, design, self.cache) for one in (variation, Variation()))
        return self.figures(measured, reference)

    def refitted(self, change: Callable[[BookSettings], BookSettings], precise: bool = False) -> CapitalFigures | None:
        """The figures with each line fitted again under other settings; None where the claims do not allow that.

        A refit far from the model in use pairs poorly with it. A `precise` one then takes more years and laws.
        """
        for design in (_USUAL, _FOR_A_DISTANT_REFIT) if precise else (_USUAL,):
            measured, reference = (self._refit(one, design) for one in (change, lambda settings: settings))
            if measured is None or reference is None:
                return None
            figures = self.figures(measured, reference)
            if figures.risk_error[NET] <= _PRECISE_ERROR * figures.risk[NET]:
                break
        return figures

    def resampled(self, number: int) -> Measured | None:
        """The measures with the lines fitted to the resample of this `number`, to be set against other resamples'."""
        return self._refit(lambda settings: settings, _FOR_A_RESAMPLE, (self.company.seed, number))

    def figures(self, measured: Measured, reference: Measured) -> CapitalFigures:
        """The precise figures, moved as `measured` is from `reference`.

        A premium that is given stays. An assumed one follows the expected loss, and the reinsurance's cost with it.
        """
        base, here, there = floats(self.base[:3]).T, measured[..., 0], reference[..., 0]
        with np.errstate(all="ignore"):
            scale = np.where((there > 0) & (base > 0), base / there, 1.0)
            figures = np.where(np.isinf(base), math.inf, np.maximum(base + scale * (here - there), 0.0))
            noise = scale[:, 2] * (measured - reference)[:, 2, 1:].std(axis=-1, ddof=1) / math.sqrt(BATCHES)
            carried = self.base.risk_error * np.where(there[:, 2] > 0, here[:, 2] / there[:, 2], 1.0)
        (mean, var, risk), kept = figures.T, self.base.premium_kept
        if self.positions[GROSS].terms.premium is None:
            kept = kept + np.where(np.isfinite(mean), mean - self.base.mean, 0.0)
        return CapitalFigures(mean, var, risk, np.hypot(np.nan_to_num(carried), np.nan_to_num(noise)), kept)

    def _refit(
        self, change: Callable[[BookSettings], BookSettings], design: _Design, resample: tuple[int, int] | None = None
    ) -> Measured | None:
        self.progress.check()
        settings = tuple(change(line.settings) for line in self.company.lines)
        return _refitted(self.company, settings, design, resample, self.cache, self.progress)


@dataclass(frozen=True, eq=False)
class _Pairing:
    """What all the variants share: each line's draws and, with several lines, which of their years go together."""

    simulators: tuple[PairedSimulator, ...]
    draws: tuple[Draws, ...]
    picks: tuple[NDArray[np.intp], ...]
    weights: Floats


def _pairing_of(company: Company, design: _Design, cache: Cache) -> _Pairing:
    return _pairing(company.lines, company.copula, max(company.level, HEADLINE_LEVEL), design, company.seed, cache)


@cached
def _pairing(
    lines: tuple[FittedBook, ...], copula: Copula, level: float, design: _Design, seed: int, cache: Cache
) -> _Pairing:
    simulators = tuple(PairedSimulator(line.book) for line in lines)
    each = design.years if len(lines) == 1 else design.years // 2
    draws = tuple(
        draws_for(line.book, simulators[at], level, each, [seed, at], design.nodes) for at, line in enumerate(lines)
    )
    if len(lines) == 1:
        return _Pairing(simulators, draws, (), draws[0].weights)
    joint = power_of_two(_JOINT_YEARS_BEYOND / (1 - level) * min(design.years / _USUAL.years, 1), most=1 << 19)
    rng, ranks = np.random.default_rng(seed), copula_ranks(copula, len(lines), joint, seed)
    totals = (simulators[at].years(line.book, draws[at]).total for at, line in enumerate(lines))
    picks = tuple(weighted_picks(total, draws[at].weights, ranks[at], rng) for at, total in enumerate(totals))
    return _Pairing(simulators, draws, picks, np.full(joint, 1 / joint))


@cached
def _varied(company: Company, variation: Variation, design: _Design, cache: Cache) -> Measured:
    pairing, shift, years, has_mean = _pairing_of(company, design, cache), variation.tail_shift, [], True
    for line, simulator, draws in zip(company.lines, pairing.simulators, pairing.draws, strict=True):
        book = with_swings(with_volume(line.book, variation.volume), variation.swings).with_larger_claims(
            variation.size
        )
        follows = variation.size * RETURN_PERIOD**shift if line.limit_source == "assumed" else 1.0
        years.append(simulator.years(replace(book, limit=book.limit * variation.limit * follows), draws, shift))
        endless = (law for law in book.laws if math.isinf(book.limit) and book.counts.mean and math.isinf(law.upper))
        has_mean &= all(1 / law.tail_index + shift < 1 for law in endless)
    return _measured(company, pairing, years, has_mean)


@cached
def _refitted(
    company: Company,
    settings: tuple[BookSettings, ...],
    design: _Design,
    resample: tuple[int, int] | None,
    cache: Cache,
    progress: Progress,
) -> Measured | None:
    pairing, years, has_mean = _pairing_of(company, design, cache), [], True
    for line, asked, draws in zip(company.lines, settings, pairing.draws, strict=True):
        sample = resample if asked.is_fitted else None
        found = _refitted_years(line.claims, asked, sample, design.quick, draws, cache, progress)
        if found is None:
            return None
        years.append(found[0])
        has_mean &= found[1]
    return _measured(company, pairing, years, has_mean)


@cached
def _refitted_years(
    claims: Claims | None,
    settings: BookSettings,
    resample: tuple[int, int] | None,
    quick: bool,
    draws: Draws,
    cache: Cache,
    progress: Progress,
) -> tuple[SimulatedYears, bool] | None:
    """The years, and whether they have a mean. The fit is let go, as it holds a copy of the claims."""
    if claims is not None and resample:
        rng = np.random.default_rng(resample)
        picked = np.bincount(rng.integers(len(claims), size=max(rng.poisson(len(claims)), 1)))
        claims = claims.take(np.arange(len(picked)).repeat(picked))  # in their order, which is quicker to gather
    try:
        book = fit_book(claims, settings, quick=quick, progress=progress).book
    except EstimationError:
        return None
    return PairedSimulator(book).years(book, draws), book.has_finite_mean


def _measured(company: Company, pairing: _Pairing, years: Sequence[SimulatedYears], has_mean: bool) -> Measured:
    placement, sums = company.placement, [YearlySums.of(line, company.placement.spans) for line in years]
    if pairing.picks:
        sums = [line.mapped(operator.itemgetter(picked)) for line, picked in zip(sums, pairing.picks, strict=True)]
    total = reduce(operator.add, sums)

    def figures(losses: Floats, is_finite: bool) -> Floats:
        columns, endless = [], 0.0 if is_finite else math.inf
        for batches in (1, BATCHES):
            rows = losses.reshape(batches, -1)
            order = rows.argsort(axis=1) + rows.shape[1] * np.arange(batches)[:, None]
            ascending, weights = losses[order], pairing.weights[order]
            var = risk = smoothed_measure(ascending, weights, HEADLINE_LEVEL, "var")
            if (company.level, company.measure) != (HEADLINE_LEVEL, "var"):
                risk = smoothed_measure(ascending, weights, company.level, company.measure)
            mean = np.average(ascending, axis=1, weights=weights) + endless
            columns.append([mean, var, risk + endless if company.measure == "tvar" else risk])
        return np.hstack(columns)

    gross = figures(total.total, has_mean)
    if placement == NO_REINSURANCE:
        return np.array([gross, gross])
    return np.array([gross, figures(placement.settle(total).net, placement.programme.has_finite_net(has_mean))])
