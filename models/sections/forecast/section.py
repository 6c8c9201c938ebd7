"""The section "forecast"."""

import math

from ...core.figures import Figure
from ...core.progress import Progress
from ...core.views import Display, Hint
from ...maths.laws.families.lognormal import Lognormal
from ..contract import Section
from ..frequency import PoissonCounts
from ..law_spec import LawSpec
from .analysis import run
from .charts import charts
from .notices import LIMIT_KEY
from .options import ForecastOptions
from .result import ForecastResult
from .summary import expected_claims, methods, percent, summary
from .tables import tables


def display(result: ForecastResult, progress: Progress) -> Display:
    """The charts and tables of the forecast, and the values that were left to the program."""
    fitted, book = result.fitted, result.book
    hints = {
        "forecast.frequency.mean": Hint(expected_claims(result)),
        "forecast.paths": Hint(Figure(len(result.years), "count")),
    }
    if math.isfinite(book.limit):
        hints[LIMIT_KEY] = Hint(Figure(book.limit, "amount"))
    parts = (("count", fitted.count_trend, book.count_factor), ("size", fitted.size_trend, book.size_factor))
    for name, trend, factor in parts:
        if trend:
            hints[f"forecast.{name}_trend"] = Hint(percent(math.expm1(trend.drift)))
            hints[f"forecast.{name}_swing"] = Hint(percent(factor.swing))
    return Display(charts(result), tables(result), hints)


SECTION = Section(
    options=ForecastOptions,
    needs=lambda options: {"data"} if options.needs_data else set(),
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    uses=frozenset({"data"}),
    # The claim-size model is fitted again, to the claims as if next year, so only its settings are taken.
    reads=lambda options: options.severity.needs - {"data"},
    standalone=ForecastOptions(PoissonCounts(100.0), LawSpec(typed=Lognormal(8.0, 1.0))),
)
