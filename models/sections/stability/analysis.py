"""The stability bound, the true gap beside it and, on request, the study of the kernels."""

import math
from dataclasses import replace
from functools import partial

from ...core.progress import Progress
from ...maths.laws.families.exponential import Exponential
from ...maths.laws.law import Law
from ...maths.ruin.surplus import Surplus
from ...maths.stability.gap import true_gap
from ...maths.stability.kalashnikov import Terms
from ..contract import Inputs
from ..ruin.portfolio import check_scale
from .notices import notices_of
from .options import StabilityOptions
from .replication import compare_kernels, seconds_for
from .result import StabilityResult
from .views import draft


def run(inputs: Inputs, options: StabilityOptions, progress: Progress) -> StabilityResult:
    result = StabilityResult(options, inputs.law(options.severity, "stability.severity"))
    law, study = result.named.law, options.kernel_study
    if terms := _terms(inputs, options, law):
        actual = Surplus(terms.changed_rate, law, terms.changed_premium)
        ideal = Surplus(terms.rate, Exponential(law.mean), terms.premium)
        gap = true_gap(actual, ideal, progress.part(0, 0.02 if study else 0.8))
        if curve := terms.bound(law):
            best = curve.best()
            point = best if options.epsilon is None else curve.point(options.epsilon)
            result = replace(result, curve=curve, point=point, best=best)
            # For claims that are all but exponential, the bound is finer than the error of the gap.
            if best.bound is not None and best.bound < gap.value <= best.bound + max(10 * gap.error, 1e-9):
                gap = replace(gap, value=best.bound)
        result = replace(result, terms=terms, gap=gap)
        if study and curve:
            for scores in compare_kernels(law, terms, options.epsilon, study, progress.part(0.02, 1)):
                result = replace(result, scores=scores)
                progress.show(partial(draft, result))
    return replace(result, notices=tuple(notices_of(result)))


def estimate(inputs: Inputs, options: StabilityOptions) -> float:
    law = inputs.law(options.severity, "stability.severity").law
    terms = _terms(inputs, options, law)
    if options.kernel_study is None or terms is None or terms.bound(law) is None:
        return 0.0
    return seconds_for(law, terms, options.kernel_study)


def _terms(inputs: Inputs, options: StabilityOptions, law: Law) -> Terms | None:
    if math.isinf(law.mean):
        return None
    check_scale(law.mean, "stability.severity")
    rate = options.rate
    if rate is None:
        # With a loading alone the rate only sets the unit of time, on which ruin for ever does not depend.
        matters = options.premium or options.changed_rate or options.changed_premium
        rate = inputs.rate("stability.rate") if matters else inputs.claims.rate or float(len(inputs.claims))
    premium = options.premium or (1 + options.loading) * rate * law.mean
    return Terms(rate, premium, options.changed_rate or rate, options.changed_premium or premium)
