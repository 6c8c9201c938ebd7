"""The section “dependence” of a study."""

from ..contract import Section
from .analysis import run
from .options import DependenceOptions
from .views import display, methods, summary

SECTION = Section(
    DependenceOptions,
    needs=lambda options: {"data"} if options.source == "claims" else set(),
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    standalone=DependenceOptions(source="model"),
    costly=lambda options: options.source == "model" and options.length > 300_000,
)
