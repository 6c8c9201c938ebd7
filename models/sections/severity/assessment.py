"""One family fitted to the claims, with its errors, its distances and what its users must be told."""

import math
from dataclasses import dataclass
from functools import cached_property

from ...core.cache import Cache, cached
from ...core.claims import Claims
from ...core.notices import Notice
from ...core.progress import Progress
from ...core.text import Label, Text, tr
from ...maths.fitting.goodness_of_fit import MeanGap, TailMiss, mean_gap, tail_miss
from ...maths.fitting.kaplan_meier import observed_of
from ...maths.fitting.maximum_likelihood import Fit, standard_errors
from ...maths.fitting.ranking import ChampernowneMethod, fit_as_asked
from .law_notices import mean_gap_notices
from .refusals import as_refusals


@dataclass(frozen=True, eq=False)
class Assessment:
    """One family's fit, and whether it misses the tail or the mean of the claims."""

    fit: Fit
    tail_miss: TailMiss | None
    mean_gap: MeanGap | None

    @property
    def title(self) -> Text:
        return self.fit.law.title

    @property
    def title_of_figures(self) -> Text:
        """The family's name, with that of its limiting law where the figures are that law's."""
        return tr("{law}, as {limit}", law=self.title, limit=self.fit.limit.title) if self.fit.limit else self.title

    @cached_property
    def errors(self) -> dict[str, float | None]:
        """The standard error of each parameter; None where it has none."""
        return standard_errors(self.fit)

    @property
    def has_no_mean(self) -> bool:
        return math.isinf(self.fit.claim_law.mean)

    @property
    def remarks(self) -> tuple[Label, ...]:
        """The notices, in a few words each."""
        remarks: list[Label] = []
        if self.fit.limit:
            remarks.append(tr("tends to {law}", law=self.fit.limit.title))
        elif self.fit.at_boundary:
            remarks.append(tr("at a boundary"))
        elif self.fit.params.get("c") == 0:
            remarks.append("c = 0")
        if self.tail_miss:
            remarks.append(tr("tail too light") if self.tail_miss.is_too_light else tr("tail too heavy"))
        if self.has_no_mean:
            remarks.append(tr("infinite mean"))
        elif gap := self.mean_gap:
            remarks.append(tr("mean too low") if gap.fitted < gap.observed else tr("mean too high"))
        return tuple(remarks)

    @property
    def boundary_notices(self) -> tuple[Notice, ...]:
        """The warning that the fit ends at a boundary of its parameters, if it does."""
        if self.fit.limit:
            message = tr(
                "{law}: the fit ends at a boundary of its parameters, where it becomes the {limit} law. The "
                "figures given are those of that law.",
                law=self.title,
                limit=self.fit.limit.title,
            )
        else:
            message = tr(
                "{law}: the fit ends at a boundary of its parameters, so they are unreliable and have no standard"
                " errors. Prefer another law.",
                law=self.title,
            )
        return (Notice("boundary_fit", message),) if self.fit.at_boundary else ()

    @property
    def tail_notices(self) -> tuple[Notice, ...]:
        """The warnings that the fit misses the largest claims, or their mean."""
        if self.tail_miss is None:
            return self.mean_notices
        message = tr(
            "{law} does not fit the tail: the expected number of claims of {amount:amount} or more is {expected},"
            " against {seen:count} in the data. Use a fitted tail for high quantiles.",
            law=self.title,
            amount=self.tail_miss.amount,
            seen=self.tail_miss.seen,
            expected=float(f"{self.tail_miss.expected:.3g}"),
        )
        return (Notice("tail_rejected", message), *self.mean_notices)

    @property
    def mean_notices(self) -> tuple[Notice, ...]:
        """The warning that the fitted mean is infinite, or far from that of the claims."""
        message = tr(
            "{law}: the fitted law has an infinite mean, so set a claim limit to price with it.", law=self.title
        )
        return (Notice("infinite_mean", message),) if self.has_no_mean else mean_gap_notices(self.title, self.mean_gap)


@cached
def assess(
    family: str, claims: Claims, champernowne: ChampernowneMethod, cache: Cache, progress: Progress
) -> Assessment:
    """Fit one family, and see whether it misses the tail or the mean of the claims."""
    with as_refusals():
        fit = fit_as_asked(family, claims, champernowne, cache=cache, progress=progress)
    observed = observed_of(claims)
    return Assessment(fit, tail_miss(fit.claim_law, observed), mean_gap(fit.claim_law, observed))
