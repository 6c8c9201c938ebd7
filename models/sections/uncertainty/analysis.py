"""Runs the bootstrap, then the other models, then the sensitivities."""

from dataclasses import replace

from ...core.notices import Refusal, Remedy
from ...core.progress import SILENT, Progress
from ...core.text import tr
from ..contract import Inputs
from .bootstrap import Bootstrap, bootstrap
from .candidates import candidates
from .chain import Chain
from .cost import VARIANTS
from .notices import notices_of
from .options import UncertaintyOptions
from .resampling import Resampler
from .result import UncertaintyResult
from .sensitivity import factors
from .views import display


def run(inputs: Inputs, options: UncertaintyOptions, progress: Progress) -> UncertaintyResult:
    """Measure the parameter error by bootstrap, the model error over other claim sizes, and the sensitivities."""
    if not inputs.results.keys() & {"collective", "ruin"}:
        message = tr(
            "The uncertainty is measured on the collective model or on ruin: add at least one of them to the study."
        )
        remedy = Remedy(tr("Add both"), {"collective.view": "gross", "ruin.view": "gross"})
        raise Refusal(message, "uncertainty", (remedy,))
    chain = Chain(inputs, progress.quiet())
    if not (chain.collective or chain.ruin):
        message = tr(
            "The forecast and the capital measure their own uncertainty: the overview gives their ranges. This panel "
            "does the same for a collective model or a ruin model that is fitted by itself, but both follow the book."
        )
        edits = {f"{name}.follow": False for name in chain.following}
        raise Refusal(message, "uncertainty", (Remedy(tr("Stop following the book"), edits),))
    resampler = Resampler(chain)
    result = UncertaintyResult(
        options, chain, chain.exact, resampler.varying, Bootstrap(options.level, resampler.group_sizes)
    )
    turn = options.replicates / (options.replicates + VARIANTS)

    def watch(so_far: Bootstrap) -> None:
        # A draft sorts every replicate so far, so a long run offers fewer of them.
        if so_far.replicates % (1 + options.replicates // 200) == 0:
            progress.show(lambda: display(replace(result, bootstrap=replace(so_far)), SILENT))

    result = replace(result, bootstrap=bootstrap(resampler, options, progress.part(0, turn), watch))
    variants = progress.part(turn, 1)
    models = candidates(chain, variants.part(0, 0.7))
    result = replace(result, candidates=models, factors=factors(chain, models, variants.part(0.7, 1)))
    return replace(result, notices=notices_of(result))
