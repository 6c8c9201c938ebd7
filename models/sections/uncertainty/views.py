"""The panel, the summary's part and the report's account of the methods."""

from ...core.figures import Figure, Headline
from ...core.progress import Progress
from ...core.text import Text, tr
from ...core.views import Assumption, Display, Summary
from ...maths.uncertainty.intervals import FEWEST_TO_CORRECT
from .replicate_charts import band_charts, histograms
from .result import UncertaintyResult
from .tables import tables
from .variant_charts import model_charts, tornadoes


def display(result: UncertaintyResult, progress: Progress) -> Display:
    """The bootstrap bands, the tornadoes, the figures by model and the histograms of replicates, with the tables."""
    charts = [*band_charts(result), *tornadoes(result), *model_charts(result), *histograms(result)]
    return Display(charts, list(tables(result)))


def summary(result: UncertaintyResult) -> Summary:
    """The uncertainty of the capital in sentences, and the interval and the model range of each headline figure."""
    options = result.options
    sentences = [sentence for one in reversed(result.capitals) if (sentence := _sentence(result, one))]
    if not result.varying:
        sentences = [tr("Every law and rate was typed, so no parameter or model error is known.")]
    assumptions = [
        Assumption("uncertainty.level", tr("Confidence"), Figure(options.level, "percent")),
        Assumption("uncertainty.replicates", tr("Replicates"), Figure(options.replicates, "count")),
    ]
    spreads = {headline.key: result.spread(headline.key) for headline in result.chain.headlines}
    return Summary(sentences, assumptions=assumptions, spreads=spreads)


def _sentence(result: UncertaintyResult, headline: Headline) -> Text | None:
    ends = result.spread(headline.key).parameter
    if ends is None or ends[0] == ends[1]:
        return None
    low, high = (Figure(end, "short", max((ends[1] - ends[0]) / 8, 1e-3 * end)) for end in ends)
    figure = tr("the required capital") if headline.key == "required_capital" else tr("the VaR")
    if result.lacks_upper_limit(headline.key):
        return tr("The claims set no useful upper limit to {figure}: it is {low} or more.", figure=figure, low=low)
    return tr(
        "Allowing for the error of the fit, {figure} lies between {low} and {high} with {level:percent} confidence.",
        figure=figure,
        low=low,
        high=high,
        level=result.options.level,
    )


def methods(result: UncertaintyResult) -> list[Text]:
    """The report's account of the bootstrap and of the model range."""
    options = result.options
    used = []
    if result.bootstrap.has_interval:
        bootstrap = tr(
            "Parameter intervals are {level:percent} bootstrap intervals from {count:count} replicates (seed {seed}). "
            "Each replicate draws a number of claims, resamples them and refits all that was fitted; the premium and "
            "the capital do not change.",
            level=options.level,
            count=options.replicates,
            seed=options.seed,
        )
        used.append(bootstrap)
        if len(result.bootstrap.found) >= FEWEST_TO_CORRECT:
            used.append(tr("Their ends are corrected for bias and skewness (the BCa method; Efron, 1987)."))
    model_range = tr(
        "The model range spans the claim-size laws and thresholds that the claims do not clearly reject in the "
        "tail, {count:count} in all. It is not a confidence interval.",
        count=sum(one.counts for one in result.candidates),
    )
    return [*used, model_range]
