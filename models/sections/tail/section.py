"""The section "tail"."""

from ..contract import Section
from .analysis import run
from .options import TailOptions
from .views import display, methods, summary

SECTION = Section(
    options=TailOptions,
    needs=lambda options: {"data", "kernel"} if options.body == "kernel" else {"data"},
    run=run,
    display=display,
    summary=summary,
    methods=methods,
)
