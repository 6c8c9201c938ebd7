"""The claim-size model that the options name, fitted to the claims as if next year, with its parameter error."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...core.claims import Claims
from ...core.notices import Notice, Refusal
from ...core.progress import Progress
from ...core.text import Text, tr
from ...maths.extremes.bodies import empirical_body
from ...maths.forecast.tail_posterior import TailPosterior, automatic_thresholds, has_a_tail, tail_posterior
from ...maths.laws.law import Law
from ...maths.laws.spliced import Spliced
from ..contract import Inputs, LawSource
from ..kernel import analysis as kernel
from ..kernel.options import KernelOptions
from ..law_spec import LawSpec
from ..severity import analysis as severity
from ..severity.options import SeverityOptions
from ..tail import analysis as tail
from ..tail.options import TailOptions

_POSTERIOR_LAWS, _QUICK_POSTERIOR_LAWS = 256, 32
_REFITS, _QUICK_REFITS = 48, 8
_CLAIMS_REFITTED = 1_000_000  # in all the refits together; so many claims leave little error to measure
# The largest possible claim answers these.
_ANSWERED = {"infinite_mean", "infinite_variance", "doubtful_mean", "capped_claims", "above_threshold"}


@dataclass(frozen=True, eq=False)
class ClaimSizes:
    laws: tuple[Law, ...]  # equally likely, from the lightest tail to the heaviest
    best: Law
    title: Text
    notices: tuple[Notice, ...] = ()
    tail: TailPosterior | None = None


def fit_claim_sizes(
    inputs: Inputs, spec: LawSpec, claims: Claims, scale: float, progress: Progress, *, quick: bool, known: bool
) -> ClaimSizes:
    """`scale` brings an amount typed for the file's claims to next year. A `known` model has no parameter error."""
    inputs = inputs.with_claims(claims)
    if spec.source == "tail" and has_a_tail(claims):
        count = 1 if known else _QUICK_POSTERIOR_LAWS if quick else _POSTERIOR_LAWS
        return _with_tail(inputs, scale, count, progress)
    source: LawSource | None = None
    if spec.source == "severity":
        fits = inputs.find(SeverityOptions) or SeverityOptions()
        families = (spec.family,) if spec.family else fits.families
        source = severity.run(inputs, replace(fits, families=families, p_values=None), progress.quiet())
    elif spec.source == "kernel":
        source = _kernel(inputs, progress)
    named = source.claim_law(spec.family) if source else inputs.law(LawSpec(source="claims"), "")
    notices = tuple(notice for notice in named.notices if notice.code not in _ANSWERED)
    refits = min(_QUICK_REFITS if quick else _REFITS, max(_CLAIMS_REFITTED // len(claims), 4))
    if spec.source == "kernel":
        refits = max(refits // 3, 2)
    laws = () if known else _refitted(source, spec.family, claims, refits, progress)
    return ClaimSizes(laws or (named.law,), named.law, named.title, notices)


def _kernel(inputs: Inputs, progress: Progress) -> kernel.KernelResult:
    options = replace(inputs.find(KernelOptions) or KernelOptions(), compare=(), at=())
    return kernel.run(inputs, options, progress.quiet())


def _with_tail(inputs: Inputs, scale: float, count: int, progress: Progress) -> ClaimSizes:
    claims, asked = inputs.claims, inputs.find(TailOptions) or TailOptions()
    is_automatic = asked.method in ("auto", "fixed") and asked.given_threshold is None
    if is_automatic and asked.body == "empirical":
        body, thresholds = empirical_body(claims), automatic_thresholds(claims)
    else:
        typed = None if asked.given_threshold is None else max(asked.given_threshold * scale, claims.truncation)
        if asked.body == "kernel":
            inputs = replace(inputs, results={**inputs.results, "kernel": _kernel(inputs, progress)})
        options = TailOptions(asked.method, typed, asked.body)
        spliced = tail.run(inputs, options, progress.quiet()).claim_law(None).law
        assert isinstance(spliced, Spliced)
        body, thresholds = spliced.body, [spliced.threshold]
    posterior = tail_posterior(claims, body, thresholds, count)
    title = tr("a generalised Pareto tail above {threshold:amount}", threshold=float(f"{posterior.threshold:.3g}"))
    return ClaimSizes(posterior.laws if count > 1 else (posterior.best,), posterior.best, title, tail=posterior)


def _refitted(
    source: LawSource | None, family: str | None, claims: Claims, count: int, progress: Progress
) -> tuple[Law, ...]:
    """The model on resamples of the claims. Their seed is fixed: they are part of the model, not of its simulation."""
    rng, laws = np.random.default_rng(0), []
    for at in range(count):
        progress(at / count)
        resample = claims.take(rng.integers(len(claims), size=len(claims)))
        with suppress(Refusal):
            laws.append(source.refit(resample, family, progress.quiet()) if source else empirical_body(resample))
    return tuple(sorted(laws, key=lambda law: float(law.isf(0.05 / len(claims)))))
