"""The notices of the yearly loss: whatever puts a figure short of its promised accuracy, or explains it."""

import math
from collections.abc import Iterator

import numpy as np

from ...core.arrays import Floats
from ...core.notices import Notice, Refusal, Remedy
from ...core.text import Text, tr
from ...maths.aggregate.approximations import APPROXIMATIONS, Obstacle
from ...maths.aggregate.loss_figures import LossFigures
from ...maths.aggregate.measures import Measures
from ...maths.aggregate.solution import Solution
from ..law_spec import limit_remedy
from .options import AUTOMATIC_GRID, HIGHEST_LEVEL, METHODS, USE_FFT
from .result import CollectiveResult
from .treaty_options import VIEWS, TreatyLayerOptions

_PROMISED = Measures(*(np.array(share) for share in (1e-4, 1e-4, 1e-3, 1e-3)))
_FEW_YEARS = 20
OBSTACLES: dict[Obstacle, Text] = {
    "infinite_variance": tr("the variance is infinite"),
    "no_variance": tr("the total does not vary"),
    "infinite_third_moment": tr("the third moment is infinite"),
    "no_positive_skew": tr("the skewness is not positive"),
}


def check_simulation_size(claims: float, most: float) -> None:
    """Refuse a simulation of more than `most` claims, which would take hours."""
    if claims > most:
        message = tr("Simulating {claims:count} claims would take hours: ask for fewer years.", claims=claims)
        raise Refusal(message, "collective.paths")


def unavailable_approximation(method: str, obstacle: Obstacle) -> Notice:
    """The notice that an approximation cannot be used on this loss, with the reason."""
    reason = OBSTACLES[obstacle]
    message = tr("The approximation “{method}” is unavailable: {reason}.", method=METHODS[method], reason=reason)
    return Notice("approximation_unavailable", message, remedies=(USE_FFT,))


def notices_of(result: CollectiveResult) -> Iterator[Notice]:
    """The notices of the yearly loss: infinite moments, doubtful settings, simulation and numerical accuracy."""
    options, shown = result.options, result.shown
    yield from _moment_notices(result)
    if options.view == "ceded" and not options.treaty.cedes:
        yield Notice("nothing_ceded", tr("No reinsurance is set, so nothing is ceded."))
    yield from _setting_notices(result)
    if result.years:
        yield from _simulation_notices(result)
    if shown.exact is not None and shown.error is not None and options.method != "monte_carlo":
        if options.method in APPROXIMATIONS:
            yield from _approximation_notices(shown.exact, shown.error)
        else:
            remedies = (AUTOMATIC_GRID,) if options.sets_grid else () if options.is_automatic else (USE_FFT,)
            yield from accuracy_notices(shown.exact, shown.error, remedies)
    for view, other in result.views.items():
        if view != options.view and other.exact and (worst := _worst_miss(other.exact, other.exact.error)):
            message = tr("{view}: {finding}", view=VIEWS[view], finding=_imprecise(*worst))
            yield Notice("imprecise", message)
    if result.best.exact is not None:
        yield from bracket_notices(result.best, options.levels)


def _setting_notices(result: CollectiveResult) -> Iterator[Notice]:
    """Settings that are valid, but seldom what was meant."""
    options = result.options
    if options.layer == TreatyLayerOptions():
        message = tr("With no retention and no limit, the layer takes every claim whole.")
        retention = float(f"{min(float(result.law.law.isf(0.01)), 1e200):.2g}")
        remedy = Remedy(tr("Retain {retention:amount}", retention=retention), {"collective.layer.retention": retention})
        yield Notice("everything_ceded", message, warning=False, remedies=(remedy,) if retention else ())
    if slips := [level for level in options.levels if level < 0.01]:
        message = tr("A level of {level:percent} describes the best years, not the worst: check it.", level=slips[0])
        meant = tuple(round(100 * level, 12) if level in slips else level for level in options.levels)
        remedy = Remedy(tr("Take {level:percent}", level=100 * slips[0]), {"collective.levels": meant})
        yield Notice("low_level", message, remedies=(remedy,) if max(meant) <= HIGHEST_LEVEL else ())


