"""What a reader of the intervals and of the model range must be told."""

import math
from collections.abc import Iterator

import numpy as np

from ...core.notices import Notice, Remedy
from ...core.text import tr, trn
from ...maths.forecast.claim_limit import policy_limit
from ...maths.uncertainty.intervals import fewest_replicates
from ..law_spec import limit_remedy
from ..ruin.portfolio import usual_limit
from .result import UncertaintyResult

_FEWEST_BEYOND = 5  # replicates beyond each end of an interval
_FEW_CLAIMS = 50
_MOST_REPLICATES = 100_000
_TEN_YEARS = Remedy(tr("Use a 10-year horizon"), {"ruin.horizon": 10.0})


def notices_of(result: UncertaintyResult) -> tuple[Notice, ...]:
    """What limits the intervals and the model range: the replicates, the sample, typed settings and rejected models."""
    return (*_of_replicates(result), *_of_sample(result), *_of_settings(result), *_of_models(result))


def _of_replicates(result: UncertaintyResult) -> Iterator[Notice]:
    found, chain = result.bootstrap, result.chain
    total, beyond = found.replicates, math.floor((found.replicates + 1) * (1 - found.level) / 2 + 1e-9)
    if found.failed:
        if found.has_interval:
            message = trn(
                "{n:count} of {total:count} replicates failed and is left out, so the intervals may be too short.",
                "{n:count} of {total:count} replicates failed and are left out, so the intervals may be too short.",
                n=found.failed,
                total=total,
            )
        else:
            message = tr(
                "Too many replicates failed ({count:count} of {total:count}), so no interval is given.",
                count=found.failed,
                total=total,
            )
        if found.cause:
            message = tr("{failures} The first cause: {cause}", failures=message, cause=found.cause)
        yield Notice("failed_replicates", message)
    # These put a figure in doubt once they are enough to make the end of an interval infinite.
    is_endless = any(np.isinf(ends).any() for ends in found.interval.upper)
    if found.infinite_mean:
        message = trn(
            "{n:count} of {total:count} replicates has an infinite mean claim, so its figures can be infinite.",
            "{n:count} of {total:count} replicates have an infinite mean claim, so their figures can be infinite.",
            n=found.infinite_mean,
            total=total,
        )
        yield Notice("infinite_mean", message, is_endless or found.infinite_mean >= beyond, _claim_limit(result))
    if found.certain_ruin and chain.ruin:
        message = tr(
            "In {count:count} of {total:count} replicates the expected claims reach the premium: ruin is certain "
            "and no capital is enough.",
            count=found.certain_ruin,
            total=total,
        )
        yield Notice("certain_ruin", message, is_endless or found.certain_ruin >= beyond, (_TEN_YEARS,))
    # An infinite end has its cause above.
    if any(
        result.lacks_upper_limit(one.key) and found.interval.upper.at(one.key) < math.inf for one in result.capitals
    ):
        for_ever = chain.ruin is not None and chain.ruin.options.horizon is None
        if for_ever:
            message = tr(
                "Some replicates have a far heavier tail or almost no safety loading, so the capital against "
                "ultimate ruin has no useful upper limit: set a horizon or a claim limit."
            )
        else:
            message = tr(
                "Some replicates have a far heavier tail, so the interval has no useful upper limit: set a claim limit."
            )
        yield Notice("no_upper_limit", message, remedies=(_TEN_YEARS,) * for_ever + _claim_limit(result))
    if result.varying and not found.mostly_failed:
        yield from _of_their_number(result, beyond)


def _of_their_number(result: UncertaintyResult, beyond: int) -> Iterator[Notice]:
    found = result.bootstrap
    enough = math.ceil(4 * _FEWEST_BEYOND / (1 - found.level) - 1e-6)
    if not found.has_interval:
        message = tr(
            "No interval is given: a confidence of {level:percent} needs at least {fewest:count} replicates.",
            level=found.level,
            fewest=fewest_replicates(found.level),
        )
    elif beyond < _FEWEST_BEYOND:
        message = tr(
            "With {total:count} replicates, the ends of a {level:percent} interval are mostly chance.",
            total=found.replicates,
            level=found.level,
        )
    elif any(_ends_on_last_replicate(result, headline.key) for headline in result.capitals):
        enough = 5 * found.replicates
        message = tr(
            "The interval of the VaR or of the capital ends on the most extreme of the {total:count} replicates: "
            "more of them may widen it.",
            total=found.replicates,
        )
    else:
        return
    enough = min(enough, _MOST_REPLICATES)
    remedy = Remedy(tr("Use {count:count} replicates", count=enough), {"uncertainty.replicates": enough})
    is_warning = not found.has_interval or beyond < _FEWEST_BEYOND
    yield Notice("few_replicates", message, is_warning, (remedy,) if enough > found.replicates else ())


