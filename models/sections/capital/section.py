"""The section "capital"."""

from ...core.figures import Figure
from ...core.progress import Progress
from ...core.views import Display, Hint
from ..contract import Section
from .analysis import run
from .charts import charts
from .options import CapitalOptions
from .result import CapitalResult
from .summary import methods, summary
from .tables import tables
from .words import share


def display(result: CapitalResult, progress: Progress) -> Display:
    is_one_line = result.lines is None or not result.lines.compared
    hints = {
        "capital.growth": Hint(share(result.plan.growth)),
        "capital.inflation": Hint(share(result.plan.inflation)),
        "capital.paths": Hint(Figure(result.plan.losses.shape[1], "count")),
        "capital.copula": Hint(unused=is_one_line),
    }
    return Display(list(charts(result)), list(tables(result)), hints)


SECTION = Section(
    options=CapitalOptions,
    needs=lambda options: options.needs,
    run=run,
    display=display,
    summary=summary,
    methods=lambda result: list(methods(result)),
    uses=frozenset({"forecast", "reinsurance"}),
    reads=lambda options: {"severity", "kernel", "tail"},  # to fit covers and resamples as the forecast was
)
