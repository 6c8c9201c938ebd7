"""The section "tail"."""

from ..core.views import Display, Summary
from ..section import Section
from .analysis import run
from .options import TailOptions

SECTION = Section(
    options=TailOptions,
    needs=lambda options: {"data", "kernel"} if options.body == "kernel" else {"data"},
    run=run,
    display=lambda result, progress: Display(),
    summary=lambda result: Summary(),
    methods=lambda result: (),
)