def _ends_on_last_replicate(result: UncertaintyResult, key: str) -> bool:
    levels = result.bootstrap.end_levels.at(key)
    if levels is None or result.spread(key).parameter is None or result.lacks_upper_limit(key):
        return False
    return min(levels[0], 1 - levels[1]) * (len(result.bootstrap.found) + 1) < 1


def _claim_limit(result: UncertaintyResult) -> tuple[Remedy, ...]:
    base, policy = result.chain.base, policy_limit(result.chain.inputs.claims)
    if policy is not None:
        limit = policy
    elif base.law and base.counts:
        limit = usual_limit(base.law, base.counts.mean)
    elif base.surplus:
        limit = usual_limit(base.surplus.law, base.surplus.rate)
    keys = [f"{name}.severity.limit" for name in result.chain.specs]
    return (limit_remedy(limit, *keys),) if keys else ()


def _of_sample(result: UncertaintyResult) -> Iterator[Notice]:
    count = len(result.chain.inputs.claims)
    if result.varying and count < _FEW_CLAIMS:
        yield Notice(
            "few_claims",
            trn(
                "With only {n:count} claim, the intervals may be too short.",
                "With only {n:count} claims, the intervals may be too short.",
                n=count,
            ),
        )
    unfitted = (one.law for one in result.candidates if one.used_by and one.choice.source in ("claims", "kernel"))
    if any(math.isinf(law.tail_index) for law in unfitted):
        message = tr(
            "No resample holds a claim larger than the largest seen, so without a fitted tail the upper ends "
            "may be too low."
        )
        yield Notice("no_tail_mass", message)


def _of_settings(result: UncertaintyResult) -> Iterator[Notice]:
    chain, loss, ruin = result.chain, result.chain.collective, result.chain.ruin
    inputs = (
        (loss and "collective" not in chain.specs, tr("the claim size of the yearly loss")),
        (loss and getattr(loss.options.frequency, "mean", 0) is not None, tr("the claim count of the yearly loss")),
        (ruin and "ruin" not in chain.specs, tr("the claim size for ruin")),
        (ruin and ruin.options.rate is not None, tr("the claim rate for ruin")),
    )
    if typed := tuple(name for is_typed, name in inputs if is_typed):
        message = tr("Typed values are taken as known, so the intervals leave out their error: {inputs}.", inputs=typed)
        yield Notice("typed_inputs", message, warning=False)
    if chain.following:
        message = tr(
            "{panel} follows the forecast, which measures its own parameter error, so its figures are left out here.",
            panel=tr("Ruin") if loss else tr("The yearly loss"),
        )
        yield Notice("follows_forecast", message, warning=False)
    if loss and loss.best.exact is None:
        message = tr(
            "With these reinsurance terms the yearly loss has no exact law, so each replicate is simulated, to "
            "about two significant digits."
        )
        yield Notice("simulated_replicates", message, warning=False)
    if (loss and loss.shown is not loss.best) or (ruin and ruin.simulation):
        message = tr("The intervals and ranges are those of the exact figures, whatever method gave the headline.")
        yield Notice("exact_replicates", message, warning=False)


def _of_models(result: UncertaintyResult) -> Iterator[Notice]:
    if rejected := tuple(one.title for one in result.candidates if one.used_by and one.objection):
        message = tr(
            "The claims reject the model in use ({models}): its intervals leave out that error, and it is not "
            "in the model range.",
            models=rejected,
        )
        yield Notice("model_rejected", message)
    if result.candidates and sum(one.counts for one in result.candidates) < 2:
        message = tr("Fewer than two claim-size models are credible, so there is no model range.")
        yield Notice("no_model_range", message)
    lost = [one.title for one in result.candidates if one.figures is None and one.objection is None]
    lost += [factor.title for factor in result.factors if any(case.figures is None for case in factor.cases)]
    if lost:
        message = tr("These variants could not be computed and are left out: {variants}.", variants=tuple(lost))
        yield Notice("failed_variants", message, warning=False)
