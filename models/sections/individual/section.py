"""The section "individual"."""

from ..contract import Section
from .analysis import run
from .options import IndividualOptions
from .views import display, methods, summary

_CLASSES_THAT_FOLLOW_EDITS = 25

SECTION = Section(
    options=IndividualOptions,
    needs=lambda options: options.needs,
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    costly=lambda options: len(options.policies) > _CLASSES_THAT_FOLLOW_EDITS,
)