def _relative(error: Floats, values: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.nan_to_num(np.where(values == 0, error > 0, error / values), nan=0.0, posinf=0.0)


def _worst_miss(exact: Solution, error: Measures, allowed: Measures = _PROMISED) -> tuple[Text, float] | None:
    """The figure that is farthest outside what is allowed, the VaR and TVaR first, and its relative error."""
    request = exact.request
    names = (
        [tr("the VaR at {level:percent}", level=level) for level in request.levels],
        [tr("the TVaR at {level:percent}", level=level) for level in request.levels],
        [tr("the probability of exceeding {amount:amount}", amount=amount) for amount in request.at],
        [tr("the stop-loss premium above {amount:amount}", amount=amount) for amount in request.retentions],
    )
    for named, errors, values, noise, most in zip(names, error, exact.measures, exact.noise, allowed, strict=True):
        shares = _relative(np.where(errors > 5 * noise, errors, 0.0), values)
        if shares.size and shares.max() > most:
            return named[int(shares.argmax())], float(f"{shares.max():.2g}")
    return None


def _imprecise(figure: Text, share: float) -> Text:
    return tr("The grid is coarse enough that {figure} may be out by {share:percent}.", figure=figure, share=share)


def accuracy_notices(exact: Solution, error: Measures, remedies: tuple[Remedy, ...] = ()) -> Iterator[Notice]:
    """The notices of a figure whose numerical `error` is too large, or that is too small to compute."""
    if worst := _worst_miss(exact, error):
        yield Notice("imprecise", _imprecise(*worst), remedies=remedies)
    asked = np.array(exact.request.at + exact.request.retentions)
    values, noise = (np.concatenate([one.exceedance, one.stop_loss]) for one in (exact.measures, exact.noise))
    if (faint := values < 500 * noise).any():
        message = tr(
            "From {amount:amount} on, the probabilities and premiums are too small to compute precisely: read them as "
            "orders of magnitude, and do not take a zero for an impossibility.",
            amount=float(asked[faint].min()),
        )
        yield Notice("below_resolution", message, warning=False)


def _approximation_notices(exact: Solution, error: Measures) -> Iterator[Notice]:
    if worst := _worst_miss(exact, error):
        message = tr("Against the exact law, {figure} is out by {share:percent}.", figure=worst[0], share=worst[1])
        yield Notice("approximate", message, remedies=(USE_FFT,))


def bracket_notices(best: LossFigures, levels: tuple[float, ...]) -> Iterator[Notice]:
    """A warning for the first VaR whose lower bound is more than a fifth below its upper bound."""
    lower, upper = best.bounds.var_lower, best.bounds.var_upper
    wide = np.flatnonzero(lower < 0.8 * upper)
    if wide.size:
        message = tr(
            "The VaR at {level:percent} can only be placed between {lower:amount} and {upper:amount}: few yearly "
            "losses fall in this range, so a small change in the model can move it across.",
            level=levels[wide[0]],
            lower=float(lower[wide[0]]),
            upper=float(upper[wide[0]]),
        )
        yield Notice("wide_bracket", message)


def _moment_notices(result: CollectiveResult) -> Iterator[Notice]:
    moments = result.shown.moments
    if math.isinf(moments.mean):
        rare_claim = min(float(result.law.law.isf(min(1e-3 / result.counts.mean, 1e-2))), 1e200)
        remedy = limit_remedy(float(f"{rare_claim:.1g}"), f"{result.options.book_key}.severity.limit")
        message = tr(
            "The mean claim is infinite, and so are the mean loss, the TVaR and the stop-loss premiums: "
            "set the most that one claim can cost."
        )
        yield Notice("infinite_mean", message, remedies=(remedy,))
    elif math.isinf(moments.sd):
        message = tr("The tail is so heavy that the yearly loss has an infinite variance.")
        yield Notice("infinite_variance", message, warning=False)


def _simulation_notices(result: CollectiveResult) -> Iterator[Notice]:
    options, years = result.options, result.years
    if options.method == "monte_carlo":
        message = tr("The figures come from {years:count} simulated years: see their standard errors.", years=years)
    else:
        message = tr(
            "With these annual terms some of the losses ({views}) have no exact law. They come from {years:count} "
            "simulated years, and their bounds are 99.9% confidence limits.",
            views=tuple(VIEWS[view] for view, estimate in result.views.items() if estimate.exact is None),
            years=years,
        )
    yield Notice("simulated", message, warning=False)
    shown = result.shown
    if shown.std_error is None or shown.loss is None:
        return
    amounts = np.array(options.at + options.retentions)
    chances = [*(1 - level for level in options.levels), *shown.loss.sf(amounts)]
    if round(min(chances, default=1.0) * years) < _FEW_YEARS:
        message = tr(
            "Fewer than {few:count} simulated years lie beyond the highest level or amount, so its figures and their "
            "standard errors are unreliable: simulate more years.",
            few=_FEW_YEARS,
        )
        yield Notice("few_tail_years", message)
    if shown.exact is not None and math.isinf(shown.moments.sd) and math.isfinite(shown.moments.mean):
        message = tr(
            "With an infinite variance, simulation tends to understate the TVaR, the stop-loss premiums and their "
            "standard errors."
        )
        yield Notice("unreliable_std_error", message)
