"""Runs the ruin simulator."""

from dataclasses import replace

from ...core.notices import Refusal
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Display
from ...maths.ruin.adjustment_coefficient import adjustment_coefficient
from ...maths.ruin.exact import exact_method, required_capital, ruin_probability
from ...maths.ruin.monte_carlo.simulation import Simulation, seconds_for, simulate, simulator_for
from ...maths.ruin.premium import required_premium
from ...maths.ruin.terminal_deficit import terminal_deficit
from ..contract import Inputs
from .convergence import convergence_chart
from .notices import EXACT_METHOD, notices_of
from .options import RuinOptions
from .portfolio import portfolio_of
from .result import RuinResult

_HOUR = 3600
_LONGEST_RUN = 12 * _HOUR


def run(inputs: Inputs, options: RuinOptions, progress: Progress) -> RuinResult:
    portfolio = portfolio_of(inputs, options)
    surplus, capital, horizon = portfolio.surplus, portfolio.capital, options.horizon
    simulator = simulator_for(options.method, surplus, capital, horizon, progress)
    if simulator and (seconds := seconds_for(simulator, options.paths)) > _LONGEST_RUN:
        message = tr(
            "This simulation would take about {duration}: use fewer paths, or the exact method.",
            duration=_duration(seconds),
        )
        raise Refusal(message, "ruin.paths", (EXACT_METHOD,))
    stages = progress.part(0, 0.1 if simulator else 1)
    exact = ruin_probability(surplus, capital, horizon, stages)
    stages(0.3)
    required = required_capital(surplus, options.target, horizon, stages)
    stages(0.6)
    premium = required_premium(surplus, capital, options.target, horizon, stages)
    stages(0.9)
    result = RuinResult(
        options,
        surplus,
        portfolio.law_title,
        capital,
        exact,
        exact_method(surplus, capital, horizon),
        required,
        premium,
        None if horizon is None else terminal_deficit(surplus, capital, horizon, stages),
        adjustment_coefficient(surplus),
    )
    if simulator:

        def watch(so_far: Simulation) -> None:
            progress.show(lambda: Display([convergence_chart(so_far, exact.value, options.paths)]))

        simulation = simulate(simulator, options.paths, options.seed, progress.part(0.1, 1), watch)
        result = replace(result, simulation=simulation)
    return replace(result, notices=(*portfolio.notices, *notices_of(result, portfolio.largest_claim, progress)))


def estimate(inputs: Inputs, options: RuinOptions) -> float:
    if options.method == "auto":
        return 0.0
    portfolio = portfolio_of(inputs, options)
    simulator = simulator_for(options.method, portfolio.surplus, portfolio.capital, options.horizon)
    return seconds_for(simulator, options.paths) if simulator else 0.0


def _duration(seconds: float) -> Text:
    hours = seconds / _HOUR
    if hours < 48:
        return tr("{hours:count} hours", hours=round(hours))
    if hours < 24 * 730:
        return tr("{days:count} days", days=round(hours / 24))
    return tr("{years} years", years=float(f"{hours / 24 / 365:.2g}"))
