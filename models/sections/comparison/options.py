"""The options of the test on later years."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from ...core.notices import Refusal
from ...core.options import option
from ...core.text import tr
from ..severity.options import TITLES

MODELS = {"tail": tr("Fitted tail"), "kernel": tr("Kernel estimate"), **TITLES}

if TYPE_CHECKING:
    ModelName = str
else:
    ModelName = Literal[tuple(MODELS)]


@dataclass(frozen=True)
class ComparisonOptions:
    """The settings of the out-of-sample test: the first test year, the quantile levels and the models."""

    test_from: int | None = option(
        None,
        tr("First test year"),
        tr("Models are fitted on the years before this one. Automatic keeps about a third of the claims for the test."),
        minimum=1,
        maximum=9999,
        kind="plain",
        none=tr("Automatic"),
    )
    levels: tuple[float, ...] = option(
        (0.95, 0.995),
        tr("Quantile levels"),
        tr("The levels at which each model's quantile is scored and its exceedances are counted."),
        above=0,
        below=1,
        kind="percent",
    )
    models: tuple[ModelName, ...] = option(
        ("tail", "kernel", "lognormal", "loglogistic"),
        tr("Models"),
        tr("The fitted tail and the kernel estimate are refitted with the settings of their own panels."),
        choices=MODELS,
    )

    def check(self) -> None:
        """Refuse a test with no model."""
        if not self.models:
            raise Refusal(tr("No model is chosen: choose at least one."), "models")
