"""The section “company” of a study."""

from ..contract import Section
from ..ruin.other_books import BOOK_SECTIONS
from .analysis import run
from .options import CompanyOptions
from .views import display, methods, summary

SECTION = Section(
    CompanyOptions,
    needs=lambda options: options.needs,
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    uses=BOOK_SECTIONS | {"tail"},
    standalone=CompanyOptions(source="typed"),
    costly=lambda options: options.source == "covers" or options.horizon is not None,
)
