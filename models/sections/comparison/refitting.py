"""Fits each model again on the early claims alone, automatic choices included."""

from dataclasses import replace

from ...core.claims import Claims
from ...core.progress import Progress
from ..contract import Inputs, NamedLaw
from ..kernel.analysis import KernelResult, fit_kernel
from ..kernel.options import KernelOptions
from ..severity.assessment import assess
from ..tail.analysis import fit_tail
from ..tail.options import TailOptions


def early_law(model: str, early: Claims, inputs: Inputs, progress: Progress) -> NamedLaw:
    """The `model` fitted to the `early` claims. Only options are read of `inputs`, so no later year can reach it."""

    def kernel() -> KernelResult:
        return fit_kernel(early, replace(inputs.get(KernelOptions), at=()), inputs.cache, progress)

    if model == "kernel":
        return kernel().claim_law()
    if model == "tail":
        options = inputs.get(TailOptions)
        return fit_tail(
            early, options, kernel() if options.body == "kernel" else None, inputs.cache, progress
        ).claim_law()
    assessed = assess(model, early, "likelihood", inputs.cache, progress)
    return NamedLaw(assessed.fit.claim_law, assessed.title, assessed.boundary_notices + assessed.mean_notices)
