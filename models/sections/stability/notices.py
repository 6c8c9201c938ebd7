"""Why a bound is missing or says little."""

from collections.abc import Iterator

from ...core.notices import Notice, Remedy
from ...core.text import Text, tr
from ..kernel.options import ESTIMATORS
from .result import StabilityResult


def notices_of(result: StabilityResult) -> Iterator[Notice]:
    perturbation, mean = result.perturbation, result.named.law.mean
    yield from result.named.notices
    if perturbation is None and all(notice.code != "infinite_mean" for notice in result.named.notices):
        yield Notice("infinite_mean", tr("The mean claim is infinite, so no exponential law has the same mean."))
    if perturbation and (
        result.epsilon_max is None or perturbation.changed_premium <= perturbation.changed_rate * mean * (1 + 1e-13)
    ):
        yield Notice("certain_ruin", tr("The premium does not exceed the expected claims, so ruin is certain."))
    remedies: tuple[Remedy, ...] = ()
    if result.options.epsilon is not None and result.best and result.best.bound is not None:
        remedies = (Remedy(tr("Take the best ε"), {"stability.epsilon": None}),)
    if result.bound is None:
        yield Notice("bound_unavailable", _why_no_bound(result), remedies=remedies)
    elif result.bound >= 1:
        message = tr("A bound of 1 or more says nothing about a probability: read the true gap.")
        yield Notice("bound_uninformative", message, remedies=remedies)
    if result.gap and result.gap.error > max(0.05 * result.gap.value, 1e-9):
        message = tr("The true gap is only known to within {error}.", error=float(f"{result.gap.error:.1g}"))
        yield Notice("low_precision", message, warning=False)
    yield from _of_the_kernel_study(result)


def _why_no_bound(result: StabilityResult) -> Text:
    point, best = result.point, result.best
    if result.named.law.mgf_limit == 0:
        return tr("There is no bound: the tail is heavier than any exponential, so the distance is infinite.")
    if result.curve is None or best is None:
        return tr("There is no bound without a margin in the premium: raise the premium.")
    if point is None or point.epsilon >= result.curve.reach:
        return tr("There is no bound at this ε, which must be below {limit}.", limit=result.curve.reach)
    if best.bound is not None:
        return tr(
            "There is no bound at this ε: the distance, {distance}, must be below (1 − ρ)² = {allowed}.",
            distance=point.distance,
            allowed=point.allowed,
        )
    return tr(
        "No ε gives a bound, so read the true gap: at best the distance is {distance}, and it must be below "
        "(1 − ρ)² = {allowed}. A bound needs almost exponential claims, or a much higher premium.",
        distance=best.distance,
        allowed=best.allowed,
    )


def _of_the_kernel_study(result: StabilityResult) -> Iterator[Notice]:
    study, scores = result.options.kernel_study, result.scores
    if study is None:
        return
    if not scores:
        yield Notice(
            "study_unavailable", tr("The kernels are compared only for a light tail and a profitable premium.")
        )
    if names := tuple(ESTIMATORS[s.estimator] for s in scores if s.without_bound or s.averaged_bound is None):
        message = tr("Some estimates give no bound, and count as the worst: {names}.", names=names)
        yield Notice("samples_without_bound", message, warning=False)
    if names := tuple(ESTIMATORS[s.estimator] for s in scores if len(s.bounds) < study.replications):
        yield Notice("samples_failed", tr("Some samples could not be smoothed and are left out: {names}.", names=names))
    if fallbacks := sum(score.fallbacks for score in scores):
        message = tr(
            "The bandwidth rule gave way to the reference rule in {some:count} of {all:count} estimates.",
            some=fallbacks,
            all=sum(len(score.bounds) for score in scores),
        )
        yield Notice("bandwidth_fallback", message, warning=False)
