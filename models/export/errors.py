"""The key figures and their three errors in words, for the summary panel and the report."""

from ..core.figures import Figure
from ..core.text import tr
from ..core.wording import MISSING, Wording
from ..study.overview import KeyFigure

ERROR_TITLES = (tr("Numerical error"), tr("Parameter interval"), tr("Model range"))
ERROR_MEANINGS = (
    tr("The error of the arithmetic, the simulation and the rounding, if the model and its parameters were right."),
    tr("The bootstrap interval: how far the figure could move with another sample of claims."),
    tr("The range over the credible claim-size models and thresholds. It is not a confidence interval."),
)


def errors_in_words(figure: KeyFigure, words: Wording) -> tuple[str, str, str]:
    """A key figure's numerical error, parameter interval and model range as text, with a dash for any unknown."""

    def span(ends: tuple[float, float] | None) -> str:
        if ends is None:
            return MISSING
        return words(tr("{low} to {high}", low=figure.rounded(ends[0]), high=figure.rounded(ends[1])))

    error = figure.numerical_error
    if error is None:
        numerical = MISSING
    elif error <= 1e-12 * abs(figure.headline.value):
        numerical = words(tr("exact"))
    else:
        # In the notation of the figure itself, however small the error.
        in_percent = figure.headline.kind == "probability" and figure.headline.value >= 1e-4
        numerical = "±\u00a0" + words(Figure(error, "percent" if in_percent else figure.headline.kind, error))
    return numerical, span(figure.spread.parameter), span(figure.spread.model)
