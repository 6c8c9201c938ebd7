"""The ruin section of a study."""

from ..contract import Section
from ..frequency import PoissonCounts
from .analysis import estimate, run
from .options import STANDALONE, RuinOptions
from .other_books import BOOK_SECTIONS
from .summary import methods, summary
from .views import display

SECTION = Section(
    RuinOptions,
    needs=lambda options: options.needs,
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    uses=BOOK_SECTIONS | {"reinsurance"},
    reads=lambda options: {"capital"},
    standalone=STANDALONE,
    costly=lambda options: options.method != "auto" or options.follow or options.frequency != PoissonCounts(),
    estimate=estimate,
)
