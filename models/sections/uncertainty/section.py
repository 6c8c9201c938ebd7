"""The section "uncertainty"."""

from ..contract import Section
from .analysis import run
from .cost import estimate
from .options import UncertaintyOptions
from .views import display, methods, summary

SECTION = Section(
    UncertaintyOptions,
    needs=lambda options: {"data"},
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    uses=frozenset({"collective", "ruin"}),
    costly=lambda options: True,
    estimate=estimate,
)
