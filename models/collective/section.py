"""The section "collective"."""

from ..core.views import Display, Summary
from ..laws.lognormal import Lognormal
from ..laws.spec import LawSpec
from ..section import Section
from .analysis import estimate, run
from .frequency import PoissonCounts
from .options import CollectiveOptions

SECTION = Section(
    options=CollectiveOptions,
    needs=lambda options: options.needs,
    run=run,
    display=lambda result, progress: Display(),
    summary=lambda result: Summary(),
    methods=lambda result: (),
    standalone=CollectiveOptions(PoissonCounts(100.0), LawSpec(typed=Lognormal(8.0, 1.5))),
    costly=lambda options: options.simulates or options.method in ("panjer", "convolution"),
    estimate=estimate,
)
