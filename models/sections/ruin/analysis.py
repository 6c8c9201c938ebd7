"""Runs the ruin simulator."""

import math
from dataclasses import replace

from ...core.notices import Refusal
from ...core.progress import SILENT, Progress
from ...core.text import Text, tr, trn
from ...core.views import Display
from ...maths.ruin.adjustment_coefficient import adjustment_coefficient
from ...maths.ruin.bounded_value import BoundedValue
from ...maths.ruin.exact import exact_method, required_capital, ruin_probability
from ...maths.ruin.monte_carlo.sample_mean import Simulator
from ...maths.ruin.monte_carlo.simulation import Simulation, seconds_for, simulate, simulator_for
from ...maths.ruin.premium import required_premium
from ...maths.ruin.terminal_deficit import terminal_deficit
from ..contract import Inputs
from .convergence import convergence_chart
from .left_out import left_out
from .notices import EXACT_METHOD, notices_of
from .options import RuinOptions
from .other_books import other_books
from .portfolio import RiskProcess, portfolio_of, usual_capital
from .result import RuinResult

_HOUR = 3600
_LONGEST_RUN = 12 * _HOUR


def run(inputs: Inputs, options: RuinOptions, progress: Progress) -> RuinResult:
    """The probability of ruin, and the capital and the premium that meet the target; with a simulation on request."""
    portfolio = portfolio_of(inputs, options)
    surplus, held, horizon = portfolio.surplus, portfolio.capital, options.horizon
    simulator = _simulator(portfolio, options, progress)
    if simulator and (seconds := seconds_for(simulator, options.paths)) > _LONGEST_RUN:
        message = tr(
            "This simulation would take about {duration}: use fewer paths, or the exact method.",
            duration=_duration(seconds),
        )
        raise Refusal(message, "ruin.paths", (EXACT_METHOD,))
    stages = progress.part(0, 0.1 if simulator else 1)
    required = required_capital(surplus, options.target, horizon, stages)
    stages(0.3)
    capital = held
    if capital is None:
        capital = required.value if math.isfinite(required.value) else usual_capital(surplus, horizon)
    if held is None and 0 < required.value < math.inf:
        exact = BoundedValue.exactly(options.target)  # it only scales the charts
    else:
        exact = ruin_probability(surplus, capital, horizon, stages)
    stages(0.6)
    premium = None if held is None else required_premium(surplus, capital, options.target, horizon, stages)
    stages(0.9)
    result = RuinResult(
        options.as_applied(surplus.rate),
        portfolio,
        capital,
        exact,
        exact_method(surplus, capital, horizon),
        required,
        premium,
        None if horizon is None or held is None else terminal_deficit(surplus, capital, horizon, stages),
        None if surplus.mixing else adjustment_coefficient(surplus),
    )
    if simulator:

        def watch(so_far: Simulation) -> None:
            progress.show(lambda: Display([convergence_chart(so_far, exact.value, options.paths)]))

        simulation = simulate(simulator, options.paths, options.seed, progress.part(0.1, 1), watch)
        result = replace(result, simulation=simulation)
    of_the_book = (*other_books(inputs, options, portfolio), *left_out(inputs, options, portfolio))
    return replace(result, notices=(*of_the_book, *portfolio.notices, *notices_of(result, progress)))


def estimate(inputs: Inputs, options: RuinOptions) -> float:
    """The seconds that the simulation will take; zero for the exact method."""
    if options.method == "auto":
        return 0.0
    simulator = _simulator(portfolio_of(inputs, options), options, SILENT)
    return seconds_for(simulator, options.paths) if simulator else 0.0


def _simulator(portfolio: RiskProcess, options: RuinOptions, progress: Progress) -> Simulator | None:
    if portfolio.capital is None:
        return None
    return simulator_for(options.method, portfolio.surplus, portfolio.capital, options.horizon, progress)


def _duration(seconds: float) -> Text:
    hours = seconds / _HOUR
    if hours < 48:
        return trn("{n:count} hour", "{n:count} hours", n=round(hours))
    if hours < 24 * 730:
        return trn("{n:count} day", "{n:count} days", n=round(hours / 24))
    return trn("{n} year", "{n} years", n=float(f"{hours / 24 / 365:.2g}"))
