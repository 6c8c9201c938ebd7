"""The section “stability” of a study."""

from ..contract import Section
from ..ruin.other_books import BOOK_SECTIONS
from .analysis import estimate, run
from .options import STANDALONE, StabilityOptions
from .views import display, methods, summary

SECTION = Section(
    StabilityOptions,
    needs=lambda options: options.needs,
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    uses=BOOK_SECTIONS,
    standalone=STANDALONE,
    costly=lambda options: options.kernel_study is not None,
    estimate=estimate,
)
