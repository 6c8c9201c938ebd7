"""A study's answer as plain data, from which the window's overview and the report's first pages are drawn."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from ..core.figures import Figure, Headline
from ..core.notices import Notice
from ..core.text import Text, tr
from ..core.views import Assumption, Chart, Spread
from ..core.wording import Wording, rounding_step
from .outcome import Outcome
from .study import Study

# The sections whose figures make the answer, in the order in which each rests on the last.
BOOK = ("forecast", "reinsurance", "capital")
_FINEST = 1e-3  # four digits are enough for a summary, however exact the arithmetic
_MOST_ANSWERS, _MOST_CHARTS = 4, 3
GROSS_AND_NET = (
    ("forecast.mean", "reinsurance.net_mean"),
    ("forecast.var", "reinsurance.net_var"),
    ("capital.required", "capital.required_net"),
)
_ANSWERS = (*GROSS_AND_NET, ("capital.solvency_ratio", "capital.ruin"))
_BRIEF_NAMES = {
    "forecast.mean": tr("Expected loss"),
    "forecast.var": tr("1-in-200 loss"),
    "capital.required": tr("Required capital"),
    "capital.solvency_ratio": tr("Solvency ratio"),
    "reinsurance.net_mean": tr("net"),
    "reinsurance.net_var": tr("net"),
    "capital.required_net": tr("net"),
}
_CHARTS = (("forecast", "history"), ("forecast", "track_record"), ("capital", "tornado"))
_SETTINGS = ("capital.premium", "capital.held", "forecast.severity.limit", "reinsurance.in_force")
_CLASSICAL_SETTINGS = ("ruin.loading", "ruin.premium", "ruin.capital", "ruin.target", "collective.severity.limit")


@dataclass(frozen=True)
class KeyFigure:
    """A headline figure with its numerical error, parameter interval and model range, and whether it is up to date."""

    section: str
    headline: Headline
    spread: Spread
    current: bool

    @property
    def brief_name(self) -> Text:
        """Its name in a line of figures, where a net figure follows its gross one."""
        return _BRIEF_NAMES.get(self.headline.key, self.headline.label)

    @property
    def shown(self) -> Figure:
        """The figure as the summary gives it: rounded to what its errors leave, with millions written as such."""
        return self.shortened().rounded(self.headline.value)

    @property
    def range(self) -> Text | None:
        """From the lowest to the highest that other samples of claims and other credible models give."""
        known = [ends for ends in (self.spread.parameter, self.spread.model) if ends is not None]
        if not known:
            return None
        low, high = min(low for low, _ in known), max(high for _, high in known)
        return tr("{low} to {high}", low=self.shortened().rounded(low), high=self.shortened().rounded(high))

    @property
    def arithmetic_error(self) -> float | None:
        """The distance from the value to its farther numerical bound; None with no bounds, or no finite value."""
        bounds, value = self.headline.bounds, self.headline.value
        if bounds is None or not math.isfinite(value):
            return None
        return max(value - bounds[0], bounds[1] - value, 0.0)

    @property
    def numerical_error(self) -> float | None:
        """The error of the figure as it is shown: that of the arithmetic and that of its rounding."""
        error, value = self.arithmetic_error, self.headline.value
        step = rounding_step(value, self.rounded(value).error or 0.0)
        if error is None or not step:
            return error
        whole = error + abs(round(value / step) * step - value)
        return 0.0 if whole <= 1e-12 * abs(value) else max(whole, step / 2)

    def shortened(self) -> "KeyFigure":
        """The same figure, with millions written as such."""
        kind = "short" if self.headline.kind == "amount" else self.headline.kind
        return replace(self, headline=replace(self.headline, kind=kind))

    def rounded(self, value: float) -> Figure:
        """`value` to the digits that the larger of the numerical and parameter errors leaves."""
        errors = [self.arithmetic_error or 0.0, abs(value) * _FINEST]
        if self.spread.parameter is not None:
            # A quarter of the half-width, so that rounding adds little to the error itself.
            errors.append((self.spread.parameter[1] - self.spread.parameter[0]) / 8)
        error = max(math.inf if math.isnan(error) else error for error in errors)
        return Figure(value, self.headline.kind, error)


@dataclass(frozen=True)
class SectionSummary:
    """What one section says in the overview: its sentences, its assumptions and the warnings that start in it."""

    section: str
    sentences: Sequence[Text]
    assumptions: Sequence[Assumption]
    warnings: Sequence[Notice]
    current: bool


@dataclass(frozen=True)
class Overview:
    """A study's answer: its key figures, each section's summary, and the charts and warnings that go with them."""

    figures: Sequence[KeyFigure]  # all of them
    parts: Sequence[SectionSummary]
    answers: Sequence[Sequence[KeyFigure]]  # the few to show large, in ones or pairs such as gross and net
    charts: Sequence[tuple[str, Chart]]  # those that explain the answers, each with its section
    warnings: Sequence[tuple[str, Notice]]  # those that bear on the answers, each with its section

    @property
    def question(self) -> Text | None:
        """What stands in place of a solvency ratio and a probability of ruin, while no capital held is given."""
        keys = {figure.headline.key for figure in self.figures}
        if "capital.required" in keys and not keys & set(_ANSWERS[-1]):
            return tr(
                "What capital do you hold? Give it, with the premium, for the solvency ratio and the risk of ruin."
            )
        return None


def reading_rank(section: str) -> int:
    """A section's place in the order of reading. The answers are read first, then what they rest on."""
    return (*BOOK, "collective", "ruin", "tail", "uncertainty", "data", section).index(section)


