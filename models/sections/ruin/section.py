"""The ruin section of a study."""

from ..contract import Section
from .analysis import estimate, run
from .options import STANDALONE, RuinOptions
from .summary import methods, summary
from .views import display

SECTION = Section(
    RuinOptions,
    needs=lambda options: options.needs,
    run=run,
    display=display,
    summary=summary,
    methods=methods,
    standalone=STANDALONE,
    costly=lambda options: options.method != "auto",
    estimate=estimate,
)
