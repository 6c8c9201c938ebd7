"""The study section `comparison`."""

from ..contract import Section
from .analysis import run
from .options import ComparisonOptions
from .views import display, methods, summary

SECTION = Section(
    ComparisonOptions,
    needs=lambda options: {"data"} | ({"kernel", "tail"} & set(options.models)),
    run=run,
    display=display,
    summary=summary,
    methods=methods,
)
