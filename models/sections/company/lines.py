"""The lines of a company, typed or made from the covers of the claims."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...core.cache import Cache, cached
from ...core.claims import Claims
from ...core.notices import Notice, Refusal, Remedy
from ...core.progress import Progress
from ...core.text import Label, Text, tr, trn
from ...maths.laws.law import Law
from ...maths.laws.layered import limited
from ...maths.ruin.surplus import Surplus
from ..contract import Inputs, NamedLaw, empirical_law
from ..kernel.analysis import fit_kernel
from ..kernel.options import KernelOptions
from ..law_spec import limit_remedy
from ..ruin.portfolio import check_scale, usual_limit
from ..tail.analysis import fit_tail
from ..tail.options import TailOptions
from .options import MOST_LINES, CompanyOptions

_CLAIMS_FOR_A_TAIL = 50
TYPE_THE_LINES = Remedy(tr("Type the lines"), {"company.source": "typed"})


@dataclass(frozen=True, eq=False)
class LineSurplus:
    """The surplus process of one line of business, with its name and the notices of its claim size."""

    name: Label
    surplus: Surplus
    law_title: Text
    notices: tuple[Notice, ...]


def typed_lines(inputs: Inputs, options: CompanyOptions) -> Iterator[LineSurplus]:
    """The surplus of each typed line, on its own premium or else on the company's loading."""
    for at, typed in enumerate(options.lines):
        key = f"company.lines.{at}.severity"
        name = typed.name or tr("Line {number}", number=at + 1)
        named = _passed_on(inputs.law(typed.severity, key), options)
        yield _line(name, typed.rate, named, typed.premium, options, key)


def cover_lines(inputs: Inputs, options: CompanyOptions, progress: Progress) -> Iterator[LineSurplus]:
    """The surplus of each cover of the claims, with its own claim rate and claim size, on the company's loading."""
    claims = inputs.claims
    if not claims.years:
        message = tr("The claims have no dates, so their yearly rates are unknown: give the years that they cover.")
        remedies = (Remedy(tr("The file covers one year"), {"data.years": 1.0}), TYPE_THE_LINES)
        raise Refusal(message, "data.years", remedies)
    covers = _covers(claims, inputs.cache)
    for at, (name, own) in enumerate(covers):
        progress(at / len(covers))
        named = _cover_law(own, inputs, options, progress.quiet())
        yield _line(name, len(own) / claims.years, named, None, options, "company.limit")


@cached
def _covers(claims: Claims, cache: Cache) -> list[tuple[Label, Claims]]:
    """The costliest first."""
    if claims.segments is None:
        return [(tr("All claims"), claims)]
    totals = np.bincount(claims.segments, claims.amounts)
    if (count := int(np.count_nonzero(totals))) > MOST_LINES:
        message = tr(
            "There are {count:count} covers: group them into {most} at most, or choose another column.",
            count=count,
            most=MOST_LINES,
        )
        raise Refusal(message, "data.segment", (TYPE_THE_LINES,))
    order = np.argsort(-totals, kind="stable")[:count].tolist()
    return [(claims.segment_names[at] or tr("No cover"), claims.take(claims.segments == at)) for at in order]


def _cover_law(claims: Claims, inputs: Inputs, options: CompanyOptions, progress: Progress) -> NamedLaw:
    own = empirical_law(claims)
    if options.cover_law == "claims":
        return own
    if len(claims) < _CLAIMS_FOR_A_TAIL:
        message = trn(
            "No tail is fitted to {n:count} claim: it is used as it is, and the capital may be too low.",
            "No tail is fitted to only {n:count} claims: they are used as they are, and the capital may be too low.",
            n=len(claims),
        )
        return _unfitted(own, Notice("small_cover", message))
    asked: TailOptions = inputs.find(TailOptions) or TailOptions()
    # One typed threshold or bandwidth cannot suit covers of different sizes.
    tail = TailOptions("auto" if asked.method == "fixed" else asked.method, body=asked.body)
    kernel = None
    if tail.body == "kernel":
        smoothing: KernelOptions = inputs.find(KernelOptions) or KernelOptions()
        kernel = KernelOptions(smoothing.estimator, smoothing.rule, smoothing.r)

    try:
        body = fit_kernel(claims, kernel, inputs.cache, progress) if kernel else None
        fitted = fit_tail(claims, tail, body, inputs.cache, progress).claim_law(None)
    except Refusal:
        message = tr("No tail could be fitted, so the claims are used as they are and the capital may be too low.")
        return _unfitted(own, Notice("tail_not_fitted", message))
    if math.isinf(fitted.law.mean) and options.limit is None:
        message = tr(
            "The fitted tail has no mean, so no loading gives a premium. The claims are used as they are and the "
            "capital is too low: set a claim limit to keep the tail."
        )
        remedy = _limit(fitted.law, claims.rate or 1.0)
        return _unfitted(own, Notice("infinite_mean", message, remedies=(remedy,)))
    return _passed_on(fitted, options)


def _unfitted(own: NamedLaw, why: Notice) -> NamedLaw:
    """`why` already says that the claims have no tail; their other notices still hold."""
    return replace(own, notices=(why, *(notice for notice in own.notices if notice.code != "no_tail_mass")))


def _passed_on(named: NamedLaw, options: CompanyOptions) -> NamedLaw:
    """Without remedies, which would edit the fit to all the claims, nor doubts on a mean that is dealt with here."""
    settled = ("infinite_mean", "doubtful_mean") if options.limit else ("infinite_mean",)
    notices = (replace(notice, remedies=()) for notice in named.notices if notice.code not in settled)
    return replace(named, notices=tuple(notices))


def _limit(law: Law, rate: float) -> Remedy:
    return limit_remedy(usual_limit(law, rate), "company.limit")


def _line(
    name: Label, rate: float, named: NamedLaw, premium: float | None, options: CompanyOptions, key: str
) -> LineSurplus:
    law, title, notices = named.law, named.title, list(named.notices)
    if options.limit is not None:
        law, title = limited(law, options.limit), tr("{law}, limited to {limit:amount}", law=title, limit=options.limit)
    if math.isinf(law.mean):
        limit = _limit(law, rate)
        if premium is None:
            message = tr("The mean claim of “{name}” is infinite: limit the claims, or type its premium.", name=name)
            raise Refusal(message, key, (limit,))
        message = tr("The mean claim is infinite, so no premium is enough in the long run.")
        notices.append(Notice("infinite_mean", message, remedies=(limit,)))
    surplus = Surplus(rate, law, premium or (1 + options.loading) * rate * law.mean)
    check_scale(surplus.typical_claim, key)
    return LineSurplus(name, surplus, title, tuple(notices))
