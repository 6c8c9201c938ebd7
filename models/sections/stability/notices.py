"""Why a bound is missing or says little."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ...core.notices import Notice, Remedy
from ...core.text import Text, tr
from ...maths.aggregate.counts import Poisson
from ..collective.options import CollectiveOptions
from ..contract import Inputs
from ..forecast.options import ForecastOptions
from ..kernel.options import ESTIMATORS
from ..ruin.other_books import study_book
from ..same_book import CompoundModel, models_differ
from .result import StabilityResult


def notices_of(result: StabilityResult) -> Iterator[Notice]:
    """The notices of certain ruin, of a bound that is missing or says nothing, and of the comparison of kernels."""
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
        remedies = (Remedy(tr("Use the weight that gives the tightest bound"), {"stability.epsilon": None}),)
    if result.bound is None:
        yield Notice("bound_unavailable", _why_no_bound(result), remedies=remedies)
    elif result.bound >= 1:
        message = tr("The bound is 100% or more, so it says nothing: rely on the computed difference in ruin.")
        yield Notice("bound_uninformative", message, remedies=remedies)
    if result.gap and result.gap.error > max(0.05 * result.gap.value, 1e-9):
        message = tr(
            "The difference in ruin has a numerical error of about {error}.", error=float(f"{result.gap.error:.1g}")
        )
        yield Notice("low_precision", message, warning=False)
    yield from _of_the_kernel_study(result)


def other_book(inputs: Inputs, result: StabilityResult) -> Iterator[Notice]:
    """The notice that these claims differ from those of the study's book.

    It only informs: the section is about the effect of the claim-size law, and sets no capital.
    """
    found, options, perturbation = study_book(inputs), result.options, result.perturbation
    if found is None:
        return
    book, name = found
    # With a loading alone, the rate changes none of the figures.
    matters = perturbation and (options.premium or options.changed_rate or options.changed_premium)
    rate = perturbation.changed_rate if perturbation and matters else book.counts.mean
    forecast, loss = inputs.find(ForecastOptions), inputs.find(CollectiveOptions)
    spec = forecast.severity if forecast else loss.severity if loss else options.severity
    edits: dict[str, object] = {"stability.severity": spec} if spec != options.severity else {}
    if matters and book.counts.mean > 0 and not math.isclose(rate, book.counts.mean):
        edits["stability.changed_rate" if options.changed_rate else "stability.rate"] = book.counts.mean
    remedies = (Remedy(tr("Use the claims of the book"), edits),) if edits else ()
    for notice in models_differ(CompoundModel(Poisson(rate), result.named), book, name, remedies):
        yield replace(notice, warning=False)


def _why_no_bound(result: StabilityResult) -> Text:
    point, best = result.point, result.best
    if result.named.law.mgf_limit == 0:
        return tr("The tail is too heavy for a guaranteed bound: rely on the computed difference in ruin.")
    if result.curve is None or best is None:
        return tr("There is no bound without a margin in the premium: raise the premium.")
    if point is None or point.epsilon >= result.curve.reach:
        return tr("The weight ε is too large for a bound: it must be below {limit}.", limit=result.curve.reach)
    if best.bound is not None:
        return tr(
            "This weight ε gives no bound: the distance between the laws is {distance}, and {allowed} is allowed.",
            distance=point.distance,
            allowed=point.allowed,
        )
    return tr(
        "The claims are too far from exponential for a guaranteed bound at this premium, as is usual with real "
        "claims: rely on the computed difference in ruin. The distance between the laws is {distance} at best, and "
        "{allowed} is allowed.",
        distance=best.distance,
        allowed=best.allowed,
    )


def _of_the_kernel_study(result: StabilityResult) -> Iterator[Notice]:
    study, scores = result.options.kernel_study, result.scores
    if study is None:
        return
    if not scores:
        yield Notice(
            "study_unavailable",
            tr("The kernels are compared only for a light tail and a premium above the expected claims."),
        )
    if names := tuple(ESTIMATORS[s.estimator] for s in scores if s.without_bound or s.averaged_bound is None):
        message = tr("Some samples give no bound with these kernels, and are ranked last: {names}.", names=names)
        yield Notice("samples_without_bound", message, warning=False)
    if names := tuple(ESTIMATORS[s.estimator] for s in scores if len(s.bounds) < study.replications):
        yield Notice("samples_failed", tr("Some samples could not be smoothed and are left out: {names}.", names=names))
    if fallbacks := sum(score.fallbacks for score in scores):
        message = tr(
            "The chosen bandwidth rule failed for {some:count} of {all:count} estimates, which use the reference rule.",
            some=fallbacks,
            all=sum(len(score.bounds) for score in scores),
        )
        yield Notice("bandwidth_fallback", message, warning=False)
