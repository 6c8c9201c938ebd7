"""The stability bound, the computed difference in ruin beside it and, on request, the study of the kernels."""

import math
from dataclasses import replace
from functools import partial

from ...core.progress import Progress
from ...maths.laws.families.exponential import Exponential
from ...maths.laws.law import Law
from ...maths.ruin.surplus import Surplus
from ...maths.stability.gap import true_gap
from ...maths.stability.kalashnikov import Perturbation
from ..contract import Inputs
from ..ruin.portfolio import check_scale
from .notices import notices_of, other_book
from .options import StabilityOptions
from .replication import kernel_scores, seconds_for
from .result import StabilityResult
from .views import draft


def run(inputs: Inputs, options: StabilityOptions, progress: Progress) -> StabilityResult:
    """How far ruin moves if the claims are taken as exponential: Kalashnikov's bound, and the computed difference."""
    result = StabilityResult(options, inputs.law(options.severity, "stability.severity"))
    law, study = result.named.law, options.kernel_study
    if perturbation := _perturbation(inputs, options, law):
        actual = Surplus(perturbation.changed_rate, law, perturbation.changed_premium)
        ideal = Surplus(perturbation.rate, Exponential(law.mean), perturbation.premium)
        gap = true_gap(actual, ideal, progress.part(0, 0.02 if study else 0.8))
        if curve := perturbation.bound(law):
            best = curve.best()
            point = best if options.epsilon is None else curve.point(options.epsilon)
            result = replace(result, curve=curve, point=point, best=best)
            # For claims that are all but exponential, the bound is finer than the error of the gap.
            if best.bound is not None and best.bound < gap.value <= best.bound + max(10 * gap.error, 1e-9):
                gap = replace(gap, value=best.bound)
        result = replace(result, perturbation=perturbation, gap=gap)
        if study and curve:
            for scores in kernel_scores(law, perturbation, options.epsilon, study, progress.part(0.02, 1)):
                result = replace(result, scores=scores)
                progress.show(partial(draft, result))
    return replace(result, notices=(*notices_of(result), *other_book(inputs, result)))


def estimate(inputs: Inputs, options: StabilityOptions) -> float:
    """The seconds that the comparison of kernels will take; zero where there is none."""
    law = inputs.law(options.severity, "stability.severity").law
    perturbation = _perturbation(inputs, options, law)
    if options.kernel_study is None or perturbation is None or perturbation.bound(law) is None:
        return 0.0
    return seconds_for(law, perturbation, options.kernel_study)


def _perturbation(inputs: Inputs, options: StabilityOptions, law: Law) -> Perturbation | None:
    if math.isinf(law.mean):
        return None
    check_scale(law.mean, "stability.severity")
    rate = options.rate
    if rate is None:
        # With a loading alone the rate only sets the unit of time, on which ultimate ruin does not depend.
        matters = options.premium or options.changed_rate or options.changed_premium
        rate = inputs.rate("stability.rate") if matters else inputs.claims.rate or float(len(inputs.claims))
    premium = options.premium or (1 + options.loading) * rate * law.mean
    return Perturbation(rate, premium, options.changed_rate or rate, options.changed_premium or premium)
