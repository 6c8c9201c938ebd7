"""The section "collective"."""

import math

from ...core.figures import Figure
from ...core.progress import Progress
from ...core.views import Display, Hint
from ...maths.aggregate.counts import NegativeBinomial
from ...maths.laws.families.lognormal import Lognormal
from ..contract import Section
from ..frequency import KEY, PoissonCounts
from ..law_spec import LawSpec
from .analysis import estimate, run
from .charts import charts
from .options import CollectiveOptions
from .result import CollectiveResult
from .summary import methods, summary
from .tables import tables


def display(result: CollectiveResult, progress: Progress) -> Display:
    """The charts and tables of the yearly loss, and the values that were left to the program."""
    hints = {f"{KEY}.mean": Hint(Figure(result.counts.mean))}
    if isinstance(result.counts, NegativeBinomial):
        hints[f"{KEY}.size"] = Hint(Figure(result.counts.size))
    if grid := result.shown.grid:
        hints["collective.step"] = Hint(Figure(grid.step, "amount"))
        hints["collective.nodes"] = Hint(Figure(grid.nodes, "count"))
    if result.options.layer and result.counts.mean > 0:
        # From a typical claim to one that comes once in 200 years.
        low, high = result.law.law.isf([0.5, min(0.005 / result.counts.mean, 0.005)]).tolist()
        if 0 < low < high < math.inf:
            hints["collective.layer.retention"] = Hint(slider=(low, high))
    if result.years:
        hints["collective.paths"] = Hint(Figure(result.years, "count"))
    return Display(charts(result, progress), list(tables(result, progress)), hints)


SECTION = Section(
    options=CollectiveOptions,
    needs=lambda options: options.needs,
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    uses=frozenset({"forecast"}),
    reads=lambda options: {"reinsurance"},
    standalone=CollectiveOptions(PoissonCounts(100.0), LawSpec(typed=Lognormal(8.0, 1.0))),
    costly=lambda options: options.simulates or options.method in ("panjer", "convolution"),
    estimate=estimate,
)
