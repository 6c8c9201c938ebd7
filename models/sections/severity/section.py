"""The study section `severity`."""

from ..contract import Inputs, Section
from .analysis import run
from .options import SeverityOptions
from .views import display, methods, summary


def _seconds(inputs: Inputs, options: SeverityOptions) -> float:
    fits = len(options.families) * (1 + (options.p_values.replicates if options.p_values else 0))
    return fits * (0.005 + 5e-7 * len(inputs.claims))


SECTION = Section(
    SeverityOptions,
    needs=lambda options: {"data"},
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    costly=lambda options: options.p_values is not None,
    estimate=_seconds,
)
