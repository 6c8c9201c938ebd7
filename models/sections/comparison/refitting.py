"""Fits each model again on the early claims alone, automatic choices included."""

from dataclasses import dataclass, replace
from typing import Any

from ...core.claims import Claims
from ...core.progress import Progress
from ..contract import Inputs, NamedLaw
from ..kernel.section import SECTION as KERNEL
from ..severity.assessment import assess
from ..severity.options import SeverityOptions
from ..tail.section import SECTION as TAIL

# Options that leave the law as it is, and that fewer claims may not allow.
_SIDE_FIGURES = {"kernel": ("compare", "at"), "tail": ("k", "at", "periods")}


@dataclass(frozen=True, eq=False)
class _EarlyData:
    claims: Claims


class Refitter:
    """Holds the study's options but none of its results, so that nothing of the later years can reach a model."""

    def __init__(self, inputs: Inputs, early: Claims) -> None:
        self._options, self._early = inputs.options, early
        self._results: dict[str, Any] = {"data": _EarlyData(early)}

    def law(self, model: str, progress: Progress) -> NamedLaw:
        if model in ("kernel", "tail"):
            named: NamedLaw = self._result(model, progress).claim_law(None)
            return named
        assessed = assess(model, self._early, SeverityOptions(), progress)
        return NamedLaw(assessed.fit.claim_law, assessed.title, assessed.boundary_notices + assessed.mean_notices)

    def _result(self, name: str, progress: Progress) -> Any:
        if name not in self._results:
            section: Any = KERNEL if name == "kernel" else TAIL
            options = replace(Inputs(self._options).get(section.options), **dict.fromkeys(_SIDE_FIGURES[name], ()))
            for needed in section.needs(options):
                self._result(needed, progress)
            self._results[name] = section.run(Inputs(self._options, dict(self._results)), options, progress)
        return self._results[name]
