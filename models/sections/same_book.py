"""Whether two sections of a study describe the same book of claims, and the notice that says how they differ."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..core.arrays import floats
from ..core.notices import Notice, Remedy
from ..core.text import Text, tr
from ..maths.aggregate.counts import CountLaw
from .contract import NamedLaw

_TOLERANCE = 0.005  # a smaller relative gap is the rounding of a typed figure
_SURVIVALS = floats([0.9, 0.75, 0.5, 0.25, 0.1, 0.01, 1e-3, 1e-4])


@dataclass(frozen=True, eq=False)
class CompoundModel:
    """The yearly count and the gross claim size of one section.

    `fitted_as` is the source and family of the claim size, such as ("tail", None), where the book is the plain fit
    to the claims file: nothing typed, and no limit but an assumed one. Two such books that are fitted alike differ
    only by what a forecast adds.
    """

    counts: CountLaw
    law: NamedLaw
    fitted_as: tuple[str, str | None] | None = None


def models_differ(
    own: CompoundModel, other: CompoundModel, other_name: Text, remedies: tuple[Remedy, ...] = ()
) -> tuple[Notice, ...]:
    """The notice for the section whose book is `own`, if `other` differs. `other_name` is like "the forecast"."""
    found = tuple(differences(own, other))
    if not found:
        return ()
    if own.fitted_as is not None and own.fitted_as == other.fitted_as:
        message = tr(
            "These figures describe the average past year, with a claim rate of {rate} and a mean claim of "
            "{size:amount}; {other} has {next_rate} and {next_size:amount} for next year, and allows for their "
            "uncertainty.",
            rate=own.counts.mean,
            size=own.law.law.mean,
            other=other_name,
            next_rate=other.counts.mean,
            next_size=other.law.law.mean,
        )
        return (Notice("models_differ", message, warning=False, remedies=remedies),)
    sentences = found[0]
    for sentence in found[1:]:
        sentences = tr("{first} {second}", first=sentences, second=sentence)
    message = tr("These figures do not describe the same book as {other}. {how}", other=other_name, how=sentences)
    return (Notice("models_differ", message, remedies=remedies),)


def differences(own: CompoundModel, other: CompoundModel) -> Iterator[Text]:
    """One sentence for each of the rate, the spread of the counts, the claim size and the limit that differs."""
    if not _close(own.counts.mean, other.counts.mean):
        yield tr("The claim rate is {own} a year here and {other} there.", own=own.counts.mean, other=other.counts.mean)
    yield from _spread(own.counts, other.counts)
    yield from _size(own.law, other.law)
    yield from _limit(own.law.law.upper, other.law.law.upper)


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_TOLERANCE)


def _spread(own: CountLaw, other: CountLaw) -> Iterator[Text]:
    if not (own.mean and other.mean):
        return
    # At the same rate, so that a change of rate alone is not told twice.
    here, there = (counts.cumulants[1] / counts.mean for counts in (own, other))
    rescaled = other.scaled(own.mean / other.mean)
    if _close(here, there) or _close(here, rescaled.cumulants[1] / rescaled.mean):
        return
    if here < there:
        yield tr(
            "The number of claims varies less here, which lowers the risk: its variance is {own} times its mean, "
            "against {other}.",
            own=here,
            other=there,
        )
    else:
        yield tr(
            "The number of claims varies more here, which raises the risk: its variance is {own} times its mean, "
            "against {other}.",
            own=here,
            other=there,
        )


def _size(own: NamedLaw, other: NamedLaw) -> Iterator[Text]:
    """The laws are compared below the lower of their limits, which has a sentence of its own."""
    limit = min(own.law.upper, other.law.upper)
    here, there = (np.minimum(named.law.isf(_SURVIVALS), limit) for named in (own, other))
    means = [float(named.law.limited_mean(limit)) for named in (own, other)]
    if not (_close(*means) and np.allclose(here, there, rtol=_TOLERANCE, atol=0)):
        yield tr(
            "The claim size is {own} here, with a mean of {own_mean:amount}, and {other} there, with a mean of "
            "{other_mean:amount}.",
            own=own.title,
            own_mean=own.law.mean,
            other=other.title,
            other_mean=other.law.mean,
        )


def _limit(own: float, other: float) -> Iterator[Text]:
    if _close(own, other):
        return
    if math.isinf(own):
        yield tr("A claim has no limit here, and costs {limit:amount} at most there.", limit=other)
    elif math.isinf(other):
        yield tr("A claim costs {limit:amount} at most here, and has no limit there.", limit=own)
    else:
        yield tr("A claim costs {own:amount} at most here, and {other:amount} there.", own=own, other=other)
