"""The claims that ruin is computed for: those of the section's own settings, or of the forecast that it follows."""

from dataclasses import dataclass, replace

from ...core.notices import Notice, Refusal, Remedy
from ...core.text import tr
from ...maths.aggregate.counts import CountLaw, Poisson
from ...maths.ruin.mixed_poisson import StructureLaw
from ..collective.following import claim_law_of
from ..collective.options import CollectiveOptions
from ..contract import Inputs, NamedLaw
from ..forecast.result import ForecastResult
from ..same_book import CompoundModel
from .options import RuinOptions


@dataclass(frozen=True, eq=False)
class GrossClaims:
    """The claims before reinsurance: their yearly count, the law of its rate if that is random, and their size."""

    counts: CountLaw  # of one year
    mixing: StructureLaw | None  # of their rate
    law: NamedLaw
    notices: tuple[Notice, ...] = ()  # of the counts

    def as_computed(self, options: RuinOptions) -> CompoundModel:
        """The count and the claim size that ruin is computed with, to compare with those of another section.

        Counts are Poisson unless they have a random rate and there is a horizon to honour it.
        """
        counts = self.counts if self.mixing and options.horizon is not None else Poisson(self.counts.mean)
        spec = options.severity
        is_plain = not options.follow and options.takes_data_rate and spec.limit is None
        return CompoundModel(counts, self.law, (spec.source, spec.family) if is_plain and spec.source else None)


def gross_claims(inputs: Inputs, options: RuinOptions) -> GrossClaims:
    """The claims of the forecast if it is followed, or else of the section's settings. Some must be expected."""
    claims = _of_the_forecast(inputs, options) if options.follow else _of_the_options(inputs, options)
    if not claims.counts.mean > 0:
        message = tr("No claim is expected, so there is no ruin to study: give a number of claims above zero.")
        raise Refusal(message, "forecast.frequency" if options.follow else "ruin.frequency")
    return claims


def _of_the_options(inputs: Inputs, options: RuinOptions) -> GrossClaims:
    law = inputs.law(options.severity, "ruin.severity")
    if options.rate is not None and options.frequency_has_rate:
        message = tr("The number of claims is given twice, as claims a year and in the law of the count: keep one.")
        raise Refusal(message, "ruin.rate", (Remedy(tr("Keep that of the law"), {"ruin.rate": None}),))
    if options.takes_data_rate:
        inputs.rate("ruin.rate")  # refuses on the field that is in view
    fitted = options.count_model.fit(inputs, "ruin.frequency")
    notices = fitted.notices
    if options.horizon is None:
        # The negative binomial that they offer would change nothing in ultimate ruin.
        notices = tuple(replace(notice, remedies=()) for notice in notices)
    return GrossClaims(fitted.law, StructureLaw.of(fitted.law), law, notices)


def _of_the_forecast(inputs: Inputs, options: RuinOptions) -> GrossClaims:
    counts = inputs.get(ForecastResult).counts
    mixing = StructureLaw.of(counts)
    if options.rate is not None:
        counts = counts.scaled(options.rate / counts.mean) if mixing else Poisson(options.rate)
    return GrossClaims(counts, mixing, claim_law_of(inputs, CollectiveOptions(follow=True)))
