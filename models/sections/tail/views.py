"""What the panel, the summary and the report show of a fitted tail."""

from contextlib import suppress

import numpy as np

from ...core.figures import Figure
from ...core.notices import Refusal
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Assumption, Display, Hint, Summary
from ...maths.extremes.gpd_likelihood import leaves_a_tail
from ...maths.extremes.splicing import automatic
from ...maths.extremes.threshold_stability import LEVEL
from ..severity.use_law import use_law
from .analysis import TailResult
from .diagnostic_charts import estimator_charts, spacings_charts, stability_charts
from .fit_charts import first_charts, quantile_plots, tail_charts
from .options import BODIES
from .tables import tables
from .threshold_axis import ThresholdAxis


def display(result: TailResult, progress: Progress) -> Display:
    """The charts that help to choose the threshold and to judge the fit, and the tables of the fitted tail."""
    axis, across = ThresholdAxis(result.data, result.threshold), _quantile_by_threshold(result, progress)
    charts = [
        *first_charts(result, axis),
        *stability_charts(result, axis, across, progress),
        *tail_charts(result, axis),
        *quantile_plots(result, axis),
        *estimator_charts(result, axis, progress),
        *spacings_charts(result, axis),
    ]
    return Display(charts, list(tables(result, across)), {"tail.threshold": _hint(result)}, [use_law("tail")])


def _quantile_by_threshold(result: TailResult, progress: Progress) -> dict[float, float]:
    found = {}
    for threshold in result.reasonable_thresholds().tolist():
        progress.check()
        with suppress(Refusal):  # too few claims below it for a fitted body
            found[threshold] = float(result.law_at(threshold).quantile(LEVEL))
    return found


def _hint(result: TailResult) -> Hint:
    possible = result.data.values[np.flatnonzero(leaves_a_tail(result.data))]
    slider = (float(possible[0]), float(possible[-1])) if len(possible) > 1 else None
    return Hint(automatic=Figure(automatic(result.claims).threshold, "amount"), slider=slider)


def summary(result: TailResult) -> Summary:
    """The number of exceedances and the shape ξ in a sentence, with the threshold and the body assumed."""
    error = result.standard_errors[0] if result.standard_errors else None
    sentence = tr(
        "The {count:count} claims above {threshold:amount} give a generalised Pareto tail of shape {xi}.",
        count=result.exceedances,
        threshold=result.threshold,
        xi=Figure(result.law.tail.xi, "number", error),
    )
    threshold = Figure(result.threshold, "amount")
    fixed = result.options.given_threshold is not None
    assumption = Assumption(
        "tail.threshold" if fixed else "tail.method",
        tr("Threshold"),
        threshold if fixed else tr("{threshold} (automatic)", threshold=threshold),
    )
    assumptions = [assumption]
    if result.options.body != "empirical":
        assumptions.append(Assumption("tail.body", tr("Body"), BODIES[result.options.body]))
    return Summary([sentence], assumptions=assumptions)


_CHOICES = {
    "auto": tr(
        "The threshold starts from the 5√n largest claims and rises until an Anderson-Darling test at about 5% accepts "
        "the tail."
    ),
    "fixed": tr("The threshold was chosen by the analyst."),
    "spacings": tr(
        "The threshold and the tail maximise the product of spacings of the spliced law (Doucet, 2014, section 5.6)."
    ),
    "gerstengarbe": tr("The threshold is the crossing of the Gerstengarbe plot (Doucet, 2014, chapter 5)."),
}


def methods(result: TailResult) -> list[Text]:
    """The report's account of the fit, the choice of threshold, the intervals and the body."""
    if result.splice.search:
        fit = tr("Claims above the threshold follow a generalised Pareto law.")
    else:
        fit = tr(
            "Claims above the threshold follow a generalised Pareto law fitted by maximum likelihood (Doucet, 2014, "
            "chapter 5)."
        )
    errors = tr("Standard errors come from the observed information, and intervals from the profile likelihood.")
    body = tr("Law up to the threshold: {body}.", body=BODIES[result.options.body])
    unset = result.options.method == "fixed" and result.options.threshold is None
    return [fit, _CHOICES["auto" if unset else result.options.method], errors, body]
