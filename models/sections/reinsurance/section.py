"""The section “reinsurance” of a study."""

from ..contract import Section
from .analysis import run
from .options import ReinsuranceOptions
from .summary import methods, summary
from .views import display

SECTION = Section(
    ReinsuranceOptions,
    needs=lambda options: {"forecast"},
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    reads=lambda options: {"capital"} if options.programmes else set(),
)
