"""The options of the forecast: the count, the claim size and the largest claim of the book are set here alone."""

from dataclasses import dataclass
from typing import Any

from ...core.options import option
from ...core.text import Text, tr
from ...maths.forecast.simulation import MOST_YEARS
from ..frequency import Frequency, MixedPoissonCounts, NegativeBinomialCounts, PoissonCounts
from ..law_spec import LawSpec


def _trend(label: Text, help: Text, when: Any) -> Any:
    return option(
        None, label, help, minimum=-0.5, maximum=1, kind="percent", none=tr("From the data"), advanced=True, when=when
    )


def _swing(label: Text, help: Text, when: Any) -> Any:
    return option(
        None, label, help, minimum=0, maximum=1, kind="percent", none=tr("From the data"), advanced=True, when=when
    )


@dataclass(frozen=True)
class ForecastOptions:
    """The settings of the forecast: claim count, claim size, trends, yearly swings, parameter error and simulation."""

    frequency: Frequency = option(
        PoissonCounts(),
        tr("Claim count"),
        tr("Left to the data, next year's number of claims is forecast. A typed number is taken as known."),
    )
    severity: LawSpec = option(
        LawSpec(source="tail"),
        tr("Claim size"),
        tr(
            "The model that is fitted to the claims as if next year. A typed law is taken as known. The limit is the "
            "largest possible claim: left empty, it is the file's policy limit, or else one is assumed."
        ),
    )
    trend: bool = option(
        True,
        tr("Follow trends"),
        tr("Follow the drift in the number and the size of claims. Without it, all past years weigh alike."),
        when=lambda options: options.needs_data,
    )
    levels: tuple[float, ...] = option(
        (0.9, 0.99, 0.995),
        tr("Levels"),
        tr("The probability levels of the VaR and the TVaR."),
        minimum=0.001,
        maximum=0.9999,
        kind="percent",
    )
    count_trend: float | None = _trend(
        tr("Count trend"),
        tr("The yearly change in the number of claims, beyond that of the exposure."),
        lambda options: options.trend and options.forecasts_counts,
    )
    size_trend: float | None = _trend(
        tr("Size trend"),
        tr("The yearly change in the size of claims, beyond that of the index."),
        lambda options: options.trend and options.forecasts_sizes,
    )
    count_swing: float | None = _swing(
        tr("Count swing"),
        tr("The standard deviation of next year's claim rate around its trend."),
        lambda options: options.forecasts_counts and isinstance(options.frequency, PoissonCounts),
    )
    size_swing: float | None = _swing(
        tr("Size swing"),
        tr("The standard deviation of next year's level of claim sizes around its trend."),
        lambda options: options.forecasts_sizes,
    )
    parameter_error: bool = option(
        True,
        tr("Parameter error"),
        tr("Allow for the error of all that is fitted. Without it, the VaR is exceeded more often than it says."),
        advanced=True,
        when=lambda options: options.needs_data,
    )
    track_record: bool = option(
        True,
        tr("Track record"),
        tr("Forecast each of the last years from those before it, and compare with what happened."),
        advanced=True,
        when=lambda options: options.forecasts_counts and options.forecasts_sizes,
    )
    at: tuple[float, ...] = option(
        (),
        tr("Probability at"),
        tr("Yearly amounts at which to give the probability of not exceeding them."),
        minimum=0,
        kind="amount",
        advanced=True,
    )
    paths: int | None = option(
        None,
        tr("Simulated years"),
        tr("Left empty, as many as bring the standard error of each VaR well under 1%."),
        minimum=1024,
        maximum=4 * MOST_YEARS,
        kind="count",
        none=tr("Auto"),
        advanced=True,
    )
    seed: int = option(
        1, tr("Seed"), tr("The same seed gives the same simulated years."), minimum=0, kind="plain", advanced=True
    )

    @property
    def forecasts_counts(self) -> bool:
        """Whether next year's claim rate is forecast from the claims, rather than typed."""
        frequency = self.frequency
        has_rate = isinstance(frequency, PoissonCounts | NegativeBinomialCounts | MixedPoissonCounts)
        return has_rate and frequency.needs_data and getattr(frequency, "mean", None) is None

    @property
    def forecasts_sizes(self) -> bool:
        """Whether the claim size is fitted to the claims, rather than typed."""
        return self.severity.typed is None

    @property
    def needs_data(self) -> bool:
        """Whether the count or the claim size rests on the claims file."""
        return self.forecasts_sizes or self.frequency.needs_data
