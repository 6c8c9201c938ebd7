"""The section "capital"."""

from ...core.figures import Figure
from ...core.progress import Progress
from ...core.views import Display, Hint
from ..contract import Section
from .analysis import PARTS, run
from .charts import charts
from .options import CapitalOptions
from .result import CapitalResult
from .summary import methods, summary
from .tables import tables
from .words import share


def display(result: CapitalResult, progress: Progress) -> Display:
    """The charts and tables of the parts computed so far, and the values that were left to the program."""
    hints = {"capital.copula": Hint(unused=not result.may_have_lines)}
    if plan := result.plan:
        hints["capital.growth"] = Hint(share(plan.settings.growth))
        hints["capital.inflation"] = Hint(share(plan.settings.inflation))
        hints["capital.paths"] = Hint(Figure(plan.losses.shape[1], "count"))
    return Display(list(charts(result)), list(tables(result)), hints)


SECTION = Section(
    options=CapitalOptions,
    needs=lambda options: options.needs,
    run=run,
    display=display,
    summary=summary,
    methods=lambda result: list(methods(result)),
    parts=PARTS,
    uses=frozenset({"forecast", "reinsurance"}),
    reads=lambda options: options.size_sections,
)
