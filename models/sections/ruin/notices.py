"""What the reader of a ruin result must be told."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ...core.notices import Notice, Remedy
from ...core.progress import Progress
from ...core.text import tr
from ...maths.laws.layered import limited
from ...maths.ruin.monte_carlo.sample_mean import LEVEL
from ...maths.ruin.ruin_curve import ruin_curve
from ...maths.ruin.surplus import LARGEST, SMALLEST
from ..law_spec import limit_remedy
from .left_out import ONE_YEAR
from .options import DEFAULT_LOADING
from .portfolio import round_amount
from .result import RuinResult

EXACT_METHOD = Remedy(tr("Compute it exactly"), {"ruin.method": "auto"})

_PROMISED_ERROR = 2e-4
_FAR_BEYOND = 20  # times the largest claim seen
_NOISY = 0.1
_STANDARD_ERRORS = 4


def notices_of(result: RuinResult, progress: Progress) -> Iterator[Notice]:
    """The notices of ruin: what was assumed, and the limits of the model, the far tail, numerics and simulation."""
    yield from _of_what_is_not_given(result)
    yield from _of_the_model(result)
    if result.portfolio.largest_claim is not None:
        yield from _of_the_far_tail(result, result.portfolio.largest_claim, progress)
    yield from _of_the_numerics(result)
    yield from _of_the_simulation(result)


def _of_what_is_not_given(result: RuinResult) -> Iterator[Notice]:
    if not result.holds_capital:
        message = tr(
            "No capital held is given, so there is no probability of ruin to state. The charts are drawn for the "
            "required capital."
        )
        yield Notice("no_capital", message, warning=False)
    if result.portfolio.premium_is_assumed:
        message = tr(
            "No premium is given, so it is taken to equal the expected gross claims, with no margin. Give the "
            "premium in the Capital panel."
        )
        yield Notice("assumed_premium", message, warning=False)


def _of_the_model(result: RuinResult) -> Iterator[Notice]:
    surplus = result.surplus
    if not surplus.is_profitable:
        can_load = math.isfinite(surplus.law.mean) and not result.options.follow
        edits = {"ruin.pricing": "loading", "ruin.loading": DEFAULT_LOADING}
        remedies = (Remedy(tr("Load the premium by 20%"), edits),) if can_load else ()
        if result.options.horizon is None:
            message = tr(
                "The premium, {premium:amount}, does not exceed the expected claims, {claims:amount}, so ruin is "
                "certain in the end, whatever the capital.",
                premium=surplus.premium,
                claims=surplus.expected_claims,
            )
            yield Notice("certain_ruin", message, remedies=(*remedies, ONE_YEAR))
        else:
            message = tr(
                "The premium, {premium:amount}, does not exceed the expected claims, {claims:amount}: the figures "
                "hold up to the horizon, but ruin is certain in the end.",
                premium=surplus.premium,
                claims=surplus.expected_claims,
            )
            yield Notice("certain_ruin", message, not result.portfolio.premium_is_assumed, remedies)
        message = tr("Without a margin in the premium there is no adjustment coefficient.")
        yield Notice("no_adjustment_coefficient", message, warning=False)
    elif surplus.mixing:
        message = tr("With a random claim rate there is no adjustment coefficient and no Lundberg bound.")
        yield Notice("no_adjustment_coefficient", message, warning=False)
    elif result.adjustment_coefficient is None:
        message = tr(
            "The tail is heavier than any exponential, so there is no adjustment coefficient and no Lundberg bound."
        )
        yield Notice("no_adjustment_coefficient", message, warning=False)


def _of_the_far_tail(result: RuinResult, largest: float, progress: Progress) -> Iterator[Notice]:
    """Warn where most of the ruin at a capital would go if no claim were far beyond those seen."""
    surplus, options, limit = result.surplus, result.options, round_amount(_FAR_BEYOND * largest)
    if surplus.law.upper <= limit or result.exact_method == "certain":
        return
    capped = replace(surplus, law=limited(surplus.law, limit))
    figures = (
        (tr("the required capital"), result.required_capital, options.target),
        (tr("the probability of ruin"), result.capital, result.exact.value),
    )
    for figure, capital, probability in figures:
        if limit < capital < math.inf and ruin_curve(capped, [capital], options.horizon, progress)[0] < probability / 2:
            message = tr(
                "Claims of over {times} times the largest one seen, {largest:amount}, drive {figure}: it rests on "
                "the fitted tail far beyond the data.",
                times=_FAR_BEYOND,
                largest=largest,
                figure=figure,
            )
            remedy = limit_remedy(limit, "ruin.severity.limit")
            shorter = (ONE_YEAR,) if (options.horizon or math.inf) > 1 else ()
            yield Notice("beyond_the_data", message, remedies=(remedy, *shorter))
            return


def _of_the_numerics(result: RuinResult) -> Iterator[Notice]:
    terminal = result.terminal
    errors = [(tr("the probability of ruin"), result.exact.relative_error)]
    errors.append((tr("the required capital"), result.required.relative_error))
    if terminal and terminal.probability:
        errors.append((tr("the deficit at the horizon"), terminal.error / terminal.probability))
    for figure, error in errors:
        if error > _PROMISED_ERROR:
            message = tr(
                "The numerical error of {figure} may reach {error:percent} of its value.",
                figure=figure,
                error=float(f"{error:.1g}"),
            )
            yield Notice("low_precision", message, warning=error > 10 * _PROMISED_ERROR)
    if result.exact.value == 0 or (terminal and terminal.probability == 0):
        message = tr("A probability shown as 0 is not zero, but below {smallest}.", smallest=SMALLEST)
        yield Notice("underflow", message, warning=False)
    if math.isinf(result.required.value) and math.isfinite(result.required.lower):
        message = tr("The tail is so heavy that no capital up to {largest} meets the target.", largest=LARGEST)
        yield Notice("capital_out_of_range", message)
    if result.required_premium is None and result.holds_capital:
        message = tr("The premium that meets the target could not be computed precisely enough to be shown.")
        yield Notice("premium_unavailable", message, warning=False)


def _of_the_simulation(result: RuinResult) -> Iterator[Notice]:
    if result.simulation is None:
        if result.options.method == "importance" and result.options.horizon is not None and result.holds_capital:
            message = tr(
                "Within a horizon, rare-event simulation is not reliable for a heavy tail or a random claim rate, so "
                "ruin is computed exactly instead."
            )
            yield Notice("computed_exactly", message, warning=False)
        return
    ruin, terminal = result.simulation.ruin, result.simulation.terminal
    remedies: tuple[Remedy, ...] = (EXACT_METHOD,)
    if result.options.method == "monte_carlo":
        remedies += (Remedy(tr("Simulate it as a rare event"), {"ruin.method": "importance"}),)
    if ruin.probability is None or ruin.std_error is None:
        message = tr(
            "None of the {paths:count} paths was ruined, which only shows that the probability is below "
            "{upper:probability}, with {level:percent} confidence.",
            paths=ruin.paths,
            upper=max(ruin.interval[1], SMALLEST),
            level=LEVEL,
        )
        yield Notice("no_ruin_observed", message, remedies=remedies)
    elif ruin.std_error > _NOISY * ruin.probability:
        message = tr(
            "The estimate rests on few ruined paths, so it is rough: simulate more paths, or change the method."
        )
        yield Notice("few_ruins", message, remedies=remedies)
    elif not ruin.binomial and abs(ruin.probability - result.exact.value) > (
        _STANDARD_ERRORS * ruin.std_error + result.exact.error + 1e-6 * result.exact.value
    ):
        message = tr(
            "The simulation is further from the exact value, {exact:probability}, than its standard error allows: "
            "trust the exact value.",
            exact=result.exact.value,
        )
        yield Notice("simulation_disagrees", message, remedies=remedies)
    if terminal and terminal.probability is None:
        message = tr(
            "No path ended in deficit, which only shows that the probability of a deficit at the horizon is below "
            "{upper:probability}.",
            upper=max(terminal.interval[1], SMALLEST),
        )
        yield Notice("no_deficit_observed", message, warning=False)
