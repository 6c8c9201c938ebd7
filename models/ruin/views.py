"""All that the panel shows."""

from ..core.progress import Progress
from ..core.views import Display
from .result import RuinResult
from .tables import model_table, results_table


def display(result: RuinResult, progress: Progress) -> Display:
    return Display([], [results_table(result), model_table(result)])