def settings_of(study: Study) -> list[str]:
    """The keys of the few settings that stand beside the answers."""
    keys = _SETTINGS if "forecast" in study.sections else _CLASSICAL_SETTINGS
    return [key for key in keys if key.partition(".")[0] in study.sections]


def in_money_of(words: Wording, study: Study, outcomes: Mapping[str, Outcome]) -> Wording:
    """`words` with the currency and unit of the claims, or those typed for a study that has none."""
    if "data" not in study.sections:
        return words.in_money(study.presentation.currency, study.presentation.unit)
    claims = getattr(outcomes["data"].result, "claims", None) if "data" in outcomes else None
    return words.in_money(None) if claims is None else words.in_money(claims.currency, claims.unit)


def overview(outcomes: Mapping[str, Outcome], outdated: Collection[str] = ()) -> Overview:
    """The study's answer, gathered from the outcomes of its sections, of which some may be `outdated`.

    Errors computed for other settings are left out rather than set beside a figure they do not belong to.
    """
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
        sentences = [_with_rounding(sentence, figures) for sentence in outcome.summary.sentences]
        parts.append(SectionSummary(name, sentences, outcome.summary.assumptions, warnings, name not in outdated))
    answers = _answers(figures)
    warnings_on_answers = _warnings(outcomes, outdated, parts, answers)
    return Overview(list(figures.values()), parts, answers, _charts(outcomes), warnings_on_answers)


def _answers(figures: Mapping[str, KeyFigure]) -> list[list[KeyFigure]]:
    groups: Sequence[Sequence[str]] = _ANSWERS
    if not any(figure.section in BOOK for figure in figures.values()):
        risks = [key for key in figures if key.startswith(("var.", "tvar."))]
        groups = [["mean"], risks, ["required_capital", "ruin_probability"]]
        others = [key for key in figures if not any(key in group for group in groups)]
        groups = [*groups, *(others[at : at + 2] for at in range(0, len(others), 2))]
    found = ([figures[key] for key in group if key in figures][:2] for group in groups)
    return [group for group in found if group][:_MOST_ANSWERS]


def _charts(outcomes: Mapping[str, Outcome]) -> list[tuple[str, Chart]]:
    charts = {name: outcome.display.charts for name, outcome in outcomes.items()}
    chosen = [(name, chart) for name, key in _CHARTS for chart in charts.get(name, ()) if chart.key == key]
    if "forecast" in outcomes:  # which has no track record on a single year
        others = [("forecast", chart) for chart in charts["forecast"][:2]]
    else:
        others = [(name, charts[name][0]) for name in sorted(outcomes, key=reading_rank) if charts[name]]
    return [*chosen, *(pair for pair in others if pair not in chosen)][:_MOST_CHARTS]


def _warnings(
    outcomes: Mapping[str, Outcome],
    outdated: Collection[str],
    parts: Sequence[SectionSummary],
    answers: Sequence[Sequence[KeyFigure]],
) -> list[tuple[str, Notice]]:
    """Those of the claims and of the sections that give an answer; a law's warning has travelled there with it."""
    sections = {"data", *(figure.section for answer in answers for figure in answer)}
    if "forecast" not in outcomes:
        return [(part.section, notice) for part in parts if part.current for notice in part.warnings]
    found: list[tuple[str, Notice]] = []
    for name, outcome in outcomes.items():
        if name in sections and name not in outdated:
            said = [notice.message for _, notice in found]
            found += [(name, each) for each in outcome.result.notices if each.warning and each.message not in said]
    return found


def _with_rounding(text: Text, figures: Mapping[str, KeyFigure]) -> Text:
    def rounded(value: object) -> object:
        if isinstance(value, Headline) and value.key in figures:
            return figures[value.key].shortened().rounded(value.value)
        return _with_rounding(value, figures) if isinstance(value, Text) else value

    return replace(text, values=tuple((name, rounded(value)) for name, value in text.values))
