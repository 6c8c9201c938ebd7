"""A section's result together with all that is shown of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..core.progress import Progress
from ..core.text import Text
from ..core.views import Display, Summary
from .registry import section

if TYPE_CHECKING:
    from ..sections.contract import Result


@dataclass(frozen=True, eq=False)
class Outcome:
    """A section's result with all that is shown of it: its charts and tables, its summary and its methods."""

    result: "Result"
    display: Display
    summary: Summary
    methods: Sequence[Text]
    parts_left: int = 0  # of the section, still to be computed


def outcome_of(name: str, result: "Result", progress: Progress, parts_left: int = 0) -> Outcome:
    """Describe the charts, the tables and the sentences of a section's result."""
    analysis = section(name)
    display = analysis.display(result, progress)
    return Outcome(result, display, analysis.summary(result), analysis.methods(result), parts_left)
