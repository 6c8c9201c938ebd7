"""From the forecast's years, or from the lines, to the capital and all that surrounds it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...core.notices import Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ...maths.capital.standard_formula import Volumes, premium_and_reserve_risk
from ...maths.capital.yearly_sums import YearlySums
from ...maths.reinsurance.settlement import NO_REINSURANCE
from ..contract import Inputs
from ..forecast.result import HEADLINE_LEVEL, ForecastResult
from ..reinsurance.result import ReinsuranceResult
from .diversification import check_copula, diversify, joint_years
from .lines import Covers, Line, cover_lines, size_of_fit, typed_lines, whole_book
from .memory import memory_of
from .notices import notices_of
from .options import CapitalOptions
from .plan import plan_of
from .position import Losses, Position, income_of
from .ranges import ranges_of
from .result import CapitalResult
from .simulator import YEARS_BEYOND, Simulator, keys_of, power_of_two
from .stresses import stress_tests
from .tornado import tornado
from .variants import Variants


def run(inputs: Inputs, options: CapitalOptions, progress: Progress) -> CapitalResult:
    forecast = None if options.basis == "typed" else inputs.get(ForecastResult)
    memory = memory_of(forecast or (inputs.claims if "data" in inputs.results else None))
    reinsurance = inputs.find(ReinsuranceResult)
    programme = reinsurance and reinsurance.in_force
    placement, has_programmes = (
        programme.placement if programme else NO_REINSURANCE,
        bool(reinsurance and reinsurance.programmes),
    )
    simulator = Simulator(memory, options.seed, options.copula.copula, placement, has_programmes, progress.quiet())

    # `whole` is what the variants start from: the covers of a file would cost a refit each.
    if forecast is None:
        found = Covers(typed_lines(inputs, options, memory, progress.part(0, 0.05)))
        whole = found.lines
    else:
        found = memory.keep(
            ("covers", options.most_covers),
            lambda: cover_lines(inputs, forecast, options.most_covers, progress.part(0, 0.05)),
            size_of_fit(inputs),
        )
        whole = (whole_book(forecast),)
    uses_lines = options.basis != "book" and bool(found.lines)
    in_use = found.lines if uses_lines else whole
    check_copula(simulator.copula, len(found.lines))
    _check_mean(in_use, options)

    lines = diversify(found.lines, options, simulator, progress.part(0.05, 0.25)) if found.lines else None
    book = None
    if forecast:
        years = _book_years(forecast, options, simulator)
        positions = book = _positions(whole, years, options, simulator)
    if uses_lines:
        years = joint_years(in_use, options, simulator)
        positions = _positions(in_use, years, options, simulator)
    variants = Variants(inputs, whole, positions, simulator)
    volumes = [Volumes(row.segment, row.premium, row.reserve, row.np_factor) for row in options.standard_formula]
    result = CapitalResult(
        options,
        forecast,
        programme.name if programme else None,
        *positions,
        lines,
        plan=plan_of(in_use, positions, forecast, simulator, progress.part(0.25, 0.4)),
        stresses=tuple(stress_tests(variants, years, forecast)),
        tornado=tornado(variants, forecast, lines, progress.part(0.45, 0.65)),
        ranges=ranges_of(variants, forecast, progress.part(0.65, 1)),
        standard_formula=premium_and_reserve_risk(volumes) if volumes else None,
        book_ranges=book and ranges_of(Variants(inputs, whole, book, simulator), forecast, progress.quiet()),
    )
    return replace(result, notices=(*found.notices, *notices_of(result, found.lines, inputs)))


def _check_mean(lines: Sequence[Line], options: CapitalOptions) -> None:
    if all(line.book.has_finite_mean for line in lines):
        return
    if options.measure == "tvar":
        message = tr("The claims have no finite mean, so the TVaR is infinite: set a claim limit, or take the VaR.")
        raise Refusal(message, "capital.measure", (Remedy(tr("Take the VaR"), {"capital.measure": "var"}),))
    if options.premium is None:
        message = tr("The claims have no finite mean to stand for the premium: give the premium, or set a claim limit.")
        raise Refusal(message, "capital.premium")


def _book_years(forecast: ForecastResult, options: CapitalOptions, simulator: Simulator) -> YearlySums:
    """The forecast's own, unless the level is too high for them."""
    needed = math.ceil(YEARS_BEYOND / (1 - options.level))
    if options.level > max((*forecast.options.levels, HEADLINE_LEVEL)) and len(forecast.years) < needed:
        return simulator.sums(whole_book(forecast), 0, power_of_two(2 * needed))
    spans = simulator.placement.spans
    return simulator.memory.keep(("forecast", spans), lambda: YearlySums.of(forecast.years, spans))


def _positions(
    lines: Sequence[Line], years: YearlySums, options: CapitalOptions, simulator: Simulator
) -> tuple[Position, Position]:
    placement, level, measure = simulator.placement, options.level, options.measure
    has_mean = all(line.book.has_finite_mean for line in lines)
    key = ("losses", keys_of(lines), len(years.total), options.paths, simulator.seed, simulator.copula, level, measure)
    losses = simulator.memory.keep(key, lambda: Losses.of(years.total, level, measure, has_mean))
    gross = Position(losses, NO_REINSURANCE, options, income_of(options.premium, losses.risk))
    if placement == NO_REINSURANCE:
        return gross, gross
    net = simulator.memory.keep(
        (key, placement),
        lambda: Losses.of(placement.settle(years).net, level, measure, placement.programme.has_finite_net(has_mean)),
    )
    return gross, replace(gross, losses=net, placement=placement)
