"""The summary of a study: its headline figures with their three errors, rounded to what they deserve."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..core.figures import Figure, Headline
from ..core.notices import Notice, Remedy
from ..core.text import Text, tr
from ..core.views import Assumption, Spread
from .outcome import Outcome

_FINEST = 1e-3  # four digits are enough for a summary, however exact the arithmetic


@dataclass(frozen=True)
class KeyFigure:
    section: str
    headline: Headline
    spread: Spread
    current: bool

    @property
    def numerical_error(self) -> float | None:
        bounds, value = self.headline.bounds, self.headline.value
        if bounds is None or not math.isfinite(value):
            return None
        return max(value - bounds[0], bounds[1] - value, 0.0)

    def shortened(self) -> "KeyFigure":
        """The same figure, with millions written as such."""
        kind = "short" if self.headline.kind == "amount" else self.headline.kind
        return replace(self, headline=replace(self.headline, kind=kind))

    def rounded(self, value: float) -> Figure:
        """`value` to the digits that the larger of the numerical and parameter errors leaves."""
        errors = [self.numerical_error or 0.0, abs(value) * _FINEST]
        if self.spread.parameter is not None:
            # A quarter of the half-width, so that rounding adds little to the error itself.
            errors.append((self.spread.parameter[1] - self.spread.parameter[0]) / 8)
        error = max(math.inf if math.isnan(error) else error for error in errors)
        return Figure(value, self.headline.kind, error)


@dataclass(frozen=True)
class Part:
    section: str
    sentences: Sequence[Text]
    assumptions: Sequence[Assumption]
    warnings: Sequence[Notice]
    current: bool


@dataclass(frozen=True)
class Overview:
    figures: Sequence[KeyFigure]
    parts: Sequence[Part]


def reading_rank(section: str) -> int:
    """The answers are read first, then what they rest on."""
    return ("collective", "ruin", "tail", "uncertainty", "data", section).index(section)


def overview(outcomes: Mapping[str, Outcome], outdated: Collection[str] = ()) -> Overview:
    """Errors computed for other settings are left out rather than set beside a figure they do not belong to."""
    spreads = {
        key: spread
        for name, outcome in outcomes.items()
        if name not in outdated
        for key, spread in outcome.summary.spreads.items()
    }
    figures = {
        headline.key: KeyFigure(name, headline, spreads.get(headline.key, Spread(None, None)), name not in outdated)
        for name, outcome in outcomes.items()
        for headline in outcome.summary.headlines
    }
    parts = []
    said: list[Text] = []
    for name, outcome in outcomes.items():
        # A law's warning travels with it through the sections: say it once, where it starts.
        warnings = [notice for notice in outcome.result.notices if notice.warning and notice.message not in said]
        said += [notice.message for notice in warnings]
        if name == "ruin" and "collective" in outcomes and "collective" not in outdated:
            warnings += _other_portfolio(outcomes["collective"].result, outcome.result)
        sentences = [_with_rounding(sentence, figures) for sentence in outcome.summary.sentences]
        parts.append(Part(name, sentences, outcome.summary.assumptions, warnings, name not in outdated))
    return Overview(list(figures.values()), parts)


def _other_portfolio(yearly: Any, ruin: Any) -> list[Notice]:
    """The two sections have settings of their own, and side by side their figures would pass for one portfolio's."""
    law, rate = yearly.options.severity, float(yearly.counts.mean)
    if law == ruin.options.severity and math.isclose(rate, ruin.surplus.rate, rel_tol=0.02):
        return []
    message = tr("Ruin rests on another claim-size law or claim rate than the yearly loss.")
    align = Remedy(tr("Use those of the yearly loss"), {"ruin.severity": law, "ruin.rate": rate})
    return [Notice("other_portfolio", message, remedies=(align,) if rate > 0 else ())]


def _with_rounding(text: Text, figures: Mapping[str, KeyFigure]) -> Text:
    def rounded(value: object) -> object:
        if isinstance(value, Headline) and value.key in figures:
            return figures[value.key].shortened().rounded(value.value)
        return _with_rounding(value, figures) if isinstance(value, Text) else value

    return replace(text, values=tuple((name, rounded(value)) for name, value in text.values))
