"""Fits each model again on the early claims alone, automatic choices included."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...core.claims import Claims
from ...core.notices import Notice
from ...core.progress import Progress
from ..contract import Inputs, NamedLaw, Result
from ..kernel import analysis as kernel
from ..kernel.options import KernelOptions
from ..severity.assessment import assess
from ..severity.options import SeverityOptions
from ..tail import analysis as tail
from ..tail.options import TailOptions


@dataclass(frozen=True, eq=False)
class _EarlyData:
    claims: Claims
    notices: tuple[Notice, ...] = ()

    def figures(self) -> Mapping[str, object]:
        return {}


class Refitter:
    """Holds the study's options but none of its results, so that nothing of the later years can reach a model."""

    def __init__(self, inputs: Inputs, early: Claims) -> None:
        self._results: dict[str, Result] = {"data": _EarlyData(early)}
        self._early = Inputs(inputs.options, self._results)

    def law(self, model: str, progress: Progress) -> NamedLaw:
        if model == "kernel":
            return self._kernel(progress).claim_law()
        if model == "tail":
            options = self._early.get(TailOptions)
            if options.body == "kernel":
                self._kernel(progress)
            return tail.run(self._early, options, progress).claim_law()
        assessed = assess(model, self._early.claims, SeverityOptions(), progress)
        return NamedLaw(assessed.fit.claim_law, assessed.title, assessed.boundary_notices + assessed.mean_notices)

    def _kernel(self, progress: Progress) -> kernel.KernelResult:
        if "kernel" not in self._results:
            self._results["kernel"] = kernel.run(self._early, replace(self._early.get(KernelOptions), at=()), progress)
        return self._early.get(kernel.KernelResult)
